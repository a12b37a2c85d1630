"""Fitting text to a board: missing values, alignment, wrapping and cutting."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..boards.charset import ENCODING, encode, normalize, transliterate
from ..boards.content import LINE_HEIGHT, QrCode, Text
from ..boards.voice import Speech
from ..errors import InvalidInput

ELLIPSIS = "..."
_MISSING = ("None", "unknown", "unavailable")


def is_missing(value: object) -> bool:
    """Tell whether this is how a template says that it has no value."""
    return value is None or str(value).strip() in _MISSING


def as_text(value: object, placeholder: str) -> str:
    """Turn whatever a template has yielded into one line of text."""
    return normalize(placeholder if is_missing(value) else str(value).strip("\r\n"))


def as_lines(value: object, placeholder: str) -> list[str]:
    """Turn a list, or text with line breaks, into lines."""
    items = value if isinstance(value, list | tuple) else [value]
    return [as_text(line, placeholder) for item in items for line in str(item).splitlines() or [""]]


def as_qr_code(value: object, **options: Any) -> QrCode | None:
    """Turn a value into a QR code. A placeholder would scan as nonsense, so there is none."""
    if is_missing(value):
        raise InvalidInput("missing_value", field="qr_code", value=value)
    return QrCode(str(value), **options) if str(value).strip() else None


def as_speech(value: object, **options: Any) -> Speech:
    """Turn a value into speech."""
    if is_missing(value):
        raise InvalidInput("missing_value", field="speech", value=value)
    return Speech(normalize(str(value)), **options)


def _fitting(text: str, limit: int) -> int:
    """Return how many characters of the text fit in so many bytes, once transliterated."""
    size = 0
    for count, char in enumerate(text):
        size += len(encode(char))
        if size > limit:
            return count
    return len(text)


def cut(text: str, limit: int, *, more: bool = False) -> str:
    """End text in "..." if it is too long, or if `more` had to be left out after it."""
    if not more and len(encode(text)) <= limit:
        return text
    return text[: _fitting(text, limit - len(ELLIPSIS))].rstrip() + ELLIPSIS


def wrap(lines: Sequence[str], limits: Sequence[int]) -> list[str]:
    """Lay lines out on rows with those limits. What is too long runs on into the next row."""
    waiting, rows = list(lines), list[str]()
    while waiting and not waiting[-1].strip() and len(waiting) > len(limits):
        waiting.pop()
    for limit in limits[:-1]:
        if not waiting:
            break
        line = waiting.pop(0)
        if len(encode(line)) > limit:
            end = max(_fitting(line, limit), 1)
            end = space if (space := line.rfind(" ", 1, end + 1)) > 0 else end
            line, rest = line[:end], line[end:].lstrip()
            if rest and waiting and not waiting[0]:
                waiting[0] = rest
            elif rest:
                waiting.insert(0, rest)
        rows.append(line)
    if waiting:
        rows.append(cut(waiting[0], limits[-1], more=any(it.strip() for it in waiting[1:])))
    return rows


@lru_cache(maxsize=512)
def fit(text: Text, limit: int, width: int) -> Text:
    """Return text as the board is to get it. A byte is a cell, so Chinese counts double."""
    content = transliterate(cut(text.text, limit)) or " "
    if text.align in ("center", "right") and not text.clock:
        content = content.strip()
        cells = min(width * 2 // (text.size or LINE_HEIGHT), limit)
        spare = max(cells - len(content.encode(ENCODING)), 0)
        content = " " * (spare if text.align == "right" else spare // 2) + content
    return replace(text, text=content, align=None, pixels=None)
