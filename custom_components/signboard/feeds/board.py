"""All of one sign's live lines and pages, kept in step with its entry and their entities."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ..const import CONF_SLOT, SUBENTRY_LIVE
from ..content.values import SlotId
from ..runtime.tables import async_load_tables_for
from ..screen.display import Display
from .live import LiveLine
from .playlist import Playlist

_ENTITY_KEYS = (CONF_ENTITY_ID, "show_while")


def _entities_of(settings: Iterable[Mapping[str, Any]]) -> set[str]:
    return {data[key] for data in settings for key in _ENTITY_KEYS if data.get(key)}


async def async_load_words(hass: HomeAssistant, settings: Iterable[Mapping[str, Any]]) -> None:
    """Load what live lines and pages need of Home Assistant's language."""
    if settings := list(settings):
        await async_load_tables_for(hass, (), unforeseen=True)
    if domains := {it.partition(".")[0] for it in _entities_of(settings)}:
        await async_get_translations(hass, hass.config.language, "entity_component", domains)


class Feeds:
    """Runs a sign's live lines and its playlist."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, display: Display) -> None:
        self._hass, self._entry, self._display = hass, entry, display
        self.playlist = Playlist(hass, entry, display)
        self._lines: dict[SlotId, LiveLine] = {}
        self._unlisten = hass.bus.async_listen(
            er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_registry, self._is_of_a_source
        )
        self.async_update()

    @property
    def _settings(self) -> list[Mapping[str, Any]]:
        return [it.data for it in self._lines.values()] + [it.data for it in self.playlist.pages]

    @callback
    def _is_of_a_source(self, change: Mapping[str, Any]) -> bool:
        return change.get("old_entity_id", change["entity_id"]) in _entities_of(self._settings)

    @callback
    def _follow_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Follow a source that is renamed, or given another precision."""
        old = event.data.get("old_entity_id")
        for subentry in list(self._entry.subentries.values()):
            if keys := [it for it in _ENTITY_KEYS if old and subentry.data.get(it) == old]:
                data = {**subentry.data, **dict.fromkeys(keys, event.data["entity_id"])}
                self._hass.config_entries.async_update_subentry(self._entry, subentry, data=data)
        self.async_render()

    @callback
    def async_render(self) -> None:
        """Work out all values again, once the words for them are loaded."""
        self._entry.async_create_task(self._hass, self._async_load_and_render())

    async def _async_load_and_render(self) -> None:
        await async_load_words(self._hass, self._settings)
        for line in self._lines.values():
            line.async_render()
        self.playlist.async_render()

    @callback
    def async_update(self) -> None:
        """Start, restart and end those whose sub-entries have changed."""
        wanted = {
            slot: it.data
            for it in self._entry.subentries.values()
            if it.subentry_type == SUBENTRY_LIVE
            and (slot := SlotId.parse(it.data[CONF_SLOT])) in self._display.sign.slots
        }
        for slot, line in list(self._lines.items()):
            if wanted.get(slot) != line.data:
                self._lines.pop(slot).async_stop()
            if slot not in wanted:
                self._display.set_live(slot, None)
        for slot in wanted.keys() - self._lines.keys():
            self._lines[slot] = LiveLine(self._hass, wanted[slot], self._display)
        self.playlist.async_update()
        self.async_render()

    def context_of(self, slot: SlotId) -> Context | None:
        """Return the context in which a live line's entity has to write its state."""
        return line.context if (line := self._lines.get(slot)) else None

    @callback
    def async_stop(self) -> None:
        """End them all."""
        self._unlisten()
        self.playlist.async_stop()
        while self._lines:
            self._lines.popitem()[1].async_stop()
