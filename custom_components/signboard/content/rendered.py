"""Undoing what Python makes of a value when a template puts it into a text."""

import re
from collections.abc import Callable

from ..errors import plain_number

_ITEM = r"""'[^'\n]*+'|"[^"\n]*+"|-?\d[\d.]*+|None"""
_LIST = re.compile(rf"\[(?:(?:{_ITEM})(?:, (?:{_ITEM}))*+)?\]")
_EXPONENT = re.compile(r"(?<![\w.])\d(?:\.\d++)?e[-+]\d\d(?!\w)")
# "None of these" is a sentence, and "None km" is not.
_NONE = re.compile(r"(?<![^\W一-鿿])None(?![A-Za-z0-9_]| (?:of|the|so|is|are|was|were|shall)\b)")


def list_items(text: str) -> list[str] | None:
    """Return the items, if all of a text is a list as Python writes one."""
    if not _LIST.fullmatch(text):
        return None
    return [it[1:-1] if it[0] in "'\"" else it for it in re.findall(_ITEM, text)]


def has_gap(text: str) -> bool:
    """Tell whether there is a `None` in a text, where a value should have been."""
    return "None" in text and bool(_NONE.search(text))


def as_meant(text: str, placeholder: str, is_written: Callable[[str], bool]) -> str:
    """Write lists and numbers as people do, and the placeholder for `None`.

    What somebody has written so themselves stays as it is.
    """
    if "[" in text and not is_written("["):
        text = _LIST.sub(lambda it: ", ".join(list_items(it[0]) or ()) or "None", text)
    text = _EXPONENT.sub(
        lambda it: it[0] if is_written(it[0]) else plain_number(float(it[0])), text
    )
    return (
        _NONE.sub(lambda _: placeholder, text) if has_gap(text) and not is_written("None") else text
    )
