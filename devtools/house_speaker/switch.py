"""A switch that makes the speaker fail."""

from typing import Any

from homeassistant.components.switch import SwitchEntity
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback


async def async_setup_entry(
    hass: HomeAssistant, entry: ConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add it."""
    async_add_entities([Broken()])


class Broken(SwitchEntity):
    """While it is on, the speaker fails every command."""

    _attr_name = "House speaker broken"
    _attr_unique_id = "broken"
    _attr_icon = "mdi:speaker-off"
    _attr_is_on = False

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Break it."""
        self._attr_is_on = True

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Mend it."""
        self._attr_is_on = False
