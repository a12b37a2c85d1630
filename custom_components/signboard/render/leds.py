"""What each LED of a sign should be doing, for drawn text, the preview and the card.

An image of LEDs is in mode RGB for a full-color sign, and otherwise in mode L, of color codes.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache

import segno
from PIL import Image, ImageChops, ImageOps

from ..boards.sign import Sign
from ..content.dates import fill_clock
from ..content.values import Box, Palette, Picture, QrCode, SlotId, Text, View, lit, rgb
from .colors import reduce
from .fonts import LONGEST_STRIP, cell_line, natural_line
from .icons import icon_mask

# By colour code: an unlit LED, then red, green, yellow, blue, purple, cyan and white.
LEDS = (
    *((34, 32, 34), (255, 52, 40), (48, 240, 80), (255, 204, 32)),
    *((64, 112, 255), (240, 72, 240), (48, 232, 240), (255, 255, 255)),
)


@dataclass(frozen=True)
class Leds:
    """A screen as it begins, and the parts of it that move."""

    still: Image.Image
    strips: list[tuple[Box, Image.Image]] = field(default_factory=list)  # text that scrolls there
    icons: list[tuple[Box, Picture]] = field(default_factory=list)  # those that have frames
    texts: dict[Box, Text] = field(default_factory=dict)  # what each drawn strip says


def in_color(leds: Image.Image) -> Image.Image:
    """Give an image of LEDs the colours that they have to the eye. An unlit one is dark grey."""
    image = leds.copy()
    if leds.mode == "RGB":
        red, green, blue = leds.split()
        level = ImageChops.lighter(ImageChops.lighter(red, green), blue)
        image.paste(LEDS[0], mask=level.point(lambda it: 255 * (it < min(LEDS[0]))))
    else:
        image.putpalette([channel for color in LEDS for channel in color])
    return image


def as_image(picture: Picture) -> Image.Image:
    """Return a picture, or its first frame, as an image of LEDs."""
    mode = "RGB" if picture.is_rgb else "L"
    return Image.frombytes(mode, (picture.width, picture.height), picture.pixels)


def _unlit(sign: Sign, width: int, height: int) -> Image.Image:
    return Image.new("RGB" if sign.colors == Palette.FULL else "L", (width, height))


def _ink(sign: Sign, color: str | None) -> int | tuple[int, int, int]:
    """Return the pixel for something of one colour, which is the sign's nearest."""
    return rgb(color or "white") if sign.colors == Palette.FULL else lit(color, sign.colors)


def _words(sign: Sign, text: Text, now: datetime) -> str:
    words = sign.charset.spell(text.text)
    return fill_clock(words, now, sign.language()) if text.clock else words


def qr_modules(sign: Sign, qr: QrCode) -> Sequence[Sequence[int]]:
    """Return the modules of a QR code, without a border. 1 is dark."""
    level, eci = (qr.error_correction or "low")[0], not qr.content.isascii()
    encoding = sign.charset.qr_encoding
    return segno.make_qr(qr.content, level, encoding=encoding, eci=eci, boost_error=False).matrix


def qr_mask(modules: Sequence[Sequence[int]], border: int) -> Image.Image:
    """Return a mask of what is lit in a QR code: the light modules and the border."""
    pixels = bytes(0 if module else 255 for row in modules for module in row)
    return ImageOps.expand(Image.frombytes("L", (len(modules),) * 2, pixels), border, 255)


def _draw_qr(sign: Sign, qr: QrCode, canvas: Image.Image) -> Box:
    """Draw a code in whole blocks, with a lit border of a block or more. Return where it is."""
    layout, code = sign.qr_layout(qr), qr_mask(qr_modules(sign, qr), 0)
    x, y, side = layout.box
    if not sign.draws_everything:
        side = code.width + 2  # its box is that of the board's own code, which has no border
    inner = code.width * max(side // (code.width + 2), 1)
    mask = Image.new("L", (side, side), 255)
    mask.paste(code.resize((inner, inner), Image.Resampling.NEAREST), ((side - inner) // 2,) * 2)
    canvas.paste(_ink(sign, layout.color), (x, y), mask)
    return Box(x, y, side, side)


def _beside(box: Box, code: Box | None) -> Box:
    """Return the wider part of a line that a QR code leaves free."""
    if code is None or code.y >= box.y + box.height or box.y >= code.y + code.height:
        return box
    after = code.x + code.width + 1
    left = box._replace(width=min(code.x - 1 - box.x, box.width))
    right = box._replace(x=after, width=box.x + box.width - after)
    return max(right, left, key=lambda it: it.width)


@lru_cache(maxsize=16)
def _picture_icon(icon: Picture, side: int, colors: Palette) -> Picture:
    """Return an icon at a line's height, in a sign's colours."""

    def fitted(pixels: bytes) -> bytes:
        image = Image.frombytes("RGB", (icon.width, icon.height), pixels)
        return reduce(image.resize((side, side), Image.Resampling.NEAREST), colors)

    frames = tuple(map(fitted, icon.frames))
    return replace(icon, width=side, height=side, pixels=fitted(icon.pixels), frames=frames)


def _draw_icon(sign: Sign, text: Text, box: Box, leds: Leds) -> Box:
    """Draw a line's icon, and return what is left of the line."""
    side = box.height
    taken = side + max(side // 8, 1)
    has_words = bool(text.text.strip())
    if text.icon is None or box.width < (taken + side // 2 if has_words else side):
        return box  # the words matter more
    x = box.x if has_words else box.x + _indent(text, box.width - side)
    if isinstance(text.icon, str):
        leds.still.paste(_ink(sign, text.color), (x, box.y), icon_mask(text.icon, side))
    else:
        icon = _picture_icon(text.icon, side, sign.colors)
        leds.still.paste(as_image(icon), (x, box.y))
        if icon.frames:
            leds.icons.append((Box(x, box.y, side, side), icon))
    return box._replace(x=box.x + taken, width=box.width - taken)


def _indent(text: Text, spare: int) -> int:
    return {"center": spare // 2, "right": spare}.get(text.align or "left", 0)


def _draw_line(sign: Sign, text: Text, box: Box, leds: Leds) -> None:
    box = _draw_icon(sign, text, box, leds)
    if box.width <= 0 or not text.text.strip():
        return
    mask, ink = natural_line(text.text, box.height, box.width), _ink(sign, text.color)
    if mask.width <= box.width:
        leds.still.paste(ink, (box.x + _indent(text, box.width - mask.width), box.y), mask)
        return
    strip = _unlit(sign, *mask.size)
    strip.paste(ink, mask=mask)
    leds.still.paste(strip.crop((0, 0, box.width, box.height)), box[:2])
    leds.strips.append((box, strip))
    leds.texts[box] = text


def draw_lines(sign: Sign, view: View) -> Leds:
    """Draw a view's lines, icons and QR code, for a sign that is sent them as a picture."""
    leds = Leds(_unlit(sign, sign.width, sign.height))
    code = _draw_qr(sign, view.qr, leds.still) if view.qr else None
    lines: dict[SlotId, Text] = {**sign.stored, **(view.drawn or {})}
    for slot in sign.lines:
        if (box := sign.box(slot)) and slot in lines:
            _draw_line(sign, lines[slot], _beside(box, code), leds)
    return leds


def sign_leds(sign: Sign, view: View, now: datetime) -> Leds:
    """Draw a view. A QR code that the board draws by itself is left out."""
    canvas = _unlit(sign, sign.width, sign.height)
    if not view.on:
        return Leds(canvas)
    if view.drawn is not None:
        return draw_lines(sign, view)
    if view.picture:
        return Leds(as_image(view.picture.at(now.timestamp())[0]))
    layout, strips = sign.qr_layout(view.qr) if view.qr else None, []
    for slot, shown in view.texts.items():
        covered = layout and layout.clears and slot in layout.lines
        if not covered and (box := sign.box(slot)) and (text := shown or sign.stored.get(slot)):
            letters, words = text.size or sign.line_height, _words(sign, text, now).rstrip()
            width = min(max(sign.charset.width(words, letters), box.width), LONGEST_STRIP)
            strip = _unlit(sign, width, max(box.height, 1))
            mask = cell_line(sign.charset, words, letters, width)
            strip.paste(_ink(sign, text.color), (0, max(box.height - letters, 0) // 2), mask)
            canvas.paste(strip.crop((0, 0, box.width, strip.height)), (box.x, box.y))
            if width > box.width:
                strips.append((box, strip))
    if layout and view.qr and view.qr.caption:
        side, caption = layout.box[2], sign.charset.spell(view.qr.caption)
        first = sign.charset.encode(caption)[:4].decode(sign.charset.encoding, "ignore")
        for row, half in enumerate((first, caption[len(first) :])):
            mask = cell_line(sign.charset, half, sign.line_height, max(sign.width - side, 1))
            canvas.paste(_ink(sign, layout.color), (side, row * sign.line_height), mask)
    return Leds(canvas, strips)


def qr_image(sign: Sign, qr: QrCode) -> Image.Image:
    """Return a QR code with a wider border than the board's, so that it scans off a screen."""
    mask, ink = qr_mask(qr_modules(sign, qr), 2), _ink(sign, sign.qr_layout(qr).color)
    color = LEDS[ink] if isinstance(ink, int) else ink
    return Image.composite(Image.new("RGB", mask.size, color), Image.new("RGB", mask.size), mask)
