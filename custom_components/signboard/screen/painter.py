"""Keeping a sign matching its view. There is no queue: what differs at each turn is sent."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..boards.content import View
from ..boards.sign import PaintFailed, Sign
from ..boards.watch import Watch
from ..errors import LinkError, NoReply, Refused, SignboardError
from ..link.turns import Kind
from .drawing import draw_lines

_LOGGER = logging.getLogger(__name__)

QUICK_TRIES = 3
QUICK_RETRY = 0.3
SLOW_RETRY = 5.0
LONGEST_WAIT = 20.0
_UNKNOWN = object()


@dataclass(eq=False)
class _Waiter:
    """A call that waits until all that differed after its change has been sent once."""

    own: Collection[str]
    done: asyncio.Future[SignboardError | None]
    todo: set[str] | None = field(default=None)


class Painter:
    """Sends one sign its state, a frame at a time."""

    def __init__(self, sign: Sign, view: Callable[[], View], watch: Watch) -> None:
        self._sign = sign
        self._view = view
        self._watch = watch
        self._loop = asyncio.get_running_loop()
        self._woken = asyncio.Event()
        self._waiters: list[_Waiter] = []
        self._last_sent: dict[str, float] = {}
        self._failures: Counter[str] = Counter()
        self._retry_at: dict[str, float] = {}
        self._refresh_at = math.inf
        self._drawn: tuple[View, View] | None = None
        self._stopped = False

    def wake(self) -> None:
        """Look at the view again."""
        self._woken.set()

    def start_over(self) -> None:
        """Assume that the sign has lost everything."""
        self._sign.shown.clear()
        self._retry_at.clear()
        self._sign.renew_at = math.inf
        self._refresh_at = time.time() + (self._sign.config.refresh_interval or math.inf)
        self.wake()

    async def delivered(self, own: Collection[str]) -> None:
        """Wait for the sign to catch up, unless it is away. Raise what it said to `own` keys."""
        self.wake()
        if self._sign.online is False or self._stopped:
            return
        waiter = _Waiter(own, self._loop.create_future())
        self._waiters.append(waiter)
        timer = self._loop.call_later(LONGEST_WAIT, self._finish, waiter, None)
        try:
            error = await waiter.done
        finally:
            timer.cancel()
            self._waiters.remove(waiter)
        if error:
            raise error

    async def run(self) -> None:
        """Never returns."""
        try:
            while True:
                self._woken.clear()
                if not await self._step():
                    await self._sleep()
        finally:
            self._stopped = True
            for waiter in self._waiters:
                self._finish(waiter, None)

    async def _step(self) -> bool:
        """Send a frame, if one is due."""
        sign = self._sign
        if not sign.online:
            for waiter in self._waiters if sign.online is False else ():
                self._finish(waiter, None)
            return False
        if time.time() >= min(self._refresh_at, sign.renew_at):
            self.start_over()  # a short power cut, or a frame lost to noise, can go unseen
        view = self._view()
        drawn = await self._draw(view)
        # While it was being drawn, the view may have moved on. Its callers are not served yet.
        wanted, changes = self._differences(drawn, current=view is self._view())
        if not changes:
            return False
        try:
            async with sign.channel.turn(Kind.STATE):
                if (latest := self._view()) is not view and not latest.drawn:
                    wanted, changes = self._differences(latest, current=True)
                if changes:
                    await sign.paint(changes, wanted)
        except PaintFailed as failure:
            self._failed(failure.keys, failure.error)
        except LinkError as error:
            self._failed(changes, error)
        sent = {key for key, value in changes.items() if sign.shown.get(key, _UNKNOWN) == value}
        for key in sent:
            self._last_sent[key] = self._loop.time()
            self._retry_at.pop(key, None)
            del self._failures[key]
        for waiter in self._waiters:
            if waiter.todo is not None:
                waiter.todo -= sent
        await asyncio.sleep(0)  # a frame with no answer to wait for has not yielded yet
        return True

    async def _draw(self, view: View) -> View:
        if not view.drawn:
            return view
        if self._drawn is None or self._drawn[0] != view:
            picture = await asyncio.to_thread(draw_lines, self._sign, view)
            self._drawn = (view, replace(view, picture=picture, qr=None))
        return self._drawn[1]

    def _differences(self, view: View, *, current: bool) -> tuple[dict[str, Any], dict[str, Any]]:
        wanted, shown = self._sign.wanted(view), self._sign.shown
        differing = [key for key, value in wanted.items() if shown.get(key, _UNKNOWN) != value]
        pending = {key for key in differing if self._failures[key] < QUICK_TRIES}
        for waiter in self._waiters:
            if waiter.todo is not None:
                waiter.todo &= pending
            elif current:
                waiter.todo = pending | set(differing).intersection(waiter.own)
                for key in waiter.todo - pending:  # a new value deserves new tries
                    del self._failures[key]
                    self._retry_at.pop(key, None)
                    pending.add(key)
            if waiter.todo is not None and not waiter.todo:
                self._finish(waiter, None)
        now = self._loop.time()
        self._retry_at = {key: at for key, at in self._retry_at.items() if at > now}
        # The longest unsent goes first, so that one busy line cannot starve the rest.
        differing.sort(key=lambda key: self._last_sent.get(key, 0.0))
        return wanted, {key: wanted[key] for key in differing if key not in self._retry_at}

    def _failed(self, keys: Collection[str], error: SignboardError) -> None:
        if isinstance(error, Refused):
            _LOGGER.warning("The board refused %s: %s", ", ".join(sorted(keys)), error)
        else:
            self._watch.wake()
            self._failures.update(list(keys))
            given_up = max(self._failures[key] for key in keys) >= QUICK_TRIES
            delay = SLOW_RETRY if given_up else QUICK_RETRY
            self._retry_at |= dict.fromkeys(keys, self._loop.time() + delay)
            # A board that has gone away is no error: it gets its state when it returns.
            if not (given_up and isinstance(error, NoReply)) or self._watch.misses:
                return
            error = NoReply("not_acknowledged")
        for waiter in self._waiters:
            if waiter.todo and not waiter.todo.isdisjoint(set(keys) & set(waiter.own)):
                self._finish(waiter, error)

    @staticmethod
    def _finish(waiter: _Waiter, error: SignboardError | None) -> None:
        if not waiter.done.done():
            waiter.done.set_result(error)

    async def _sleep(self) -> None:
        delay = math.inf
        if self._sign.online:
            retry = min(self._retry_at.values(), default=math.inf) - self._loop.time()
            delay = min(retry, min(self._refresh_at, self._sign.renew_at) - time.time())
        with suppress(TimeoutError):
            async with asyncio.timeout(None if delay == math.inf else delay):
                await self._woken.wait()
