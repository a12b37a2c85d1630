"""An integration that times Home Assistant's event loop from the inside."""

import asyncio
import gc
import re
import time
from pathlib import Path

from homeassistant.core import HomeAssistant, ServiceCall, ServiceResponse, SupportsResponse
from homeassistant.helpers.typing import ConfigType

TICK = 0.002
QUIET_SECONDS = 0.03
LONGEST_WAIT = 20


def _megabytes(field: str) -> float:
    found = re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) * 1024 / 1e6


def _start_peak() -> float:
    """Have Linux forget the peak of the memory so far, and return what is in use."""
    Path("/proc/self/clear_refs").write_text("5")
    return _megabytes("VmRSS")


class _Stopwatch:
    """Finds the longest gap between two ticks, by the clock and in the loop's processor time."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._last = self._longest = (0.0, 0.0)
        self._memory: float | None = None

    def _tick(self) -> None:
        (clock, work), self._last = self._last, (time.perf_counter(), time.thread_time())
        self._longest = (
            max(self._longest[0], self._last[0] - clock - TICK),
            max(self._longest[1], self._last[1] - work),
        )
        self._hass.loop.call_later(TICK, self._tick)

    async def lap(self, _call: ServiceCall) -> ServiceResponse:
        """Wait until the work has ended, and return the worst since the last lap."""
        if self._memory is None:
            gc.collect()
            gc.freeze()  # what start-up has left is no door's garbage
            self._tick()
        for _ in range(int(LONGEST_WAIT / QUIET_SECONDS)):
            before = time.process_time()
            await asyncio.sleep(QUIET_SECONDS)
            if time.process_time() - before < QUIET_SECONDS / 3:
                break
        peak = await self._hass.async_add_executor_job(_megabytes, "VmHWM")
        (stall, work), grown = self._longest, peak - (self._memory or peak)
        self._memory = await self._hass.async_add_executor_job(_start_peak)
        self._longest = (0.0, 0.0)
        return {"stall": 1000 * stall, "work": 1000 * work, "megabytes": max(grown, 0)}


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Offer the action `lap`."""
    lap = _Stopwatch(hass).lap
    hass.services.async_register("stopwatch", "lap", lap, supports_response=SupportsResponse.ONLY)
    return True
