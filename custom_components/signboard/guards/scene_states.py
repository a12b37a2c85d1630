"""What a scene holds for each entity: its attributes, and `state`."""

from collections.abc import Collection, Mapping
from typing import Any

from homeassistant.const import ATTR_STATE, STATE_OFF, STATE_ON
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import async_get_platforms

type States = dict[str, dict[str, Any]]


def applied_states(entities: object) -> States:
    """Read the `entities` of `scene.apply`, as they were typed."""
    states: States = {}
    for entity_id, given in entities.items() if isinstance(entities, Mapping) else ():
        saved = dict(given) if isinstance(given, Mapping) else {ATTR_STATE: given}
        if isinstance(state := saved.get(ATTR_STATE), bool):
            saved[ATTR_STATE] = STATE_ON if state else STATE_OFF
        states[str(entity_id).lower()] = saved
    return states


def stored_states(hass: HomeAssistant, scene_ids: Collection[str]) -> States:
    """Read scene entities. Home Assistant has no public way to, so no guard may use this.

    If `scene_config` goes, scenes lose a line's style and a wall's pictures, and nothing else.
    """
    return {
        entity_id: {**state.attributes, ATTR_STATE: state.state}
        for platform in async_get_platforms(hass, "homeassistant")
        for scene_id in scene_ids
        for config in [getattr(platform.entities.get(scene_id), "scene_config", None)]
        for entity_id, state in getattr(config, "states", {}).items()
    }
