"""All that the rest of the integration knows of a family."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..content.values import Options
from ..link.listener import Greeter
from .actions import Action, Operation
from .board import Board, Host
from .settings import BoardSettings
from .standalone import Standalone


@dataclass(frozen=True, kw_only=True)
class Detection:
    """How a board of the family is found."""

    baudrates: tuple[int, ...] = ()  # to try; none if the board never answers
    other_addresses: tuple[int, ...] = ()  # to try after the usual one
    broadcast: int | None = None  # an address that all boards of the family answer
    tells_size: bool = False
    greeter: Greeter | None = None  # reads the login, if the board can dial in
    siblings: tuple[str, ...] = ()  # other framings that the same board speaks


@dataclass(frozen=True, kw_only=True)
class OnCamera:
    """For a family whose boards can hang on a plate camera's RS485 port."""

    code: int | None = None  # by which a camera says that such a card is fitted


@dataclass(frozen=True, kw_only=True)
class GuidedTest:
    """What **Test this board** can try with the family."""

    # For a board that never answers: something to watch for.
    visible: Callable[[Any], Awaitable[None]] | None = None
    # Settings to try in turn when a step fails: "voice" or "relay".
    alternatives: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)
    # For clips that only have numbers: returns the settings that give one of them a name.
    name_clip: Callable[[Any, str, int], Mapping[str, Any]] | None = None


@dataclass(frozen=True, kw_only=True)
class Family:
    """A protocol, its driver, and what can be asked of a board of this kind."""

    key: str
    model: str
    manufacturer: str | None = None
    usual_name: str = "Sign"
    settings: type[BoardSettings]
    driver: Callable[[Any, Any, Host], Board]  # takes a bus or a link, and those settings
    actions: Sequence[Action] = ()
    has_relays: bool = False
    # If its boards can delay a pulse on their port: the key of the dialog's text, in `common`.
    warning_beside_relays: str | None = None
    styles: Options = field(default_factory=dict)  # of a message, by the action's field
    extra_slots: Mapping[str, range] = field(default_factory=dict)  # by sub-entry type
    # The operation that fixes a problem of the board's report.
    fixes: Mapping[str, Callable[[Any], Operation]] = field(default_factory=dict)
    detection: Detection = field(default_factory=Detection)
    camera: OnCamera | None = None
    standalone: Standalone | None = None
    test: GuidedTest = field(default_factory=GuidedTest)

    @property
    def has_addresses(self) -> bool:
        """Whether several of its boards can share a port."""
        return "address" in self.settings.asked("question")
