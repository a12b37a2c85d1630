"""Learning quickly whether anything is there at all, before each family is asked in turn.

Waiting out each question takes long. So here a question follows the last as soon as a prompt
answer would have crossed the wire, and all of them wait for a slow answer together. No two frames
are ever on their way at once, since a gateway puts them on one RS485 pair, where only one may talk.
The first byte that comes back ends the roll call. It need not be readable, so an answer that our
next question has cut into still counts.
"""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile

from ..boards.board import Host
from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..errors import NoReply, NotSent
from ..link.bus import Bus
from ..link.endpoint import Network
from ..link.reasons import reason_for
from ..link.turns import Kind

SECONDS = 2.5  # from the start, until silence means that nobody is there
TURNAROUND = 0.02  # for a prompt board to begin its answer
QUIET = 0.3  # the least wait after the last question, and the longest pause that any family needs
LOOK_EVERY = 0.02

type Question = tuple[Family, BoardSettings]


async def _call(bus: Bus, question: Question) -> None:
    family, config = question
    board = family.driver(bus, config, Host(look_only=True))
    channel = board.channel
    channel.patience, channel.gap, channel.baudrate = TURNAROUND, 0, config.baudrate
    try:
        with suppress(NoReply):
            await board.probe()
    finally:
        await board.close()


async def _likeliest_first(
    questions: Sequence[Question], asked: Sequence[tuple[Question, float]]
) -> list[tuple[Question, float]]:
    """Sort by what was asked last before bytes came, and let the wire fall silent."""
    now = asyncio.get_running_loop().time()
    ranked: dict[int, float] = {}
    for question, _ in reversed(asked):
        first_at = next(at for it, at in asked if it is question)
        ranked.setdefault(questions.index(question), now - first_at)
    ranked |= {index: 0 for index in range(len(questions)) if index not in ranked}
    await asyncio.sleep(QUIET if asked else 0)
    return [(questions[index], slowness) for index, slowness in ranked.items()]


class RollCall:
    """One for all the ports of a host, which may lead to the same wire."""

    def __init__(self) -> None:
        self.wire = asyncio.Lock()
        self._loop = asyncio.get_running_loop()
        self._ends = self._loop.time() + SECONDS
        self._open: set[Bus] = set()

    async def _connect(self, bus: Bus) -> None:
        """Open the port. A host that takes all of the time for that counts as away."""
        await bus.turns.take(Kind.POLL, 0)
        try:
            async with asyncio.timeout_at(
                self._ends + QUIET if isinstance(bus.endpoint, Network) else None
            ):
                await bus.connect()
        except TimeoutError as error:
            raise NotSent("cannot_connect", reason=reason_for(error)) from error
        finally:
            bus.turns.release()
        self._open.add(bus)

    async def hold(
        self, bus: Bus, questions: Sequence[Question], *, once: bool
    ) -> list[tuple[Question, float]]:
        """Return nothing after silence. Else return the questions, the likeliest first.

        Each comes with the seconds that its answer took, if that is what was heard. All are asked
        twice, but with `once` only if no other port is open, for there is time for three rounds.
        """
        before, now = bus.counters["bytes_received"], self._loop.time
        asked: list[tuple[Question, float]] = []

        def is_heard() -> bool:
            return bus.counters["bytes_received"] != before

        await self._connect(bus)
        # Backwards the second time, so that no answer meets the same question again.
        for order in (questions, questions[::-1]):
            if is_heard() or (asked and once and len(self._open) > 1):
                break
            async with self.wire:
                for question in takewhile(lambda _: not is_heard(), order):
                    asked.append((question, now()))
                    await _call(bus, question)
                if is_heard():  # the board may still be talking
                    return await _likeliest_first(questions, asked)
        ends = max(self._ends, now() + QUIET)
        while not is_heard() and now() < ends:  # noqa: ASYNC110 - the bus only counts bytes
            await asyncio.sleep(LOOK_EVERY)
        return await _likeliest_first(questions, asked) if is_heard() else []
