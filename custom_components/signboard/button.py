"""Relay pulses, clearing messages, turning pages, and a board's own buttons."""

from typing import cast

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.controls import Press
from .boards.relays import USUAL_RELAYS
from .const import DOMAIN
from .coordinator import Coordinator, SignboardEntry
from .entity import (
    ControlEntity,
    DisplayEntity,
    SignboardEntity,
    async_add_for_slots,
    controls_of,
    entity_action,
)

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities(ControlButton(coordinator, it) for it in controls_of(coordinator, Press))
    if relays := coordinator.board.relays:
        async_add_entities(PulseButton(coordinator, it) for it in relays.numbers)
    if coordinator.display:
        async_add_entities([ClearButton(coordinator, "clear_messages")])
    if playlist := coordinator.playlist:
        async_add_for_slots(
            coordinator,
            async_add_entities,
            lambda: [NextPageButton(coordinator, "next_page")] if playlist.pages else [],
        )


class ControlButton(ControlEntity[Press], ButtonEntity):
    """One of the board's own buttons."""

    topics = ()

    @entity_action
    async def async_press(self) -> None:
        await self.async_send(None)


class PulseButton(SignboardEntity, ButtonEntity):
    """Closes a relay for the time set in the options."""

    _attr_entity_category = EntityCategory.CONFIG  # which areas and devices do not reach
    _attr_device_class = cast("ButtonDeviceClass", f"{DOMAIN}__relay")  # for the action editor
    is_urgent = True

    def __init__(self, coordinator: Coordinator, number: int) -> None:
        super().__init__(coordinator, "pulse_relay_{number}", number=number)
        self._number = number
        self._attr_entity_registry_visible_default = number <= USUAL_RELAYS

    @entity_action
    async def async_press(self) -> None:
        if not self.must_be_named("closes a relay"):
            await self.coordinator.commands.async_pulse(self._number, None, self.caller)


class ClearButton(DisplayEntity, ButtonEntity):
    """Dismisses all messages."""

    @entity_action
    async def async_press(self) -> None:
        await self.display.dismiss()


class NextPageButton(DisplayEntity, ButtonEntity):
    """Goes to the next page."""

    @entity_action
    async def async_press(self) -> None:
        assert self.coordinator.playlist is not None
        await self.coordinator.playlist.async_next()
