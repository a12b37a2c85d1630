"""Drawing the OpenDisplay Language on LEDs: light on black, and with no half tones."""

import asyncio
import re
from collections.abc import Sequence

from odl_renderer import ColorResolver, generate_image, should_show_element
from odl_renderer.colors import COLOR_TOKEN_PATTERN
from odl_renderer.types import DataProvider
from PIL import Image, ImageChops

from ..boards.sign import Sign
from ..content.reading import color as read_color
from ..content.values import Picture, color_code
from ..errors import InvalidInput, quoted
from .fonts import font
from .odl_limits import Element, parts

__all__ = ["draw", "is_visible"]

is_visible = should_show_element

_SHAPES = ("rectangle", "rectangle_pattern", "polygon", "circle", "ellipse", "arc")
_AXIS = ("color", "grid_color")
# What the renderer would draw in black: by an element's type, or by the key of a part of it.
_INK = {
    **dict.fromkeys(("text", "multiline", "icon", "icon_sequence"), ("color",)),
    **dict.fromkeys((*_SHAPES, "progress_bar"), ("outline",)),
    **dict.fromkeys(("xaxis", "yaxis"), _AXIS),
    **dict.fromkeys(("xlegend", "ylegend"), ("color",)),
    "line": ("fill",),
    "data": ("color", "point_color"),
    "bars": ("color", "legend_color"),
    "debug_grid": ("line_color", "label_color"),
}
_PAPER = {"progress_bar": "background"} | dict.fromkeys(
    ("text", "multiline", "icon", "icon_sequence"), "stroke_fill"
)


def _color(value: object) -> str:
    """Return a colour as the renderer names it. Signboard's own names work too."""
    if re.fullmatch(COLOR_TOKEN_PATTERN, name := str(value).strip().lower()):
        return name
    code = color_code(read_color(value))
    return "#" + "".join("ff" if code >> bit & 1 else "00" for bit in range(3))


def _is_dark(color: str | None) -> bool:
    return max((ColorResolver().resolve(color) or (0, 0, 0))[:3]) < 128


def _light_on_black(elements: Sequence[Element]) -> None:
    """Turn the defaults round. Black ink turns white too, until there is something lit under it."""
    has_ground = False
    for element in elements:
        kind = element["type"]
        if kind.startswith("icon") and "fill" in element:
            element.setdefault("color", element["fill"])
        has_ground |= kind == "dlimg" or (
            kind != "line" and kind not in _PAPER and not _is_dark(element.get("fill"))
        )
        inner = [(key, it) for key, value in element.items() for it in parts(value) if it]
        for name, part in ((kind, element), *inner):
            for key in _INK.get(name, ()):
                if key not in part:
                    part[key] = part.get("fill") or "white" if name in _SHAPES else "white"
                elif part[key] and not has_ground and _is_dark(part[key]):
                    part[key] = "white"
        if kind in _PAPER:
            element.setdefault(_PAPER[kind], "black")
        has_ground |= kind == "progress_bar"


def _prepare(elements: Sequence[Element], background: str) -> None:
    for part in parts(list(elements)):
        for key, value in part.items():
            if key.endswith(("color", "fill", "outline", "background")) and value is not None:
                part[key] = _color(value)
        # The renderer's own fonts have no Chinese, Japanese or Korean.
        if "font" not in part and re.search("[\u3000-\ud7af]", str(part.get("value", ""))):
            part["font"] = font("cjk", int(part.get("size") or 20))
    if _is_dark(background):
        _light_on_black(elements)


def _threshold(image: Image.Image, colors: int) -> bytes:
    codes = Image.new("L", image.size)
    flat = Image.alpha_composite(Image.new("RGBA", image.size, "black"), image)
    for bit, plane in enumerate(flat.split()[:3]):
        codes = ImageChops.add(codes, plane.point([0] * 128 + [1 << bit] * 128))
    nearest = bytes(code and (code & (1 << colors) - 1 or 1) for code in range(256))
    return codes.tobytes().translate(nearest)


async def draw(
    sign: Sign, elements: list[Element], background: object, history: DataProvider
) -> Picture:
    """Draw checked elements, whose images are loaded and whose fonts are allowed."""
    fonts = {str(it.get(key)) for it in parts(elements) for key in ("font", "font_name")}
    await asyncio.to_thread(_prepare, elements, ground := _color(background))
    try:
        image = await generate_image(
            sign.width,
            sign.height,
            elements,
            ground,
            data_provider=history,
            allow_source=lambda kind, source: kind == "file" and source in fonts,
        )
    except ValueError as error:
        raise InvalidInput("drawing_failed", value=quoted(str(error).split(". ")[0])) from error
    return Picture(sign.width, sign.height, _threshold(image, sign.colors))
