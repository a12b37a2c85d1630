"""The calls that wait for their change to reach the sign."""

import asyncio
from collections.abc import Collection
from dataclasses import dataclass

from ..boards.sign import Part
from ..errors import SignboardError

LONGEST_WAIT = 20.0


@dataclass(eq=False)
class _Waiter:
    own: Collection[Part]  # what the call itself changed; a refusal of these is its error
    done: asyncio.Future[SignboardError | None]
    todo: set[Part] | None = None  # None until the painter has seen the change

    def finish(self, error: SignboardError | None = None) -> None:
        if not self.done.done():
            self.done.set_result(error)


class Deliveries:
    """A call waits until all that differed after its change has been sent once."""

    def __init__(self) -> None:
        self._waiters: list[_Waiter] = []

    async def wait(self, own: Collection[Part]) -> None:
        """Wait, and raise what the sign said to those parts."""
        loop = asyncio.get_running_loop()
        self._waiters.append(waiter := _Waiter(own, loop.create_future()))
        timer = loop.call_later(LONGEST_WAIT, waiter.finish)
        try:
            if error := await waiter.done:
                raise error
        finally:
            timer.cancel()
            self._waiters.remove(waiter)

    def new_parts(self) -> set[Part]:
        """Return what was changed by the calls that the painter has not seen yet."""
        return {part for it in self._waiters if it.todo is None for part in it.own}

    def review(self, pending: set[Part], *, sees_new: bool) -> None:
        """Take what is still to be sent, and end the calls that wait for none of it."""
        for waiter in self._waiters:
            if waiter.todo is not None:
                waiter.todo &= pending
            elif sees_new:
                waiter.todo = set(pending)
            if waiter.todo == set():
                waiter.finish()

    def sent(self, parts: set[Part]) -> None:
        """Note what has been sent, even if it has changed again since."""
        for waiter in self._waiters:
            if waiter.todo:
                waiter.todo -= parts

    def failed(self, parts: Collection[Part], error: SignboardError) -> None:
        """Fail the calls that changed those parts."""
        for waiter in self._waiters:
            if waiter.todo and waiter.todo.intersection(parts, waiter.own):
                waiter.finish(error)

    def release(self) -> None:
        """End all calls. The sign is away, and gets its screen when it returns."""
        for waiter in self._waiters:
            waiter.finish()
