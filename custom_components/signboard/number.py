"""A board's levels."""

import math

from homeassistant.components.number import NumberEntity, NumberMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.controls import Level
from .coordinator import Coordinator, SignboardEntry
from .entity import ControlEntity, controls_of, entity_action

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities(LevelNumber(coordinator, it) for it in controls_of(coordinator, Level))


class LevelNumber(ControlEntity[Level], NumberEntity):
    """A level."""

    _attr_native_step = 1

    def __init__(self, coordinator: Coordinator, control: Level) -> None:
        super().__init__(coordinator, control)
        self._attr_assumed_state = not self.board.tells_settings
        self._attr_native_min_value = control.low
        self._attr_native_max_value = control.high
        self._attr_native_unit_of_measurement = control.unit
        self._attr_mode = NumberMode.SLIDER if control.slider else NumberMode.BOX

    @property
    def native_value(self) -> float | None:
        value: int | None = self.board.value(self.control.key)
        return value

    @entity_action
    async def async_set_native_value(self, value: float) -> None:
        await self.async_send(round(value) if math.isfinite(value) else value)
