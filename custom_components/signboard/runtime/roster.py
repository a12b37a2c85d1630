"""The entities that a board has now."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN


class Roster:
    """Knows which entities the platforms have offered, and finds one by its name."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self.unique_ids: set[str] = set()
        self._registry, self._entry_id = er.async_get(hass), entry_id

    def entity_id(self, name: str) -> str | None:
        """Return the id of one of the board's entities, named as in `text.line_1`."""
        domain, _, key = name.partition(".")
        return self._registry.async_get_entity_id(domain, DOMAIN, f"{self._entry_id}_{key}")

    @callback
    def async_prune(self) -> None:
        """Remove those that are no longer offered."""
        for entity in er.async_entries_for_config_entry(self._registry, self._entry_id):
            if entity.unique_id not in self.unique_ids:
                self._registry.async_remove(entity.entity_id)
