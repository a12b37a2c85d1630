"""What can go wrong. Each error carries the key and placeholders of its translation."""

import json
from collections.abc import Callable, Collection
from decimal import Decimal
from pathlib import Path

QUOTED_CHARACTERS = 120
BOARD_PREFIX = "{board}: "  # each message starts so


def _read_english() -> dict[str, str]:
    texts = json.loads((Path(__file__).parent / "translations/en.json").read_text("utf-8"))
    return texts["common"] | {key: it["message"] for key, it in texts["exceptions"].items()}  # type: ignore[no-any-return]


_ENGLISH = _read_english()


class Labels:
    """Keys of fields, actions or reasons, which a message gives in the words of the screen."""

    def __init__(self, *keys: str) -> None:
        self.keys = keys

    def worded(self, label_of: Callable[[str], str | None]) -> str:
        """Join their labels."""
        return ", ".join(label_of(key) or key.replace("_", " ") for key in self.keys)


class SignboardError(Exception):
    """A failure that a user can be told about in their own language. The log gets English."""

    def __init__(self, key: str, /, **placeholders: object) -> None:
        super().__init__(key)
        self.key = key
        self.placeholders = placeholders

    def worded(self, label_of: Callable[[str], str | None]) -> dict[str, str]:
        """Return the placeholders as text."""
        return {
            name: it.worded(label_of) if isinstance(it, Labels) else str(it)
            for name, it in self.placeholders.items()
        }

    def __str__(self) -> str:
        text = _ENGLISH.get(self.key, self.key).removeprefix(BOARD_PREFIX)
        return text.format_map({"field": "A value"} | self.worded(_ENGLISH.get))


class InvalidInput(SignboardError):
    """The request cannot be met as it stands. Nothing was sent."""


class Refused(SignboardError):
    """The board received the command and turned it down."""


class LinkError(SignboardError):
    """The command is not known to have reached the board."""


class NotSent(LinkError):
    """The command never reached the wire, and never will."""


class TooLate(NotSent):
    """The wire was busy for too long, which says nothing about the board."""


class NoReply(LinkError):
    """The command was sent, and may or may not have been carried out."""


class Unreadable(NoReply):
    """Bytes came back, but they were no answer that we know."""


def quoted(value: object) -> str:
    """Shorten a user's value for an error message."""
    text = str(value)
    return text if len(text) <= QUOTED_CHARACTERS else f"{text[:QUOTED_CHARACTERS]}..."


def plain_number(value: float) -> str:
    """Write a number with no exponent, and no point if it is whole."""
    return f"{Decimal(repr(value)):f}".removesuffix(".0")


def check_range(field: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside its limits, NaN included."""
    if not low <= value <= high:
        given, least, most = (quoted(plain_number(it)) for it in (value, low, high))
        raise InvalidInput("out_of_range", field=Labels(field), value=given, low=least, high=most)


def check_choice(field: str, value: object, allowed: Collection[object]) -> None:
    """Refuse a value that is not among those allowed, and name them."""
    if value in allowed:
        return
    if not allowed:
        raise InvalidInput("unsupported", feature=Labels(field))
    if isinstance(allowed, range) and len(allowed) > 4:
        listed = f"{allowed[0]}, {allowed[0] + allowed.step} ... {allowed[-1]}"
    else:
        listed = ", ".join(map(str, allowed)).replace("_", " ")  # which is read as well
    given = quoted(value).replace("_", " ")
    raise InvalidInput("not_allowed", field=Labels(field), value=given, allowed=listed)
