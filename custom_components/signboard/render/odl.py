"""Drawing the OpenDisplay Language on LEDs: in full color, and light on black. It blocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from odl_renderer import ColorResolver, CoordinateParser, DrawingContext, ElementType
from odl_renderer.registry import get_all_handlers, get_resolver
from odl_renderer.transforms import apply_transform_region, has_transform
from odl_renderer.types import DataProvider
from PIL import Image, ImageChops, ImageOps

from ..content.values import Palette, Picture, Size, lit
from ..errors import InvalidInput, quoted
from . import odl_layout
from .colors import brightness, in_rgb, mapped, reduce
from .contrast import is_photo
from .odl_fonts import Fonts
from .odl_icons import draw_icons
from .odl_layout import Layout, named_parts
from .odl_limits import Element
from .odl_reading import COLOR_KEYS
from .pictures import decode, for_dark_ground

type _Rgba = tuple[int, int, int, int]

_SHAPES = ("rectangle", "rectangle_pattern", "polygon", "circle", "ellipse", "arc")
_LETTERS = ("text", "multiline", "icon", "icon_sequence")
_AXIS = ("color", "grid_color")
# What the renderer would draw in black: by an element's type, or by the key of a part of it.
_INK = {
    **dict.fromkeys(_LETTERS, ("color",)),
    **dict.fromkeys((*_SHAPES, "progress_bar"), ("outline",)),
    **dict.fromkeys(("xaxis", "yaxis"), _AXIS),
    **dict.fromkeys(("xlegend", "ylegend"), ("color",)),
    "line": ("fill",),
    "data": ("color", "point_color"),
    "bars": ("color", "legend_color"),
    "debug_grid": ("line_color", "label_color"),
}
_PAPER = {"progress_bar": "background"} | dict.fromkeys(_LETTERS, "stroke_fill")
_DARK, _WHITE = 60, 196  # of 255; black cannot be seen on less, nor white on more
# Unlikely colors stand in for ink, which turns white or black once its ground is known.
_BLACK_INK, _USUAL_INK = (3, 0, 1, 255), (253, 255, 254, 255)
_LIT_BLACK_INK, _BLACK, _FULL_WHITE = (254, 255, 253, 255), (0, 0, 0, 255), (255, 255, 255, 255)
_REAL = {_BLACK_INK: _BLACK, _USUAL_INK: _FULL_WHITE, _LIT_BLACK_INK: _FULL_WHITE}
_USUAL = f"#{bytes(_USUAL_INK).hex()}"
_TURNS = {90: Image.Transpose.ROTATE_90, 180: Image.Transpose.ROTATE_180}
_TURNS[270] = Image.Transpose.ROTATE_270


def _at_least(level: int) -> bytes:
    return bytes(level).ljust(256, b"\xff")


_IS_NOT_DARK, _IS_WHITE, _HALF = _at_least(_DARK + 1), _at_least(_WHITE), _at_least(128)


def _levels(color: str) -> tuple[int, int, int, int]:
    red, green, blue, opacity = bytes.fromhex(color[1:].ljust(8, "f"))
    return red, green, blue, opacity


def _is_dark(color: str) -> bool:
    return max(_levels(color)[:3]) <= _DARK


class _OnBlack(ColorResolver):  # type: ignore[misc]
    """Takes the name of black, which is the renderer's own ink too, for ink that has to show."""

    def resolve(self, color: str | None) -> tuple[int, int, int, int] | None:
        return _BLACK_INK if color in ("black", "b") else super().resolve(color)


def _light_on_black(element: Element, palette: Palette) -> None:
    """Turn the language's defaults round, and mark the black ink."""
    kind = element["type"]
    has_lit_stroke = element.get("stroke_width") and not _is_dark(
        element.get("stroke_fill", "#000000")
    )
    for name, part in named_parts(element):
        for key in _INK.get(name, ()):
            if key not in part:
                part[key] = part.get("fill", _USUAL) if name in _SHAPES else _USUAL
            elif part[key] == "#000000" or (palette is not Palette.FULL and _is_dark(part[key])):
                is_kept = has_lit_stroke or not _levels(part[key])[3]
                part[key] = part[key] if is_kept else "black"
    if kind in _PAPER:
        element.setdefault(_PAPER[kind], "#000000")


def _keep_bar_readable(bar: Element, palette: Palette) -> None:
    """Make a bar and its outline one shape, where the sign would give them the same color."""
    fill, outline = bar.setdefault("fill", "#ff0000"), bar.get("outline", "black")
    is_lit = outline != "black" and not _is_dark(outline) and not _is_dark(fill)
    if (
        palette is not Palette.FULL
        and is_lit
        and lit(fill[:7], palette) == lit(outline[:7], palette)
    ):
        bar["outline"] = fill


def _least(image: Image.Image) -> Image.Image:
    first, second, third = image.split()[:3]
    return ImageChops.darker(ImageChops.darker(first, second), third)


def _swapped(image: Image.Image, colors: Mapping[_Rgba, _Rgba]) -> Image.Image:
    pixels = image.tobytes()
    for old, new in colors.items():
        pixels = pixels.replace(bytes(old), bytes(new))
    return Image.frombytes("RGBA", image.size, pixels)


def _settled(layer: Image.Image, ground: Image.Image) -> Image.Image:
    """Light or darken ink, so that it shows on what lies under it. Earlier ink is no ground."""
    if bytes(_BLACK_INK) in layer.tobytes():
        under = _swapped(ground, {_LIT_BLACK_INK: _BLACK, _BLACK_INK: _FULL_WHITE})
        is_lit = mapped(brightness(under), _IS_NOT_DARK)
        layer = Image.composite(layer, _swapped(layer, {_BLACK_INK: _LIT_BLACK_INK}), is_lit)
    if bytes(_USUAL_INK) in layer.tobytes():
        swaps = {_USUAL_INK: _BLACK, _LIT_BLACK_INK: _BLACK, _BLACK_INK: _FULL_WHITE}
        is_white = mapped(_least(_swapped(ground, swaps)), _IS_WHITE)
        layer = Image.composite(_swapped(layer, {_USUAL_INK: _BLACK_INK}), layer, is_white)
    return layer


def _is_plain(element: Element) -> bool:
    """Tell whether an element can go straight on the canvas, and leaves no white ground there."""
    if element["type"] in ("dlimg", "qrcode", "diagram", "plot") or element.get("parse_colors"):
        return False
    colors = (it for key, it in element.items() if key.endswith(COLOR_KEYS) and it != _USUAL)
    return not has_transform(element) and all(
        it != "black" and _levels(it)[3] == 255 and min(_levels(it)[:3]) < _WHITE for it in colors
    )


def read_image(element: Element, data: bytes) -> Image.Image:
    """Return the image of a `dlimg`, at most as large as its place."""
    size, fit = (element["xsize"], element["ysize"]), element.get("resize_method")
    fit = fit if fit in ("contain", "cover", "crop") else "stretch"
    if not (angle := element.get("rotate", 0) % 360):
        return decode(data, size, fit)
    if angle % 90 == 0:
        return decode(data, size[::-1] if angle % 180 else size, fit).rotate(-angle, expand=True)
    image = decode(data, (max(size),) * 2, "contain").rotate(-angle, expand=True)
    if fit == "stretch":
        return image.resize(size)
    return ImageOps.contain(image, size) if fit == "contain" else ImageOps.fit(image, size)


def space_ticks(plot: Element, values: Sequence[float]) -> None:
    """Give a plot fewer ticks than one for each unit, if their labels would overlap."""
    if "yaxis" in plot and "tick_every" not in plot["yaxis"]:
        factors = [it.get("value_scale", 1) for it in plot["data"]]
        ends = [it * factor for it in (min(values), max(values)) for factor in factors]
        ends += (plot[it] for it in ("low", "high") if it in plot)
        rows = plot["y_end"] - plot.get("y_start", 0)
        ticks = max(rows // (max(plot.get("ylegend", {}).get("size", 0), 5) + 2), 1)
        plot["yaxis"]["tick_every"] = max(math.ceil((max(ends) - min(ends)) / ticks), 1)


async def async_with_history(plot: Element, history: DataProvider) -> Element:
    """Return a plot with its entities' history."""
    resolve = get_resolver(ElementType.PLOT)
    assert resolve
    return dict(await resolve(plot, session=None, data_provider=history, allow_source=None))


@dataclass(frozen=True)
class Drawing:
    """A layout that has been fitted to a sign."""

    layout: Layout
    background: str
    rotate: int
    palette: Palette

    def draw(self, elements: Mapping[str, Element]) -> Picture:
        """Draw the layout's elements, once their images, fonts and history have been put in."""
        (width, height), (left, top) = self.layout.canvas, self.layout.corner
        canvas = Image.new("RGBA", (width, height), "black")
        canvas.alpha_composite(Image.new("RGBA", canvas.size, _levels(self.background)))
        is_dark = _is_dark(self.background)
        context = DrawingContext(
            canvas,
            _OnBlack() if is_dark else ColorResolver(),
            CoordinateParser(width, height),
            Fonts(self.layout.scale),
        )
        is_plain = not (left or top)  # so far, no element has needed a layer
        for label, element in elements.items():
            if element["type"].startswith("icon") and "fill" in element:
                element.setdefault("color", element["fill"])
            if is_dark:
                _light_on_black(element, self.palette)
            if element["type"] == "progress_bar":
                _keep_bar_readable(element, self.palette)
            is_plain = is_plain and _is_plain(element)
            context.img = canvas if is_plain else Image.new("RGBA", (width - left, height - top))
            try:
                self._add(element, context, canvas)
            except Exception as error:  # the renderer has no errors of its own kind
                reason = quoted(str(error).split(". ")[0])
                raise InvalidInput("drawing_failed", element=label, value=reason) from error
        if is_dark:
            canvas = _swapped(canvas, _REAL)
        if self.rotate:
            canvas = canvas.transpose(_TURNS[self.rotate])
        return Picture(*canvas.size, reduce(canvas, self.palette))

    def _add(self, element: Element, context: DrawingContext, canvas: Image.Image) -> None:
        """Draw an element. If it has a layer of its own, lay that on the canvas."""
        kind, (left, top) = element["type"], self.layout.corner
        if kind == "dlimg":
            self._put_image(element, context, canvas)
        elif kind.startswith("icon"):
            draw_icons(context, element)
        else:
            get_all_handlers()[ElementType(kind)][0](context, element)
        layer = context.img
        if layer is canvas or not (box := layer.getbbox()):
            return
        part = layer.crop(box)
        x, y = box[:2]
        if has_transform(element):
            turn: dict[str, Any] = {it: element.get(it) for it in ("rotation", "mirror", "pivot")}
            if not (turned := _turned(layer, context, turn, is_image=kind == "dlimg")):
                return
            part, (x, y) = turned
        if _is_dark(self.background) and kind != "dlimg":
            part = _settled(
                part, canvas.crop((left + x, top + y, left + x + part.width, top + y + part.height))
            )
        canvas.alpha_composite(part, (left + x, top + y))

    def _put_image(self, element: Element, context: DrawingContext, canvas: Image.Image) -> None:
        image, (left, top) = element["url"], self.layout.corner
        x = element["x"] + (element["xsize"] - image.width) // 2
        y = element["y"] + (element["ysize"] - image.height) // 2
        under = canvas.crop((left + x, top + y, left + x + image.width, top + y + image.height))
        if 2 * sum(brightness(under).histogram()[: _DARK + 1]) > image.width * image.height:
            image = for_dark_ground(image)
        if self.palette is not Palette.FULL and is_photo(image):
            image = _in_dots(image, self.palette)
        context.img.paste(image, (x, y))
        context.pos_y = element["y"] + element["ysize"]


def _turned(
    layer: Image.Image, context: DrawingContext, turn: dict[str, Any], *, is_image: bool
) -> tuple[Image.Image, tuple[int, int]] | None:
    """Turn or mirror an element. All but an image keep sharp edges, and their own colors."""
    own = [it[:3] for _, it in layer.getcolors(255) or () if isinstance(it, tuple) and it[3]]
    turned: tuple[Image.Image, tuple[int, int]] | None
    if (turned := apply_transform_region(layer, coords=context.coords, **turn)) and not is_image:
        soft, corner = turned
        palette = Image.new("P", (1, 1))
        palette.putpalette([level for color in own for level in color])
        sharp = soft.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
        sharp = sharp.convert("RGBA")
        sharp.putalpha(mapped(soft.getchannel("A"), _HALF))
        return sharp, corner
    return turned


def _in_dots(photo: Image.Image, palette: Palette) -> Image.Image:
    """Mix a photo's shades from dots, which the colors of the rest of a drawing are not."""
    dots = in_rgb(Picture(*photo.size, reduce(photo, palette, shades=True)))
    dots = (brightness(dots) if palette is Palette.ONE else dots).convert("RGBA")
    dots.putalpha(mapped(photo.getchannel("A"), _HALF))
    return dots


def plan(
    elements: Mapping[str, Element],
    screen: Size,
    palette: Palette,
    *,
    background: str,
    rotate: int,
    made_for: Size | None,
) -> Drawing:
    """Fit elements to a screen. With no size that they were made for, it is guessed."""

    def turned(size: Size) -> Size:
        return Size(*size[::-1]) if rotate % 180 else size

    canvas = turned(screen)
    size = turned(made_for) if made_for else odl_layout.guess_size(elements.values(), canvas)
    return Drawing(odl_layout.fit(elements, size, canvas), background, rotate, palette)
