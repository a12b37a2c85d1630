"""Live lines: a line or field that follows an entity or a template, with no automation."""

import logging
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_state_change_event,
    async_track_template_result,
    async_track_time_interval,
)
from homeassistant.helpers.template import Template
from homeassistant.helpers.translation import async_get_translations

from ..const import CONF_SLOT, SUBENTRY_LIVE
from ..content.reading import MAX_TEXT, as_text, is_missing
from ..content.reading import color as read_color
from ..content.values import SlotId, Text
from ..screen.display import Display
from .states import async_describe

_LOGGER = logging.getLogger(__name__)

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
    """Keeps an entry's live lines running."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, display: Display) -> None:
        self._hass = hass
        self._entry = entry
        self._display = display
        self._running: dict[SlotId, LiveLine] = {}
        self._unlisten = hass.bus.async_listen(
            er.EVENT_ENTITY_REGISTRY_UPDATED, self._follow_registry, self._is_of_a_source
        )
        self.async_update()

    @callback
    def _is_of_a_source(self, change: Mapping[str, Any]) -> bool:
        entity_id = change.get("old_entity_id", change["entity_id"])
        return any(it.data.get(CONF_ENTITY_ID) == entity_id for it in self._running.values())

    @callback
    def _follow_registry(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        """Follow a source that is renamed, or given another precision."""
        old = event.data.get("old_entity_id")
        for subentry in list(self._entry.subentries.values()):
            if old and subentry.data.get(CONF_ENTITY_ID) == old:
                data = {**subentry.data, CONF_ENTITY_ID: event.data["entity_id"]}
                self._hass.config_entries.async_update_subentry(self._entry, subentry, data=data)
        self.async_render()

    @callback
    def async_render(self) -> None:
        """Work out all values again, once the words for their states are loaded."""
        self._entry.async_create_task(self._hass, self._async_load_and_render())

    async def _async_load_and_render(self) -> None:
        sources = (it.data.get(CONF_ENTITY_ID) for it in self._running.values())
        if domains := {it.partition(".")[0] for it in sources if it}:
            hass = self._hass
            await async_get_translations(hass, hass.config.language, "entity_component", domains)
        for line in self._running.values():
            line.async_render()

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
    """Each line of the template's result is shown in turn, in the colour on that line."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, data: Mapping[str, Any], display: Display
    ) -> None:
        self.data = data
        self._hass = hass
        self._entry = entry
        self.context: Context | None = None  # of the latest change
        self._looping = False
        self._display = display
        self._placeholder = display.sign.config.placeholder
        self._text = Template(data.get("template") or "", hass)
        self._color = Template(data.get("color_template") or "", hass)
        self._pages: list[str] = []
        self._colors: list[str] = []
        self._turn = 0
        self._sources: frozenset[str] = frozenset()
        self._unwatch: Callable[[], None] = lambda: None
        self._stop_turning: Callable[[], None] | None = None
        templates = [
            TrackTemplate(it, None) for it in (self._text, self._color) if not it.is_static
        ]
        self._tracker = async_track_template_result(
            hass, templates, self.async_render, log_fn=self._log
        )
        self._tracker.async_refresh()
        self.async_render()

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._tracker.async_remove()
        self._unwatch()
        if self._stop_turning:
            self._stop_turning()

    def _log(self, _level: int, message: str) -> None:
        # An unavailable source makes most templates fail. That is what the placeholder is for.
        _LOGGER.debug("Live %s: %s", self.data[CONF_SLOT], message)

    def _evaluate(self, template: Template) -> tuple[list[str], frozenset[str]]:
        """Return the lines of the result, or none if it cannot be trusted, and its sources."""
        info = template.async_render_to_info(parse_result=False, log_fn=self._log)
        sources = frozenset(info.entities)
        states = (self._hass.states.get(entity_id) for entity_id in sources)
        gone = any(it is None or it.state in (STATE_UNAVAILABLE, STATE_UNKNOWN) for it in states)
        # `int(0)` would show 0 for a sensor that is away. A template that asks may decide itself.
        if info.exception or (gone and "has_value" not in template.template):
            return [], sources
        lines = (line.strip() for line in str(info.result())[:MAX_TEXT].splitlines())
        return [line for line in lines if line] or [""], sources

    @callback
    def async_render(self, event: Event[Any] | None = None, *_: object) -> None:
        """Work out the text and its color again."""
        if self._looping:
            return
        if entity_id := self.data.get(CONF_ENTITY_ID):
            pages, sources = [async_describe(self._hass, entity_id)], frozenset([entity_id])
        else:
            pages, sources = self._evaluate(self._text)
        self._colors, more = self._evaluate(self._color)
        self._pages = [as_text(page, self._placeholder) for page in pages or [STATE_UNKNOWN]]
        # A source can go away without the result changing, and the tracker would not tell.
        if (sources := sources | more) != self._sources:
            self._unwatch()
            self._sources = sources
            self._unwatch = async_track_state_change_event(self._hass, sources, self.async_render)
        if len(self._pages) > 1 and self._stop_turning is None:
            interval = timedelta(seconds=self.data.get("interval", DEFAULT_INTERVAL))
            self._stop_turning = async_track_time_interval(self._hass, self._turn_page, interval)
        self._show(event.context if event else None)

    @callback
    def _turn_page(self, _now: object) -> None:
        self._turn += 1
        self._show()

    def _show(self, cause: Context | None = None) -> None:
        slot, page = SlotId.parse(self.data[CONF_SLOT]), self._turn % len(self._pages)
        color = read_color(self._colors[page % len(self._colors)]) if self._colors else None
        if color not in self._display.sign.slots[slot].styles["color"]:
            if color and not is_missing(color):
                self._log(logging.DEBUG, f"the board has no colour {color!r}")
            color = self.data.get("color")
        text = Text(self._pages[page], color, align=self.data.get("align"))
        if self._looping or text == self._display.screen.live.get(slot):
            return
        change = _Change(self, cause)
        if change.lines.count(self) > LOOP_CHANGES:
            _LOGGER.warning(
                "The live line on %s of %s keeps changing itself, and is stopped. Change its "
                "template so that it does not read that line",
                f"{slot.kind} {slot.number}",
                self._entry.title,
            )
            self._looping, text, change = True, Text(self._placeholder), _Change(self, None)
        self.context = change
        self._display.set_live(slot, text)
