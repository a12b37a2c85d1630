"""Keeping a sign matching its view. There is no queue: what differs at each turn is sent."""

import asyncio
import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Collection

from ..boards.sign import Layer, Paint, PaintFailed, Paints, Part, Sign
from ..boards.watch import Watch
from ..content.values import View
from ..errors import LinkError, NoReply, Refused, SignboardError
from ..link.turns import Kind
from .animation import Animation
from .deliveries import Deliveries

_LOGGER = logging.getLogger(__name__)

QUICK_TRIES = 3
QUICK_RETRY = 0.3
SLOW_RETRY = 5.0


class Painter:
    """Sends one sign its state, a frame at a time."""

    def __init__(self, sign: Sign, view: Callable[[], View], watch: Watch) -> None:
        self._sign = sign
        self._view = view
        self._watch = watch
        self._loop = asyncio.get_running_loop()
        self._woken = asyncio.Event()
        self._deliveries = Deliveries()
        self._animation = Animation(sign)
        self._last_sent: dict[Part, float] = {}
        self._failures: Counter[Part] = Counter()
        self._retry_at: dict[Part, float] = {}
        self._refresh_at = math.inf
        self._stopped = False

    def wake(self) -> None:
        """Look at the view again."""
        self._woken.set()

    def start_over(self, *, keep_empty: bool = False) -> None:
        """Assume that the sign has lost everything. A power cut leaves empty parts as they are."""
        shown = self._sign.shown
        for part in [part for part, paint in shown.items() if paint or not keep_empty]:
            del shown[part]
        self._retry_at.clear()
        self._sign.renew_at = math.inf
        self._refresh_at = time.time() + (self._sign.config.refresh_interval or math.inf)
        self.wake()

    async def delivered(self, own: Collection[Part]) -> None:
        """Wait for the sign to catch up, unless it is away. Raise what it said to `own` parts."""
        self.wake()
        if self._sign.online is not False and not self._stopped:
            await self._deliveries.wait(own)

    async def run(self) -> None:
        """Never returns, unless there is nothing to paint."""
        try:
            while self._sign.has_hardware:
                self._woken.clear()
                if not await self._step():
                    await self._sleep()
        finally:
            self._stopped = True
            self._deliveries.release()

    async def _step(self) -> bool:
        """Send a frame, if one is due, and tell whether to look for another at once."""
        sign = self._sign
        if not sign.online:
            if sign.online is False:
                self._deliveries.release()
            return False
        if time.time() >= min(self._refresh_at, sign.renew_at):
            self.start_over()  # a short power cut, or a frame lost to noise, can go unseen
        sign.forget_timed_out()
        view = self._view()
        drawn = await self._animation.frame(view)
        # While it was being drawn, the view may have moved on. Its callers are not served yet.
        wanted, changes = self._differences(drawn, current=view is self._view())
        if not changes:
            return False
        try:
            async with sign.link.turn(Kind.STATE):
                if (latest := self._view()) is not view and not Animation.is_needed(latest):
                    wanted, changes = self._differences(latest, current=True)
                if changes:
                    await sign.paint(changes, wanted)
        except PaintFailed as failure:
            self._failed(failure.parts, failure.error)
        except LinkError as error:
            self._failed(changes, error)
        sent = {part for part in changes if self._is_shown(part, changes[part])}
        for part in sent:
            self._last_sent[part] = self._loop.time()
            self._forget_failures(part)
        self._deliveries.sent(sent)
        if changes.keys() == sent == {Layer.PICTURE} and not self._retry_at:
            # Nothing else differs. To make sure would mean drawing each moving frame twice.
            self._deliveries.review(set(), sees_new=False)
            return False
        await asyncio.sleep(0)  # a frame with no answer to wait for has not yielded yet
        return True

    def _is_shown(self, part: Part, paint: Paint) -> bool:
        return part in self._sign.shown and self._sign.shown[part] == paint

    def _forget_failures(self, part: Part) -> None:
        self._retry_at.pop(part, None)
        del self._failures[part]

    def _differences(self, view: View, *, current: bool) -> tuple[Paints, Paints]:
        """Return what the sign should hold, and what of that is due to be sent."""
        wanted = self._sign.wanted(view)
        differing = [part for part, paint in wanted.items() if not self._is_shown(part, paint)]
        for part in self._deliveries.new_parts() if current else ():
            if self._failures[part] >= QUICK_TRIES:  # a new value deserves new tries
                self._forget_failures(part)
        pending = {part for part in differing if self._failures[part] < QUICK_TRIES}
        self._deliveries.review(pending, sees_new=current)
        now = self._loop.time()
        self._retry_at = {part: at for part, at in self._retry_at.items() if at > now}
        # The longest unsent goes first, so that one busy line cannot starve the rest.
        differing.sort(key=lambda part: self._last_sent.get(part, 0.0))
        return wanted, {part: wanted[part] for part in differing if part not in self._retry_at}

    def _failed(self, parts: Collection[Part], error: SignboardError) -> None:
        if isinstance(error, Refused):
            names = ", ".join(sorted(map(str, parts))).replace("_", " ")
            _LOGGER.warning("%s did not take its %s. %s", self._sign.name(), names, error)
        else:
            self._watch.wake()
            self._failures.update(list(parts))
            given_up = max(self._failures[part] for part in parts) >= QUICK_TRIES
            delay = SLOW_RETRY if given_up else QUICK_RETRY
            self._retry_at |= dict.fromkeys(parts, self._loop.time() + delay)
            # A board that has gone away is no error: it gets its state when it returns.
            if not (given_up and isinstance(error, NoReply)) or self._watch.misses:
                return
            error = NoReply("not_acknowledged")
        self._deliveries.failed(parts, error)

    async def _sleep(self) -> None:
        delay = math.inf
        if self._sign.online:
            retry = min(self._retry_at.values(), default=math.inf) - self._loop.time()
            timers = (self._animation.due, *(end for end, _ in self._sign.running_timers))
            delay = min(retry, min(self._refresh_at, self._sign.renew_at, *timers) - time.time())
        timer = None if delay == math.inf else self._loop.call_later(delay, self.wake)
        try:
            await self._woken.wait()
        finally:
            if timer:
                timer.cancel()
