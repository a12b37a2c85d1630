"""Letters as pixels. Everything here blocks."""

import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path

import arabic_reshaper
import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
import fontpkg_noto_sans_thai
import noto_cjk_sans_jp_regular
from PIL import Image, ImageDraw, ImageFont

from ..content.charset import ASCII, Charset

_FILES = {
    "latin": fontpkg_noto_sans.ROOT / "files/NotoSans[wdth,wght].ttf",
    "arabic": fontpkg_noto_sans_arabic.ROOT / "files/NotoSansArabic[wdth,wght].ttf",
    "thai": fontpkg_noto_sans_thai.ROOT / "files/NotoSansThai[wdth,wght].ttf",
    "cjk": Path(str(noto_cjk_sans_jp_regular.FONT_PATH)),
}
_SMALLEST = 8
_OVERSAMPLING = 4


@lru_cache(maxsize=32)
def font(script: str, size: int) -> ImageFont.FreeTypeFont:
    """Load a font. The basic layout is the one that every build of Pillow has."""
    return ImageFont.truetype(_FILES[script], size, layout_engine=ImageFont.Layout.BASIC)


@cache
def _script(char: str) -> str | None:
    """Return the font for a character, or None if we have none."""
    name = unicodedata.name(char, "")
    if name.startswith(("ARABIC", "THAI")):
        return name.split()[0].split("-")[0].lower()
    if char < "Ԁ" or "Ḁ" <= char <= "⅟":
        return "latin"
    is_wide = unicodedata.east_asian_width(char) in "WFA" and char <= "￿"
    return "cjk" if is_wide and unicodedata.category(char) != "Co" else None


def _runs(text: str) -> list[tuple[str, str]]:
    """Split text by font, in the order in which it is seen from left to right."""
    text = "".join(char if _script(char) else ASCII.spell(f" {char}").strip() for char in text)
    text = arabic_reshaper.reshape(text)
    runs = [(script or "latin", "".join(chars)) for script, chars in groupby(text, _script)]
    first = next((char for char in text if char.isalpha()), "a")
    pieces: list[tuple[str, str]] = []
    for script, run in runs:
        if script == "arabic":
            parts = ("".join(it) for _, it in groupby(run, str.isdigit))
            run = "".join(it if it.isdigit() else it[::-1] for it in reversed(list(parts)))
        elif _script(first) == "arabic" and run.strip():  # its outer spaces change sides
            run = run[len(run.rstrip()) :] + run.strip() + run[: -len(run.lstrip())]
        pieces.append((script, run))
    if _script(first) == "arabic":
        return pieces[::-1]
    # In left-to-right text, only a stretch of Arabic words runs backwards.
    stretches = groupby(pieces, lambda piece: piece[0] == "arabic" or not piece[1].strip())
    return [it for backwards, group in stretches for it in list(group)[:: -1 if backwards else 1]]


def natural_line(text: str, height: int, room: int) -> Image.Image:
    """Draw text in any script, as large as the line allows and as small as it has to be."""
    runs = _runs(text)
    for size in range(max(height * 13 // 16, _SMALLEST), _SMALLEST - 1, -1):
        widths = [font(script, size).getlength(run, mode="1") for script, run in runs]
        if sum(widths) <= room:
            break
    mask = Image.new("1", (min(max(round(sum(widths)), 1), room), height))
    x = 0.0
    for (script, run), width in zip(runs, widths, strict=True):
        baseline = (height + size * 3 // 4) // 2
        ImageDraw.Draw(mask).text((x, baseline), run, 1, font(script, size), anchor="ls")
        x += width
    return mask


@lru_cache(maxsize=1024)
def _cell(char: str, size: int) -> Image.Image:
    if not char.isascii():
        mask = Image.new("1", (size, size))
        ImageDraw.Draw(mask).text((0, size * 7 // 8), char, 1, font("cjk", size), anchor="ls")
        return mask
    # A board's Latin letters all have one width, so the wider ones are squeezed.
    face = font("latin", size * _OVERSAMPLING * 15 // 16)
    left, _, right, _ = face.getbbox(char)
    ink = max(round(right - left), 1)
    large = Image.new("L", (ink, size * _OVERSAMPLING))
    baseline = size * 13 // 16 * _OVERSAMPLING
    ImageDraw.Draw(large).text((-left, baseline), char, 255, face, anchor="ls", stroke_width=1)
    if box := large.getbbox():
        large = large.crop((box[0], 0, box[2], large.height))
    width = max(min(round(large.width / _OVERSAMPLING), size // 2 - 1), 1)
    small = large.resize((width, size), Image.Resampling.BOX).point(lambda it: 255 * (it > 130))
    mask = Image.new("1", (size // 2, size))
    mask.paste(small.convert("1"), ((size // 2 - width) // 2, 0))
    return mask


def cell_line(charset: Charset, text: str, size: int, room: int) -> Image.Image:
    """Draw text as a board's own font would."""
    mask = Image.new("1", (room, size))
    x = 0
    for char in text:
        if x >= room:
            break
        mask.paste(_cell(char, size), (x, 0))
        x += charset.width(char, size)
    return mask
