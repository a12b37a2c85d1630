"""One board's share of a bus: a frame out, and its answer back."""

import asyncio
import logging
from collections import deque
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any, Protocol

from ..errors import LinkError, NoReply, NotSent, TooLate, Unreadable
from .bus import Bus
from .framing import Parser
from .link import Link, Record
from .turns import Kind

_LOGGER = logging.getLogger(__name__)

BITS_PER_BYTE = 10  # 8N1
ONE_SHOT_DEADLINE = 2.0
QUEUE_DEADLINE = 15.0
# Boards need 50 ms after writing flash. The rest covers what adapters and gateways hold back.
FLASH_SILENCE = 0.15
NETWORK_DELAY = 0.4
UNREAD_BYTES = 512
RUN_SECONDS = 0.05  # for frames that follow each other straight from their answers
_QUESTIONS = (Kind.POLL, Kind.SENSE)


class Frame(Protocol):
    """Anything that a parser returns."""

    @property
    def raw(self) -> bytes:
        """The frame as it was on the wire."""


@dataclass(frozen=True, slots=True)
class Request[F]:
    """A frame to send, and how to tell its answer, if it has one."""

    label: str
    frame: bytes
    answer: Callable[[F], bool] | None = None
    answer_size: int = 24  # bytes to allow wire time for
    optional: bool = False  # silence is no fault
    # Finds an answer in bytes that the parser could not read, where the manual promises little.
    salvage: Callable[[bytes], F | None] | None = None
    # Gives the next frame of the same command, if an answer calls for one. It is asked only while
    # the wire is free and needs no pause, and spares waking the sender for each.
    follow: Callable[[F], bytes | None] | None = None


class Channel[F: Frame](Link):
    """Sends one board's frames at the pace of the wire, and matches the answers."""

    def __init__(
        self,
        bus: Bus,
        parser: Parser[F] | None,
        *,
        gap: float,
        patience: float,
        baudrate: int | None,
        on_frame: Callable[[F], None],
        on_doubt: Callable[[], None],
        greets: bool = False,
        expects_answers: bool = True,
    ) -> None:
        """Without a parser nothing is read. `baudrate` is that of the wire behind a gateway."""
        super().__init__()
        self.bus = bus
        self.gap = gap
        self.patience = patience
        self.baudrate = baudrate
        self.answers_have_ids = False  # then a late one cannot be mistaken for the next
        self.is_heard: bool | None = None  # whether it answered last time; None if it never has
        self._on_frame = on_frame
        self.on_doubt = on_doubt
        self.greets = greets
        self._expects_answers = expects_answers  # if not, silence is no reason to reconnect
        self.unreadable: deque[bytes] = deque(maxlen=5)  # what came back in place of an answer
        self._unread = b""
        self._loop = asyncio.get_running_loop()
        self._parser = parser
        self._pending: tuple[Request[F], asyncio.Future[F | None]] | None = None
        self._late_until = self._run_until = 0.0
        bus.members.append(self)

    async def close(self) -> None:
        await super().close()
        self.bus.members.remove(self)
        self._settle(None)

    def describe(self) -> dict[str, Any]:
        return {
            "kind": type(self.bus.endpoint).__name__,
            "connected": self.bus.connected,
            "boards": len(self.bus.members),
            "port_counters": dict(self.bus.counters),
            "unreadable_replies": [self.bus.describe(it) for it in self.unreadable],
        } | super().describe()

    def wire_time(self, size: int) -> float:
        """Return the seconds that so many bytes take."""
        baudrate = self.bus.baudrate or self.baudrate
        return size * BITS_PER_BYTE / baudrate if baudrate else 0.0

    @asynccontextmanager
    async def turn(self, kind: Kind) -> AsyncIterator[None]:
        """Hold the open wire for the next frame, which can thus be made at the last moment."""
        try:
            await self._take(kind, asks=False)
            yield
        finally:
            self.bus.turns.release()

    async def send(
        self, kind: Kind, request: Request[F], last_check: Callable[[], None] | None = None
    ) -> F | None:
        """Send a frame once, and return its answer. `last_check` may raise to call it off."""
        record = Record(request.label, len(request.frame))
        asks = request.answer is not None and self._parser is not None
        if self.bus.answers_may_not_return and not self.is_heard:
            asks &= kind in _QUESTIONS or request.optional  # no command waits for what never comes
        try:
            await self._take(kind, asks=asks)
            if last_check:
                last_check()
            return await self._exchange(kind, request, record, asks=asks)
        except LinkError as err:
            record.outcome = err.key
            raise
        finally:
            self.bus.turns.release()
            self._note(record)

    async def _take(self, kind: Kind, *, asks: bool) -> None:
        ready = self.bus.ready and not (asks and self._late_until > self._loop.time())
        if not (ready and self.bus.turns.take_at_once(self.gap)):
            await self._wait_for_turn(kind, asks=asks)
        if not self.is_open:
            raise NotSent("not_connected")

    async def _wait_for_turn(self, kind: Kind, *, asks: bool) -> None:
        limit = ONE_SHOT_DEADLINE if kind is Kind.ONE_SHOT else QUEUE_DEADLINE
        deadline = self._loop.time() + limit
        try:
            async with asyncio.timeout_at(deadline):
                await self.bus.turns.take(kind, self.gap)
                # Most answers do not say which question they belong to. So after a silence, give
                # a late one the time to pass before asking again.
                while asks and (wait := self._late_until - self._loop.time()) > 0:
                    self.bus.turns.release()
                    await asyncio.sleep(wait)
                    await self.bus.turns.take(kind, self.gap)
                await self.bus.connect()
        except TimeoutError:
            raise TooLate("too_late", seconds=f"{limit:g}") from None
        if self._loop.time() > deadline:  # the event loop itself was held up
            raise TooLate("too_late", seconds=f"{limit:g}")

    async def _exchange(
        self, kind: Kind, request: Request[F], record: Record, *, asks: bool
    ) -> F | None:
        turns = self.bus.turns
        silence = max(self.gap, FLASH_SILENCE) if kind is Kind.FLASH else self.gap
        on_wire = self.wire_time(len(request.frame))
        sent_at = self._loop.time() + on_wire
        self.bus.write(request.frame, sent_at + silence)
        record.outcome = "sent"
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("Sent %s: %s", request.label, self.bus.describe(request.frame))
        if not asks:
            turns.occupy(sent_at, silence)
            if kind is Kind.FLASH:  # count the silence from when the frame has surely left
                await asyncio.sleep(on_wire)
                turns.occupy(max(sent_at, self._loop.time()), silence)
            if kind is not Kind.STATE and self.bus.unsteady:  # it may hang up on being written to
                await asyncio.sleep(NETWORK_DELAY)
                if not self.bus.connected:
                    raise NoReply("no_reply")
            return None

        patience = self.patience * (3 if kind is Kind.FLASH else 1)
        deadline = sent_at + patience + self.wire_time(request.answer_size)
        self._run_until = sent_at + RUN_SECONDS if request.follow and not silence + on_wire else 0
        deadline += RUN_SECONDS if self._run_until else 0
        turns.occupy(deadline, silence)  # stands if the caller is cancelled: the board still talks
        answer: asyncio.Future[F | None] = self._loop.create_future()
        self._pending, self._unread = (request, answer), b""
        timer = self._loop.call_at(deadline, self._settle, None)
        try:
            reply = await answer
        finally:
            timer.cancel()
            self._pending = None
        turns.occupy(max(sent_at, self._loop.time()), silence)
        unread = self._without_echoes(self._unread) if reply is None else b""
        if unread and request.salvage:
            reply = request.salvage(unread)
        if reply is not None:
            record.outcome = "answered"
            self.is_heard = True
            self.bus.note_answer()
        elif not request.optional:
            self.is_heard = None if self.is_heard is None else False
            self._late_until = 0 if self.answers_have_ids else self._loop.time() + self.patience
            if self._expects_answers:
                self.bus.note_silence()
            if unread and kind in _QUESTIONS:
                self.unreadable.append(unread)
                raise Unreadable("no_reply")
            raise NoReply("no_reply")
        return reply

    def _without_echoes(self, data: bytes) -> bytes:
        """Take out what an adapter has echoed of our own frames, whole or in part."""
        for frame in self.bus.written:
            data = data.replace(frame, b"")
        return b"" if any(data in frame for frame in self.bus.written) else data

    def _settle(self, reply: F | None) -> None:
        if self._pending and not self._pending[1].done():
            self._pending[1].set_result(reply)

    def _went_on(self, request: Request[F], reply: F) -> bool:
        """Send the frame that follows an answer at once, if that may be done."""
        may = self._loop.time() < self._run_until and not (self.gap or self.bus.turns.is_wanted)
        if not (may and self._pending and not self._pending[1].done() and request.follow):
            return False
        if (frame := request.follow(reply)) is None:
            return False
        self.counters["answered"] += 1
        try:
            self.bus.write(frame)
        except NotSent:
            self._settle(None)
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("Sent %s: %s", request.label, self.bus.describe(frame))
        return True

    def received(self, data: bytes) -> None:
        """Take bytes from the wire."""
        if self._parser is None:
            return
        if self._pending:
            self._unread = (self._unread + data)[:UNREAD_BYTES]
        for frame in self._parser.feed(data):
            request = self._pending[0] if self._pending else None
            if request and frame.raw == request.frame:
                self.counters["echoes"] += 1
                continue
            self._unread = self._unread.replace(frame.raw, b"")
            self._on_frame(frame)
            is_answer = request and request.answer and request.answer(frame)
            if request and is_answer and not self._went_on(request, frame):
                self._settle(frame)

    def interrupted(self, *, frames_lost: bool) -> None:
        """Learn that the connection has ended."""
        self._settle(None)
        if frames_lost:
            self.on_doubt()
