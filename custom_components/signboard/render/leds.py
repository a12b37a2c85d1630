"""What each LED of a sign should be doing, for the preview and the card."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from PIL import Image

from ..boards.sign import Sign
from ..content.values import Box, QrCode, Text, View, lit
from .fonts import cell_line
from .pictures import draw_lines, qr_mask, qr_modules

# By colour code: an unlit LED, then red, green, yellow, blue, purple, cyan and white.
LEDS = (
    *((34, 32, 34), (255, 52, 40), (48, 240, 80), (255, 204, 32)),
    *((64, 112, 255), (240, 72, 240), (48, 232, 240), (255, 255, 255)),
)
_CLOCK_TOKENS = {"Y": "%Y", "M": "%m", "D": "%d", "H": "%H", "N": "%M", "S": "%S", "W": "%a"}
LONGEST_STRIP = 8192  # pixels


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
    if text.clock:
        return re.sub(r"`([YMDHNSW])", lambda it: now.strftime(_CLOCK_TOKENS[it[1]]), words)
    return words


def sign_leds(sign: Sign, view: View, now: datetime) -> Leds:
    """Draw a view, leaving the QR code out."""
    size = (sign.width, sign.height)
    canvas = Image.new("L", size)
    if not view.on:
        return Leds(canvas)
    if picture := draw_lines(sign, view) if view.drawn else view.picture:
        return Leds(Image.frombytes("L", size, picture.pixels))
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
