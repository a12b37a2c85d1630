"""Fitting text to a board: alignment, wrapping and cutting."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace

from .charset import Charset
from .numbers import PRICE, safe_end
from .values import Text

type Fits = Callable[[str], bool]

ELLIPSIS = "..."
# No manual gives a scroll speed. This is on the slow side of a sign's 4 letters a second.
LETTERS_PER_SECOND = 3


def in_bytes(charset: Charset, limit: int) -> Fits:
    """Return a test of whether text fits in so many of the board's bytes."""
    return lambda text: len(charset.encode(text)) <= limit


def _longest(text: str, fits: Fits, tail: str = "") -> int:
    """Return how many characters fit before the tail, without splitting a number."""
    too_long = bisect_left(range(1, len(text) + 1), True, key=lambda n: not fits(text[:n] + tail))
    return safe_end(text, too_long)


def cut(text: str, fits: Fits, *, more: bool = False) -> str:
    """End text in "..." if it is too long, or if `more` had to be left out after it.

    A number is shown whole or not at all. A price gives up its currency and its words first.
    """
    if not more and fits(text):
        return text
    end = _longest(text, fits, ELLIPSIS)
    price = PRICE.search(text)
    if (
        price
        and price.end() > end
        and not more
        and not re.search(r"\d", text.replace(price[0], "", 1))
    ):
        sign = text[: price.start()][-1:]
        sign = sign if sign in "-−" else ""
        for shorter in (price[0], price[0].replace(" ", ""), price[1] or price[2]):
            if fits(sign + shorter):
                return sign + shorter
    return text[:end].rstrip() + ELLIPSIS


def _break(line: str, fits: Fits) -> tuple[str, str]:
    """Split a line after the last word that fits. A number that does not fit is not split."""
    end = _longest(line, fits)
    if (space := line.rfind(" ", 1, end + 1)) > 0:
        end = safe_end(line, space) or end
    return line[:end].rstrip(), line[end:].lstrip()


def wrap(lines: Sequence[str], rows: Sequence[Fits]) -> list[str]:
    """Lay lines out on rows. What is too long runs on into the next row."""
    waiting, laid = list(lines), list[str]()
    while waiting and not waiting[-1].strip() and len(waiting) > len(rows):
        waiting.pop()
    for fits in rows[:-1]:
        if not waiting:
            break
        line = waiting.pop(0)
        if not fits(line):
            head, rest = _break(line, fits)
            line, rest = (head, rest) if head else (cut(line, fits), "")
            if rest and waiting and not waiting[0]:
                waiting[0] = rest
            elif rest:
                waiting.insert(0, rest)
        laid.append(line)
    if waiting:
        laid.append(cut(waiting[0], rows[-1], more=any(it.strip() for it in waiting[1:])))
    return laid


def wrap_to_width(lines: Sequence[str], fits: Fits, rows: int) -> Sequence[str]:
    """Break lines between words so that they stand still, if there are rows enough for that."""
    laid: list[str] = []
    for line in lines:
        while not fits(line) and len(laid) <= rows:
            head, rest = _break(line, fits)
            if not head or re.fullmatch(r"[^\W一-鿿]{2}", line[len(head) - 1 : len(head) + 1]):
                # A word or a number that is wider than the sign gets a row, and scrolls there.
                space = next(
                    (
                        it.start()
                        for it in re.finditer(" ", line)
                        if it.start() and safe_end(line, it.start()) == it.start()
                    ),
                    len(line),
                )
                head, rest = line[:space], line[space:].lstrip()
            if not rest:
                break
            laid.append(head)
            line = rest
        laid.append(line)
    return laid if len(laid) <= rows else lines


def reading_time(charset: Charset, text: Text, width: int, height: int) -> float:
    """Return the seconds that a line needs to scroll past once, or 0 if it stands still."""
    size = text.size or height
    pixels = charset.width(charset.spell(text.text), size)
    letters = (pixels + width) / charset.width("n", size)
    return math.ceil(letters / LETTERS_PER_SECOND) + (text.stay or 0) if pixels > width else 0


def fit(charset: Charset, text: Text, limit: int, width: int, height: int) -> Text:
    """Return text as the board is to get it, for a line of so many bytes and pixels."""
    content = charset.spell(cut(text.text, in_bytes(charset, limit))) or " "
    if text.align in ("center", "right") and not text.clock:
        content, size = content.strip(), text.size or height
        spare = (width - charset.width(content, size)) // charset.width(" ", size)
        spare = max(min(spare, limit - len(charset.encode(content))), 0)
        content = " " * (spare if text.align == "right" else spare // 2) + content
    return replace(text, text=content, align=None, pixels=None, icon=None)
