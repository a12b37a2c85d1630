"""A board's choices, the colours of its lines, and its playlist."""

from dataclasses import replace

from homeassistant.components.select import SelectEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .boards.controls import Choice
from .boards.wall import LAYOUT
from .content.values import Palette, SlotId, Text
from .coordinator import Coordinator, SignboardEntry
from .entity import (
    ControlEntity,
    DisplayEntity,
    async_add_for_slots,
    controls_of,
    entity_action,
)
from .feeds.playlist import Playlist
from .screen.model import OFF, ROTATE
from .wall_scenes import async_restore_wall

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities(ChoiceSelect(coordinator, it) for it in controls_of(coordinator, Choice))
    if playlist := coordinator.playlist:
        async_add_for_slots(
            coordinator,
            async_add_entities,
            lambda: [PlaylistSelect(coordinator, playlist)] if playlist.pages else [],
        )
    if (display := coordinator.display) and display.sign.colors > 1:
        lines, live = display.sign.lines, display.screen.live
        async_add_for_slots(
            coordinator,
            async_add_entities,
            lambda: (ColorSelect(coordinator, slot) for slot in lines if slot not in live),
        )


class ChoiceSelect(ControlEntity[Choice], SelectEntity):
    """A choice. None can be read back."""

    _attr_assumed_state = True

    @property
    def options(self) -> list[str]:
        return list(self.control.options)

    @property
    def current_option(self) -> str | None:
        value: str | None = self.board.value(self.control.key)
        return value

    @entity_action
    async def async_select_option(self, option: str) -> None:
        if not (self.control is LAYOUT and await async_restore_wall(self)):
            await self.async_send(option)


class ColorSelect(DisplayEntity, SelectEntity):
    """The colour of a line's standing text."""

    _attr_assumed_state = True
    _attr_entity_category = EntityCategory.CONFIG

    def __init__(self, coordinator: Coordinator, slot: SlotId) -> None:
        super().__init__(coordinator, "line_{number}_color", number=slot.number)
        self._slot = slot
        self.topics = (slot,)
        self._attr_options = [str(it) for it in self.display.sign.slots[slot].styles["color"]]

    @property
    def _text(self) -> Text:
        return self.display.screen.standing.get(self._slot, Text())

    @property
    def current_option(self) -> str:
        usual = "white" if self.display.sign.colors is Palette.FULL else self.options[0]
        return self._text.color or usual

    @entity_action
    async def async_select_option(self, option: str) -> None:
        await self.display.set_text(self._slot, replace(self._text, color=option))


class PlaylistSelect(DisplayEntity, SelectEntity):
    """Rotates the pages, stops them, or pins one."""

    _attr_entity_category = EntityCategory.CONFIG  # an area's other selects have other options
    topics = (Topic.PLAYLIST, Topic.SLOTS)

    def __init__(self, coordinator: Coordinator, playlist: Playlist) -> None:
        super().__init__(coordinator, "playlist")
        self._playlist = playlist

    @property
    def options(self) -> list[str]:
        return [ROTATE, OFF, *(it.name for it in self._playlist.pages)]

    @property
    def current_option(self) -> str:
        return self._playlist.mode

    @entity_action
    async def async_select_option(self, option: str) -> None:
        await self._playlist.async_choose(option)
