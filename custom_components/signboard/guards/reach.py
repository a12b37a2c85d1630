"""How an action reached an entity: by name, or through an area, a label, a group or a scene.

Home Assistant does not tell an entity this, and a group or scene hands its work on in calls that
list the entity, as if somebody had named it. So every `call_service` event is heard here:

1. A call that hands work on has a `Debt`. A call that lists an entity pays one if it can, and is
   then indirect. Otherwise it has named the entity.
2. That verdict waits for the entity, which takes it once. With no verdict, nothing was named.

Which call pays, and which verdict is an entity's own? An event is usually delivered in the task
that makes the call. Such a call is *followed*: it is put in a context variable, which the entity
and the calls made in turn inherit, whether or not anybody waits for them. But the event of a call
that is made inside an event listener is delivered later, in another task. That call's debt goes to
the `Ledger`, and it is matched by its Home Assistant context alone.
"""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import ref

from homeassistant.const import (
    ATTR_DOMAIN,
    ATTR_SERVICE,
    ATTR_SERVICE_DATA,
    EVENT_CALL_SERVICE,
    EVENT_STATE_CHANGED,
    STATE_UNAVAILABLE,
)
from homeassistant.core import Context, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN
from .debts import Debt, Ledger
from .gesture import GENERIC, SCENE, Gesture, is_ours, may_reach_a_board

VERDICT_SECONDS = 2  # a call gets to its entities within a turn or two of the event loop
MOST_VERDICTS = 500  # that wait for one entity
# The actions that can end in a method. A method that is not listed has only actions of its own.
_ACTIONS_OF = {
    "async_turn_on": ("turn_on", "toggle"),
    "async_turn_off": ("turn_off", "toggle"),
    "async_set_volume_level": ("volume_set", "volume_up", "volume_down"),
}


class _Call:
    """A call that was heard, and where it stands among the others."""

    gesture: Gesture | None = None  # None for an action that reaches no board
    task: Callable[[], object] | None = None  # a weak reference, if the call is followed
    parent: _Call | None = None  # the call from whose work this one's task has come
    previous: _Call | None = None  # the last call of the same task
    is_judged = False

    def __init__(self, context: Context, heard_at: float) -> None:
        self.context, self.heard_at = context, heard_at

    @cached_property
    def debt(self) -> Debt:
        assert self.gesture is not None
        return Debt(self.gesture)


@dataclass(slots=True, eq=False)
class Verdict:
    """How one call came to one entity."""

    call: _Call
    gesture: Gesture
    through: Gesture | None  # the outermost call, unless the entity was named
    is_exact: bool  # only the task that has inherited the call may take it


_CURRENT: ContextVar[_Call | None] = ContextVar("signboard_call", default=None)


class Reach:
    """Hears every call, and keeps the verdicts until the entities take them."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._ledger = Ledger()
        self._verdicts: dict[str, list[Verdict]] = {}
        self._offered_at = 0.0
        self._yielding = 0
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._hear, self._is_call)
        hass.bus.async_listen(EVENT_STATE_CHANGED, self._hear_scene, _is_scene)

    @callback
    def _is_call(self, data: Mapping[str, Any]) -> bool:
        """Note when an event is offered. Anybody may fire one of this type, with any data."""
        self._offered_at = time.time()
        return (
            isinstance(data.get(ATTR_DOMAIN), str)
            and isinstance(data.get(ATTR_SERVICE), str)
            and isinstance(data.get(ATTR_SERVICE_DATA), dict)
        )

    @callback
    def _hear(self, event: Event) -> None:
        hass, data, context = self._hass, event.data, event.context
        call, task = _Call(context, hass.loop.time()), asyncio.current_task()
        if (last := _CURRENT.get()) and last.context.id == context.id:
            if last.task and last.task() is task:
                call.parent, call.previous, last.previous = last.parent, last, None
            else:
                call.parent = last
        # An event that had to wait has the time at which it was fired, which is before it was
        # offered. Only a later time proves that this is the caller's own task.
        if task and event.time_fired_timestamp > self._offered_at:
            call.task = ref(task)
            _CURRENT.set(call)
        domain, action = data[ATTR_DOMAIN], data[ATTR_SERVICE]
        if not may_reach_a_board(domain, action):
            return
        call.gesture = gesture = Gesture(hass, domain, action, data[ATTR_SERVICE_DATA], context)
        # Any other call is looked into only if it turns out to lead to a board.
        if call.task is None or (domain != SCENE and (gesture.lists_ours or gesture.lists_a_group)):
            self._judge(call)

    @callback
    def _hear_scene(self, event: Event[EventStateChangedData]) -> None:
        """Move a scene's debt into the task that activates it, which has just written its state.

        A scene calls only the entities that differ from it, so some of its debt is never paid.
        That must not be left with the caller, whose next step may name a relay.
        """
        call = _CURRENT.get()
        if not (call and call.task and call.gesture and call.context.id == event.context.id):
            return
        if str(call.gesture) == "scene.turn_on" and not call.is_judged:
            part = _Call(call.context, call.heard_at)
            part.gesture, part.is_judged = call.gesture.split_off(event.data["entity_id"]), True
            _CURRENT.set(part)

    def _judge(self, call: _Call) -> None:
        """Let a call pay what it can, and give each of our entities in its target a verdict."""
        if call.is_judged or (gesture := call.gesture) is None:
            return
        call.is_judged = True
        now = self._hass.loop.time()
        if gesture.domain not in (GENERIC, SCENE):
            debts = self._debts_before(call, now)
            for entity_id in gesture.called:
                self._judge_for(entity_id, call, debts, now)
        if call.task is None:
            self._ledger.add(call.debt, now)
        elif gesture.lists_a_group:
            call.debt  # noqa: B018 - a group's members count as they are now

    def _debts_before(self, call: _Call, now: float) -> list[Debt]:
        """Return the debts that a call may be paying, the likeliest first."""
        debts = []
        for other in (call.previous, call.parent):
            # A scene makes its calls side by side, so never in its caller's own task.
            if other and other.gesture and (other is call.parent or other.gesture.domain != SCENE):
                self._judge(other)
                debts.append(other.debt)
        return debts + self._ledger.of(call.context.id, now)

    def _judge_for(self, entity_id: str, call: _Call, debts: list[Debt], now: float) -> None:
        gesture = call.gesture
        assert gesture is not None
        named = gesture.names(entity_id)
        if entity_id in gesture.listed:
            for debt in debts:
                if debt.pay(entity_id, gesture.action):
                    outer = debt.gesture
                    gesture.origin = outer.origin
                    named = outer.domain == GENERIC and outer.names(entity_id)
                    break
        if not is_ours(self._hass, entity_id) or (named and not self._may_trust(entity_id, call)):
            return
        verdicts = self._fresh(entity_id, now)[1 - MOST_VERDICTS :]
        through = None if named else gesture.origin
        verdicts.append(Verdict(call, gesture, through, is_exact=call.task is not None))
        self._verdicts[entity_id] = verdicts

    def _may_trust(self, entity_id: str, call: _Call) -> bool:
        """Tell whether to keep a verdict of "named"."""
        state = self._hass.states.get(entity_id)
        if state is None or state.state == STATE_UNAVAILABLE:
            return False  # the entity is not called, so it would be left for another call to take
        if self._ledger.is_complete(call.heard_at):
            return True
        # A debt has been lost. Only the call that began its context cannot be paying it.
        first = call.context.origin_event
        assert call.gesture is not None
        return (
            first is not None
            and first.event_type == EVENT_CALL_SERVICE
            and first.data.get(ATTR_SERVICE_DATA) is call.gesture.given
        )

    def _fresh(self, entity_id: str, now: float) -> list[Verdict]:
        if not (waiting := self._verdicts.get(entity_id)):
            return []
        return [it for it in waiting if now - it.call.heard_at < VERDICT_SECONDS]

    async def async_take(self, entity_id: str, context: Context, method: str) -> Verdict | None:
        """Return the verdict on the call that has come to an entity's method, if there is one."""
        if (own := _CURRENT.get()) and own.context.id == context.id:
            self._judge(own)
        if self._yielding or not (verdict := self._exact(entity_id, context, method, own)):
            # Its event may still be waiting. Later calls yield too, so that none overtakes it.
            self._yielding += 1
            try:
                await asyncio.sleep(0)
            finally:
                self._yielding -= 1
            verdict = self._exact(entity_id, context, method, own)
            verdict = verdict or self._likeliest(entity_id, context, method)
        if verdict:
            self._verdicts[entity_id].remove(verdict)
            if not self._verdicts[entity_id]:
                del self._verdicts[entity_id]
        return verdict

    def _candidates(self, entity_id: str, context: Context, method: str) -> list[Verdict]:
        actions = _ACTIONS_OF.get(method)
        return [
            it
            for it in self._fresh(entity_id, self._hass.loop.time())
            if it.call.context.id == context.id and (not actions or it.gesture.action in actions)
        ]

    def _exact(
        self, entity_id: str, context: Context, method: str, own: _Call | None
    ) -> Verdict | None:
        """Return the inherited call's verdict, unless a call that is not followed came after it."""
        for verdict in reversed(self._candidates(entity_id, context, method)):
            if not verdict.is_exact:
                break
            if verdict.call is own:
                return verdict
        return None

    def _likeliest(self, entity_id: str, context: Context, method: str) -> Verdict | None:
        """Choose by the context alone. The newest is taken, since an older may be left over."""
        candidates = self._candidates(entity_id, context, method)
        if all(it.is_exact for it in candidates):
            return None
        indirect = [it.gesture for it in candidates if it.through]
        for verdict in candidates:
            verdict.is_exact = False  # this call may be taking the verdict of another
            # Two calls may swap their verdicts only if it makes no difference.
            if not (verdict.through or all(map(verdict.gesture.asks_the_same_as, indirect))):
                self._verdicts[entity_id].remove(verdict)
        return next(reversed(self._candidates(entity_id, context, method)), None)


@callback
def _is_scene(data: EventStateChangedData) -> bool:
    return data["entity_id"].startswith("scene.")


@callback
@singleton(f"{DOMAIN}_reach")
def async_get_reach(hass: HomeAssistant) -> Reach:
    """Return the one listener. It starts before a board has entities, and outlives every board."""
    return Reach(hass)
