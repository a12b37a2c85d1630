"""Run this after editing the pixel font. It measures the fonts, and draws a sheet to look at.

python -m devtools.font [--noto] [--sheet sheet.png]
"""

import argparse
import math
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import batched
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from custom_components.signboard.content.drawn import (
    EM,
    LARGEST_HINTED,
    PIXEL_HEIGHTS,
    SMALLEST_NOTO,
    WIDTHS,
    is_square,
)
from custom_components.signboard.render.fonts import font, lettering, script_of
from custom_components.signboard.render.glyphs import glyph

HEADING = "font\twidth\tcharacters (written by devtools/font.py)"
NOTO_SIZES = {
    "noto small": range(SMALLEST_NOTO, LARGEST_HINTED + 1),
    "noto large": (*range(LARGEST_HINTED + 1, 53), 400),
}
ZOOM = 4


def _characters(end: int) -> Iterator[str]:
    """Yield those that can be in normalized text, but for Han and Hangul."""
    for char in map(chr, range(end)):
        if char.isprintable() and unicodedata.is_normalized("NFC", char) and not is_square(char):
            yield char


def pixel_widths(height: int) -> dict[str, int]:
    """Return the width of each character of the pixel font."""
    return {char: it.width for char in _characters(0x2E80) if (it := glyph(char, height))}


def is_in_noto(char: str) -> bool:
    """Tell whether a character is drawn as itself, and not as a box."""
    script = script_of(char)
    # Of the Chinese font's symbols, those that are not wide are emoji, which are respelled.
    if script == "cjk" and unicodedata.east_asian_width(char) not in "WFAH":
        return False
    face = font(script, 24)
    is_selector = "\ufe00" <= char <= "\ufe0f"  # it only asks for an emoji
    return not is_selector and _ink(face, char) != _ink(face, "\uffff")


def _ink(face: ImageFont.FreeTypeFont, char: str) -> bytes:
    mask = Image.new("L", (48, 48))
    ImageDraw.Draw(mask).text((12, 0), char, 255, face)
    return mask.tobytes()


def noto_widths(name: str, chars: list[str]) -> dict[str, int]:
    """Return, in parts of the font's size, the least widths that are enough at every size."""
    widths = dict.fromkeys(chars, 0)
    for size in NOTO_SIZES[name]:
        for char in chars:
            pixels = math.ceil(font(script_of(char), size).getlength(char, mode="1"))
            widths[char] = max(widths[char], (pixels - 1) * EM // size + 1)
    for char in chars:  # an Arabic letter is drawn in one of up to four forms
        kind, *codes = unicodedata.decomposition(char).split() or [""]
        is_form = kind in ("<isolated>", "<initial>", "<medial>", "<final>") and len(codes) == 1
        if is_form and (letter := chr(int(codes[0], 16))) in widths:
            widths[letter] = max(widths[letter], widths[char])
    return widths


def rows(name: str, widths: Mapping[str, int]) -> list[str]:
    """Return a font's rows of the table."""
    return [
        f"{name}\t{width}\t{''.join(char for char, it in widths.items() if it == width)}"
        for width in sorted(set(widths.values()))
    ]


def pixel_rows() -> list[str]:
    """Return the table's rows for the pixel font."""
    return [row for it in PIXEL_HEIGHTS for row in rows(f"pixel {it}", pixel_widths(it))]


def sheet(lines: list[tuple[str, int]]) -> Image.Image:
    """Draw lines of text, each at a height, enlarged."""
    masks = [lettering(text, height).mask for text, height in lines]
    size = (max(it.width for it in masks) + 4, sum(it.height + 2 for it in masks) + 2)
    image, y = Image.new("RGB", size, (40, 40, 40)), 2
    for mask in masks:
        image.paste("black", (2, y, 2 + mask.width, y + mask.height))
        image.paste((255, 204, 32), (2, y), mask)
        y += mask.height + 2
    return image.resize((size[0] * ZOOM, size[1] * ZOOM), Image.Resampling.NEAREST)


def main() -> None:
    """Write the table of widths, and any sheet."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--noto", action="store_true", help="measure Noto too, which is slow")
    parser.add_argument("--sheet", type=Path, help="a PNG to draw every letter in")
    given = parser.parse_args()
    noto = [it for it in WIDTHS.read_text("utf-8").split("\n") if it.startswith("noto")]
    if given.noto:
        chars = list(filter(is_in_noto, _characters(0x10000)))
        noto = [row for name in NOTO_SIZES for row in rows(name, noto_widths(name, chars))]
    WIDTHS.write_text("\n".join([HEADING, *pixel_rows(), *noto, ""]), "utf-8")
    if given.sheet:
        parts = [(it, batched(pixel_widths(it), 64, strict=False)) for it in PIXEL_HEIGHTS]
        sheet([("".join(line), it) for it, lines in parts for line in lines]).save(given.sheet)


if __name__ == "__main__":
    main()
