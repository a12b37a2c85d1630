"""What the contract asks of the way to a board, whether that is a wire, HTTP or nothing."""

import time
from collections import Counter, deque
from contextlib import AbstractAsyncContextManager, nullcontext
from dataclasses import asdict, dataclass, field
from typing import Any

from .turns import Kind

HISTORY = 30


@dataclass(slots=True)
class Record:
    """A line of the diagnostics. It holds nothing that a user wrote."""

    command: str
    size: int
    outcome: str = "not_sent"
    time: float = field(default_factory=time.time)
    count: int = 1  # in a row, so that polls do not crowd out all else


class Link:
    """One board's link. By itself it leads nowhere, which suits a sign with no hardware."""

    def __init__(self) -> None:
        self.is_open = True
        self.counters: Counter[str] = Counter()  # by outcome, such as "answered"
        self.history: deque[Record] = deque(maxlen=HISTORY)

    def turn(self, kind: Kind) -> AbstractAsyncContextManager[None]:
        """Hold the link for the next frame. One that is not shared needs no waiting."""
        return nullcontext()

    async def close(self) -> None:
        """Give the link up. Whatever still waits is not sent."""
        self.is_open = False

    def describe(self) -> dict[str, Any]:
        """Return its part of the diagnostics."""
        return {
            "board_counters": dict(self.counters),
            "latest_frames": [asdict(record) for record in self.history],
        }

    def _note(self, record: Record) -> None:
        self.counters[record.outcome] += 1
        last = self.history[-1] if self.history else None
        if last and (last.command, last.size, last.outcome) == (
            record.command,
            record.size,
            record.outcome,
        ):
            record.count += self.history.pop().count
        self.history.append(record)
