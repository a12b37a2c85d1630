"""Relay pulses, clearing messages, and a board's own buttons."""

from homeassistant.components.button import ButtonEntity
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.controls import Press
from .boards.relays import Relays
from .coordinator import Coordinator, SignboardEntry
from .entity import ControlEntity, DisplayEntity, SignboardEntity, controls_of
from .helpers import translates

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities(ControlButton(coordinator, it) for it in controls_of(coordinator, Press))
    if relays := coordinator.board.relays:
        async_add_entities(PulseButton(coordinator, relays, it) for it in relays.numbers)
    if coordinator.display:
        async_add_entities([ClearButton(coordinator, "clear_messages")])


class ControlButton(ControlEntity[Press], ButtonEntity):
    """One of the board's own buttons."""

    topics = ()

    @translates
    async def async_press(self) -> None:
        await self.async_send(None)


class PulseButton(SignboardEntity, ButtonEntity):
    """Closes a relay for the time set in the options."""

    def __init__(self, coordinator: Coordinator, relays: Relays, number: int) -> None:
        super().__init__(coordinator, "pulse_relay_{number}", number=number)
        self._relays = relays
        self._number = number

    @translates
    async def async_press(self) -> None:
        await self._relays.pulse(self._number, self.board.config.pulse_duration)


class ClearButton(DisplayEntity, ButtonEntity):
    """Dismisses all messages."""

    @translates
    async def async_press(self) -> None:
        await self.display.dismiss()
