"""Putting a video wall back as a Home Assistant scene saw it."""

from contextlib import suppress
from weakref import WeakKeyDictionary

from homeassistant.helpers import entity_registry as er

from .boards.wall import Panel, Rectangle, Wall, any_on, common_source
from .entity import SignboardEntity
from .guards.gesture import Gesture

ATTR_PANELS = "panels"
_RESTORED_BY = WeakKeyDictionary[Wall, Gesture]()


def _saved_panels(entity: SignboardEntity, wall: Wall, scene: Gesture) -> dict[Rectangle, Panel]:
    panels: dict[Rectangle, Panel] = {}
    registry, entry_id = er.async_get(entity.hass), entity.coordinator.entry.entry_id
    for each in er.async_entries_for_config_entry(registry, entry_id):
        saved = scene.saved(each.entity_id)
        with suppress(LookupError, TypeError, ValueError):
            own = wall.load_panels(saved[ATTR_PANELS])
            on = {"on": True, "off": False}.get(saved["state"])
            # If the two disagree, the scene was edited by hand, and means what it says.
            if on == any_on(own.values()) and (
                on is False or saved.get("source") == common_source(own.values())
            ):
                panels |= own
    return panels


async def async_restore_wall(entity: SignboardEntity) -> bool:
    """Restore the wall once for all its entities. Tell whether a scene has its panels.

    Entity by entity it would go wrong, since each panel's source would split the picture.
    """
    wall, scene = entity.board, entity.gesture
    if not (isinstance(wall, Wall) and scene):
        return False
    if _RESTORED_BY.get(wall) is scene:
        return True
    if panels := _saved_panels(entity, wall, scene):
        _RESTORED_BY[wall] = scene
        await wall.set_panels(panels)
    return bool(panels)
