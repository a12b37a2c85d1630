"""The limits of a drawing. The renderer has none, so they are checked before it starts."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import InvalidInput, quoted

type Element = dict[str, Any]

MAX_ELEMENTS = 100
MAX_IMAGES = 8
MAX_SERIES = 8  # plotted entities
MAX_REPEATS = 4096  # rectangles of all patterns
MAX_LETTER_PIXELS = 2_000_000  # each letter or icon counts as its size squared
MAX_TICKS = 100
MAX_COLOR_MARKS = 200  # in one text; the renderer takes quadratic time to pair them
MAX_NESTING = 3
LONGEST = 4096  # pixels
LARGEST_IMAGE = 1024
LARGEST_VALUE = 10**9
DAY = 86400
UNNAMED = "?"  # in an error, until the loop over the elements puts in which one it was
RANGES: dict[str, tuple[float, float]] = {
    key: limits
    for keys, limits in {
        "x y x_start x_end y_start y_end start_y offset_y y_padding x_offset y_offset x_size "
        "y_size max_width width height margin spacing radius tick_length tick_width "
        "point_size label_step start_angle end_angle rotate rotation": (-LONGEST, LONGEST),
        "size legend_size label_font_size": (1, 512),
        "xsize ysize": (1, LARGEST_IMAGE),
        "x_repeat y_repeat": (0, MAX_REPEATS),
        "stroke_width border": (0, 16),
        "boxsize smooth_steps": (1, 16),
        "dash_length": (1, LONGEST),
        "space_length": (0, LONGEST),
        "duration": (60, 31 * DAY),
        "interval": (1, 31 * DAY),
        "tick_every": (0.001, LARGEST_VALUE),
        "low high progress span_gaps": (-LARGEST_VALUE, LARGEST_VALUE),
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
        if isinstance(item, dict | list):
            yield from parts(item)


def limit(key: str, count: float, most: int) -> None:
    """Refuse a drawing that has too much of something."""
    if count > most:
        raise InvalidInput("drawing_too_large", key=quoted(key), count=round(count), limit=most)


def _letter_pixels(part: Element) -> float:
    size = max(part.get(it, 0) for it in ("size", "legend_size", "label_font_size")) or 20
    text = part.get("value", part.get("values", part.get("format", "")))
    count = len(part["icons"]) if "icons" in part else len(str(text))
    if part.get("type") == "icon":
        count = 1
    elif "format" in part or ("size" in part and not count and "type" not in part):
        count = max(count, 5) * MAX_TICKS  # a plot's legend
    return float(count * (size + 2 * part.get("stroke_width", 0)) ** 2)


def check(elements: Sequence[Element], width: int, height: int) -> None:
    """Refuse elements, as they are to be drawn on a canvas, that would take too long."""
    for element in elements:
        if interval := element.get("xlegend", {}).get("interval"):
            limit("xlegend", element.get("duration", DAY) / interval, MAX_TICKS)
        if element["type"] == "qrcode":
            limit("data", len(element["data"].encode()), 256)
        if element["type"] == "debug_grid":
            limit("spacing", max(width, height) / max(element.get("spacing", 20), 1), MAX_TICKS)
        if element.get("parse_colors"):
            limit("parse_colors", str(element.get("value")).count("["), MAX_COLOR_MARKS)
    every = list(parts(list(elements)))
    limit("dlimg", sum(it["type"] == "dlimg" for it in elements), MAX_IMAGES)
    limit("entity", sum("entity" in it for it in every), MAX_SERIES)
    repeats = (it.get("x_repeat", 0) * max(it.get("y_repeat", 1), 1) for it in elements)
    limit("x_repeat, y_repeat", sum(repeats), MAX_REPEATS)
    limit("value, size", sum(map(_letter_pixels, every)), MAX_LETTER_PIXELS)
