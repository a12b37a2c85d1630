"""What can go wrong. Each error carries the key and placeholders of its translation."""

from collections.abc import Collection

QUOTED_CHARACTERS = 120


class SignboardError(Exception):
    """A failure that a user can be told about in their own language."""

    def __init__(self, key: str, /, **placeholders: object) -> None:
        self.key = key
        self.placeholders = {name: str(value) for name, value in placeholders.items()}
        super().__init__(" ".join((key, *self.placeholders.values())))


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


def quoted(value: object) -> str:
    """Shorten a user's value for an error message."""
    text = str(value)
    return text if len(text) <= QUOTED_CHARACTERS else f"{text[:QUOTED_CHARACTERS]}..."


def check_range(field: str, value: float, low: float, high: float) -> None:
    """Refuse a number outside its limits, NaN included."""
    if not low <= value <= high:
        raise InvalidInput(
            "out_of_range", field=field, value=f"{value:.10g}", low=f"{low:g}", high=f"{high:g}"
        )


def check_choice(field: str, value: object, allowed: Collection[object]) -> None:
    """Refuse a value that is not among those allowed, and name them."""
    if value in allowed:
        return
    if not allowed:
        raise InvalidInput("unsupported", feature=field)
    if isinstance(allowed, range) and len(allowed) > 4:
        listed = f"{allowed[0]}, {allowed[0] + allowed.step} ... {allowed[-1]}"
    else:
        listed = ", ".join(map(str, allowed))
    raise InvalidInput("not_allowed", field=field, value=quoted(value), allowed=listed)
