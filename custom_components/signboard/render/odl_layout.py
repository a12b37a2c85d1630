"""Fitting a layout to a sign. Its numbers are scaled, so that lines and letters stay sharp."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from ..content.values import Size
from ..errors import InvalidInput
from .odl_limits import RANGES, UNNAMED, Element, check, parts

# Common e-paper tags, from small to large.
_TAGS = (
    *((152, 152), (250, 128), (296, 128), (200, 200), (296, 152), (384, 168), (384, 184)),
    *((522, 152), (400, 300), (640, 384), (600, 448), (800, 480), (880, 528), (960, 672)),
)
_OVERHANG = 8  # pixels by which a layout may run over the edge of its tag
_PLACES = frozenset(
    {"x", "y", "x_start", "x_end", "y_start", "y_end", "start_y", "offset_y", "y_padding"}
    | {"max_width", "spacing", "margin", "radius", "x_offset", "y_offset", "label_step"}
)
# These are never scaled down to nothing.
_SIZES = frozenset(
    {"size", "legend_size", "label_font_size", "xsize", "ysize", "x_size", "y_size", "height"}
    | {"width", "stroke_width", "tick_length", "tick_width", "point_size", "boxsize"}
    | {"dash_length", "space_length"}
)
# The renderer's lengths for what is left out, by an element's type or the key of a part of it.
_DEFAULTS: dict[str, dict[str, int]] = {
    "text": {"size": 20, "spacing": 5, "y_padding": 10},
    "multiline": {"size": 20, "y_padding": 10},
    "line": {"width": 1, "dash_length": 5, "space_length": 3},
    "qrcode": {"boxsize": 2},
    "diagram": {"margin": 20},
    "bars": {"margin": 10, "legend_size": 10},
    "data": {"width": 1, "point_size": 3},
    **{it: {"width": 1} for it in ("rectangle", "circle", "ellipse", "arc", "progress_bar")},
    **{it: {"size": 10} for it in ("xlegend", "ylegend")},
    **{it: {"width": 1, "tick_length": 4, "tick_width": 2} for it in ("xaxis", "yaxis")},
}


@dataclass(frozen=True)
class Layout:
    """Elements in the sign's pixels, by their labels, and where their corner is on the canvas."""

    elements: Mapping[str, Element]
    canvas: Size
    corner: tuple[int, int]
    scale: float


def named_parts(element: Element) -> list[tuple[str, Element]]:
    """Return an element and its groups of settings, each with its type or key."""
    groups = ((key, it) for key, it in element.items() if isinstance(it, dict | list))
    return [(element["type"], element), *((key, it) for key, v in groups for it in parts(v) if it)]


def _numbers(element: Element, *keys: str) -> list[float]:
    return [it for key in keys if isinstance(it := element.get(key), int | float)]


def _reach(element: Element) -> tuple[float, float]:
    """Return how far an element surely goes to the right, and down."""
    points = [it for it in element.get("points", ()) if str not in map(type, it)]
    x = max([0, *_numbers(element, "x", "x_start", "x_end"), *(it[0] for it in points)])
    y = max([0, *_numbers(element, "y", "y_start", "y_end", "start_y"), *(it[1] for it in points)])
    across, down = element.get("anchor", "lm" if element["type"] == "multiline" else "lt")
    width = sum(_numbers(element, "xsize", "size"))
    height = sum(_numbers(element, "ysize", "size"))
    if element["type"] == "text" and "max_width" not in element:
        width = (width or 20) * 0.5 * max(map(len, element["value"].split("\n")))
    x += {"l": width, "m": width / 2}.get(across, 0)
    return max(x, 1.15 * width * (across == "m")), y + 0.7 * height * {
        "a": 1,
        "t": 1,
        "m": 0.5,
    }.get(down, 0)


def guess_size(elements: Collection[Element], canvas: Size) -> Size:
    """Return the smallest usual tag that holds a layout which has elements beyond the canvas."""
    if not any(
        min(_numbers(it, "x", "x_start"), default=0) >= canvas.width
        or min(_numbers(it, "y", "y_start", "start_y"), default=0) >= canvas.height
        for it in elements
    ):
        return canvas
    right, bottom = (max(it) for it in zip(*map(_reach, elements), strict=True))
    flowing = (it for it in elements if it["type"] == "text" and "y" not in it)
    bottom += sum(
        0.7 * sum(_numbers(it, "size")) + sum(_numbers(it, "y_padding")) for it in flowing
    )
    sizes = (Size(*it) for tag in _TAGS for it in (tag, tag[::-1]))
    holding = (it for it in sizes if right - _OVERHANG <= it[0] and bottom - _OVERHANG <= it[1])
    return next(holding, Size(max(round(right), 1), max(round(bottom), 1)))


def _fitted(key: str, value: Any, made_for: Size, scale: float) -> Any:
    """Turn a percentage into pixels, and scale a length."""
    if isinstance(value, str):
        is_across = key.startswith("x") or key in ("max_width", "radius", "width")
        pixels, (low, high) = float(value[:-1]) / 100 * made_for[not is_across], RANGES[key]
        if not low <= pixels <= high:
            given = value.replace(".0%", "%")
            raise InvalidInput(
                "drawing_value", element=UNNAMED, key=key, value=given, low=low, high=high
            )
        value = int(pixels)
    if key in _PLACES:
        return int(value) if scale == 1 else round(value * scale)
    if key in _SIZES and value > 0:  # -1 is a legend's "automatic"
        return int(min(max(round(value * scale), 1), RANGES[key][1]))
    return value


def _fit_element(element: Element, made_for: Size, scale: float) -> None:
    kind = element["type"]
    if "corners" in element:
        element.setdefault("radius", 10)
    for name, part in named_parts(element):
        for key, value in (_DEFAULTS.get(name, {}) | part).items():
            if key in RANGES and not isinstance(value, bool):
                part[key] = _fitted(key, value, made_for, scale)
    pivot = element.get("pivot")
    for point in [*element.get("points", ()), *([pivot] if isinstance(pivot, list) else [])]:
        point[:] = (_fitted(*it, made_for, scale) for it in zip("xy", point, strict=True))
    for axis, length in zip("xy", made_for, strict=True):
        start, end = f"{axis}_start", f"{axis}_end"
        if kind == "plot":
            element.setdefault(end, round(length * scale) - 1 - element.get(start, 0))
        elif kind in ("rectangle", "ellipse", "progress_bar"):
            element[start], element[end] = sorted((element[start], element[end]))
    if kind == "diagram":
        element.setdefault("width", round(made_for.width * scale))


def fit(elements: Mapping[str, Element], made_for: Size, canvas: Size) -> Layout:
    """Scale elements in place, so that all of their layout shows in the middle of the canvas."""
    scale = min(canvas.width / made_for.width, canvas.height / made_for.height)
    for label, element in elements.items():
        try:
            _fit_element(element, made_for, scale)
        except InvalidInput as error:
            error.placeholders["element"] = label
            raise
    check(list(elements.values()), *canvas)
    left, top = ((it - round(own * scale)) // 2 for it, own in zip(canvas, made_for, strict=True))
    return Layout(elements, canvas, (left, top), scale)
