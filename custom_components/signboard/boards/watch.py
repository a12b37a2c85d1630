"""Keeping an eye on a board: probes, the clock, outages, and coming back from them."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from ..errors import LinkError, NoReply, SignboardError, TooLate
from .board import Board

_LOGGER = logging.getLogger(__name__)

MISSES_TO_OFFLINE = 3
RETRY_DELAY = 1.0
LONGEST_BACKOFF = 15.0
SHORTEST_DELAY = 0.2  # after a miss, and between probes that something else has asked for
CLOCK_RETRY = 20.0


class Watch:
    """Probes a board for as long as it is loaded."""

    def __init__(self, board: Board, on_return: Callable[[bool], None]) -> None:
        """`on_return` is called whenever the board may have lost what it was sent.

        It is given True if that rests on nothing more than a missed answer or two.
        """
        self.misses = 0
        self._board = board
        self._on_return = on_return
        self._loop = asyncio.get_running_loop()
        self._woken = asyncio.Event()
        self._doubt = True
        self._answers = 0
        self._clock_due = 0.0
        self._utc_offset: timedelta | None = None

    def wake(self) -> None:
        """Probe soon."""
        self._woken.set()

    def doubt(self) -> None:
        """Probe soon, and then send everything again."""
        self._doubt = True
        self.wake()

    async def run(self) -> None:
        """Never returns, unless there is nothing to watch."""
        if not self._board.has_hardware:
            self._board.set_online(True)
            return
        while True:
            started = self._loop.time()
            self._woken.clear()
            try:
                await self._board.probe()
            except TooLate:
                delay = RETRY_DELAY
            except LinkError as error:
                delay = self._missed(error)
                started = self._loop.time()
                self._woken.clear()  # a failure is no reason to skip the backoff
            else:
                delay = self._board.probe_interval
                # On a slow link, probes with no pause between them would leave no room for text.
                started = max(started, self._loop.time() - delay / 2)
                await self._answered()
            await asyncio.sleep(started + min(delay, SHORTEST_DELAY) - self._loop.time())
            timer = self._loop.call_at(started + delay, self.wake)
            try:
                await self._woken.wait()
            finally:
                timer.cancel()

    def _missed(self, error: LinkError) -> float:
        board = self._board
        answers, self._answers = self._answers, board.link.counters["answered"]
        # Any answer shows that the board is alive, also one to another command.
        self.misses = 1 if board.online and answers != self._answers else self.misses + 1
        if board.online and self.misses < MISSES_TO_OFFLINE:
            return min(max(board.probe_interval, SHORTEST_DELAY), RETRY_DELAY)
        if board.online is not False:
            silent = isinstance(error, NoReply) and board.bus is not None
            reason = "It does not answer. Check its power and its wiring." if silent else error
            _LOGGER.warning("%s is offline: %s", board.name(), reason)
            self.misses = MISSES_TO_OFFLINE
            self._doubt = True
            board.set_online(False)
        return min(RETRY_DELAY * 1.5 ** min(self.misses - MISSES_TO_OFFLINE, 10), LONGEST_BACKOFF)

    async def _answered(self) -> None:
        board = self._board
        # A single miss may be all that shows of a short power cut.
        slight, doubt = not self._doubt, self._doubt or self.misses > 0
        self.misses, self._doubt = 0, False
        offset, self._utc_offset = self._utc_offset, board.now().utcoffset()
        due = doubt or offset != self._utc_offset or self._loop.time() >= self._clock_due
        if board.clock_interval and due:
            started = self._loop.time()
            self._clock_due = started + CLOCK_RETRY
            with suppress(SignboardError):
                await board.set_clock()
                self._clock_due = started + board.clock_interval
        if not board.online:
            if board.online is False:
                _LOGGER.info("%s is back online", board.name())
            board.set_online(True)
        if doubt:
            self._on_return(slight)
