"""The limits of a drawing. The renderer has none, so they are checked before it starts."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..errors import InvalidInput, quoted

type Element = dict[str, Any]

MAX_ELEMENTS = 100
MAX_IMAGES = 8
MAX_SERIES = 8  # plotted entities
MAX_REPEATS = 4096  # rectangles of all patterns
MAX_LETTER_PIXELS = 2_000_000  # each letter or icon counts as its size squared
MAX_TICKS = 100
MAX_NESTING = 3
LARGEST_IMAGE = 1024
LARGEST_VALUE = 10**9
DAY = 86400
TYPES = (
    *(
        "text",
        "multiline",
        "line",
        "rectangle",
        "rectangle_pattern",
        "polygon",
        "circle",
        "ellipse",
    ),
    *("arc", "icon", "icon_sequence", "dlimg", "qrcode", "plot", "progress_bar", "diagram"),
    "debug_grid",
)
_RANGES: dict[str, tuple[float, float]] = {
    key: limits
    for keys, limits in {
        "x y x_start x_end y_start y_end start_y offset_y y_padding x_offset y_offset x_size "
        "y_size max_width width height margin spacing radius points tick_length tick_width "
        "point_size label_step start_angle end_angle rotate rotation": (-4096, 4096),
        "size legend_size label_font_size": (1, 256),
        "xsize ysize": (1, LARGEST_IMAGE),
        "x_repeat y_repeat": (0, MAX_REPEATS),
        "stroke_width border": (0, 16),
        "boxsize smooth_steps": (1, 16),
        "dash_length": (1, 4096),
        "space_length": (0, 4096),
        "duration": (60, 31 * DAY),
        "interval": (1, 31 * DAY),
        "tick_every": (0.001, LARGEST_VALUE),
        "low high progress": (-LARGEST_VALUE, LARGEST_VALUE),
        "value_scale": (-1000, 1000),
    }.items()
    for key in keys.split()
}


def parts(value: object) -> Iterator[Element]:
    """Yield each element, and each group of settings in one, such as an axis."""
    if isinstance(value, dict):
        yield value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from parts(item)


def _number(key: str, value: object, screen: tuple[int, int]) -> float:
    """Read a number, or a percentage of the screen's width or height."""
    text, (low, high) = str(value).strip(), _RANGES[key]
    is_across = key.startswith("x") or key in ("max_width", "radius", "width")
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        number = math.nan
    if text.endswith("%") and key != "progress" and math.isfinite(number):
        number = int(number / 100 * screen[not is_across])
    if not low <= number <= high:
        raise InvalidInput(
            "drawing_value", key=quoted(key), value=quoted(value), low=low, high=high
        )
    return int(number) if number == int(number) else number


def _copy(value: Any, key: str, screen: tuple[int, int], depth: int = 0) -> Any:
    """Copy a value, with each number read and checked."""
    if depth > MAX_NESTING:
        raise InvalidInput("invalid_payload")
    if isinstance(value, Mapping) and key not in _RANGES:
        return {str(k): _copy(it, str(k), screen, depth + 1) for k, it in value.items()}
    if isinstance(value, list | tuple) and key == "points":
        if not all(isinstance(it, list | tuple) and len(it) == 2 for it in value):
            raise InvalidInput("invalid_payload")
        return [[_number("x", x, screen), _number("y", y, screen)] for x, y in value]
    if key in _RANGES and value is not None:
        return _number(key, value, screen)
    if isinstance(value, list | tuple):
        return [_copy(it, key, screen, depth + 1) for it in value]
    return value


def _letter_pixels(part: Element) -> float:
    size = max(part.get(it) or 0 for it in ("size", "legend_size", "label_font_size")) or 20
    letters = len(str(part.get("value", part.get("values", part.get("format", "")))))
    icons = part.get("icons")
    count = 1 if part.get("type") == "icon" else len(icons) if isinstance(icons, list) else letters
    count *= MAX_TICKS if "format" in part else 1
    return float(count * (size + 2 * (part.get("stroke_width") or 0)) ** 2)


def checked(payload: Sequence[Element], width: int, height: int) -> list[Element]:
    """Return a copy of the elements with plain numbers, or refuse them."""

    def limit(key: str, count: float, most: int) -> None:
        if count > most:
            raise InvalidInput("drawing_too_large", key=quoted(key), count=round(count), limit=most)

    limit("payload", len(payload), MAX_ELEMENTS)
    elements: list[Element] = [_copy(it, "", (width, height)) for it in payload]
    for element in elements:
        if element.get("type") not in TYPES:
            kind, types = quoted(element.get("type", "")), ", ".join(TYPES)
            raise InvalidInput("drawing_type", value=kind, types=types)
        if isinstance(legend := element.get("xlegend"), dict) and legend.get("interval"):
            limit("xlegend", (element.get("duration") or DAY) / legend["interval"], MAX_TICKS)
        if element["type"] == "qrcode":
            limit("data", len(str(element.get("data", "")).encode()), 256)
        if element["type"] == "debug_grid":
            limit("spacing", max(width, height) / max(element.get("spacing") or 20, 1), MAX_TICKS)
    every = list(parts(elements))
    limit("dlimg", sum(it["type"] == "dlimg" for it in elements), MAX_IMAGES)
    limit("entity", sum("entity" in it for it in every), MAX_SERIES)
    repeats = ((it.get("x_repeat") or 0) * (it.get("y_repeat") or 1) for it in elements)
    limit("x_repeat, y_repeat", sum(repeats), MAX_REPEATS)
    limit("value, size", sum(map(_letter_pixels, every)), MAX_LETTER_PIXELS)
    return elements
