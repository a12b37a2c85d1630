"""An entity's recorded values, for a drawing's plots."""

import asyncio
from contextlib import suppress
from datetime import datetime
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.recorder import get_instance

from ..render.odl_limits import LARGEST_VALUE

MAX_POINTS = 1000  # of each plotted entity; the others are passed over evenly
HISTORY_TIMEOUT = 30


class History:
    """What the renderer asks of the recorder."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self.values: list[float] = []  # all that it has given so far

    async def get_history(
        self, entity_ids: list[str], start: datetime, end: datetime
    ) -> dict[str, list[dict[str, Any]]]:
        """Return the states of each entity, with their times."""
        async with asyncio.timeout(HISTORY_TIMEOUT):
            run = get_instance(self._hass).async_add_executor_job
            return {it: await run(self._read, it, start, end) for it in entity_ids}

    def _read(self, entity_id: str, start: datetime, end: datetime) -> list[dict[str, Any]]:
        from homeassistant.components.recorder import history  # loaded, since it is running

        found = history.state_changes_during_period(
            self._hass, start, end, entity_id, no_attributes=True
        ).get(entity_id, [])
        points = [(it.state, max(it.last_changed, start)) for it in found]
        points = points[:: len(points) // MAX_POINTS + 1]
        if now := self._hass.states.get(entity_id):  # so that the line reaches the right edge
            points.append((now.state, end))
        return [{"state": self._plottable(it), "last_changed": at.isoformat()} for it, at in points]

    def _plottable(self, state: str) -> str:
        with suppress(ValueError):
            if abs(float(state)) <= LARGEST_VALUE:
                self.values.append(float(state))
                return state
        return "unknown"
