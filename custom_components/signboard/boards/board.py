"""What every board has in common. The Home Assistant side asks this, and never the family."""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Coroutine, Mapping, Sequence
from datetime import datetime
from enum import StrEnum, auto
from typing import Any

from ..errors import InvalidInput, SignboardError
from ..link.channel import Channel, Request
from ..link.turns import Kind
from .config import BoardConfig
from .controls import Control, FlashWrite, Operation
from .relays import Relays
from .voice import Voice

_LOGGER = logging.getLogger(__name__)


class Topic(StrEnum):
    """What has changed. A slot's name is a topic too."""

    ONLINE = auto()
    INPUTS = auto()
    RELAYS = auto()
    SETTINGS = auto()
    STATUS = auto()
    MEMORY = auto()
    FLASH = auto()
    POWER = auto()
    QR = auto()
    MESSAGES = auto()
    SLOTS = auto()


class Board(ABC):
    """A driver. What it leaves at these defaults, the board cannot do."""

    controls: tuple[Control, ...] = ()
    relays: Relays | None = None
    voice: Voice | None = None
    input_count = 0
    probe_interval = 10.0  # seconds
    clock_interval: float | None = None
    max_data = 255  # bytes in a raw command

    def __init__(self, channel: Channel[Any], config: BoardConfig) -> None:
        self.channel = channel
        self.config = config
        self.answers = not config.write_only
        self.online: bool | None = None  # None until the first probe has ended
        self.inputs: tuple[bool, ...] | None = None
        self.settings: dict[str, Any] = {}
        self.readings: dict[str, Any] = {}
        self.facts: dict[str, Any] = {}  # answers to the config flow's questions
        self.firmware: str | None = None
        self.serial_number: str | None = None
        self.problems: frozenset[str] = frozenset()  # keys of repair notices
        self.actions: dict[str, Callable[..., Operation]] = {}
        # Family and address of the others on this port, set before an administrator's operation.
        self.neighbours: Sequence[tuple[str, int | str]] = ()
        self.entry_changes: dict[str, Any] = {}  # what the config entry has to follow
        self.now: Callable[[], datetime] = datetime.now
        self.on_change: Callable[[str], None] = lambda topic: None
        self._tasks: set[asyncio.Task[None]] = set()

    async def probe(self) -> None:
        """Ask something harmless, and raise a LinkError if no answer comes."""
        if self.answers:
            await self._ask()
            return
        async with self.channel.turn(Kind.POLL):
            pass  # with no way back, an open port is all there is to know

    async def _ask(self) -> None:
        """Do the family's part of `probe`."""
        raise NotImplementedError

    async def set_clock(self) -> None:
        """Set the board's clock to now, which is read after the wait for the wire."""
        async with self.channel.turn(Kind.POLL):
            await self._send_clock(self.now())

    async def _send_clock(self, now: datetime) -> None:
        """Do the family's part of `set_clock`."""
        raise NotImplementedError

    @abstractmethod
    def raw_command(self, command: int, data: bytes) -> Operation:
        """Frame any command byte and data."""

    def _raw(self, request: Request[Any], *, flash: bool) -> Operation:
        async def run() -> dict[str, Any]:
            if self.relays:
                self.relays.forget()
            reply = await self.channel.send(Kind.FLASH if flash else Kind.ONE_SHOT, request)
            return {
                "sent": request.frame.hex(" ").upper(),
                "reply": reply.raw.hex(" ").upper() if reply else None,
            }

        return Operation(run, FlashWrite("*") if flash else None, admin=True)

    def plan(self, action: str, **fields: Any) -> Operation:
        """Check one of the actions that only some boards have."""
        if action not in self.actions:
            raise InvalidInput("unsupported", feature=action)
        return self.actions[action](**fields)

    def control(self, key: str) -> Control | None:
        """Return the control with that key, if the board has it."""
        return next((control for control in self.controls if control.key == key), None)

    def value(self, key: str) -> Any:
        """Return what a control was last set to."""
        if (value := self.settings.get(key)) is None and (control := self.control(key)):
            return control.default
        return value

    def hold(self, key: str, value: Any) -> None:
        """Take the new value of a held control."""
        self.settings[key] = value

    @abstractmethod
    def plan_control(self, key: str, value: Any) -> Operation:
        """Plan to set or press a control that is not held."""

    def _flash(self, key: str, request: Request[Any], /, **settings: Any) -> Operation:
        """Plan a flash write that has no answer and is the same frame for the same value."""

        async def run() -> None:
            await self.channel.send(Kind.FLASH, request)
            self.settings.update(settings)

        return Operation(run, FlashWrite(key, request.frame.hex()))

    def snapshot(self) -> dict[str, Any]:
        """Return what the driver has to remember across a restart, as JSON."""
        return {}

    def restore(self, memory: Mapping[str, Any]) -> None:  # noqa: B027 - may remember nothing
        """Take back a snapshot. Raises LookupError, TypeError or ValueError if it is damaged."""

    def spawn(self, work: Coroutine[None, None, None]) -> asyncio.Task[None]:
        """Run something in the background, until it ends or the board is closed."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._reap)
        return task

    def _reap(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        if task.cancelled() or (error := task.exception()) is None:
            return
        if isinstance(error, SignboardError):
            _LOGGER.warning("A command was dropped: %s", error)
        else:
            _LOGGER.error("Unexpected error", exc_info=error)

    async def close(self) -> None:
        """Stop everything, and leave the bus."""
        self.on_change = lambda topic: None
        self.channel.close()
        if self.relays:
            self.relays.forget()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
