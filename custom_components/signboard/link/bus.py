"""One connection, shared by every board on it, and opened whenever one of them needs it."""

import asyncio
import logging
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from ..errors import NotSent
from .endpoint import Endpoint, Network, Serial
from .framing import as_hex
from .reasons import reason_for
from .turns import Kind, Turns
from .wire import Wire

_LOGGER = logging.getLogger(__name__)

CONNECT_TIMEOUT = 3.0
# A network connection that stays mute through so many questions is taken to be half open.
UNANSWERED_LIMIT = 3
# A connection that ends so soon after a write may have taken that frame with it.
LOSS_WINDOW = 4.0
# A new TCP connection is left alone for a moment. In that time a gateway delivers the answers that
# it kept, a card sends its greeting, and a gateway that has no room for us hangs up.
SETTLE_TIME = 0.1
SETTLE_TIME_AFTER_HANG_UP = 1.0
GREETING_WAIT = 0.5  # for a card that speaks first, and may not listen until it has
HANG_UPS_TO_BACK_OFF = 3
LONGEST_BACKOFF = 15.0


class Member(Protocol):
    """What the bus tells each board on it."""

    greets: bool  # speaks first on a new TCP connection

    def received(self, data: bytes) -> None:
        """Take bytes from the wire, whoever they are meant for."""

    def interrupted(self, *, frames_lost: bool) -> None:
        """Learn that the connection has ended or has been replaced."""


class Bus:
    """A port and the boards on it. Only the holder of a turn may connect or write."""

    answers_may_not_return = False  # then silence does not show that a board is away

    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.is_private: Callable[[], bool] = lambda: False  # its bytes may hold personal data
        self.turns = Turns()
        self.members: list[Member] = []
        self.counters: Counter[str] = Counter()
        self.written: deque[bytes] = deque(maxlen=4)  # the last frames, which may still echo
        self._loop = asyncio.get_running_loop()
        self._wire: Wire | None = None
        self._login = b""
        self._closed = False
        self._unanswered = 0
        self._written_at = float("-inf")
        self._quiet_at = 0.0
        self._settled_at = 0.0
        self._hang_ups = 0  # connections in a row that ended soon, and with no answer
        self._answered = False
        self._retry_at = 0.0

    @property
    def connected(self) -> bool:
        """Whether the port is open."""
        return self._wire is not None and self._wire.usable

    @property
    def baudrate(self) -> int | None:
        """The speed of the wire, if the link knows it."""
        return self.endpoint.baudrate if isinstance(self.endpoint, Serial) else None

    def describe(self, data: bytes) -> str:
        """Write bytes for a log or the diagnostics."""
        return f"{len(data)} bytes" if self.is_private() else as_hex(data)

    @property
    def ready(self) -> bool:
        """Whether the port is open, and may be written to."""
        return self.connected and self._settled_at <= self._loop.time()

    @property
    def unsteady(self) -> bool:
        """Whether the last connection ended soon, and this one has not proved itself yet."""
        return bool(self._hang_ups) and self._loop.time() < self._settled_at + LOSS_WINDOW

    async def connect(self) -> None:
        """Open the port, unless it is open."""
        if not self.connected:
            await self._open()
        while self._wire and self.connected and not self.ready:  # a greeting shortens the wait
            await self._wire.wait_closed(min(self._settled_at - self._loop.time(), SETTLE_TIME))
        if not self.connected:
            raise NotSent("hangs_up")

    async def _open(self) -> None:
        if self._closed or not isinstance(self.endpoint, Serial | Network):
            raise NotSent("not_connected")
        if self._loop.time() < self._retry_at:
            raise NotSent("hangs_up")
        await self._disconnect()
        wire = Wire(self._on_data, self._on_lost)
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                await wire.open(self.endpoint)
        except Exception as err:  # serialx's backends have no base class in common
            self.counters["failed_connects"] += 1
            raise NotSent("cannot_connect", reason=reason_for(err)) from err
        if self._closed:
            await wire.close()
            raise NotSent("not_connected")
        self._wire, self._answered = wire, False
        if wire.is_tcp:
            usual = GREETING_WAIT if any(it.greets for it in self.members) else SETTLE_TIME
            settle = SETTLE_TIME_AFTER_HANG_UP if self._hang_ups else usual
            self._settled_at = self._loop.time() + settle
        self.counters["connects"] += 1

    def adopt(self, wire: Wire, received: bytes) -> None:
        """Take over a connection that a card has made, in place of its old one."""
        self._drop()
        wire.on_data, wire.on_lost = self._on_data, self._on_lost
        self._wire = wire
        self.counters["connects"] += 1
        self._login = received
        if self.members:
            self.welcome()

    def welcome(self) -> None:
        """Pass on a card's login, which may have come before its driver had joined."""
        login, self._login = self._login, b""
        if login and self._wire:
            self._on_data(self._wire, login)

    def write(self, frame: bytes, quiet_at: float = 0.0) -> None:
        """Write a frame. The port will not be closed before `quiet_at`."""
        if not self.connected:
            raise NotSent("not_connected")
        try:
            self._put(frame)
        except OSError as err:
            self._drop()
            raise NotSent("cannot_connect", reason=reason_for(err)) from err
        self._written_at = self._loop.time()
        self.written.append(frame)
        self._quiet_at = max(self._quiet_at, quiet_at)
        self.counters["frames_sent"] += 1
        self.counters["bytes_sent"] += len(frame)

    def _put(self, frame: bytes) -> None:
        assert self._wire is not None
        self._wire.write(frame)

    def note_answer(self) -> None:
        """Count an answer: the connection is alive."""
        self._unanswered = self._hang_ups = 0
        self._answered = True

    def note_silence(self) -> None:
        """Count a question that got no answer."""
        self._unanswered += 1
        if self._unanswered >= UNANSWERED_LIMIT and self.endpoint.remote:
            self._drop()

    async def set_baudrate(self, baudrate: int) -> None:
        """Change the speed of a serial port, between two frames."""
        assert isinstance(self.endpoint, Serial)
        await self.turns.take(Kind.STATE, 0.0)
        try:
            await self._disconnect()
            self.endpoint = replace(self.endpoint, baudrate=baudrate)
        finally:
            self.turns.release()

    async def close(self) -> None:
        """Free the port for good, once the frame on the wire has left."""
        self._closed = True
        try:
            await asyncio.sleep(self._quiet_at - self._loop.time())
        finally:
            await self._disconnect()

    async def _disconnect(self) -> None:
        if wire := self._wire:
            self._wire = None
            await wire.close()

    def _drop(self) -> None:
        self._unanswered = 0
        if wire := self._wire:
            self._forget_wire()
            wire.abort()

    def _on_data(self, wire: Wire, data: bytes) -> None:
        if wire is self._wire:
            self.received(data)

    def received(self, data: bytes) -> None:
        """Pass bytes on to every board."""
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("Received %s", self.describe(data))
        self.counters["bytes_received"] += len(data)
        if not self._hang_ups:
            self._settled_at = min(self._settled_at, self._loop.time() + SETTLE_TIME)
        for member in self.members:
            member.received(data)

    def _on_lost(self, wire: Wire) -> None:
        if wire is not self._wire:
            return
        now = self._loop.time()
        soon = now < self._settled_at + LOSS_WINDOW and not self._answered
        self._hang_ups = self._hang_ups + 1 if soon else 0
        if self._hang_ups >= HANG_UPS_TO_BACK_OFF:
            self._retry_at = now + min(self._hang_ups, LONGEST_BACKOFF)
        self._forget_wire()

    def _forget_wire(self) -> None:
        self._wire = None
        self.counters["disconnects"] += 1
        # A gateway that hangs up on an idle connection has lost nothing.
        idle = self._loop.time() - self._written_at > LOSS_WINDOW
        frames_lost = not (idle and self.endpoint.remote)
        for member in self.members:
            member.interrupted(frames_lost=frames_lost)
