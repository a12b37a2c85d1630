"""Live lines: a line or field that follows an entity or a template, with no automation."""

import logging
from collections.abc import Callable, Mapping
from contextlib import AsyncExitStack
from datetime import timedelta
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.event import (
    TrackTemplate,
    async_track_state_change_event,
    async_track_template_result,
    async_track_time_interval,
)
from homeassistant.helpers.template import Template

from .boards.content import Text
from .const import CONF_SLOT, MAX_TEXT, SUBENTRY_LIVE
from .screen.display import Display
from .screen.fitting import as_text, is_missing

_LOGGER = logging.getLogger(__name__)

DEFAULT_INTERVAL = 5


@callback
def async_bind_live_lines(
    hass: HomeAssistant, entry: ConfigEntry, display: Display, stack: AsyncExitStack
) -> None:
    """Start an entry's live lines. They end with the stack."""
    for subentry in entry.subentries.values():
        if (
            subentry.subentry_type == SUBENTRY_LIVE
            and subentry.data[CONF_SLOT] in display.sign.slots
        ):
            stack.callback(LiveLine(hass, subentry.data, display).async_stop)


class LiveLine:
    """Each line of the template's result is shown in turn, in the colour on that line."""

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any], display: Display) -> None:
        self._hass = hass
        self._data = data
        self._display = display
        self._placeholder = display.sign.config.placeholder
        source = f"{{{{ states({data.get(CONF_ENTITY_ID)!r}, rounded=True, with_unit=True) }}}}"
        self._text = Template(data.get("template") or source, hass)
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
        self._tracker = async_track_template_result(hass, templates, self._render, log_fn=self._log)
        self._tracker.async_refresh()
        self._render()

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._tracker.async_remove()
        self._unwatch()
        if self._stop_turning:
            self._stop_turning()

    def _log(self, _level: int, message: str) -> None:
        # An unavailable source makes most templates fail. That is what the placeholder is for.
        _LOGGER.debug("Live %s: %s", self._data[CONF_SLOT], message)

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
    def _render(self, *_: object) -> None:
        pages, sources = self._evaluate(self._text)
        self._colors, more = self._evaluate(self._color)
        self._pages = [as_text(page, self._placeholder) for page in pages or [STATE_UNKNOWN]]
        # A source can go away without the result changing, and the tracker would not tell.
        if (sources := sources | more) != self._sources:
            self._unwatch()
            self._sources = sources
            self._unwatch = async_track_state_change_event(self._hass, sources, self._render)
        if len(self._pages) > 1 and self._stop_turning is None:
            interval = timedelta(seconds=self._data.get("interval", DEFAULT_INTERVAL))
            self._stop_turning = async_track_time_interval(self._hass, self._turn_page, interval)
        self._show()

    @callback
    def _turn_page(self, _now: object) -> None:
        self._turn += 1
        self._show()

    def _show(self) -> None:
        slot, page = self._data[CONF_SLOT], self._turn % len(self._pages)
        color = self._colors[page % len(self._colors)].lower() if self._colors else None
        if color not in self._display.sign.slots[slot].styles["color"]:
            if color and not is_missing(color):
                self._log(logging.DEBUG, f"the board has no colour {color!r}")
            color = self._data.get("color")
        text = Text(self._pages[page], color, align=self._data.get("align"))
        self._display.set_live(slot, text)
