"""Relays, and the screen's power."""

from typing import Any

from homeassistant.components.switch import SwitchDeviceClass, SwitchEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .boards.relays import USUAL_RELAYS, Relays
from .boards.wall import Wall
from .coordinator import Coordinator, SignboardEntry
from .entity import DisplayEntity, SignboardEntity, entity_action
from .wall_scenes import async_restore_wall

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    board = coordinator.board
    if relays := board.relays:
        async_add_entities(RelaySwitch(coordinator, relays, it) for it in relays.numbers)
    if coordinator.display:
        async_add_entities([ScreenSwitch(coordinator, "screen")])
    if isinstance(board, Wall):
        async_add_entities([WallSwitch(coordinator, board)])


class AssumedSwitch(SignboardEntity, SwitchEntity):
    """A switch whose state cannot be read back."""

    _attr_assumed_state = True

    async def async_switch(self, on: bool) -> None:
        """Turn it on or off."""
        raise NotImplementedError

    @entity_action
    async def async_turn_on(self, **kwargs: Any) -> None:
        await self.async_switch(True)

    @entity_action
    async def async_turn_off(self, **kwargs: Any) -> None:
        await self.async_switch(False)


class RelaySwitch(AssumedSwitch):
    """A relay. On is held closed: a pulse does not show here."""

    # A category keeps a gate out of "turn on everything in this area", and from voice assistants.
    _attr_entity_category = EntityCategory.CONFIG
    topics = (Topic.RELAYS,)
    is_urgent = True

    def __init__(self, coordinator: Coordinator, relays: Relays, number: int) -> None:
        super().__init__(coordinator, "relay_{number}", number=number)
        self._relays = relays
        self._number = number
        self._attr_entity_registry_visible_default = number <= USUAL_RELAYS

    @property
    def is_on(self) -> bool | None:
        return self._relays.closed.get(self._number)

    async def async_switch(self, on: bool) -> None:
        if not (on and self.must_be_named("closes a relay")):
            await self._relays.set(self._number, closed=on)


class ScreenSwitch(DisplayEntity, AssumedSwitch):
    """A sign's screen."""

    _attr_device_class = SwitchDeviceClass.SWITCH  # how a blueprint tells a screen from a relay
    topics = (Topic.POWER,)

    @property
    def assumed_state(self) -> bool:
        return not self.board.tells_settings

    @property
    def is_on(self) -> bool:
        return self.display.screen.on

    async def async_switch(self, on: bool) -> None:
        await self.display.set_power(on)


class WallSwitch(AssumedSwitch):
    """All panels of a wall."""

    _attr_device_class = SwitchDeviceClass.SWITCH
    topics = (Topic.MEMORY,)

    def __init__(self, coordinator: Coordinator, wall: Wall) -> None:
        super().__init__(coordinator, "screen")
        self._wall = wall

    @property
    def is_on(self) -> bool | None:
        return self._wall.is_on(self._wall.whole)

    async def async_switch(self, on: bool) -> None:
        # The media player does the same, and two toggles would cancel out.
        if not (await async_restore_wall(self) or self.reached_with("media_player.wall")):
            await self._wall.set_power(self._wall.whole, on)
