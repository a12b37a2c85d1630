"""A board's settings, buttons and readings, declared as data. Each becomes an entity."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from ..errors import check_choice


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
    visible: bool = True  # False hides it on a board that is newly added
    default: Any = None
    # Kept here and sent again with the screen, rather than sent once when it is set.
    held: bool = False
    sent_with: Control | None = None  # the held control in whose frame it travels
    flash: bool = False  # setting it writes flash

    def __str__(self) -> str:
        return self.key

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
