"""What the user tells us about a board. Each family extends these classes."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any, Literal, Self

from ..content.reading import parse_integer
from ..content.values import Size, SlotId
from ..errors import InvalidInput, quoted

BAUDRATES = (4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200)
SLOWEST, FASTEST = 300, 1_000_000


@dataclass(frozen=True)
class Question:
    """How a setting is asked: as a number, a list, a text box, or else a switch."""

    limits: tuple[float, float] | None = None
    unit: str | None = None
    step: float = 1
    choices: Sequence[object] = ()
    free: bool = False  # takes a value that is not among the choices
    read: Callable[[str], Any] | None = None  # turns the answer into the value, or refuses it
    multiline: bool = False
    hidden: bool = False  # typed as dots
    private: bool = False  # kept out of the diagnostics
    last: bool = False  # at the end of its form


def question[T](default: T, how: Question | None = None) -> T:
    """Declare a setting that is asked when the board is added."""
    return field(default=default, metadata={"question": how or Question()})


def option[T](default: T, how: Question | None = None) -> T:
    """Declare a setting that is in the board's options."""
    return field(default=default, metadata={"option": how or Question()})


def read_baudrate(typed: object) -> int:
    """Read a baud rate."""
    with suppress(ValueError):
        if SLOWEST <= (baudrate := parse_integer(typed)) <= FASTEST:
            return baudrate
    raise InvalidInput("invalid_baudrate", low=SLOWEST, high=FASTEST)


def read_address(addresses: range, typed: object) -> int:
    """Read an address, or refuse it with the range that there is."""
    with suppress(ValueError):
        if (number := parse_integer(typed)) in addresses:
            return number
    raise InvalidInput("invalid_address", value=quoted(typed), low=addresses[0], high=addresses[-1])


def pulse_option(step: float, longest: float) -> float:
    """Declare `pulse_duration`, for relays with these limits in seconds."""
    return option(1, Question((step, longest), "s", step))


BAUDRATE = Question(choices=BAUDRATES, free=True, read=read_baudrate, last=True)
PIXELS = Question((8, 4096), "px")


@dataclass(frozen=True, kw_only=True)
class BoardSettings:
    """A config entry's data and options."""

    address: int | str = 0
    write_only: bool = False
    pulse_duration: float = 1
    baudrate: int = option(9600, BAUDRATE)

    @classmethod
    def load(cls, values: Mapping[str, Any]) -> Self:
        """Pick the settings out of an entry's values."""
        return cls(**{it.name: values[it.name] for it in fields(cls) if it.name in values})

    @classmethod
    def asked(cls, where: Literal["question", "option"]) -> dict[str, Question]:
        """Return the settings of one of the two forms, in its order."""
        found = [(it.name, it.metadata[where]) for it in fields(cls) if where in it.metadata]
        return dict(sorted(found, key=lambda it: it[1].last))


@dataclass(frozen=True, kw_only=True)
class SignSettings(BoardSettings):
    """What every sign has."""

    write_only: bool = question(False, Question(last=True))
    lines: int = question(4, Question((1, 4)))
    width: int = question(64, PIXELS)
    message_duration: float = option(10, Question((1, 86400), "s"))
    placeholder: str = option("--", Question(read=str, private=True))
    refresh_interval: int = option(300, Question((0, 86400), "s"))  # 0 is never
    # The text areas and data fields that the user has added.
    extra_slots: Mapping[SlotId, Size] = field(default_factory=dict)
