"""What every board has in common. The Home Assistant side asks this, and never the family."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum, auto
from functools import partial
from typing import Any

from ..content.values import SlotId
from ..errors import InvalidInput, Labels, NoReply, SignboardError
from ..link.bus import Bus
from ..link.channel import NETWORK_DELAY, Channel, Request
from ..link.framing import Parser, as_hex
from ..link.link import Link
from ..link.turns import Kind
from .actions import FlashWrite, Neighbours, Operation, Outcome
from .controls import Control
from .relays import Relays, Sender
from .settings import BoardSettings
from .voice import Voice

_LOGGER = logging.getLogger(__name__)

SILENT_PAUSE, NEVER_HEARD_PAUSE = 3.0, 30.0  # seconds


class Topic(StrEnum):
    """What has changed."""

    DOUBT = auto()  # the board may have lost what it was sent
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
    PLAYLIST = auto()
    TICK = auto()  # the screen has moved on by itself, which is not worth a change of state


@dataclass(frozen=True)
class Report:
    """What a board says of itself."""

    readings: Mapping[str, Any] = field(default_factory=dict)
    facts: Mapping[str, Any] = field(default_factory=dict)  # answers to the set-up's questions
    firmware: str | None = None
    serial_number: str | None = None
    problems: frozenset[str] = frozenset()  # keys of repair notices
    name: str | None = None  # that its owner has given it
    changes: Mapping[str, Any] = field(default_factory=dict)  # that the entry has to follow


@dataclass(frozen=True)
class Host:
    """What a board is given by whoever runs it."""

    now: Callable[[], datetime] = datetime.now
    listener: Callable[[Topic | SlotId], None] = lambda topic: None
    name: Callable[[], str] = lambda: "The new board"
    language: Callable[[], str] = lambda: "en"
    look_only: bool = False  # the probe must not change anything, not even the clock
    switched: Callable[[bool], None] = lambda on: None  # told when someone else has, at the board
    patience: float | None = None  # seconds to wait for an answer, in place of the board's own


class Board:
    """A driver. What it leaves at these defaults, the board cannot do."""

    controls: tuple[Control, ...] = ()
    relays: Relays | None = None
    voice: Voice | None = None
    input_count = 0
    has_hardware = True  # without any, nothing is probed or painted: only cards show it
    writes_flash = True  # some command of ours can
    tells_settings = False  # its power and its held controls are known, and not assumed
    gap = 0.0  # seconds between frames
    patience = 0.3  # seconds for an answer
    greets = False  # speaks first on a new TCP connection
    probe_interval = 10.0  # seconds
    clock_interval: float | None = None
    max_data = 255  # bytes in a raw command

    def __init__(
        self, link: Bus | Link, config: BoardSettings, host: Host, parser: Parser[Any] | None
    ) -> None:
        """On a bus, the board gets a channel as its link. One that never answers has no parser."""
        self.config = config
        self.now, self.name, self.language = host.now, host.name, host.language
        self.answers = parser is not None and not config.write_only
        self.bus = link if isinstance(link, Bus) else None
        self.link = self._join(link, host, parser) if isinstance(link, Bus) else link
        self.online: bool | None = None  # None until the first probe has ended
        self.inputs: tuple[bool, ...] | None = None
        self.settings: dict[str, Any] = {}  # what each control was last set to
        self.report = Report()
        self.actions: dict[str, Callable[..., Operation]] = {}  # those of its family that it has
        self._listener, self._look_only = host.listener, host.look_only
        self._next_question = 0.0
        self._tasks: set[asyncio.Task[None]] = set()

    def _join(self, bus: Bus, host: Host, parser: Parser[Any] | None) -> Link:
        return Channel(
            bus,
            parser if self.answers else None,
            gap=self.gap,
            patience=host.patience or self.patience + NETWORK_DELAY * bus.endpoint.remote,
            baudrate=self.config.baudrate,
            on_frame=self._on_frame,
            on_doubt=partial(self.on_change, Topic.DOUBT),
            greets=self.greets,
            expects_answers=not host.look_only,
        )

    @property
    def channel(self) -> Channel[Any]:
        """The link of a board on a bus. What serves all boards asks for `link` or `bus`."""
        assert isinstance(self.link, Channel)
        return self.link

    def on_change(self, topic: Topic | SlotId) -> None:
        """Tell the host what has changed."""
        if self.link.is_open:
            self._listener(topic)

    def set_online(self, online: bool) -> None:
        """Note that the board has come or gone. Nothing is known of one that is away."""
        self.online, self.inputs = online, self.inputs if online else None
        self.on_change(Topic.ONLINE)
        if self.relays and not online:
            self.relays.forget()
        if self.voice and not online:
            self.voice.hush()

    def _on_frame(self, frame: Any) -> None:
        """Take any frame that the board has sent, asked or not."""

    def _add_relays(self, count: int, pulse_seconds: tuple[float, float], send: Sender) -> None:
        on_change = partial(self.on_change, Topic.RELAYS)
        self.relays = Relays(count, pulse_seconds, send=send, on_change=on_change)

    async def probe(self) -> None:
        """Ask something harmless, and raise a LinkError if no answer comes."""
        if self.answers and (self._look_only or not self.channel.bus.answers_may_not_return):
            await self._ask()
            return
        if self.answers:
            await self._ask_in_case()
        async with self.channel.turn(Kind.POLL):
            pass  # with no answer to go by, an open port is all there is to know

    async def _ask_in_case(self) -> None:
        """Ask a board whose answers may never come. Silence holds the wire, so ask that seldom."""
        was_heard, now = self.channel.is_heard, asyncio.get_running_loop().time()
        if now < self._next_question and not was_heard:
            return
        try:
            await self._ask()
        except NoReply:
            self._next_question = now + (NEVER_HEARD_PAUSE if was_heard is None else SILENT_PAUSE)
            if was_heard is False and self.inputs:
                self.inputs = None
                self.on_change(Topic.INPUTS)
            elif was_heard:
                self._next_question = now  # one lost answer is no outage
        else:
            if was_heard is False:
                self.on_change(Topic.DOUBT)

    async def _ask(self) -> None:
        """Do the family's part of `probe`."""
        raise NotImplementedError

    async def set_clock(self) -> None:
        """Set the board's clock to now, which is read after the wait for the wire."""
        # No input is read while this waits.
        async with self.channel.turn(Kind.SENSE if self.input_count else Kind.POLL):
            await self._send_clock(self.now())

    async def _send_clock(self, now: datetime) -> None:
        """Do the family's part of `set_clock`."""
        raise NotImplementedError

    def raw_command(self, command: int, data: bytes) -> Operation:
        """Frame any command byte and data."""
        raise InvalidInput("unsupported", feature=Labels("send_command"))

    def _raw(self, request: Request[Any], *, flash: bool) -> Operation:
        async def run(_: Neighbours) -> Outcome:
            if self.relays:
                self.relays.forget()
            reply = await self.channel.send(Kind.FLASH if flash else Kind.ONE_SHOT, request)
            return Outcome({"sent": as_hex(request.frame), "reply": reply and as_hex(reply.raw)})

        return Operation(run, FlashWrite("*") if flash else None, admin=True)

    def plan(self, action: str, /, **fields: Any) -> Operation:
        """Check one of its family's actions."""
        if action not in self.actions:
            raise InvalidInput("unsupported", feature=Labels(action))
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

    def hold_power(self, on: bool) -> None:
        """Learn that the screen was switched from here, even if only to what it seemed to be."""

    def plan_control(self, key: str, value: Any) -> Operation:
        """Plan to set or press a control that is not held."""
        raise InvalidInput("unsupported", feature=Labels(key))

    def _flash(self, key: str, request: Request[Any], /, **settings: Any) -> Operation:
        """Plan a flash write that has no answer and is the same frame for the same value."""

        async def run(_: Neighbours) -> None:
            await self.channel.send(Kind.FLASH, request)
            self.settings.update(settings)

        return Operation(run, FlashWrite(key, request.frame.hex()))

    def snapshot(self) -> dict[str, Any]:
        """Return what the driver has to remember across a restart, as JSON."""
        return {}

    def restore(self, memory: Mapping[str, Any]) -> None:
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
            _LOGGER.warning("%s: a command was dropped. %s", self.name(), error)
        else:
            _LOGGER.error("Unexpected error", exc_info=error)

    async def _leave(self) -> None:
        """Say a last word to the board, before the link is closed."""

    async def close(self) -> None:
        """Stop everything, and give the link up."""
        for task in self._tasks:
            task.cancel()
        try:
            await self._leave()
        finally:
            await self.link.close()
        if self.relays:
            self.relays.forget()
        await asyncio.gather(*self._tasks, return_exceptions=True)
