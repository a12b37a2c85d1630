"""How an action reached an entity: by name, or through an area, a label, a group or a scene.

Home Assistant does not tell an entity this. But the action's call, and those of the scenes and
groups that made it, are all waiting for the entity, so asyncio's call graph has them. Events would
not do: the event for a call can arrive after the call has run.
"""

import asyncio
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from homeassistant.components.homeassistant.scene import DATA_PLATFORM
from homeassistant.const import ATTR_ENTITY_ID, ATTR_STATE, ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, ServiceCall, State, split_entity_id
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

_GENERIC_ACTIONS = ("turn_on", "turn_off", "toggle")


def group_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Return the members of those entities that are groups, and of groups within them."""
    members, waiting = set[str](), set(entity_ids)
    while waiting:
        state = hass.states.get(waiting.pop())
        listed = state.attributes.get(ATTR_ENTITY_ID) if state else None
        if isinstance(listed, list | tuple):
            waiting |= set(listed) - members
            members.update(listed)
    return members


@dataclass
class Gesture:
    """One call of an action."""

    call: ServiceCall

    def __str__(self) -> str:
        return f"{self.call.domain}.{self.call.service}"

    @cached_property
    def target(self) -> TargetSelection:
        """What the call was aimed at."""
        return TargetSelection(self.call.data)

    @cached_property
    def targeted(self) -> set[str]:
        """The entities that the target stands for."""
        selected = async_extract_referenced_entity_ids(self.call.hass, self.target)
        return selected.referenced | selected.indirectly_referenced

    @cached_property
    def reached(self) -> set[str]:
        """All entities that the call acts on, with the members of any groups and scenes."""
        return self.targeted | group_members(self.call.hass, self.targeted) | self._scene.keys()

    @cached_property
    def _scene(self) -> Mapping[str, State]:
        if str(self) == "scene.apply":
            return dict(self.call.data["entities"])
        if self.call.domain != "scene" or not (scenes := self.call.hass.data.get(DATA_PLATFORM)):
            return {}
        return {
            entity_id: state
            for scene_id in self.targeted & scenes.entities.keys()
            for entity_id, state in scenes.entities[scene_id].scene_config.states.items()
        }

    def saved(self, entity_id: str) -> Mapping[str, Any]:
        """Return the state and attributes that a scene holds for an entity, or nothing."""
        state = self._scene.get(entity_id)
        return {**state.attributes, ATTR_STATE: state.state} if state else {}

    def passes_on_to(self, entity_id: str) -> bool:
        """Tell whether this call only hands its work on, as a group's does."""
        if self.call.domain == "homeassistant":
            return self.call.service in _GENERIC_ACTIONS
        return self.call.domain == split_entity_id(entity_id)[0] and entity_id in self.reached


def _waiting_calls(graph: asyncio.FutureCallGraph) -> Iterator[ServiceCall]:
    """Yield the calls that wait for a task, from the innermost."""
    for entry in graph.call_stack:
        yield from (it for it in entry.frame.f_locals.values() if isinstance(it, ServiceCall))
    for waiter in graph.awaited_by:
        yield from _waiting_calls(waiter)


def _has_no_caller(graph: asyncio.FutureCallGraph) -> bool:
    return any(
        entry.frame.f_code.co_name == "_run_service_call_catch_exceptions"
        for entry in graph.call_stack
    ) or any(map(_has_no_caller, graph.awaited_by))


def _is_from_group(entity: Entity, call: ServiceCall) -> bool:
    """Tell whether a group of the entity has just been called in the same context."""
    groups = [
        group.entity_id
        for platform in async_get_platforms(call.hass, "group")
        for group in platform.entities.values()
        if group._context is call.context
    ]
    return entity.entity_id in group_members(call.hass, groups)


async def async_indirect_gesture(entity: Entity) -> Gesture | None:
    """Return the call that is reaching an entity without naming it, or None if it was named."""
    await asyncio.sleep(0)  # the callers start to wait only once this task has yielded
    graph = asyncio.capture_call_graph()
    if graph is None or not (calls := list(dict.fromkeys(_waiting_calls(graph)))):
        return None
    names = (entity.entity_id, ENTITY_MATCH_ALL)
    gesture = Gesture(calls[0])
    named = not gesture.target.entity_ids.isdisjoint(names)
    for outer in map(Gesture, calls[1:]):
        if outer.call.domain == "scene":
            return outer
        if not outer.passes_on_to(entity.entity_id):
            break
        gesture, named = outer, named and not outer.target.entity_ids.isdisjoint(names)
    # A group of media players does not wait for its members, so it is not in the graph.
    if named and _has_no_caller(graph) and _is_from_group(entity, calls[0]):
        return gesture
    return None if named else gesture
