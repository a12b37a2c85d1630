"""The flash guard: no caller can repeat a write or wear a board out."""

import logging
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.storage import Store

from ..boards.actions import Neighbours, Operation, Outcome
from ..const import DOMAIN
from ..errors import InvalidInput, NotSent
from ..link.turns import QUEUE_LIMIT, CallQueue
from ..runtime.notices import async_drop_notice, async_raise_notice
from .callers import async_name_caller

_LOGGER = logging.getLogger(__name__)

VERSION = 1
LIMIT_WITHOUT_USER = 12
LIMIT_IN_ALL = 60
DAY = 86400
FLASH_NOTICE = "flash_limit"
_SAVED = vol.Schema(
    {
        "total": int,
        "times": [vol.Coerce(float)],
        vol.Optional("user_times"): [vol.Coerce(float)],
        "values": {vol.Optional(str): str},
    },
    required=True,
)


@dataclass(frozen=True)
class _Count:
    """What is stored. Times are Unix times."""

    total: int = 0
    times: list[float] = field(default_factory=list)  # of writes with no user behind them
    user_times: list[float] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)  # what is known to be in flash


def _last_day(times: list[float]) -> list[float]:
    return [at for at in times if at > time.time() - DAY]


class FlashGuard:
    """Counts one board's flash writes, in a file of their own, before they are sent."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass = hass
        self._entry = entry
        self._store = Store[dict[str, Any]](
            hass, VERSION, f"{DOMAIN}.{entry.entry_id}.flash", atomic_writes=True
        )
        self._count = _Count()
        self._calls = CallQueue(QUEUE_LIMIT)
        self._cancel_timer: Callable[[], None] | None = None

    async def async_load(self) -> None:
        """Read the count."""
        try:
            if (saved := await self._store.async_load()) is not None:
                self._count = _Count(**_SAVED(saved))
        except vol.Invalid, LookupError, TypeError:
            _LOGGER.warning("The flash count of %s is damaged, and starts again", self._entry.title)

    async def async_remove(self) -> None:
        """Delete the count."""
        await self._store.async_remove()

    async def async_reset(self) -> None:
        """Forget the last 24 hours' writes. The total stays."""
        async with self._calls.turn():
            await self._save(replace(self._count, times=[], user_times=[]))

    @property
    def total(self) -> int:
        """All writes since the board was added."""
        return self._count.total

    @property
    def recent(self) -> list[float]:
        """The times of the last 24 hours' writes, oldest first."""
        return sorted(_last_day(self._count.times + self._count.user_times))

    async def async_run(
        self, operation: Operation, neighbours: Neighbours, context: Context | None, by_user: bool
    ) -> Outcome | None:
        """Carry out a write, skip it or refuse it."""
        async with self._calls.turn():
            return await self._write(operation, neighbours, context, by_user)

    async def _write(
        self, operation: Operation, neighbours: Neighbours, context: Context | None, by_user: bool
    ) -> Outcome | None:
        assert operation.flash is not None
        key, value, before = operation.flash.key, operation.flash.value, self._count
        if value is not None and before.values.get(key) == value and not operation.flash.force:
            return None
        times, user_times = _last_day(before.times), _last_day(before.user_times)
        writes = operation.flash.writes
        await self._check_limit(self.recent, writes, LIMIT_IN_ALL, context)
        if not by_user:
            await self._check_limit(times, writes, LIMIT_WITHOUT_USER, context)
        (user_times if by_user else times).extend([time.time()] * writes)
        # Until the write has gone through, the value is unknown. After a raw one, all are.
        values = {it: known for it, known in before.values.items() if key not in (it, "*")}
        await self._save(_Count(before.total + writes, times, user_times, values))
        try:
            result = await operation.run(neighbours)
        except InvalidInput, NotSent:
            await self._save(before)
            raise
        if value is not None:
            await self._save(replace(self._count, values=values | {key: value}))
        return result

    async def _save(self, count: _Count) -> None:
        self._count = count
        await self._store.async_save(asdict(count))

    async def _check_limit(
        self, times: list[float], writes: int, limit: int, context: Context | None
    ) -> None:
        if len(times) + writes <= limit:
            return
        caller = await async_name_caller(self._hass, context)
        async_raise_notice(
            self._hass, self._entry, FLASH_NOTICE, fixable=True, limit=str(limit), caller=caller
        )
        if self._cancel_timer:
            self._cancel_timer()
        free_in = times[len(times) + writes - limit - 1] + DAY - time.time()
        self._cancel_timer = async_call_later(self._hass, free_in, self.async_drop_notice)
        raise InvalidInput("flash_limit", limit=limit)

    @callback
    def async_drop_notice(self, _now: datetime | None = None) -> None:
        """Take the repair notice down."""
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
        async_drop_notice(self._hass, self._entry, FLASH_NOTICE)
