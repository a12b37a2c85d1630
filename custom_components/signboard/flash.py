"""The flash guard: an automation can neither repeat a write nor wear a board out."""

import logging
import time
from collections.abc import Callable
from datetime import datetime
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.storage import Store

from .boards.controls import Operation
from .const import DOMAIN
from .errors import InvalidInput, NotSent
from .link.turns import QUEUE_LIMIT, CallQueue

_LOGGER = logging.getLogger(__name__)

VERSION = 1
DAILY_LIMIT = 12
DAY = 86400
_SAVED = vol.Schema(
    {"total": int, "times": [vol.Coerce(float)], "values": {vol.Optional(str): str}}, required=True
)


class FlashGuard:
    """Counts one board's flash writes, in a file of their own, before they are sent."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.total = 0
        self._hass = hass
        self._entry = entry
        self._store = Store[dict[str, Any]](
            hass, VERSION, f"{DOMAIN}.{entry.entry_id}.flash", atomic_writes=True
        )
        self._times: list[float] = []
        self._values: dict[str, str] = {}
        self._calls = CallQueue(QUEUE_LIMIT)
        self._issue_id = f"flash_limit_{entry.entry_id}"
        self._cancel_timer: Callable[[], None] | None = None

    async def async_load(self) -> None:
        """Read the count."""
        try:
            if (saved := await self._store.async_load()) is not None:
                data = _SAVED(saved)
                self.total, self._times, self._values = data["total"], data["times"], data["values"]
        except vol.Invalid, LookupError, TypeError:
            _LOGGER.warning("The flash count of %s is damaged, and starts again", self._entry.title)

    async def async_remove(self) -> None:
        """Delete the count."""
        await self._store.async_remove()

    @property
    def recent(self) -> list[float]:
        """The times of the last 24 hours' writes."""
        return [at for at in self._times if at > time.time() - DAY]

    async def async_run(self, operation: Operation, *, by_user: bool) -> dict[str, Any] | None:
        """Carry out a write, skip it or refuse it."""
        async with self._calls.turn():
            return await self._write(operation, by_user=by_user)

    async def _write(self, operation: Operation, *, by_user: bool) -> dict[str, Any] | None:
        assert operation.flash is not None
        key, value = operation.flash.key, operation.flash.value
        if not by_user:
            if value is not None and self._values.get(key) == value:
                return None
            if len(self.recent) >= DAILY_LIMIT:
                self._raise_notice()
                raise InvalidInput("flash_limit", limit=DAILY_LIMIT)
        before = (self.total, self._times, self._values)
        self.total, self._times = self.total + 1, [*self.recent, time.time()]
        # Until the write has gone through, the value is unknown. After a raw one, all are.
        self._values = {it: known for it, known in self._values.items() if key not in (it, "*")}
        await self._save()
        try:
            result = await operation.run()
        except InvalidInput, NotSent:
            self.total, self._times, self._values = before
            await self._save()
            raise
        if value is not None:
            self._values[key] = value
            await self._save()
        return result

    async def _save(self) -> None:
        data = {"total": self.total, "times": self._times, "values": dict(self._values)}
        await self._store.async_save(data)

    def _raise_notice(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key="flash_limit",
            translation_placeholders={"name": self._entry.title, "limit": str(DAILY_LIMIT)},
        )
        free_in = self.recent[-DAILY_LIMIT] + DAY - time.time()
        self._cancel_timer = async_call_later(self._hass, free_in, self.async_drop_notice)

    @callback
    def async_drop_notice(self, _now: datetime | None = None) -> None:
        """Take the repair notice down."""
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
        ir.async_delete_issue(self._hass, DOMAIN, self._issue_id)
