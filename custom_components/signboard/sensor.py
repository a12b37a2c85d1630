"""What is showing, the count of flash writes, and what a board reports."""

from typing import Any

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity, SensorStateClass
from homeassistant.const import MAX_LENGTH_STATE_STATE, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .boards.controls import Reading
from .coordinator import Coordinator, SignboardEntry
from .entity import ControlEntity, DisplayEntity, SignboardEntity, controls_of
from .runtime.entry import endpoint_of, family_of

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities(ReadingSensor(coordinator, it) for it in controls_of(coordinator, Reading))
    if coordinator.board.writes_flash:
        async_add_entities([FlashWrites(coordinator, "flash_writes")])
    if coordinator.board.has_hardware:
        async_add_entities([Fact(coordinator, "port", str(endpoint_of(entry.data)))])
    if family_of(entry).has_addresses:
        async_add_entities([Fact(coordinator, "address", str(coordinator.board.config.address))])
    if coordinator.display:
        async_add_entities([Showing(coordinator, "showing")])


class ReadingSensor(ControlEntity[Reading], SensorEntity):
    """Something that the board reports."""

    topics = (Topic.STATUS,)

    def __init__(self, coordinator: Coordinator, control: Reading) -> None:
        super().__init__(coordinator, control)
        if control.options:
            self._attr_device_class = SensorDeviceClass.ENUM
            self._attr_options = list(control.options)

    @property
    def native_value(self) -> str | int | None:
        return self.board.report.readings.get(self.control.key)


class Fact(SignboardEntity, SensorEntity):
    """Where the board is, for the device page."""

    _attr_entity_category = EntityCategory.DIAGNOSTIC
    needs_board = False

    def __init__(self, coordinator: Coordinator, key: str, value: str) -> None:
        super().__init__(coordinator, key)
        self._attr_native_value = value[:MAX_LENGTH_STATE_STATE]


class FlashWrites(SignboardEntity, SensorEntity):
    """How often the board's flash has been written from here."""

    _attr_entity_category = EntityCategory.DIAGNOSTIC
    _attr_state_class = SensorStateClass.TOTAL_INCREASING
    topics = (Topic.FLASH,)
    needs_board = False

    @property
    def native_value(self) -> int:
        return self.coordinator.commands.flash.total


class Showing(DisplayEntity, SensorEntity):
    """The text of the topmost message, or else what kind of thing is showing."""

    topics = (Topic.MESSAGES, Topic.POWER)

    @property
    def native_value(self) -> str:
        if not self.display.composition.view.on:
            return "off"
        if not (showing := self.display.composition.showing):
            return "standing"
        return showing[0].summary[:MAX_LENGTH_STATE_STATE]

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        showing = self.display.composition.showing
        return {
            "message_id": showing[0].message_id if showing else None,
            "priority": showing[0].priority if showing else None,
            "waiting": len(self.display.screen.messages) - len(showing),
        }
