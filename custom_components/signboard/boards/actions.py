"""Actions, and the operations that a board plans for them."""

from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import Any

from ..content.reading import Reader
from ..content.speech import Speech

type Neighbours = Sequence[tuple[str, int | str]]  # family and address of the others on the port


@dataclass(frozen=True)
class FlashWrite:
    """What an operation writes to flash. A value of None is never taken to be unchanged."""

    key: str
    value: str | None = None
    writes: int = 1  # frames that each write flash
    force: bool = False  # write it even if it is unchanged


@dataclass(frozen=True)
class Outcome:
    """The action's answer, and the settings that the config entry has to follow."""

    answer: dict[str, Any] | None = None
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Operation:
    """A request that has been checked but not sent."""

    run: Callable[[Neighbours], Awaitable[Outcome | None]]
    flash: FlashWrite | None = None
    # Only an administrator can run it, and an automation cannot. Only such an operation is told
    # its neighbours, and is tried while the board is offline.
    admin: bool = False
    speech: Speech | None = None  # said afterwards, for the action's field `speak`


class Answer(StrEnum):
    """Whether an action answers."""

    NONE = auto()
    OPTIONAL = auto()
    ONLY = auto()


@dataclass(frozen=True)
class Action:
    """An action's name and fields."""

    name: str
    fields: Mapping[str, Reader] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    answer: Answer = Answer.NONE
    admin: bool = False  # open to administrators and automations only
    named_only: bool = False  # moves a gate, writes flash or is raw: an area or a label is refused
    # The entities that do the same, named as in `text.line_1`. Their permissions apply.
    entities: Callable[[Mapping[str, Any]], Iterable[str]] = lambda data: ()
    # Taken too, but not in the form: the options of another integration's action.
    unlisted: Mapping[str, Reader] = field(default_factory=dict)
