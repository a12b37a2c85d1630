"""A PNG of what a board should be showing. Everything here blocks."""

import io
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import lru_cache

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from ..boards.sign import Sign
from ..boards.wall import Panel, Rectangle
from ..content.values import View
from .fonts import font
from .leds import in_color, qr_image, sign_leds

WIDTH = 768
NARROWEST = 480
LONGEST_SIDE = 2048
MARGIN = 16
CAPTION_HEIGHT = 30
LISTED_SLOTS = 6
CASE = (14, 14, 16)
INK = (160, 164, 172)
SOURCE_TINTS = ((150, 92, 36), (36, 124, 84), (120, 72, 164), (32, 100, 184), (160, 56, 80))


@lru_cache(maxsize=4)
def _dots(width: int, height: int, pitch: int) -> Image.Image:
    """Return a mask of round LEDs."""
    large = Image.new("L", (pitch * 8,) * 2)
    ImageDraw.Draw(large).ellipse((pitch / 2, pitch / 2, pitch * 7.5, pitch * 7.5), 255)
    dot = large.resize((pitch, pitch), Image.Resampling.BOX).tobytes()
    rows = b"".join(dot[at : at + pitch] * width for at in range(0, len(dot), pitch))
    return Image.frombytes("L", (width * pitch, height * pitch), rows * height)


def sign_preview(sign: Sign, view: View, now: datetime, caption: str, offline: str | None) -> bytes:
    """Draw a sign as an LED panel. Scrolling text is shown from its start, with an arrow."""
    largest = max(10, NARROWEST // max(sign.width, sign.height))
    pitch = max(min(WIDTH // sign.width, largest, LONGEST_SIDE // sign.height), 1)
    size = (sign.width * pitch, sign.height * pitch)
    leds = sign_leds(sign, view, now)
    flat = in_color(leds.still).convert("RGB").resize(size, Image.Resampling.NEAREST)
    panel = flat
    if pitch >= 3:
        panel = Image.composite(flat, Image.new("RGB", size), _dots(*leds.still.size, pitch))
        glow = panel.filter(ImageFilter.BoxBlur(pitch * 0.7)).point(lambda it: it * 0.45)
        panel = ImageChops.screen(panel, glow)
    if view.on and view.qr:
        # Solid modules, since gaps between dots defeat a scanner.
        x, y, side = (it * pitch for it in sign.qr_layout(view.qr).box)
        panel.paste(qr_image(sign, view.qr).resize((side, side), Image.Resampling.NEAREST), (x, y))
    # Areas and fields whose place only the card's template knows are listed.
    others = [
        f"{slot.number}: {text.text[:40]}"
        for slot, text in view.texts.items()
        if view.on and text and not sign.box(slot)
    ]
    cut_off = [(box.y + box.height / 2) * pitch for box, _ in leds.strips]
    return _framed(panel, [*others[:LISTED_SLOTS], caption], offline, cut_off)


def wall_preview(
    panels: Mapping[Rectangle, Panel], sources: tuple[str, ...], caption: str, offline: str | None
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
    return _framed(image, [caption], offline)


def _framed(
    panel: Image.Image, captions: list[str], offline: str | None, cut_off: Sequence[float] = ()
) -> bytes:
    """Put a panel in its case. `cut_off` has the height of each line that runs on."""
    if offline:
        panel = panel.point(lambda it: it // 4)
        middle, face = (panel.width / 2, panel.height / 2), font("cjk", 40)
        ImageDraw.Draw(panel).text(
            middle, offline, "white", face, anchor="mm", stroke_width=4, stroke_fill=CASE
        )
    width = max(panel.width, NARROWEST) + 2 * MARGIN
    image = Image.new(
        "RGB", (width, panel.height + 2 * MARGIN + CAPTION_HEIGHT * len(captions) - 8), CASE
    )
    image.paste(panel, ((width - panel.width) // 2, MARGIN))
    for y in cut_off:
        x, y = (width + panel.width) / 2 + 3, y + MARGIN
        ImageDraw.Draw(image).polygon([(x, y - 12), (x + 11, y), (x, y + 12)], "white")
    for row, caption in enumerate(captions):
        y = panel.height + MARGIN + CAPTION_HEIGHT * row + 20
        ImageDraw.Draw(image).text((MARGIN, y), caption, INK, font("cjk", 20), anchor="lm")
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()
