"""One call of an action: what it names, what it reaches, and which calls it will make in turn."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from homeassistant.components.homeassistant.scene import entities_in_scene
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, ENTITY_MATCH_NONE
from homeassistant.core import Context, HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN
from .scene_states import applied_states, stored_states

GENERIC = "homeassistant"
SCENE = "scene"
_SWITCHING = ("turn_on", "turn_off", "toggle")
_PLATFORMS = ("button", "media_player", "notify", "number", "select", "switch", "text")
_LISTS = (list, tuple, set)
_NO_DATA = (ATTR_ENTITY_ID, "device_id", "area_id", "floor_id", "label_id", "exclude", "metadata")
# What a group calls on its members, where that is not the action that it was given.
_PASSED_AS = {
    "toggle": ("turn_on", "turn_off"),
    "media_play_pause": ("media_play", "media_pause"),
    "volume_up": ("volume_set",),
    "volume_down": ("volume_set",),
}


def may_reach_a_board(domain: str, action: str) -> bool:
    """Tell whether an action can act on one of our entities, itself or through a group or scene."""
    if domain == SCENE:
        return action in ("turn_on", "apply")
    return action in _SWITCHING if domain == GENERIC else domain in _PLATFORMS


def is_ours(hass: HomeAssistant, entity_id: str) -> bool:
    """Tell whether an entity belongs to a board, loaded or not."""
    entry = er.async_get(hass).async_get(entity_id)
    return entry is not None and entry.platform == DOMAIN


def members_of(hass: HomeAssistant, entity_id: str) -> Iterable[str]:
    """Return the members of an entity, if it is a group."""
    state = hass.states.get(entity_id)
    listed = state.attributes.get(ATTR_ENTITY_ID) if state else None
    return listed if isinstance(listed, _LISTS) else ()


def group_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Return the members of those entities that are groups, and of groups within them."""
    members, waiting = set[str](), set(entity_ids)
    while waiting:
        new = set(members_of(hass, waiting.pop())) - members
        waiting |= new
        members |= new
    return members


def _unfold(hass: HomeAssistant, entity_ids: Iterable[str], *within: str) -> Iterator[str]:
    """Put old-style groups' members in their place. A scene sets one as often as it is listed."""
    for entity_id in entity_ids:
        if not entity_id.startswith("group."):
            yield entity_id
        elif entity_id not in within:
            yield from _unfold(hass, members_of(hass, entity_id), entity_id, *within)


def _entity_ids(given: Any) -> set[str]:
    """Read `entity_id` as the action's schema does. The event has it as it was typed."""
    parts = given.split(",") if isinstance(given, str) else given or ()
    try:
        listed = {str(it).strip().lower() for it in parts}
    except TypeError:  # no action has accepted this, so somebody has fired the event by hand
        return set()
    listed.discard(ENTITY_MATCH_NONE)
    return listed


class Gesture:
    """One call of an action. Whatever takes a search is worked out when it is first asked for."""

    _split_off: tuple[str, ...] = ()
    _of_one_scene: list[str] | None = None

    def __init__(
        self,
        hass: HomeAssistant,
        domain: str,
        action: str,
        data: Mapping[str, Any],
        context: Context,
    ) -> None:
        self.hass, self.domain, self.action, self.context = hass, domain, action, context
        self.given, self.data = data, dict(data)  # the caller may go on to change its own
        self.listed = _entity_ids(data.get(ATTR_ENTITY_ID))
        self.origin = self  # the outermost call, if this one was handed on
        self.lists_ours = self.lists_a_group = False
        only_ours = len(data) == 1
        for entity_id in self.listed:
            if is_ours(hass, entity_id):
                self.lists_ours = True
            else:
                only_ours = False
                self.lists_a_group |= entity_id == ENTITY_MATCH_ALL or bool(
                    members_of(hass, entity_id)
                )
        if only_ours and self.lists_ours:  # the usual call to a board needs no search
            self.targeted = self.listed
            self.called = [it for it in self.listed if it.startswith(f"{domain}.")]

    def __str__(self) -> str:
        return f"{self.domain}.{self.action}"

    def names(self, entity_id: str) -> bool:
        """Tell whether the call itself lists an entity. It may have been handed on even so."""
        return entity_id in self.listed or ENTITY_MATCH_ALL in self.listed

    def asks_the_same_as(self, other: Gesture) -> bool:
        """Tell whether two calls differ only in their targets."""
        keys = (self.data.keys() | other.data.keys()).difference(_NO_DATA)
        return self.action == other.action and all(
            self.data.get(it) == other.data.get(it) for it in keys
        )

    @cached_property
    def target(self) -> TargetSelection:
        """What the call was aimed at."""
        return TargetSelection(self.data | {ATTR_ENTITY_ID: list(self.listed)})

    @cached_property
    def targeted(self) -> set[str]:
        """The entities that the target stands for, in any domain."""
        if ENTITY_MATCH_ALL in self.listed:
            return set(self.hass.states.async_entity_ids(self.domain))
        selected = async_extract_referenced_entity_ids(self.hass, self.target)
        return selected.referenced | selected.indirectly_referenced

    @cached_property
    def called(self) -> list[str]:
        """The entities whose own action this is."""
        prefix = f"{self.domain}."
        return [it for it in self.targeted if it.startswith(prefix)]

    @cached_property
    def reached(self) -> set[str]:
        """All entities that the call acts on, with the members of any groups and scenes."""
        direct = self.targeted | self._saved.keys()
        return direct | group_members(self.hass, direct)

    def handed_on(self) -> Counter[str]:
        """Count the calls that this one can make to each entity.

        It may count too many, which holds a relay open, but never too few.
        """
        hass = self.hass
        if self.domain == GENERIC:
            return Counter(
                it
                for it in self.targeted
                if hass.services.has_service(it.partition(".")[0], self.action)
            )
        if self.domain == SCENE:
            listed = self._saved if self.action == "apply" else self._scene_entities()
            return Counter(_unfold(hass, listed))
        counts = Counter[str]()
        for group in self.called:
            members = set(members_of(hass, group))
            # A step of a group's volume sets all members once for each of them.
            times = len(members) if self.action in ("volume_up", "volume_down") else 1
            counts.update(dict.fromkeys(members, times))
        return counts

    def _scene_entities(self) -> list[str]:
        if self._of_one_scene is not None:
            return self._of_one_scene
        scenes = (it for it in self.called if it not in self._split_off)
        return [it for scene in scenes for it in entities_in_scene(self.hass, scene)]

    def split_off(self, scene_id: str) -> Gesture:
        """Return the part of this call that activates one scene. It hands that on no longer."""
        part = Gesture(self.hass, SCENE, self.action, {ATTR_ENTITY_ID: scene_id}, self.context)
        part.origin = self
        part._of_one_scene = entities_in_scene(self.hass, scene_id)  # it may be deleted meanwhile
        self._split_off += (scene_id,)
        return part

    @property
    def handed_on_as(self) -> tuple[str, ...] | None:
        """The actions of those calls. A scene can call any."""
        if self.domain == SCENE:
            return None
        return (self.action, *(() if self.domain == GENERIC else _PASSED_AS.get(self.action, ())))

    @cached_property
    def _saved(self) -> Mapping[str, Mapping[str, Any]]:
        if self.domain != SCENE:
            return {}
        if self.action == "apply":
            return applied_states(self.data.get("entities"))
        return stored_states(self.hass, self.called)

    def saved(self, entity_id: str) -> Mapping[str, Any]:
        """Return the state and attributes that a scene holds for an entity, or nothing."""
        return self._saved.get(entity_id, {})
