"""The names that a user gives to a board's recorded clips."""

import re
import unicodedata

from ..boards.settings import Question
from ..content.charset import normalize
from ..content.reading import parse_integer
from ..errors import InvalidInput, quoted


def parse_clip_names(typed: str, largest: int) -> dict[str, int]:
    """Read lines such as `welcome = 1`."""
    names: dict[str, int] = {}
    for line in re.split(r"[\n\r;]", unicodedata.normalize("NFKC", typed)):
        if not (line := normalize(line).strip()):
            continue
        try:
            name, code = re.split(r"[=:](?=[^=:]*$)", line)
            name, number = " ".join(name.strip(" \"'“”").casefold().split()), parse_integer(code)
            if not name or not 0 <= number <= largest or names.setdefault(name, number) != number:
                raise ValueError(line)
        except ValueError:
            raise InvalidInput("invalid_clip_names", line=quoted(line), largest=largest) from None
    return names


def clip_names_question(largest: int) -> Question:
    """Return the option's question, for clips with numbers up to that one."""

    def check(typed: str) -> str:
        parse_clip_names(typed, largest)
        return typed

    return Question(read=check, multiline=True, private=True)
