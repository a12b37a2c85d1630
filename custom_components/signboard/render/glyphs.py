"""The pixel font: reading its sheets, and putting marks on letters. Everything here blocks."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

type Dots = frozenset[tuple[int, int]]  # x and y. Row 0 is the first under the baseline.

SHEETS = Path(__file__).parent / "pixel_font"
# For each height of line: its sheet, and how many of its rows are above the baseline.
LINES = {5: (5, 5), 6: (5, 6), 7: (8, 7), 8: (8, 7), 9: (8, 8), 10: (11, 9), 11: (11, 9)}
_SHEET_BASELINES = {5: 5, 8: 7, 11: 9}
_SPACE, _MARK = "␣", "◌"
_DOTLESS = {"i": "ı", "і": "ı", "j": "ȷ"}
_ACUTE, _HORN, _OGONEK = "\u0301", "\u031b", "\u0328"
_ABOVE = 230  # Unicode's combining class


class Glyph(NamedTuple):
    """A drawing, without the gap that follows it."""

    width: int
    dots: Dots

    @property
    def top(self) -> int:
        """Its first row."""
        return min((y for _, y in self.dots), default=0)

    @property
    def bottom(self) -> int:
        """The row after its last."""
        return max((y + 1 for _, y in self.dots), default=0)

    @property
    def height(self) -> int:
        """Its rows."""
        return self.bottom - self.top

    def moved(self, right: int, down: int) -> Dots:
        """Return its dots at another place."""
        return frozenset((x + right, y + down) for x, y in self.dots)

    def joined(self, other: Glyph, x: int, top: int) -> Glyph:
        """Add another drawing, whose top left corner is at a place."""
        left = min(x, 0)
        dots = self.moved(-left, 0) | other.moved(x - left, top - other.top)
        return Glyph(max(self.width, x + other.width) - left, dots)


@cache
def _sheet(size: int) -> Mapping[str, Sequence[Glyph]]:
    """Return each character's drawings, the usual one first."""
    drawings: dict[str, list[Glyph]] = {}
    text = re.sub("(?m)^//.*", "", (SHEETS / f"{size}.txt").read_text("utf-8"))
    for block in filter(str.strip, text.split("\n\n")):
        for name, *rows in zip(*map(str.split, block.strip().splitlines()), strict=True):
            numbered = enumerate(rows, -_SHEET_BASELINES[size])
            dots = frozenset((x, y) for y, row in numbered for x, it in enumerate(row) if it == "#")
            for char in name.replace(_MARK, "").replace(_SPACE, " "):
                drawings.setdefault(char, []).append(Glyph(len(rows[0]), dots))
    return drawings


def _stacked(letter: Glyph, mark: str, drawing: Glyph, floor: int) -> Iterator[tuple[Glyph, bool]]:
    """Yield a letter with a mark over or under it, and whether it had to be raised."""
    x = (letter.width - drawing.width + 1) // 2
    if mark == _HORN:
        yield letter.joined(drawing, letter.width - 1, letter.top - 1), False
    elif unicodedata.combining(mark) == _ABOVE:
        top = letter.top - drawing.height
        yield letter.joined(drawing, x, top - 1), False
        if drawing.height > 1:  # dots would melt into the letter
            yield letter.joined(drawing, x, top), False
    else:
        x = letter.width - drawing.width if mark == _OGONEK else x
        whole = letter.joined(drawing, x, letter.bottom)
        rise = max(whole.bottom - floor, 0)
        yield Glyph(whole.width, whole.moved(0, -rise)), rise > 0


def _marked(letters: Sequence[Glyph], mark: str, height: int, *, is_before: bool) -> Glyph:
    """Put a mark on the tallest drawing of a letter that leaves it room, or else beside it."""
    size, above = LINES[height]
    drawings = _sheet(size)[mark]
    choices = [
        ((is_raised, number, -drawing.height, (letter.width - drawing.width) % 2), whole)
        for (number, letter), drawing in product(enumerate(letters), drawings)
        for whole, is_raised in _stacked(letter, mark, drawing, height - above)
        if whole.top >= -above
    ]
    if choices and not is_before:
        return min(choices, key=lambda it: it[0])[1]
    letter, drawing = letters[0], drawings[0]
    x = -drawing.width - 1 if is_before else letter.width + 1
    is_above = unicodedata.combining(mark) == _ABOVE or mark == _HORN
    return letter.joined(drawing, x, -above if is_above else height - above - drawing.height)


@lru_cache(maxsize=2048)
def glyph(letter: str, height: int) -> Glyph | None:
    """Return a character, with any marks that follow it, for a line. None if the font lacks it."""
    size, above = LINES[height]
    sheet = _sheet(size)

    def fitting(char: str) -> list[Glyph]:
        return [it for it in sheet.get(char, ()) if it.bottom <= height - above]

    if not unicodedata.combining(letter[0]) and (own := fitting(letter)):
        return own[0]
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if any(unicodedata.combining(it) == _ABOVE for it in marks):
        base = _DOTLESS.get(base, base)
    letters = fitting(base) if base.isalpha() else []
    if not letters or not all(unicodedata.combining(it) and it in sheet for it in marks):
        return None
    for mark in marks:
        # A Greek capital has its accent in front. The smallest sheet has only capitals.
        is_capital = "Α" <= (base.upper() if size == min(LINES) else base) <= "Ω"
        letters = [_marked(letters, mark, height, is_before=is_capital and mark == _ACUTE)]
    return letters[0]
