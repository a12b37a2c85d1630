"""Who hears of a board's changes. Each hears only of its own topics, as there may be 70 fields."""

from collections.abc import Callable, Iterable
from functools import partial

from ..boards.board import Topic
from ..content.values import SlotId

type Subject = Topic | SlotId | None
type Listener = Callable[[], None]

ANY_TOPIC = None  # any but TICK


class Listeners:
    """One board's listeners."""

    def __init__(self) -> None:
        self._of: dict[Subject, list[Listener]] = {}

    def add(self, topics: tuple[Subject, ...], listener: Listener) -> Callable[[], None]:
        """Call a listener on each change in the topics, until the result is called."""
        for topic in topics:
            self._of.setdefault(topic, []).append(listener)
        return partial(self._remove, topics, listener)

    def _remove(self, topics: Iterable[Subject], listener: Listener) -> None:
        for topic in topics:
            self._of[topic].remove(listener)

    def notify(self, topic: Subject) -> None:
        """Tell the listeners of a topic."""
        anything = () if topic is Topic.TICK else self._of.get(ANY_TOPIC, ())
        for listener in (*self._of.get(topic, ()), *anything):
            listener()
