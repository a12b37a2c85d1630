"""Reading a drawing's elements: each value as it was written, and each mistake by its name."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from odl_renderer import ColorResolver, should_show_element
from odl_renderer.colors import COLOR_TOKEN_PATTERN
from odl_renderer.registry import get_all_handlers
from PIL import ImageColor

from ..content.reading import as_text, as_written, boolean, exact_color, is_missing, listed, name
from ..content.values import COLORS, rgb
from ..errors import InvalidInput, quoted
from .icons import PREFIX, has_icon
from .odl_limits import MAX_ELEMENTS, MAX_NESTING, RANGES, UNNAMED, Element, limit

REQUIRED = {str(kind): keys for kind, (_, keys) in get_all_handlers().items()}
TEXTS = ("text", "multiline")
COLOR_KEYS = ("color", "fill", "outline", "background")  # how their names end
CLEAR = "#00000000"
LINE_END = "\x1f"  # in a `multiline`, whatever its delimiter was
_NO_COLOR = ("none", "transparent", "")
_BLACK = re.compile(r"schwarz|negro|黑色?|0{6}|(rgb)?[(\[]?0[, ]+0[, ]+0[)\]]?")
_GROUPS = ("xaxis", "yaxis", "xlegend", "ylegend", "bars")
_FLAGS = (
    *("dashed", "truncate", "parse_colors", "smooth", "round_values", "snap_to_hours", "debug"),
    *("show_percentage", "show_points", "show_labels", "grid", "span_gaps"),
)
_CHOICES = {
    "align": ("left", "center", "right", "justify"),
    "direction": ("right", "left", "up", "down"),
    "anchor": tuple(across + down for across in "lmr" for down in "atmsbd"),
}


class _Missing(Exception):
    """A value that an element needs is missing. The error is for when no other is left."""

    def __init__(self, error: InvalidInput) -> None:
        self.error = error


def label(number: int, element: Mapping[str, Any]) -> str:
    """Name an element in an error."""
    return f"{number} ({quoted(as_written(element.get('type', '?')))})"


def color(value: object) -> str | None:
    """Read a color as `#rrggbb` or `#rrggbbaa`. Return None for a word that is none."""
    text = as_written(value).strip().lower()
    levels: Sequence[int] | None = None
    if re.fullmatch(COLOR_TOKEN_PATTERN, text):
        levels = ColorResolver().resolve(text)
    elif text in _NO_COLOR:
        return CLEAR
    elif _BLACK.fullmatch(text):
        levels = (0, 0, 0)
    elif (exact := exact_color(value)) in COLORS or re.fullmatch("#[0-9a-f]{6}", exact):
        levels = rgb(exact)
    elif text in ImageColor.colormap:
        levels = ImageColor.getrgb(text)
    return f"#{bytes(levels).hex()[: 6 if levels[-1] == 255 else 8]}" if levels else None


def _is_blank(value: object) -> bool:
    return is_missing(value) or is_missing(text := str(value).strip(" %\n")) or not text


def _no_value(key: str) -> _Missing:
    return _Missing(InvalidInput("drawing_lacks", element=UNNAMED, key=key))


def _number(key: str, value: object) -> float | str:
    """Read a number. A percentage stays a text, until the size of the layout is known."""
    low, high = RANGES[key]
    if type(value) is int and low <= value <= high:
        return value
    text, number = as_written(value).strip(), math.nan
    with suppress(ValueError):
        number = float(re.sub(r",(?=\d\d?(?!\d))", ".", text.removesuffix("%").removesuffix("px")))
    if text.endswith("%") and key != "progress" and math.isfinite(number):
        return f"{number}%"
    if low <= number <= high:
        return int(number) if number.is_integer() else number
    error = InvalidInput(
        "drawing_value", element=UNNAMED, key=key, value=quoted(text), low=low, high=high
    )
    raise _Missing(error) if _is_blank(value) else error


def _wrong(key: str, value: object) -> InvalidInput:
    return InvalidInput(
        "drawing_form", element=UNNAMED, key=quoted(key), value=quoted(as_written(value))
    )


def _point(key: str, value: object) -> list[float | str]:
    if not (isinstance(value, list | tuple) and len(value) == 2):
        raise _wrong(key, value)
    return [_number("x", value[0]), _number("y", value[1])]


def _icon(key: str, value: object) -> str:
    icon = PREFIX + as_written(value).strip().removeprefix(PREFIX)
    if has_icon(icon):
        return icon
    error = InvalidInput("drawing_icon", element=UNNAMED, key=key, value=quoted(as_written(value)))
    raise _Missing(error) if any(map(_is_blank, re.split("[:-]", icon))) else error


def _bars(value: object, placeholder: str) -> str:
    """Read `Mon,5;Tue,2.5`. The renderer wants whole numbers, and only their ratio shows."""
    bars = []
    for bar in filter(str.strip, as_written(value).split(";")):
        title, _, amount = bar.partition(",")
        try:
            height = 0 if _is_blank(amount) else round(1000 * float(amount.replace(",", ".")))
        except ValueError, OverflowError:
            raise _wrong("values", bar) from None
        bars.append(f"{as_text(title, placeholder)},{height}")
    return ";".join(bars)


def _flag(key: str, value: object) -> bool | float | str:
    if key == "span_gaps" and re.fullmatch(r"[\d.]+", str(value)):  # seconds
        return _number(key, value)
    with suppress(InvalidInput):
        return not _is_blank(value) and ((str(value).isdigit() and value != "0") or boolean(value))
    raise InvalidInput(
        "drawing_choice", element=UNNAMED, key=key, value=quoted(value), allowed="true, false"
    )


def _field(key: str, value: Any, placeholder: str, depth: int) -> Any:
    """Read one field. None leaves it to its default."""
    if key in _FLAGS:
        return _flag(key, value)
    if key in RANGES:
        return None if value is None and key not in ("x", "y") else _number(key, value)
    if key.endswith(COLOR_KEYS):
        if _is_blank(value):
            return CLEAR if key == "outline" and value in (None, "None") else None
        if not (found := color(value)):
            raise InvalidInput(
                "drawing_color", element=UNNAMED, key=quoted(key), value=quoted(as_written(value))
            )
        return None if name(value) == "none" and key != "outline" else found
    if _is_blank(value) or value is False:
        return None
    if key in _CHOICES:
        if name(value) not in _CHOICES[key]:
            given, allowed = quoted(as_written(value)), ", ".join(_CHOICES[key])
            raise InvalidInput(
                "drawing_choice", element=UNNAMED, key=key, value=given, allowed=allowed
            )
        return name(value)
    if key in _GROUPS and isinstance(value, Mapping):
        return _group(value, placeholder, depth + 1)
    if key in _GROUPS and name(value) == "false":
        return None
    if key in _GROUPS or (key == "points" and not isinstance(value, list | tuple)):
        raise _wrong(key, value)
    if key == "points":
        return [_point(key, it) for it in value]
    if key == "pivot" and isinstance(value, list | tuple):
        return _point(key, value)
    if key == "icons":
        return [it for it in listed(value) if has_icon(PREFIX + it.removeprefix(PREFIX))]
    return _bars(value, placeholder) if key == "values" else as_written(value).strip()


def _group(given: Mapping[Any, Any], placeholder: str, depth: int = 0) -> Element:
    if depth > MAX_NESTING:
        raise InvalidInput("invalid_payload")
    read = {str(key): _field(str(key), it, placeholder, depth) for key, it in given.items()}
    return {key: it for key, it in read.items() if it is not None}


def _text(given: Mapping[str, Any], placeholder: str) -> Element:
    """Read the words of a `text` or a `multiline`."""
    text = placeholder if is_missing(given["value"]) else as_written(given["value"]).strip("\r\n")
    if given["type"] == "text":
        return {"value": "\n".join(as_text(it, placeholder) for it in text.splitlines())}
    delimiter = as_written(given["delimiter"]) or "\n"
    lines = (as_text(it.replace("\n", ""), placeholder) for it in text.split(delimiter))
    return {"value": LINE_END.join(lines), "delimiter": LINE_END}


def _series(value: Any, placeholder: str) -> list[Element]:
    series: list[Any] = value if isinstance(value, list) else [value]
    if not all(isinstance(it, Mapping) and "entity" in it for it in series):
        raise _wrong("data", value)
    return [it for given in series if "entity" in (it := _group(given, placeholder))]


def _element(given: Mapping[str, Any], placeholder: str) -> Element:
    if (kind := name(given.get("type", ""))) not in REQUIRED:
        value = quoted(as_written(given.get("type", "")))
        raise InvalidInput("drawing_type", element=UNNAMED, value=value, types=", ".join(REQUIRED))
    if lacking := [key for key in REQUIRED[kind] if key not in given]:
        raise InvalidInput("drawing_lacks", element=UNNAMED, key=", ".join(lacking))
    own: Element = {"type": kind}
    if kind in TEXTS:
        own |= _text({**given, **own}, placeholder)
    elif kind == "icon":
        own["value"] = _icon("value", given["value"])
    elif kind == "plot":
        own["data"] = _series(given["data"], placeholder)
    element = _group({key: it for key, it in given.items() if key not in own}, placeholder) | own
    if lacking := [key for key in REQUIRED[kind] if element.get(key) in (None, [])]:
        raise _no_value(lacking[0])
    if "values" not in element.get("bars", {"values": ""}):
        raise _no_value("values")
    return element


def read(payload: Sequence[Mapping[str, Any]], placeholder: str) -> dict[str, Element]:
    """Return the elements to draw, by their labels. One that lacks a value is passed over."""
    limit("payload", len(payload), MAX_ELEMENTS)
    elements, missing = {}, []
    for number, given in enumerate(payload, 1):
        visible = given.get("visible", True)
        if is_missing(visible) or not should_show_element({"visible": visible}):
            continue
        try:
            elements[label(number, given)] = _element(given, placeholder)
        except _Missing as lack:
            lack.error.placeholders["element"] = label(number, given)
            missing.append(lack.error)
        except InvalidInput as error:
            error.placeholders["element"] = label(number, given)
            raise
    if missing and not elements:
        raise missing[0]
    return elements
