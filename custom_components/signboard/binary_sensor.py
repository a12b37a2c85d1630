"""A board's inputs, and whether it answers."""

from homeassistant.components.binary_sensor import BinarySensorDeviceClass, BinarySensorEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .coordinator import Coordinator, SignboardEntry
from .entity import SignboardEntity

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    board = coordinator.board
    async_add_entities(Input(coordinator, it) for it in range(1, board.input_count + 1))
    if board.answers:
        async_add_entities([Connection(coordinator, "connection")])


class Input(SignboardEntity, BinarySensorEntity):
    """A dry contact. On is closed."""

    topics = (Topic.INPUTS,)

    def __init__(self, coordinator: Coordinator, number: int) -> None:
        super().__init__(coordinator, "input_{number}", number=number)
        self._index = number - 1

    @property
    def is_on(self) -> bool | None:
        return self.board.inputs[self._index] if self.board.inputs else None


class Connection(SignboardEntity, BinarySensorEntity):
    """Whether the board answers."""

    _attr_device_class = BinarySensorDeviceClass.CONNECTIVITY
    _attr_entity_category = EntityCategory.DIAGNOSTIC
    topics = (Topic.ONLINE,)
    needs_board = False

    @property
    def is_on(self) -> bool | None:
        return self.board.online
