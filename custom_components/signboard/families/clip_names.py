"""The names that a user gives to a board's recorded clips."""

import re
import unicodedata

from ..boards.settings import Question
from ..content.charset import normalize
from ..content.reading import parse_integer
from ..errors import InvalidInput, quoted


def parse_clip_names(typed: str) -> dict[str, int]:
    """Read lines such as `welcome = 1`."""
    names: dict[str, int] = {}
    for line in re.split(r"[\n\r;]", unicodedata.normalize("NFKC", typed)):
        if not (line := normalize(line).strip()):
            continue
        try:
            name, code = re.split(r"[=:](?=[^=:]*$)", line)
            name, number = " ".join(name.strip(" \"'“”").casefold().split()), parse_integer(code)
            if not name or not 0 <= number <= 255 or names.setdefault(name, number) != number:
                raise ValueError(line)
        except ValueError:
            raise InvalidInput("invalid_clip_names", line=quoted(line)) from None
    return names


def _check(typed: str) -> str:
    parse_clip_names(typed)
    return typed


CLIP_NAMES = Question(read=_check, multiline=True, private=True)
