"""Who may use the wire next, and when."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from enum import Enum, auto

from ..errors import NotSent

QUEUE_LIMIT = 64


class Kind(Enum):
    """The four kinds of command, and an exception each to the first and the last."""

    ONE_SHOT = auto()  # moves a gate or makes a sound: now or never
    RELEASE = auto()  # opens a relay: as urgent, but safe to repeat and never turned away
    STATE = auto()
    FLASH = auto()
    POLL = auto()
    SENSE = auto()  # reads a contact that may close only briefly, and so goes before any text


# Seconds added to the time of arrival to give a place in the queue. Waiting makes up for any
# handicap in the end, so nothing starves.
_HANDICAP = {Kind.ONE_SHOT: -5.0, Kind.RELEASE: -5.0, Kind.SENSE: -1.0, Kind.POLL: 0.25}


class CallQueue:
    """Lets calls of several steps through one at a time, and turns away those over the limit."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._lock = asyncio.Lock()
        self._calls = 0

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Wait for the earlier calls to end."""
        if self._calls >= self._limit:
            raise NotSent("queue_full", limit=self._limit)
        self._calls += 1
        try:
            async with self._lock:
                yield
        finally:
            self._calls -= 1


@dataclass(eq=False)
class _Ticket:
    place: float
    gap: float
    task: asyncio.Task[object] | None
    granted: asyncio.Future[None]


class Turns:
    """A lock with priorities, which opens only when the wire has fallen silent."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._holder: asyncio.Task[object] | None = None
        self._waiting: list[_Ticket] = []
        self._timer: asyncio.TimerHandle | None = None
        self._busy_until = 0.0
        self._silence = 0.0

    @property
    def is_wanted(self) -> bool:
        """Whether anybody waits for the wire."""
        return bool(self._waiting)

    def occupy(self, until: float, silence: float) -> None:
        """Note when the wire falls silent, and how long it has to stay so."""
        self._busy_until, self._silence = until, silence

    def take_at_once(self, gap: float) -> bool:
        """Take the wire if that needs no waiting. A task that holds it already keeps it."""
        task = asyncio.current_task()
        if self._holder is None and not self._waiting and self._start(gap) <= self._loop.time():
            self._holder = task
        return self._holder is task

    async def take(self, kind: Kind, gap: float) -> None:
        """Wait for the wire."""
        if self.take_at_once(gap):
            return
        task, now = asyncio.current_task(), self._loop.time()
        # States and polls come one at a time from each board, so only these can pile up.
        if kind in (Kind.ONE_SHOT, Kind.FLASH) and len(self._waiting) >= QUEUE_LIMIT:
            raise NotSent("queue_full", limit=QUEUE_LIMIT)
        ticket = _Ticket(now + _HANDICAP.get(kind, 0.0), gap, task, self._loop.create_future())
        self._waiting.append(ticket)
        self._grant()
        try:
            await ticket.granted
        except asyncio.CancelledError:
            if self._holder is task:
                self._holder = None
            self._grant()
            raise

    def release(self) -> None:
        """Give the wire up, if this task holds it."""
        if self._holder is asyncio.current_task():
            self._holder = None
            self._grant()

    def _start(self, gap: float) -> float:
        return self._busy_until + max(gap, self._silence)

    def _grant(self) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        self._waiting = [ticket for ticket in self._waiting if not ticket.granted.done()]
        if self._holder is not None or not self._waiting:
            return
        first = min(self._waiting, key=lambda ticket: ticket.place)
        if (start := self._start(first.gap)) > self._loop.time():
            self._timer = self._loop.call_at(start, self._grant)
            return
        self._waiting.remove(first)
        self._holder = first.task
        first.granted.set_result(None)
