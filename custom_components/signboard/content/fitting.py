"""Fitting text to a board: alignment, wrapping and cutting."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from .charset import Charset
from .values import Text

ELLIPSIS = "..."


def _fitting(charset: Charset, text: str, limit: int) -> int:
    """Return how many characters of the text fit in so many of the board's bytes."""
    size = 0
    for count, char in enumerate(text):
        size += len(charset.encode(char))
        if size > limit:
            return count
    return len(text)


def cut(charset: Charset, text: str, limit: int, *, more: bool = False) -> str:
    """End text in "..." if it is too long, or if `more` had to be left out after it."""
    if not more and len(charset.encode(text)) <= limit:
        return text
    return text[: _fitting(charset, text, limit - len(ELLIPSIS))].rstrip() + ELLIPSIS


def wrap(charset: Charset, lines: Sequence[str], limits: Sequence[int]) -> list[str]:
    """Lay lines out on rows with those limits. What is too long runs on into the next row."""
    waiting, rows = list(lines), list[str]()
    while waiting and not waiting[-1].strip() and len(waiting) > len(limits):
        waiting.pop()
    for limit in limits[:-1]:
        if not waiting:
            break
        line = waiting.pop(0)
        if len(charset.encode(line)) > limit:
            end = max(_fitting(charset, line, limit), 1)
            end = space if (space := line.rfind(" ", 1, end + 1)) > 0 else end
            line, rest = line[:end], line[end:].lstrip()
            if rest and waiting and not waiting[0]:
                waiting[0] = rest
            elif rest:
                waiting.insert(0, rest)
        rows.append(line)
    if waiting:
        rows.append(
            cut(charset, waiting[0], limits[-1], more=any(it.strip() for it in waiting[1:]))
        )
    return rows


@lru_cache(maxsize=512)
def fit(charset: Charset, text: Text, limit: int, width: int, height: int) -> Text:
    """Return text as the board is to get it, for a line of so many bytes and pixels."""
    content = charset.spell(cut(charset, text.text, limit)) or " "
    if text.align in ("center", "right") and not text.clock:
        content, size = content.strip(), text.size or height
        spare = (width - charset.width(content, size)) // charset.width(" ", size)
        spare = max(min(spare, limit - len(charset.encode(content))), 0)
        content = " " * (spare if text.align == "right" else spare // 2) + content
    return replace(text, text=content, align=None, pixels=None)
