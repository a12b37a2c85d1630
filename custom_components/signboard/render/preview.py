"""A PNG of what a board should be showing. Everything here blocks."""

import io
import re
from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from ..boards.sign import Sign
from ..boards.wall import Panel, Rectangle
from ..content.values import Text, View, lit
from .fonts import cell_line, font
from .pictures import draw_lines, qr_mask, qr_modules

WIDTH = 768
LONGEST_SIDE = 2048
MARGIN = 16
CAPTION_HEIGHT = 30
LISTED_SLOTS = 6
CASE = (14, 14, 16)
INK = (160, 164, 172)
# By colour code: an unlit LED, then red, green, yellow, blue, purple, cyan and white.
LEDS = (
    *((34, 32, 34), (255, 52, 40), (48, 240, 80), (255, 204, 32)),
    *((64, 112, 255), (240, 72, 240), (48, 232, 240), (255, 255, 255)),
)
SOURCE_TINTS = ((150, 92, 36), (36, 124, 84), (120, 72, 164), (32, 100, 184), (160, 56, 80))
_CLOCK_TOKENS = {"Y": "%Y", "M": "%m", "D": "%d", "H": "%H", "N": "%M", "S": "%S", "W": "%a"}


@lru_cache(maxsize=4)
def _dots(width: int, height: int, pitch: int) -> Image.Image:
    """Return a mask of round LEDs."""
    large = Image.new("L", (pitch * 8,) * 2)
    ImageDraw.Draw(large).ellipse((pitch / 2, pitch / 2, pitch * 7.5, pitch * 7.5), 255)
    dot = large.resize((pitch, pitch), Image.Resampling.BOX).tobytes()
    rows = b"".join(dot[at : at + pitch] * width for at in range(0, len(dot), pitch))
    return Image.frombytes("L", (width * pitch, height * pitch), rows * height)


def _words(sign: Sign, text: Text, now: datetime) -> str:
    words = sign.charset.spell(text.text)
    if text.clock:
        return re.sub(r"`([YMDHNSW])", lambda it: now.strftime(_CLOCK_TOKENS[it[1]]), words)
    return words


def _pixels(sign: Sign, view: View, now: datetime) -> Image.Image:
    """Return the colour code of each LED, leaving the QR code out."""
    size = (sign.width, sign.height)
    canvas = Image.new("L", size)
    if not view.on:
        return canvas
    if picture := draw_lines(sign, view) if view.drawn else view.picture:
        return Image.frombytes("L", size, picture.pixels)
    layout = sign.qr_layout(view.qr) if view.qr else None
    for slot, shown in view.texts.items():
        covered = layout and layout.clears and slot in layout.lines
        if not covered and (box := sign.box(slot)) and (text := shown or sign.stored.get(slot)):
            letters = text.size or sign.line_height
            mask = cell_line(sign.charset, _words(sign, text, now), letters, box.width)
            top = box.y + max(box.height - letters, 0) // 2
            canvas.paste(lit(text.color, sign.colors), (box.x, top), mask)
    if layout and view.qr and view.qr.caption:
        side, caption = layout.box[2], sign.charset.spell(view.qr.caption)
        first = sign.charset.encode(caption)[:4].decode(sign.charset.encoding, "ignore")
        for row, half in enumerate((first, caption[len(first) :])):
            mask = cell_line(sign.charset, half, sign.line_height, max(sign.width - side, 1))
            canvas.paste(lit(layout.color, sign.colors), (side, row * sign.line_height), mask)
    return canvas


def sign_preview(sign: Sign, view: View, now: datetime, caption: str) -> bytes:
    """Draw a sign as an LED panel. Scrolling text is shown from its start."""
    pitch = max(min(WIDTH // sign.width, 10, LONGEST_SIDE // sign.height), 1)
    size = (sign.width * pitch, sign.height * pitch)
    leds = _pixels(sign, view, now)
    leds.putpalette([channel for color in LEDS for channel in color])
    flat = leds.convert("RGB").resize(size, Image.Resampling.NEAREST)
    panel = flat
    if pitch >= 3:
        panel = Image.composite(flat, Image.new("RGB", size), _dots(*leds.size, pitch))
        glow = panel.filter(ImageFilter.BoxBlur(pitch * 0.7)).point(lambda it: it * 0.45)
        panel = ImageChops.screen(panel, glow)
    if view.on and view.qr:
        # Solid modules and a wider border than the board's: gaps between dots defeat a scanner.
        layout = sign.qr_layout(view.qr)
        x, y, side = (it * pitch for it in layout.box)
        code = qr_mask(qr_modules(sign, view.qr), 2)
        code = code.resize((side, side), Image.Resampling.NEAREST)
        panel.paste((0, 0, 0), (x, y, x + side, y + side))
        panel.paste(LEDS[lit(layout.color, sign.colors)], (x, y), code)
    # Areas and fields whose place only the card's template knows are listed.
    others = [
        f"{slot.number}: {text.text[:40]}"
        for slot, text in view.texts.items()
        if view.on and text and not sign.box(slot)
    ]
    return _framed(panel, [*others[:LISTED_SLOTS], caption])


def wall_preview(
    panels: Mapping[Rectangle, Panel], sources: tuple[str, ...], caption: str
) -> bytes:
    """Draw a wall: each picture in the tint of its source, behind the panels' bezels."""
    last = max(panels)
    width = min(WIDTH // last.column, WIDTH * 16 // 9 // last.row)
    height = width * 9 // 16
    image = Image.new("RGB", (width * last.column, height * last.row), CASE)
    draw = ImageDraw.Draw(image)
    pictures: dict[tuple[Rectangle, str], list[Rectangle]] = {}
    for panel, state in panels.items():
        x, y = (panel.column - 1) * width, (panel.row - 1) * height
        tint = (0, 0, 0) if state.on is False else (58, 60, 66)
        if state.on is not False:
            pictures.setdefault((state.picture or panel, state.source or "?"), []).append(panel)
            if state.source:
                tint = SOURCE_TINTS[sources.index(state.source) % len(SOURCE_TINTS)]
        draw.rectangle((x + 1, y + 1, x + width - 2, y + height - 2), tint, (44, 44, 48))
    for (picture, source), parts in pictures.items():
        for area in [picture] if len(parts) == len(picture.panels) else parts:
            x, y = (area.column - 1) * width, (area.row - 1) * height
            w, h = area.columns * width, area.rows * height
            draw.rectangle((x + 3, y + 3, x + w - 4, y + h - 4), outline=(235, 238, 245), width=2)
            face = font("latin", max(min(h // 3, w * 5 // 4 // max(len(source), 4)), 8))
            draw.text((x + w / 2, y + h / 2), source, (255, 255, 255), face, anchor="mm")
    return _framed(image, [caption])


def _framed(panel: Image.Image, captions: list[str]) -> bytes:
    width = max(panel.width, 480) + 2 * MARGIN
    image = Image.new(
        "RGB", (width, panel.height + 2 * MARGIN + CAPTION_HEIGHT * len(captions) - 8), CASE
    )
    image.paste(panel, ((width - panel.width) // 2, MARGIN))
    for row, caption in enumerate(captions):
        y = panel.height + MARGIN + CAPTION_HEIGHT * row + 20
        ImageDraw.Draw(image).text((MARGIN, y), caption, INK, font("cjk", 20), anchor="lm")
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()
