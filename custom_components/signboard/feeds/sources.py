"""Values that keep themselves up to date: an entity's state, a template's result, and the time."""

import logging
import re
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Context, Event, HomeAssistant, State, callback
from homeassistant.helpers.event import (
    TrackTemplate,
    async_call_later,
    async_track_state_change_event,
    async_track_template_result,
)
from homeassistant.helpers.template import Template
from homeassistant.util import dt as dt_util

from ..content.dates import date_format, strftime
from ..content.reading import MAX_TEXT, as_lines, is_missing
from ..content.rendered import as_meant, list_items
from .states import async_describe, async_describe_attribute, time_span
from .templates import written_in

_LOGGER = logging.getLogger(__name__)

_GAP = "\ufffc"  # marks where a value is missing
# Any other value is taken to be a strftime format.
CLOCKS = {
    "time": "%H:%M",
    "time_with_seconds": "%H:%M:%S",
    "time_12_hours": "%-I:%M %p",
    "date": "{date}",
    "date_and_time": "{date} %H:%M",
}

# Is given the context of what caused a change, and whether that was only time passing.
type OnChange = Callable[[Context | None, bool], None]


class Source(ABC):
    """`lines` holds the value, or is empty while it is missing."""

    def __init__(self, hass: HomeAssistant, on_change: OnChange) -> None:
        self.lines: list[str] = []
        self.is_restless = False  # changes each second
        self._hass = hass
        self._on_change = on_change
        self._followed: frozenset[str] = frozenset()
        self._unfollow: Callable[[], None] = lambda: None
        self._cancel_tick: Callable[[], None] = lambda: None
        self._heard: Event[Any] | None = None

    @abstractmethod
    def _value(self) -> object:
        """Return the value as it is now, or None."""

    def read(self) -> None:
        """Work the value out again, without telling anyone."""
        self._cancel_tick()
        self.is_restless = False
        value = self._value()
        self.lines = [] if is_missing(value) else [it.strip() for it in as_lines(value, _GAP)]
        if _GAP in self.lines:
            self.lines = []

    def stop(self) -> None:
        """Stop following."""
        self._unfollow()
        self._cancel_tick()

    @callback
    def _changed(self, event: Event[Any] | None = None, *_: object) -> None:
        if event is not None and event is self._heard:
            return  # a template hears of it from its tracker too
        self._heard = event
        self.read()
        self._on_change(event.context if event else None, event is None)

    def _follow(self, entity_ids: frozenset[str]) -> None:
        if entity_ids != self._followed:
            self._unfollow()
            self._followed = entity_ids
            self._unfollow = async_track_state_change_event(self._hass, entity_ids, self._changed)

    def _tick_in(self, seconds: float, *, restless: bool) -> None:
        self.is_restless = restless
        tick = callback(lambda _: self._changed())
        self._cancel_tick = async_call_later(self._hass, seconds + 0.005, tick)


class EntitySource(Source):
    """An entity's state or attribute, as a dashboard shows it. A timer counts down."""

    def __init__(
        self, hass: HomeAssistant, entity_id: str, attribute: str | None, on_change: OnChange
    ) -> None:
        super().__init__(hass, on_change)
        self._entity_id, self._attribute = entity_id, attribute
        self._follow(frozenset([entity_id]))

    def _value(self) -> str | None:
        state = self._hass.states.get(self._entity_id)
        if state is None or state.state == STATE_UNAVAILABLE:
            return None
        if self._attribute:
            return async_describe_attribute(self._hass, state, self._attribute)
        if state.domain == "timer":
            return self._time_left(state)
        return None if is_missing(state.state) else async_describe(self._hass, state)

    def _time_left(self, timer: State) -> str | None:
        """Return what a running or paused timer has left. An idle one has no value."""
        end = dt_util.parse_datetime(timer.attributes.get("finishes_at") or "")
        if timer.state == "active" and end:
            if left := max(end.timestamp() - time.time(), 0):
                self._tick_in(left % 1, restless=True)
            return time_span(left)
        paused = dt_util.parse_duration(timer.attributes.get("remaining") or "")
        return time_span(paused.total_seconds()) if timer.state == "paused" and paused else None


class ClockSource(Source):
    """The time or the date."""

    def __init__(self, hass: HomeAssistant, clock: str, on_change: OnChange) -> None:
        super().__init__(hass, on_change)
        self._format = CLOCKS.get(clock, clock)

    def _value(self) -> str:
        now, language = dt_util.now(), self._hass.config.language
        step = 1 if re.search("%-?[STXcrs]", self._format) else 60
        self._tick_in(step - now.timestamp() % step, restless=step == 1)
        return strftime(now, self._format.replace("{date}", date_format(language)), language)


class TemplateSource(Source):
    """A template's result. Plain text is a template too."""

    def __init__(self, hass: HomeAssistant, template: str, on_change: OnChange) -> None:
        super().__init__(hass, on_change)
        self._template = Template(template, hass)
        # Home Assistant strips these, and here they leave the sign's first lines free.
        self._above = "\n" * template[: len(template) - len(template.lstrip())].count("\n")
        self._tracker = None
        if not self._template.is_static:
            tracked = [TrackTemplate(self._template, None)]
            self._tracker = async_track_template_result(
                hass, tracked, self._changed, log_fn=self._log
            )

    def stop(self) -> None:
        super().stop()
        if self._tracker:
            self._tracker.async_remove()

    @staticmethod
    def _log(_level: int, message: str) -> None:
        # An unavailable source makes most templates fail. That is what the placeholder is for.
        _LOGGER.debug("A template has no value: %s", message)

    def _value(self) -> object:
        source = self._template.template
        if self._template.is_static:
            return self._above + source
        info = self._template.async_render_to_info(parse_result=False, log_fn=self._log)
        # An entity can go away without the result changing, and the tracker would not tell.
        self._follow(frozenset(info.entities))
        states = list(map(self._hass.states.get, info.entities))
        gone = any(it is None or it.state in (STATE_UNAVAILABLE, STATE_UNKNOWN) for it in states)
        # `int(0)` would show 0 for a sensor that is away. A template that asks may decide itself.
        if info.exception or (gone and "has_value" not in source):
            return None
        return self._as_text(str(info.result())[:MAX_TEXT], states)

    def _as_text(self, text: str, states: list[State | None]) -> object:
        source = self._template.template
        is_written = written_in(
            lambda: [source, *((it.state, it.attributes) for it in states if it)]
        )
        if (items := None if is_written("[") else list_items(text)) is not None:
            return items or None
        text = as_meant(text, _GAP, is_written)
        return None if _GAP in text else self._above + text


class ColorSource(TemplateSource):
    """A template that yields a color on each line. Here a list is one color."""

    def _as_text(self, text: str, states: list[State | None]) -> object:
        return text
