"""Who hears of a board's changes. Each hears only of its own topics, as there may be 70 fields."""

from collections.abc import Callable
from dataclasses import dataclass

from ..boards.board import Topic
from ..content.values import SlotId

type Subject = Topic | SlotId | None
type Listener = Callable[[], None]

ANY_TOPIC = None  # any but TICK


@dataclass(slots=True, eq=False)
class _Removal:
    """Removes a listener. Each entity has one, and a partial takes more memory."""

    of: dict[Subject, list[Listener]]
    topics: tuple[Subject, ...]
    listener: Listener

    def __call__(self) -> None:
        for topic in self.topics:
            self.of[topic].remove(self.listener)


class Listeners:
    """One board's listeners."""

    def __init__(self) -> None:
        self._of: dict[Subject, list[Listener]] = {}

    def add(self, topics: tuple[Subject, ...], listener: Listener) -> Callable[[], None]:
        """Call a listener on each change in the topics, until the result is called."""
        for topic in topics:
            self._of.setdefault(topic, []).append(listener)
        return _Removal(self._of, topics, listener)

    def notify(self, topic: Subject) -> None:
        """Tell the listeners of a topic."""
        anything = () if topic is Topic.TICK else self._of.get(ANY_TOPIC, ())
        for listener in (*self._of.get(topic, ()), *anything):
            listener()
