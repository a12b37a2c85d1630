"""Putting texts together, with a space wherever their script has one."""

import re
import unicodedata
from collections.abc import Iterable
from functools import reduce

from .charset import normalize
from .numbers import CURRENCY_SIGNS

# Thai, Lao, Tibetan, Burmese, Khmer, Chinese and Japanese have no spaces between words.
_UNSPACED = re.compile(
    "[\u0e00-\u109f\u1780-\u17ff\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\U00020000-\U0003ffff]"
)
_HANGUL = re.compile("[가-힣]")


def _is_in_word(char: str) -> bool:
    return unicodedata.category(char)[0] in "LMN" and not _UNSPACED.match(char)


def can_break(before: str, after: str) -> bool:
    """Tell whether a line may end between two characters that have no space between them."""
    is_attached = unicodedata.category(after)[0] == "M" or after in "，。、！？：；）"
    return bool(_UNSPACED.match(before) or _UNSPACED.match(after)) and not is_attached


def _joined(first: str, second: str) -> str:
    if not (first and second):
        return first + second
    end, start = first[-1], second[0]
    is_counter = end.isdigit() and _HANGUL.match(start)  # Korean writes 7대
    is_signed = start in "-−+" or (start in CURRENCY_SIGNS and second[1:2].isdigit())
    apart = (_is_in_word(end) or end in ":%") and (_is_in_word(start) or is_signed)
    return f"{first} {second}" if apart and not is_counter else first + second


def compose(*parts: str) -> str:
    """Join the text before, a value and the text after, also where no space was typed."""
    return normalize(reduce(_joined, parts, ""))


def join_lines(lines: Iterable[str]) -> str:
    """Make one line of several. Two numbers must not read as one, so a stroke parts them."""
    joined: list[str] = []
    for line in filter(None, map(str.strip, lines)):
        if joined:
            joined.append(" / " if joined[-1][-1].isdigit() and line[0].isdigit() else " ")
        joined.append(line)
    return "".join(joined)
