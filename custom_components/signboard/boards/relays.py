"""Relays move gates. A close is sent once or not at all, and only an open is ever repeated."""

from collections import Counter
from collections.abc import Awaitable, Callable

from ..errors import InvalidInput, LinkError, NoReply, NotSent, check_range
from ..link.turns import Kind

OPEN_ATTEMPTS = 3
USUAL_RELAYS = 2  # the entities of any further ones are hidden on a new board

type LastCheck = Callable[[], None]
# Sends to a relay: closed or not, and the length of a pulse in the board's own steps, or 0.
type Sender = Callable[[Kind, int, bool, int, LastCheck], Awaitable[object]]


class _Overtaken(Exception):
    """A later command for the same relay has been sent."""


class Relays:
    """A board's relays and what we assume of them. No board reports them."""

    def __init__(
        self,
        count: int,
        pulse_seconds: tuple[float, float],
        *,
        send: Sender,
        on_change: Callable[[], None],
    ) -> None:
        self.numbers = range(1, count + 1)
        self.closed: dict[int, bool] = {}  # whether each is held; a missing one is unknown
        self._step, self._longest = pulse_seconds
        self._send = send
        self._on_change = on_change
        self._serial = 0
        self._last_open: Counter[int] = Counter()
        self._last_sent: Counter[int] = Counter()

    def forget(self) -> None:
        """Assume nothing any more."""
        self.closed.clear()
        self._on_change()

    async def pulse(self, relay: int, seconds: float) -> float:
        """Close a relay, and let the board's own timer open it. Return the rounded seconds."""
        check_range("duration", seconds, self._step, self._longest)
        steps = round(seconds / self._step)
        await self._switch(relay, closed=True, steps=steps)
        return round(steps * self._step, 3)

    async def set(self, relay: int, *, closed: bool) -> None:
        """Close or open a relay, and leave it so."""
        await self._switch(relay, closed=closed, steps=0)

    async def _switch(self, relay: int, *, closed: bool, steps: int) -> None:
        if relay not in self.numbers:
            raise InvalidInput("no_such_relay", relay=relay, count=len(self.numbers))
        self._serial = serial = self._serial + 1
        if not closed:
            self._last_open[relay] = serial

        def last_check() -> None:
            if closed and self._last_open[relay] > serial:
                raise NotSent("relay_cancelled", relay=relay)
            if not closed and self._last_sent[relay] > serial:
                raise _Overtaken
            self._last_sent[relay] = serial
            self.closed.pop(relay, None)  # stays unknown if the call is cancelled

        kind = Kind.ONE_SHOT if closed else Kind.RELEASE
        for attempts_left in reversed(range(1 if closed else OPEN_ATTEMPTS)):
            try:
                await self._send(kind, relay, closed, steps, last_check)
            except _Overtaken:
                return
            except LinkError as err:
                if attempts_left:
                    continue
                if closed and isinstance(err, NoReply):
                    raise NoReply("not_repeated") from err
                raise
            else:
                # A pulse counts as open, or a scene saved during it would hold the relay closed.
                self.closed[relay] = closed and not steps
                return
            finally:
                self._on_change()
