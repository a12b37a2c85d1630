"""The characters of text that is drawn as pixels, and the room that they take.

The layout asks in the event loop, where no font is read. So `widths.tsv` has each character's
width, as `devtools/font.py` measured it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import groupby, repeat
from pathlib import Path

from .charset import Charset, normalize

PIXEL_HEIGHTS = range(5, 12)  # of the lines that have the pixel font
SMALLEST_NOTO = 8  # pixels, for the scripts that the pixel font lacks
LARGEST_HINTED = 16  # up to this size, fitting letters to pixels changes their widths a lot
EM = 64  # Noto's widths are in these parts of the font's size
WIDTHS = Path(__file__).with_name("widths.tsv")
# Han and Hangul are too many to list, and are all as wide as the font's size.
SQUARE = (("㐀", "䶵"), ("一", "鿯"), ("가", "힣"))
_TIGHT = re.compile(r"(?<=\d)(?=[.,:]\d)|(?<=\d[.,:])(?=\d)|(?<=\S )(?=\S)")
_ROWS = WIDTHS.read_text("utf-8").split("\n")[1:-1]


@cache
def _widths(font: str) -> Mapping[str, int]:
    rows = (it.split("\t") for it in _ROWS)
    return {char: int(width) for name, width, chars in rows if name == font for char in chars}


def is_square(char: str) -> bool:
    """Tell whether a character is one of the Han or Hangul that Noto has."""
    return any(first <= char <= last for first, last in SQUARE)


def noto_size(height: int) -> int:
    """Return the size of Noto for a line. A low line spares less room for accents."""
    return max(height * 13 // 16, min(height - 1, 12), min(height, 11), SMALLEST_NOTO)


def overhang(size: int) -> int:
    """Return the pixels by which Noto's ink may reach past each end of a text."""
    return size // 10 + 1


@dataclass(frozen=True)
class _Drawable(Charset):
    """What the fonts have. On a small line, Noto is only for what cannot be respelled."""

    is_small: bool = False

    def has(self, char: str) -> bool:
        if is_square(char) or (self.is_small and char in _widths("pixel 8")):
            return True
        is_script = char.isalpha() or "\u0300" <= char < "\u1000" or char >= "\u3000"
        return char in _widths("noto large") and (is_script or not self.is_small)


_SMALL, _LARGE = _Drawable("utf-8", is_small=True), _Drawable("utf-8")


def drawable(text: str, *, is_small: bool) -> str:
    """Respell the characters that no font has, so that none is drawn as a box."""
    return (_SMALL if is_small else _LARGE).spell(text)


def with_air(text: str) -> str:
    """Add hair spaces for Noto, in which a point would touch its digits and a space is one dot."""
    return _TIGHT.sub("\u200a", text)


@cache
def _advances(height: int) -> Mapping[str, int]:
    """Return the pixels from each character to the next, in the pixel font."""
    return {char: width + 1 for char, width in _widths(f"pixel {height}").items()}


def _noto_width(text: str, size: int) -> int:
    widths = _widths("noto large" if size > LARGEST_HINTED else "noto small")
    return sum(-(-it * size // EM) for it in map(widths.get, text, repeat(EM)))


class _Drawn(Charset):
    def has(self, char: str) -> bool:
        return True

    def spell(self, text: str) -> str:
        return normalize(text)

    def width(self, spelled: str, height: int) -> int:
        """Exact for the pixel font, and a little too wide for Noto."""
        size, is_small = noto_size(height), height <= PIXEL_HEIGHTS[-1]
        if not (text := drawable(spelled, is_small=is_small)):
            return 0
        if not is_small:
            air = len(_TIGHT.findall(text)) * -(-size // 8)  # a hair space is a tenth of the size
            return max(_noto_width(text, size) + air, 1) + 2 * overhang(size)
        advances = _advances(max(height, PIXEL_HEIGHTS[0]))
        width = sum(map(advances.get, text, repeat(0))) - 1
        if others := [it for it in text if it not in advances]:
            # A run of Noto has a gap, and may overhang. A loose mark may take its letter along.
            marks = sum("\u0300" <= it <= "\u036f" for it in others)
            runs = sum(not known for known, _ in groupby(text, advances.__contains__))
            width += (
                _noto_width("".join(others), size) + marks * size + runs * (2 * overhang(size) + 1)
            )
        return width


DRAWN = _Drawn("utf-8", "utf-8")
