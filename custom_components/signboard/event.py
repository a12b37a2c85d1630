"""The plates that a board's camera reads."""

from dataclasses import asdict

from homeassistant.components.event import EventEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SIGNAL_PLATE_SEEN
from .coordinator import SignboardEntry
from .entity import SignboardEntity
from .link.camera.plates import Arrival

PARALLEL_UPDATES = 0  # nothing is sent
ARRIVED = "arrived"


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entity, if the board hangs on a camera."""
    if entry.runtime_data.camera:
        async_add_entities([Plate(entry.runtime_data, "plate")])


class Plate(SignboardEntity, EventEntity):
    """Fires for each arrival."""

    _unrecorded_attributes = frozenset({"plate"})
    # If it came back from unavailable, a state trigger would take the last car for a new one.
    needs_board = False

    @property
    def event_types(self) -> list[str]:
        return [ARRIVED]

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        camera = self.coordinator.camera
        assert camera is not None
        camera.on_arrival.append(self._arrived)
        self.async_on_remove(lambda: camera.on_arrival.remove(self._arrived))

    @callback
    def _arrived(self, arrival: Arrival) -> None:
        self._trigger_event(ARRIVED, data := asdict(arrival))
        self.async_write_ha_state()
        source = {"device_id": self.coordinator.device.id, "entity_id": self.entity_id}
        async_dispatcher_send(self.hass, SIGNAL_PLATE_SEEN, data | source, arrival)
