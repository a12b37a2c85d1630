"""The one layout: it wraps, joins, scrolls or pages text, and knows how long that takes to read.

Nothing is cut. Only as much of a text is measured as is about to be shown, so a long one costs
no more than a short one.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from .charset import Charset
from .numbers import PRICE, safe_end
from .spacing import can_break, join_lines
from .values import Text

MORE = "..."  # on both parts of a number that is longer than a line
SHORTEST_TURN = 2  # seconds
STILL_LETTERS_PER_SECOND = 8
LONGEST_RESTLESS = 256  # characters; a longer text is not paged for its changes
_LONGEST_WORD = 100  # characters, in a script with no spaces
_PIECES_MEASURED, _LETTERS_MEASURED = 12, 500  # the time for the rest of a text is estimated


@dataclass(frozen=True, slots=True)
class Row:
    """A line of a sign, for one style of text."""

    charset: Charset
    limit: int  # bytes
    width: int  # pixels
    height: int  # of the letters
    speed: float  # pixels a second, when it scrolls
    pause: float = 0  # seconds that each pass takes besides

    def size(self, text: str) -> int:
        """Return the bytes that a text takes."""
        return len(self.charset.encode(text))

    def pixels(self, text: str) -> int:
        """Return how wide a text is."""
        return self.charset.width(self.charset.spell(text), self.height)

    def scroll_time(self, text: str) -> float:
        """Return the seconds that a text needs to pass once, or 0 if it stands still."""
        if (pixels := self.pixels(text)) <= self.width:
            return 0
        return math.ceil(round((pixels + self.width) / self.speed, 3)) + self.pause

    def turn_time(self, piece: str) -> float:
        """Return how long one of several pieces stays."""
        return self.scroll_time(piece) or max(SHORTEST_TURN, len(piece) / STILL_LETTERS_PER_SECOND)


def _most(text: str, measure: Callable[[str], int], room: int) -> int:
    """Return how many of the first characters fit. Measuring is slow, so guess before halving."""
    low, high, count, tries = 0, len(text) + 1, min(len(text), max(room, 1)), 0
    while high - low > 1 and (tries < 3 or low < 64):
        size, tries = measure(text[:count]), tries + 1
        low, high = (count, high) if size <= room else (low, count)
        guess = count * room // max(size, 1) if tries < 3 else (low + high) // 2
        count = min(max(guess, low + 1), high - 1)
    return low


def _last_break(text: str, end: int) -> int:
    """Return the last place up to `end` that is inside no word or number, or 0."""
    if end >= len(text):
        return len(text)
    if (space := text.rfind(" ", 1, end + 1)) > 0 and (before := safe_end(text, space)):
        return before
    end = safe_end(text, end)
    places = range(end, max(end - _LONGEST_WORD, 0), -1)
    return next((at for at in places if can_break(text[at - 1], text[at])), 0)


def _word_end(text: str) -> int:
    """Return the first space that is inside no number."""
    spaces = (it.start() for it in islice(re.finditer(" ", text), 40) if it.start())
    return next((it for it in spaces if safe_end(text, it) == it), len(text))


def _split(text: str, row: Row, *, still: bool) -> tuple[str, str]:
    """Return what a row takes of a text, and the rest. With `still` it avoids scrolling."""
    seen = text[: row.limit + 64]
    most = _most(seen, row.size, row.limit)
    most -= most == len(seen) < len(text)  # the text goes on behind what was looked at
    end = most
    if still:
        end = _most(seen[: min(most, row.width)], row.pixels, row.width)
    if not (end := _last_break(seen, end)) and still:
        # A word or a number that is wider than the sign gets the row, and scrolls there.
        end = _last_break(seen, min(_word_end(seen), most))
    if seen[:end].strip() or end == len(text):
        return text[:end].rstrip() if end < len(text) else text, text[end:].lstrip()
    if end:
        return _split(text.lstrip(), row, still=still)
    return _split_word(text, seen, max(most, 1), row)


def _split_word(text: str, seen: str, most: int, row: Row) -> tuple[str, str]:
    """Split what is longer than a row holds. A price parts from its currency first."""
    sign = seen[0] if seen[0] in "-−+" else ""
    if (price := PRICE.match(seen, len(sign))) and price[1]:
        currency = seen[len(sign) : price.start(1)].rstrip()
        if row.size(currency) <= row.limit:
            return currency, sign + text[price.start(1) :]
    goes_on = re.match(r"\.\.\.[\w.,:/-]", seen)  # with the number that the last piece began
    if not goes_on and (end := safe_end(seen, most)):
        return text[:end], text[end:]
    end = _most(seen, row.size, row.limit - len(MORE))
    if end <= (len(MORE) if goes_on else 0):  # the row has no room for the marks
        return text[:most], text[most:]
    return text[:end] + MORE, MORE + text[end:]


def _pieces(text: Text, row: Row) -> Iterator[tuple[str, str]]:
    rest, still = text.text or " ", bool(text.restless) and len(text.text) <= LONGEST_RESTLESS
    while rest:
        piece, rest = _split(rest, row, still=still)
        yield piece, rest


def pieces(text: Text, row: Row) -> Iterator[str]:
    """Yield what a row shows of a text in turn. Most texts are one piece."""
    return (piece for piece, _ in _pieces(text, row))


def _run_on(lines: Sequence[str], rows: Sequence[Row], *, still: bool) -> list[str]:
    waiting, laid = list(reversed(lines)), list[str]()
    for row in rows:
        if not waiting:
            break
        line, rest = _split(waiting[-1], row, still=still)
        if line.endswith(MORE) and rest.startswith(MORE):  # a number is paged on its own row
            end = _word_end(waiting[-1])
            line, rest = waiting[-1][:end], waiting[-1][end:].lstrip()
        waiting.pop()
        if rest and waiting and not waiting[-1]:
            waiting.pop()
        waiting += [rest] if rest else []
        laid.append(line)
    return laid + waiting[::-1]


def arrange(lines: Sequence[str], rows: Sequence[Row], *, wrap: bool = False) -> list[str]:
    """Give each row its text. A long line runs on, and the last row takes all that is left.

    With `wrap`, lines are broken so that they stand still, if there are rows enough for that.
    """
    if wrap and sum(map(len, lines)) <= sum(it.width for it in rows):  # or it cannot fit
        laid = _run_on(lines, rows, still=True)
        if not any(it.strip() for it in laid[len(rows) :]):
            return laid[: len(rows)]
    laid, last = _run_on(lines, rows[:-1], still=False), len(rows) - 1
    return laid if len(laid) <= len(rows) else [*laid[:last], join_lines(laid[last:])]


def reading_time(text: Text, row: Row) -> float:
    """Return the seconds until all of a text has been shown, or 0 if it all stands still."""
    total = 0.0
    for count, (piece, rest) in enumerate(_pieces(text, row), 1):
        if count == 1 and not rest:
            return row.scroll_time(piece)
        total += row.turn_time(piece)
        is_enough = count >= _PIECES_MEASURED or len(text.text) - len(rest) > _LETTERS_MEASURED
        if is_enough and len(rest) > LONGEST_RESTLESS:
            return total + _generous_time(rest, row)
    return total


def _generous_time(text: str, row: Row) -> float:
    """Estimate without spelling: a letter beyond ASCII may become twice its bytes in letters."""
    plain = len(text.encode("ascii", "ignore"))
    letters = plain + 2 * (len(text.encode()) - plain)
    turns = 2 * letters / max(row.limit - 2 * len(MORE), 1) + 1
    between = max(row.width / row.speed + row.pause + 1, SHORTEST_TURN)
    return math.ceil(letters * row.pixels("W") / row.speed + turns * between)


def fit(text: Text, row: Row) -> Text:
    """Return a piece as a board with a font of its own is to get it."""
    charset = row.charset
    content = charset.spell(text.text) or " "
    if len(data := charset.to_bytes(content)) > row.limit:  # one letter that spells as a word
        content = content[: _most(content, row.size, row.limit)]
    if text.align in ("center", "right") and not text.clock:
        content = content.strip()
        spare = (row.width - charset.width(content, row.height)) // charset.width(" ", row.height)
        spare = max(min(spare, row.limit - len(data)), 0)
        content = " " * (spare if text.align == "right" else spare // 2) + content
    return replace(text, text=content, align=None, pixels=None, icon=None, restless=None)
