"""Live lines: a line or field that follows an entity or a template, with no automation."""

import logging
import re
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID, STATE_UNKNOWN
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_time_interval,
)
from homeassistant.helpers.translation import async_get_translations

from ..const import CONF_SLOT, SUBENTRY_LIVE
from ..content.charset import normalize
from ..content.reading import as_text
from ..content.reading import color as read_color
from ..content.values import SlotId, Text
from ..screen.display import Display
from .playlist import Playlist
from .sources import ClockSource, EntitySource, Source, TemplateSource

_LOGGER = logging.getLogger(__name__)

_ENTITY_KEYS = (CONF_ENTITY_ID, "show_while")
DEFAULT_INTERVAL = 5
LOOP_CHANGES = 5  # a line that sets itself off so many times in a row is in a loop


class _Change(Context):
    """The context of a live line's new state. Template sensors pass it on, so loops show in it."""

    __slots__ = ("lines",)

    def __init__(self, line: LiveLine, cause: Context | None) -> None:
        super().__init__(parent_id=cause.id if cause else None)
        self.lines: tuple[LiveLine, ...] = (
            *(cause.lines if isinstance(cause, _Change) else ()),
            line,
        )


class LiveLines:
    """Keeps an entry's live lines running, and them and its pages in step with their entities."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, display: Display, playlist: Playlist
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._display = display
        self._playlist = playlist
        self._running: dict[SlotId, LiveLine] = {}
        self._unlisten = hass.bus.async_listen(
            er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_registry, self._is_of_a_source
        )
        self.async_update()

    @callback
    def _is_of_a_source(self, change: Mapping[str, Any]) -> bool:
        entity_id = change.get("old_entity_id", change["entity_id"])
        return entity_id in self._sources

    @property
    def _sources(self) -> set[str]:
        settings = (it.data for it in self._entry.subentries.values())
        return {data[key] for data in settings for key in _ENTITY_KEYS if data.get(key)}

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
        """Work out all values again, once the words for their states are loaded."""
        self._entry.async_create_task(self._hass, self._async_load_and_render())

    async def _async_load_and_render(self) -> None:
        if domains := {it.partition(".")[0] for it in self._sources}:
            hass = self._hass
            await async_get_translations(hass, hass.config.language, "entity_component", domains)
        for line in self._running.values():
            line.async_render()
        self._playlist.async_render()

    @callback
    def async_update(self) -> None:
        """Start, restart and end those whose sub-entries have changed."""
        wanted = {
            slot: it.data
            for it in self._entry.subentries.values()
            if it.subentry_type == SUBENTRY_LIVE
            and (slot := SlotId.parse(it.data[CONF_SLOT])) in self._display.sign.slots
        }
        for slot, line in list(self._running.items()):
            if wanted.get(slot) != line.data:
                self._running.pop(slot).async_stop()
            if slot not in wanted:
                self._display.set_live(slot, None)
        for slot in wanted.keys() - self._running.keys():
            self._running[slot] = LiveLine(self._hass, self._entry, wanted[slot], self._display)
        self._playlist.async_update()
        self.async_render()

    def context_of(self, slot: SlotId) -> Context | None:
        """Return the context in which a live line's entity has to write its state."""
        return line.context if (line := self._running.get(slot)) else None

    @callback
    def async_stop(self) -> None:
        """End them all."""
        self._unlisten()
        while self._running:
            self._running.popitem()[1].async_stop()


class LiveLine:
    """Each line of the value is shown in turn, in the colour on that line."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, data: Mapping[str, Any], display: Display
    ) -> None:
        self.data = data
        self.context: Context | None = None  # of the latest change
        self._hass = hass
        self._entry = entry
        self._display = display
        self._looping = False
        self._turn = 0
        self._stop_turning: Callable[[], None] | None = None
        self._text: Source
        if entity_id := data.get(CONF_ENTITY_ID):
            self._text = EntitySource(hass, entity_id, self._show)
        elif clock := data.get("clock"):
            self._text = ClockSource(hass, clock, self._show)
        else:
            self._text = TemplateSource(hass, data["template"], self._show)
        self._color = TemplateSource(hass, data.get("color_template") or "", self._show)
        self.async_render()

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._text.stop()
        self._color.stop()
        if self._stop_turning:
            self._stop_turning()

    @callback
    def async_render(self) -> None:
        """Work out the text and its color again."""
        self._text.read()
        self._color.read()
        self._show()

    @callback
    def _turn_page(self, _now: object) -> None:
        self._turn += 1
        self._show()

    def _current(self, slot: SlotId) -> Text:
        placeholder = self._display.sign.config.placeholder
        pages = [it for it in self._text.lines if it] or self._text.lines or [STATE_UNKNOWN]
        if len(pages) > 1 and self._stop_turning is None:
            interval = timedelta(seconds=self.data.get("interval", DEFAULT_INTERVAL))
            self._stop_turning = async_track_time_interval(self._hass, self._turn_page, interval)
        page, colors = self._turn % len(pages), [it for it in self._color.lines if it]
        color = read_color(colors[page % len(colors)]) if colors else None
        if color not in self._display.sign.slots[slot].styles["color"]:
            color = self.data.get("color")
        words = _joined(self.data.get("prefix", ""), as_text(pages[page], placeholder))
        return Text(
            _joined(words, self.data.get("suffix", "")), color, align=self.data.get("align")
        )

    def _show(self, cause: Context | None = None, quiet: bool = False) -> None:
        slot = SlotId.parse(self.data[CONF_SLOT])
        if self._looping or (text := self._current(slot)) == self._display.screen.live.get(slot):
            return
        self.context = change = _Change(self, cause)
        if change.lines.count(self) > LOOP_CHANGES:
            _LOGGER.warning(
                "The live line on %s of %s keeps changing itself, and is stopped. Change its "
                "template so that it does not read that line",
                f"{slot.kind} {slot.number}",
                self._entry.title,
            )
            self._looping, self.context = True, _Change(self, None)
            text = Text(self._display.sign.config.placeholder)
        self._display.set_live(slot, text, quiet=quiet)


def _joined(first: str, second: str) -> str:
    """Join two texts. Words and numbers are kept apart, even if no space was typed."""
    apart = re.fullmatch(r"[A-Za-zÀ-ÿ0-9:][A-Za-zÀ-ÿ0-9-]", first[-1:] + second[:1])
    return normalize(f"{first} {second}" if apart else first + second)
