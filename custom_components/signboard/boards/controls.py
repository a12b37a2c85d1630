"""A board's settings, buttons and readings, declared as data. Each becomes an entity."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ..errors import check_choice
from .content import Omission


class Role(Enum):
    """Where on the device page a control belongs."""

    EVERYDAY = auto()
    CONFIG = auto()
    DIAGNOSTIC = auto()


@dataclass(frozen=True, kw_only=True)
class Control:
    """Something to set, press or read."""

    key: str
    role: Role = Role.CONFIG
    enabled: bool = True
    default: Any = None
    # Held here and delivered with the screen, rather than sent once when it is set.
    held: bool = False
    flash: bool = False  # setting it writes flash

    def check(self, value: Any) -> None:
        """Refuse a value that the control cannot take."""


@dataclass(frozen=True, kw_only=True)
class Level(Control):
    """A whole number."""

    low: int
    high: int
    unit: str | None = None
    slider: bool = True

    def check(self, value: Any) -> None:
        check_choice(self.key, value, range(self.low, self.high + 1))


@dataclass(frozen=True, kw_only=True)
class Choice(Control):
    """One of several names."""

    options: tuple[str, ...]

    def check(self, value: Any) -> None:
        check_choice(self.key, value, self.options)


@dataclass(frozen=True, kw_only=True)
class Press(Control):
    """A button."""


@dataclass(frozen=True, kw_only=True)
class Reading(Control):
    """Something that the board reports."""

    role: Role = Role.DIAGNOSTIC
    options: tuple[str, ...] | None = None


@dataclass(frozen=True)
class FlashWrite:
    """What an operation writes to flash. A value of None is never taken to be unchanged."""

    key: str
    value: str | None = None
    force: bool = False  # write it even if it is unchanged


@dataclass(frozen=True)
class Operation:
    """A checked request that has not been sent yet, and what it takes to be allowed to."""

    run: Callable[[], Awaitable[dict[str, Any] | None]]
    flash: FlashWrite | None = None
    admin: bool = False  # only an administrator can run it; is tried even when offline
    left_out: tuple[Omission, ...] = ()
