"""What each LED of a sign should be doing, for drawn text, the preview and the card."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import segno
from PIL import Image, ImageOps

from ..boards.sign import Sign
from ..content.values import Box, QrCode, Text, View, fill_clock, lit
from .fonts import LONGEST_STRIP, cell_line, natural_line

# By colour code: an unlit LED, then red, green, yellow, blue, purple, cyan and white.
LEDS = (
    *((34, 32, 34), (255, 52, 40), (48, 240, 80), (255, 204, 32)),
    *((64, 112, 255), (240, 72, 240), (48, 232, 240), (255, 255, 255)),
)


@dataclass(frozen=True)
class Leds:
    """Images of colour codes: what stands still, and the text that is too wide for its place."""

    still: Image.Image
    strips: Sequence[tuple[Box, Image.Image]] = ()


def in_color(codes: Image.Image) -> Image.Image:
    """Give an image of colour codes the colours of LEDs."""
    image = codes.copy()
    image.putpalette([channel for color in LEDS for channel in color])
    return image


def _words(sign: Sign, text: Text, now: datetime) -> str:
    words = sign.charset.spell(text.text)
    return fill_clock(words, now) if text.clock else words


def qr_modules(sign: Sign, qr: QrCode) -> Sequence[Sequence[int]]:
    """Return the modules of a QR code, without a border. 1 is dark."""
    level, eci = (qr.error_correction or "low")[0], not qr.content.isascii()
    encoding = sign.charset.qr_encoding
    return segno.make_qr(qr.content, level, encoding=encoding, eci=eci, boost_error=False).matrix


def qr_mask(modules: Sequence[Sequence[int]], border: int) -> Image.Image:
    """Return a mask of what is lit in a QR code: the light modules and the border."""
    pixels = bytes(0 if module else 255 for row in modules for module in row)
    return ImageOps.expand(Image.frombytes("L", (len(modules),) * 2, pixels), border, 255)


def draw_lines(sign: Sign, view: View) -> Leds:
    """Draw a view's lines and QR code, for text that the card's font lacks."""
    assert view.drawn is not None
    canvas, strips = Image.new("L", (sign.width, sign.height)), []
    for slot in sign.lines:
        if box := sign.box(slot):
            text = view.drawn.get(slot) or sign.stored.get(slot) or Text()
            mask = natural_line(text.text, box.height, box.width)
            spare = max(box.width - mask.width, 0)
            x = {"center": spare // 2, "right": spare}.get(text.align or "left", 0)
            strip = Image.new("L", (mask.width + spare, box.height))
            strip.paste(lit(text.color, sign.colors), (x, 0), mask)
            canvas.paste(strip.crop((0, 0, box.width, box.height)), box[:2])
            if strip.width > box.width:
                strips.append((box, strip))
    if view.qr:
        layout = sign.qr_layout(view.qr)
        code = qr_mask(qr_modules(sign, view.qr), 1)
        color = lit(layout.color, sign.colors)
        canvas.paste(code.point(lambda it: color * bool(it)), layout.box[:2])
    return Leds(canvas, strips)


def sign_leds(sign: Sign, view: View, now: datetime) -> Leds:
    """Draw a view, leaving the QR code out."""
    size = (sign.width, sign.height)
    canvas = Image.new("L", size)
    if not view.on:
        return Leds(canvas)
    if view.drawn:
        return draw_lines(sign, view)
    if view.picture:
        return Leds(Image.frombytes("L", size, view.picture.at(now.timestamp())[0].pixels))
    layout, strips = sign.qr_layout(view.qr) if view.qr else None, []
    for slot, shown in view.texts.items():
        covered = layout and layout.clears and slot in layout.lines
        if not covered and (box := sign.box(slot)) and (text := shown or sign.stored.get(slot)):
            letters, words = text.size or sign.line_height, _words(sign, text, now).rstrip()
            width = min(max(sign.charset.width(words, letters), box.width), LONGEST_STRIP)
            strip = Image.new("L", (width, max(box.height, 1)))
            mask = cell_line(sign.charset, words, letters, width)
            strip.paste(lit(text.color, sign.colors), (0, max(box.height - letters, 0) // 2), mask)
            canvas.paste(strip.crop((0, 0, box.width, strip.height)), (box.x, box.y))
            if width > box.width:
                strips.append((box, strip))
    if layout and view.qr and view.qr.caption:
        side, caption = layout.box[2], sign.charset.spell(view.qr.caption)
        first = sign.charset.encode(caption)[:4].decode(sign.charset.encoding, "ignore")
        for row, half in enumerate((first, caption[len(first) :])):
            mask = cell_line(sign.charset, half, sign.line_height, max(sign.width - side, 1))
            canvas.paste(lit(layout.color, sign.colors), (side, row * sign.line_height), mask)
    return Leds(canvas, strips)


def qr_image(sign: Sign, qr: QrCode) -> Image.Image:
    """Return a QR code with a wider border than the board's, so that it scans off a screen."""
    mask = qr_mask(qr_modules(sign, qr), 2)
    color = LEDS[lit(sign.qr_layout(qr).color, sign.colors)]
    return Image.composite(Image.new("RGB", mask.size, color), Image.new("RGB", mask.size), mask)
