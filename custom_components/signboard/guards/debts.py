"""The calls that a label, group or scene is still to make. They look as if they named an entity."""

from collections import Counter, deque

from .gesture import Gesture, is_ours, members_of

DEBT_SECONDS = 60  # a scene may first have to wait for Home Assistant to import a module
MOST_DEBTS = 1000


class Debt:
    """What one call owes our entities, and the groups that may lead to them."""

    def __init__(self, gesture: Gesture) -> None:
        hass, self.gesture = gesture.hass, gesture
        self._owed = {
            entity_id: count
            for entity_id, count in gesture.handed_on().items()
            if is_ours(hass, entity_id) or members_of(hass, entity_id)
        }
        self._paid = Counter[tuple[str, str]]()

    @property
    def is_open(self) -> bool:
        """Whether a further call may come of it."""
        actions = self.gesture.handed_on_as
        return any(
            actions is None or any(self._paid[entity_id, it] < count for it in actions)
            for entity_id, count in self._owed.items()
        )

    def pay(self, entity_id: str, action: str) -> bool:
        """Count a call as one of those that are owed, if it can be.

        Each action is counted apart, so that opening a relay never pays for closing it.
        """
        actions = self.gesture.handed_on_as
        if self._paid[entity_id, action] >= self._owed.get(entity_id, 0) or (
            actions and action not in actions
        ):
            return False
        self._paid[entity_id, action] += 1
        return True


class Ledger:
    """The debts of calls that cannot be followed. Any call in the same context pays them."""

    def __init__(self) -> None:
        self._debts = deque[tuple[float, Debt]]()
        self._lost_until = 0.0

    def add(self, debt: Debt, now: float) -> None:
        """Keep a debt until it is paid or expires."""
        if not debt.is_open:
            return
        if len(self._debts) >= MOST_DEBTS:
            expires, oldest = self._debts.popleft()
            if oldest.is_open:
                self._lost_until = expires
        self._debts.append((now + DEBT_SECONDS, debt))

    def is_complete(self, now: float) -> bool:
        """Tell whether every debt that has not expired found room."""
        return now >= self._lost_until

    def of(self, context_id: str, now: float) -> list[Debt]:
        """Return a context's debts, from the oldest."""
        while self._debts and self._debts[0][0] <= now:
            self._debts.popleft()
        return [it for _, it in self._debts if it.gesture.context.id == context_id]
