"""What one line shows of its text now: all of it, or the piece whose turn it is."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ..content.layout import LONGEST_RESTLESS, Row, fit, pieces, reading_time
from ..content.values import Text

QUICK = 3.0  # seconds between changes
RESTLESS_AFTER = 1.5  # seconds of quick changes
CALM_AFTER = 2.5  # gaps without a change
_CODE = re.compile(r"[!-~]{25}")  # no word or reading is so long, so paging would not help
_FIGURE = re.compile(r"[-−]?\d[\d.,:]*")


class Pager:
    """Turns the pieces of a text that is longer than its line holds.

    A board starts its scroll again with each new text. So a text whose figures keep changing is
    paged too, in pieces that stand still, and a change does not disturb their turns.
    """

    def __init__(self, text: Text, row: Row, now: float, *, drawn: bool) -> None:
        self.row, self.drawn = row, drawn  # drawn text goes on scrolling when it changes
        self._fitted: tuple[tuple[Text, Row], Text] | None = None
        self._text = text
        self._changed_at = self._run_began = now
        self._changes = 0  # in this run of quick ones
        self._calm_at = math.inf
        self._restart(now)

    @property
    def due(self) -> float:
        """The Unix time at which the line changes by itself."""
        return min(self._turn_ends, self._calm_at)

    @property
    def _is_restless(self) -> bool:
        text = self._text
        is_free = not (self.drawn or text.effect or text.clock)
        is_changing = bool(text.restless) or self._calm_at < math.inf
        return is_changing and is_free and len(text.text) <= LONGEST_RESTLESS

    def _pieces(self) -> Iterator[str]:
        return pieces(Text(self._text.text, restless=self._is_restless), self.row)

    def _restart(self, now: float) -> None:
        self._coming, self._number = self._pieces(), 0
        self._piece, self._next = next(self._coming), next(self._coming, None)
        self._begin_turn(now)

    def _begin_turn(self, now: float) -> None:
        is_alone = self._number == 0 and self._next is None
        self._is_held = self._is_restless and bool(self.row.scroll_time(self._piece))
        self._turn_ends = math.inf
        if self._is_held or not is_alone:
            self._turn_ends = now + self.row.turn_time(self._piece)

    def _turn(self, now: float) -> None:
        if self._next is None:
            self._restart(now)
        else:
            self._piece, self._next = self._next, next(self._coming, None)
            self._number += 1
            self._begin_turn(now)

    def _change(self, text: Text, now: float) -> None:
        old, self._text, was_restless = self._text, text, self._is_restless
        can_be_paged = len(text.text) <= LONGEST_RESTLESS and not _CODE.search(text.text)
        is_alike = can_be_paged and _FIGURE.split(old.text) == _FIGURE.split(text.text)
        self._note_change(old, now, is_alike)
        if not (is_alike and was_restless and self._is_restless) or self._turn_ends == math.inf:
            self._restart(now)
            return
        self._coming = islice(self._pieces(), self._number, None)
        piece, self._next = next(self._coming, None), next(self._coming, None)
        if piece is not None and not self._is_held:  # what scrolls has to pass once first
            self._piece = piece
            if self.row.scroll_time(piece):
                self._begin_turn(now)

    def _note_change(self, old: Text, now: float, is_alike: bool) -> None:
        """Find out whether the figures keep changing before the text has been read."""
        gap, self._changed_at = now - self._changed_at, now
        if is_alike and (needed := reading_time(Text(old.text), self.row)):
            figures = zip(*map(_FIGURE.findall, (old.text, self._text.text)), strict=True)
            # Several new figures may belong together, as a ticket and its desk do.
            if gap < (needed if sum(a != b for a, b in figures) == 1 else QUICK):
                self._changes += 1
                if self._changes > 1 and now - self._run_began >= RESTLESS_AFTER:
                    self._calm_at = now + CALM_AFTER * max(gap, 1)
                elif self._changes == 1:
                    self._run_began = now - min(gap, 1)
                return
        self._changes, self._calm_at = 0, math.inf

    def show(self, text: Text, now: float) -> Text:
        """Return the piece of a text that is due, in the text's style."""
        if (text.text, text.restless) != (self._text.text, self._text.restless):
            self._change(text, now)
        self._text = text
        if now >= self._calm_at:
            self._changes, self._calm_at = 0, math.inf
            self._restart(now)
        elif now >= self._turn_ends:
            self._turn(now)
        return text if self._piece == text.text else replace(text, text=self._piece)

    def fitted(self, piece: Text, row: Row) -> Text:
        """Return a piece for the board's own font. It is fitted again only when it changes."""
        if self._fitted is None or self._fitted[0] != (piece, row):
            # Under a picture of its lines the board keeps what it can of their text.
            first = replace(piece, text=next(pieces(piece, row))) if self.drawn else piece
            self._fitted = ((piece, row), fit(first, row))
        return self._fitted[1]
