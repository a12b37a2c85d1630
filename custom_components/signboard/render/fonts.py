"""Letters as pixels: the pixel font for small lines, and else Noto. Everything here blocks."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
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
from ..content.drawn import (
    DRAWN,
    PIXEL_HEIGHTS,
    SMALLEST_NOTO,
    drawable,
    noto_size,
    overhang,
    with_air,
)
from .glyphs import LINES, Glyph, glyph

type Runs = Sequence[tuple[str, str]]  # each font's name, and its part of a text

_FILES = {
    "latin": fontpkg_noto_sans.ROOT / "files/NotoSans[wdth,wght].ttf",
    "arabic": fontpkg_noto_sans_arabic.ROOT / "files/NotoSansArabic[wdth,wght].ttf",
    "thai": fontpkg_noto_sans_thai.ROOT / "files/NotoSansThai[wdth,wght].ttf",
    "cjk": Path(str(noto_cjk_sans_otc.FONT_PATH)),
    "japanese": Path(str(noto_cjk_sans_otc.FONT_PATH)),
}
_FACES = {"japanese": 0, "cjk": 2}  # in the collection; 2 is Simplified Chinese
_SMALLEST_LEGIBLE = 11  # Noto shrinks no further to fit a width, or its points would vanish
LONGEST_STRIP = 8192  # pixels, of a board's own text in the preview
_THAI_VOWELS = "\u0e31\u0e34\u0e35\u0e36\u0e37\u0e47\u0e4d"  # those above the letter
_THAI_TONES = "\u0e48\u0e49\u0e4a\u0e4b\u0e4c"
_LETTER = re.compile(".[\u0300-\u036f]*")  # with its marks
_OVERSAMPLING = 4


class Lettering(NamedTuple):
    """One line of text: a mask in mode "1", and how many of its rows are above the baseline."""

    mask: Image.Image
    baseline: int


@lru_cache(maxsize=32)
def font(script: str, size: int) -> ImageFont.FreeTypeFont:
    """Load a font. The basic layout is the one that every build of Pillow has."""
    return ImageFont.truetype(
        _FILES[script], size, _FACES.get(script, 0), layout_engine=ImageFont.Layout.BASIC
    )


@lru_cache(maxsize=4096)
def script_of(char: str) -> str:
    """Return which of the Noto fonts a character is looked for in."""
    name = unicodedata.name(char, "")
    if name.startswith(("ARABIC", "THAI")):
        return name.split()[0].split("-")[0].lower()
    return "latin" if char < "԰" or "Ḁ" <= char <= "⅟" else "cjk"


def _as_seen(text: str, *, is_small: bool) -> str:
    """Return characters that the fonts have, in the order in which they are seen from the left."""
    text = drawable(text, is_small=is_small)
    if "arabic" in map(script_of, set(text)):
        text = str(get_display(arabic_reshaper.reshape(text)))
    return text if is_small else with_air(text)


def _runs(seen: str, whole: str) -> Runs:
    """Split text by font. The whole line tells whether its Han is Japanese."""
    han = "japanese" if re.search("[ぁ-ヿ]", whole) else "cjk"
    return [(han if it == "cjk" else it, "".join(run)) for it, run in groupby(seen, script_of)]


def _width(runs: Runs, size: int) -> float:
    return sum(font(script, size).getlength(run, mode="1") for script, run in runs)


def _thai_offset(run: str, at: int, size: int) -> tuple[int, int]:
    """Move a mark clear of a tall letter, and a tone above its vowel, as the basic layout won't."""
    if not at or run[at] not in _THAI_VOWELS + _THAI_TONES:
        return 0, 0
    is_tall = run[:at].rstrip(_THAI_VOWELS + "\u0e38\u0e39").endswith(("ป", "ฝ", "ฟ", "ฬ"))
    on_vowel = run[at - 1] in _THAI_VOWELS or run[at + 1 : at + 2] == "\u0e33"
    return is_tall * max(size // 5, 2), on_vowel * max(size // 4, 3)


def _noto(runs: Runs, size: int) -> Lettering:
    """Draw text on a mask that is as high as its ink, and at least as wide."""
    width = max(round(_width(runs, size)), 1)
    mask = Image.new("1", (width + 2 * size, 3 * size))
    draw, x = ImageDraw.Draw(mask), float(size)
    for script, run in runs:
        face = font(script, size)
        pieces = list(run) if script == "thai" else [run]
        for at, piece in enumerate(pieces):
            left, rise = _thai_offset(run, at, size) if script == "thai" else (0, 0)
            draw.text((x - left, 2 * size - rise), piece, 1, face, anchor="ls")
            x += face.getlength(piece, mode="1")
    left, top, right, bottom = mask.getbbox() or (size, 2 * size - 1, size, 2 * size)
    left, right = max(left, size - overhang(size)), min(right, size + width + overhang(size))
    ink = mask.crop((min(left, size), top, max(right, size + width), bottom))
    return Lettering(ink, 2 * size - top)


def _in_line(ink: Lettering, height: int, baseline: int) -> Image.Image:
    """Put text on a line's baseline, or as near to it as leaves no accent or tail cut off."""
    mask = ink.mask
    if mask.height > height:
        flat = mask.convert("L").resize((mask.width, height), Image.Resampling.BOX)
        mask = flat.point(lambda it: 255 * (it > 100), "1")
    line = Image.new("1", (mask.width, height))
    line.paste(mask, (0, max(min(baseline - ink.baseline, height - mask.height), 0)))
    return line


@lru_cache(maxsize=1024)
def _glyph_mask(letter: Glyph, height: int) -> Image.Image:
    mask = Image.new("1", (letter.width, height))
    for dot in letter.moved(0, LINES[height][1]):
        mask.putpixel(dot, 1)
    return mask


def _small_pieces(text: str, height: int) -> Iterator[Image.Image]:
    """Yield each letter of the pixel font, and each run of Noto for what that lacks."""
    letters = _LETTER.findall(_as_seen(text, is_small=True))
    for letter, same in groupby(letters, lambda it: glyph(it, height)):
        if letter:
            yield from (_glyph_mask(letter, height) for _ in same)
        else:
            ink = _noto(_runs("".join(same), text), noto_size(height))
            yield _in_line(ink, height, LINES[height][1])


def _small_line(text: str, height: int) -> Lettering:
    height = max(height, PIXEL_HEIGHTS[0])
    pieces, x = list(_small_pieces(text, height)), 0
    mask = Image.new("1", (max(sum(it.width + 1 for it in pieces) - 1, 1), height))
    for piece in pieces:
        mask.paste(piece, (x, 0))
        x += piece.width + 1
    return Lettering(mask, LINES[height][1])


@lru_cache(maxsize=64)
def lettering(text: str, size: int) -> Lettering:
    """Draw one line of any text, at a font size in pixels. The mask is shared: do not change it."""
    if size <= PIXEL_HEIGHTS[-1]:
        return _small_line(text, size)
    ink = _noto(_runs(_as_seen(text, is_small=False), text), size)
    above, below = max(ink.baseline, size), max(ink.mask.height - ink.baseline, size // 4)
    return Lettering(_in_line(ink, above + below, above), above)


def text_width(text: str, size: int) -> int:
    """Return the pixels from the start of `lettering` to its end, without drawing Noto."""
    if size <= PIXEL_HEIGHTS[-1]:
        return lettering(text, size).mask.width
    return max(round(_width(_runs(_as_seen(text, is_small=False), text), size)), 1)


@lru_cache(maxsize=16)  # few, since a line of the tallest sign takes megabytes
def natural_line(text: str, height: int, room: int) -> Image.Image:
    """Draw text for a line. Noto shrinks by up to a quarter to fit, or else stays too wide."""
    if height <= PIXEL_HEIGHTS[-1]:
        line = _small_line(text, height)
        return _in_line(line, height, line.baseline)
    runs, largest = _runs(_as_seen(text, is_small=False), text), noto_size(height)
    smallest, start = max(largest * 3 // 4, _SMALLEST_LEGIBLE), largest
    if _width(runs, largest) > room and _width(runs, smallest) <= room:
        start = next(it for it in range(largest, 0, -1) if _width(runs, it) <= room)
    for size in range(start, SMALLEST_NOTO - 1, -1):
        ink = _noto(runs, size)
        # A line that fits only by its overhang must not scroll for it.
        overhangs = size > smallest and _width(runs, size) <= room < ink.mask.width
        if ink.mask.height <= height and not overhangs:
            break
    if size < _SMALLEST_LEGIBLE and all(glyph(it, PIXEL_HEIGHTS[-1]) for it in text):
        # Noto has shrunk to make room for accents, and at this size it would lose them.
        line = _small_line(text, PIXEL_HEIGHTS[-1])
        ink = line if line.mask.width <= DRAWN.width(text, height) else ink
    return _in_line(ink, height, (height + size * 3 // 4) // 2)


def _pixel_cell(letter: Glyph, size: int, cell: int) -> Image.Image:
    """Put a letter of the pixel font in the middle of a board's cell, squeezed if need be."""
    ink, room = _glyph_mask(letter, size), max(cell - 1, 1)
    if box := ink.getbbox():
        ink = ink.crop((box[0], 0, box[2], size))
    if ink.width > room:
        narrow = ink.convert("L").resize((room, size), Image.Resampling.BOX)
        ink = narrow.point(lambda it: 255 * (it > 100), "1")
    mask = Image.new("1", (cell, size))
    mask.paste(ink, ((room - ink.width + 1) // 2, 0))
    return mask


@lru_cache(maxsize=1024)
def _cell(char: str, size: int, cell: int) -> Image.Image:
    if size in LINES and (letter := glyph(char, size)):
        return _pixel_cell(letter, size, cell)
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
