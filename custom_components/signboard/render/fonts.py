"""Letters as pixels. Everything here blocks."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import arabic_reshaper
import fontpkg_noto_sans
import fontpkg_noto_sans_arabic
import fontpkg_noto_sans_thai
import noto_cjk_sans_otc
from bidi.algorithm import get_display
from PIL import Image, ImageDraw, ImageFont

from ..content.charset import Charset

_FILES = {
    "latin": fontpkg_noto_sans.ROOT / "files/NotoSans[wdth,wght].ttf",
    "arabic": fontpkg_noto_sans_arabic.ROOT / "files/NotoSansArabic[wdth,wght].ttf",
    "thai": fontpkg_noto_sans_thai.ROOT / "files/NotoSansThai[wdth,wght].ttf",
    "cjk": Path(str(noto_cjk_sans_otc.FONT_PATH)),
    "japanese": Path(str(noto_cjk_sans_otc.FONT_PATH)),
}
_FACES = {"japanese": 0, "cjk": 2}  # in the collection; 2 is Simplified Chinese
_SMALLEST = 8
LONGEST_STRIP = 8192  # pixels
_THAI_VOWELS = "\u0e31\u0e34\u0e35\u0e36\u0e37\u0e47\u0e4d"  # those above the letter
_THAI_TONES = "\u0e48\u0e49\u0e4a\u0e4b\u0e4c"
_OVERSAMPLING = 4


@lru_cache(maxsize=32)
def font(script: str, size: int) -> ImageFont.FreeTypeFont:
    """Load a font. The basic layout is the one that every build of Pillow has."""
    return ImageFont.truetype(
        _FILES[script], size, _FACES.get(script, 0), layout_engine=ImageFont.Layout.BASIC
    )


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


class _Drawable(Charset):
    def has(self, char: str) -> bool:
        # The fonts have no emoji, and a selector only asks for one.
        is_symbol = char in "➡⬅⬆⬇⭐❌❗✅" or "\ufe00" <= char <= "\ufe0f"
        return _script(char) is not None and not is_symbol


_DRAWABLE = _Drawable("utf-8")


def _runs(text: str) -> list[tuple[str, str]]:
    """Split text by font, in the order in which it is seen from left to right."""
    text = str(get_display(arabic_reshaper.reshape(_DRAWABLE.spell(text))))
    han = "japanese" if re.search("[ぁ-ヿ]", text) else "cjk"
    runs = ((script or "latin", "".join(chars)) for script, chars in groupby(text, _script))
    return [(han if script == "cjk" else script, run) for script, run in runs]


def _width(runs: Sequence[tuple[str, str]], size: int) -> float:
    return sum(font(script, size).getlength(run, mode="1") for script, run in runs)


def _thai_offset(run: str, at: int, size: int) -> tuple[int, int]:
    """Move a mark clear of a tall letter, and a tone above its vowel, as the basic layout won't."""
    if not at or run[at] not in _THAI_VOWELS + _THAI_TONES:
        return 0, 0
    is_tall = run[:at].rstrip(_THAI_VOWELS + "\u0e38\u0e39").endswith(("ป", "ฝ", "ฟ", "ฬ"))
    on_vowel = run[at - 1] in _THAI_VOWELS or run[at + 1 : at + 2] == "\u0e33"
    return is_tall * max(size // 5, 2), on_vowel * max(size // 4, 3)


def _draw_runs(runs: Sequence[tuple[str, str]], size: int) -> Image.Image:
    """Draw on a mask that is three times as high as the size, with the baseline at two."""
    mask = Image.new("1", (max(round(_width(runs, size)), 1), 3 * size))
    draw, x = ImageDraw.Draw(mask), 0.0
    for script, run in runs:
        face = font(script, size)
        pieces = list(run) if script == "thai" else [run]
        for at, piece in enumerate(pieces):
            left, rise = _thai_offset(run, at, size) if script == "thai" else (0, 0)
            draw.text((x - left, 2 * size - rise), piece, 1, face, anchor="ls")
            x += face.getlength(piece, mode="1")
    return mask


class Lettering(NamedTuple):
    """One line of text: a mask in mode "1", and how many of its rows are above the baseline."""

    mask: Image.Image
    baseline: int


@lru_cache(maxsize=64)
def lettering(text: str, size: int) -> Lettering:
    """Draw one line of any text, at a font size in pixels."""
    size = max(size, _SMALLEST)
    mask = _draw_runs(_runs(text), size)
    _, top, _, bottom = mask.getbbox() or (0, size, 0, size)
    top, bottom = min(top, size), max(bottom, 2 * size + size // 4)
    return Lettering(mask.crop((0, top, mask.width, bottom)), 2 * size - top)


def text_width(text: str, size: int) -> int:
    """Return the width of `lettering`, without drawing it."""
    return max(round(_width(_runs(text), max(size, _SMALLEST))), 1)


@lru_cache(maxsize=64)
def natural_line(text: str, height: int, room: int) -> Image.Image:
    """Draw text in any script. It shrinks by up to a quarter to fit, or else stays too wide."""
    largest = max(height * 13 // 16, _SMALLEST)
    runs = _runs(text)
    fitting = range(largest, max(largest * 3 // 4, _SMALLEST) - 1, -1)
    start = next((it for it in fitting if _width(runs, it) <= room), largest)
    for size in range(start, _SMALLEST - 1, -1):
        mask = _draw_runs(runs, size)
        _, ink_top, _, ink_bottom = mask.getbbox() or (0, 2 * size, 0, 2 * size)
        if ink_bottom - ink_top <= height:
            break
    top = 2 * size - (height + size * 3 // 4) // 2
    top = min(max(top, ink_bottom - height), ink_top)  # so that no accent or tail is cut off
    return mask.crop((0, top, mask.width, top + height))


@lru_cache(maxsize=1024)
def _cell(char: str, size: int, cell: int) -> Image.Image:
    if cell >= size and not char.isascii():
        mask = Image.new("1", (size, size))
        ImageDraw.Draw(mask).text((0, size * 7 // 8), char, 1, font("cjk", size), anchor="ls")
        return mask
    # A letter that is wider than the board's is squeezed.
    face = font("latin", size * _OVERSAMPLING * 15 // 16)
    left, _, right, _ = face.getbbox(char)
    ink = max(round(right - left), 1)
    large = Image.new("L", (ink, size * _OVERSAMPLING))
    baseline = size * 13 // 16 * _OVERSAMPLING
    ImageDraw.Draw(large).text((-left, baseline), char, 255, face, anchor="ls", stroke_width=1)
    if box := large.getbbox():
        large = large.crop((box[0], 0, box[2], large.height))
    width = max(min(round(large.width / _OVERSAMPLING), cell - 1), 1)
    small = large.resize((width, size), Image.Resampling.BOX).point(lambda it: 255 * (it > 130))
    mask = Image.new("1", (cell, size))
    mask.paste(small.convert("1"), ((cell - width) // 2, 0))
    return mask


@lru_cache(maxsize=64)
def cell_line(charset: Charset, text: str, size: int, room: int) -> Image.Image:
    """Draw text as a board's own font would."""
    mask = Image.new("1", (room, size))
    x = 0
    for char in text:
        if x >= room:
            break
        cell = charset.width(char, size)
        mask.paste(_cell(char, size, cell), (x, 0))
        x += cell
    return mask
