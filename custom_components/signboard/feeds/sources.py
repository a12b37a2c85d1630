"""Values that keep themselves up to date: an entity's state, a template's result, and the time."""

import logging
import math
import re
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from datetime import datetime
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

from ..content.reading import MAX_TEXT
from .states import async_describe, date_format

_LOGGER = logging.getLogger(__name__)

# Any other value is taken to be a strftime format.
CLOCKS = {
    "time": "%H:%M",
    "time_with_seconds": "%H:%M:%S",
    "time_12_hours": "%-I:%M %p",
    "date": "{date}",
    "date_and_time": "{date} %H:%M",
}

# Is given the context of what caused a change, and whether that was only a second passing.
type OnChange = Callable[[Context | None, bool], None]


class Source(ABC):
    """`lines` holds the value, or is empty while there is none."""

    def __init__(self, hass: HomeAssistant, on_change: OnChange) -> None:
        self.lines: list[str] = []
        self._hass = hass
        self._on_change = on_change
        self._followed: frozenset[str] = frozenset()
        self._unfollow: Callable[[], None] = lambda: None
        self._cancel_tick: Callable[[], None] = lambda: None

    @abstractmethod
    def read(self) -> None:
        """Work the value out again, without telling anyone."""

    def stop(self) -> None:
        """Stop following."""
        self._unfollow()
        self._cancel_tick()

    @callback
    def _changed(self, event: Event[Any] | None = None, *_: object) -> None:
        self.read()
        self._on_change(event.context if event else None, False)

    def _follow(self, entity_ids: frozenset[str]) -> None:
        if entity_ids != self._followed:
            self._unfollow()
            self._followed = entity_ids
            self._unfollow = async_track_state_change_event(self._hass, entity_ids, self._changed)

    def _tick_in(self, seconds: float | None) -> None:
        self._cancel_tick()
        if seconds is not None:
            self._cancel_tick = async_call_later(self._hass, seconds + 0.005, self._tick)

    @callback
    def _tick(self, _now: datetime) -> None:
        self.read()
        self._on_change(None, dt_util.now().second != 0)


class EntitySource(Source):
    """An entity's state, as a dashboard shows it. A timer counts down."""

    def __init__(self, hass: HomeAssistant, entity_id: str, on_change: OnChange) -> None:
        super().__init__(hass, on_change)
        self._entity_id = entity_id
        self._follow(frozenset([entity_id]))

    def read(self) -> None:
        state = self._hass.states.get(self._entity_id)
        if state and state.domain == "timer":
            self.lines = self._time_left(state)
        else:
            text = async_describe(self._hass, self._entity_id)
            self.lines = [] if text == STATE_UNKNOWN else [text]

    def _time_left(self, timer: State) -> list[str]:
        """Return what a running or paused timer has left. An idle one has no value."""
        end = dt_util.parse_datetime(timer.attributes.get("finishes_at") or "")
        if timer.state == "active" and end:
            left = max(end.timestamp() - time.time(), 0)
            self._tick_in(left % 1 if left else None)
        else:
            self._tick_in(None)
            paused = dt_util.parse_duration(timer.attributes.get("remaining") or "")
            if timer.state != "paused" or not paused:
                return []
            left = paused.total_seconds()
        minutes, second = divmod(math.ceil(left), 60)
        hours, minute = divmod(minutes, 60)
        return [f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"]


class ClockSource(Source):
    """The time or the date."""

    def __init__(self, hass: HomeAssistant, clock: str, on_change: OnChange) -> None:
        super().__init__(hass, on_change)
        self._format = CLOCKS.get(clock, clock)

    def read(self) -> None:
        now = dt_util.now()
        self.lines = [now.strftime(self._format.replace("{date}", date_format(self._hass)))]
        step = 1 if re.search("%-?[STXcrs]", self._format) else 60
        self._tick_in(step - now.timestamp() % step)


class TemplateSource(Source):
    """The lines of a template's result."""

    def __init__(self, hass: HomeAssistant, template: str, on_change: OnChange) -> None:
        super().__init__(hass, on_change)
        self._template = Template(template, hass)
        tracked = [] if self._template.is_static else [TrackTemplate(self._template, None)]
        self._tracker = async_track_template_result(hass, tracked, self._changed, log_fn=self._log)

    def stop(self) -> None:
        super().stop()
        self._tracker.async_remove()

    @staticmethod
    def _log(_level: int, message: str) -> None:
        # An unavailable source makes most templates fail. That is what the placeholder is for.
        _LOGGER.debug("A template has no value: %s", message)

    def read(self) -> None:
        info = self._template.async_render_to_info(parse_result=False, log_fn=self._log)
        # An entity can go away without the result changing, and the tracker would not tell.
        self._follow(frozenset(info.entities))
        states = map(self._hass.states.get, info.entities)
        gone = any(it is None or it.state in (STATE_UNAVAILABLE, STATE_UNKNOWN) for it in states)
        # `int(0)` would show 0 for a sensor that is away. A template that asks may decide itself.
        if info.exception or (gone and "has_value" not in self._template.template):
            self.lines = []
        else:
            self.lines = [
                line.strip() for line in str(info.result())[:MAX_TEXT].strip().splitlines()
            ] or [""]
