"""Commands that happen once: who may give them, and what each costs the board's flash."""

import asyncio
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant

from ..boards.actions import Neighbours, Operation
from ..boards.board import Board, Topic
from ..boards.controls import Control
from ..const import EVENT_RELAY_PULSED
from ..errors import InvalidInput, NotSent
from ..runtime.entry import async_entries_on, endpoint_of, identity_of
from ..screen.display import Display
from .callers import async_get_user
from .flash import FlashGuard
from .reach import async_get_reach


class Commands:
    """Pulses one board's relays, sets its controls, and carries out its operations."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, board: Board, device_id: str
    ) -> None:
        self.flash = FlashGuard(hass, entry)
        self.reach = async_get_reach(hass)
        self.display: Display | None = None  # a sign's, once its screen has been loaded
        self._hass, self._entry, self._board, self._device_id = hass, entry, board, device_id

    def check_online(self) -> None:
        """Refuse to send what cannot wait to a board that is known to be away."""
        if self._board.online is False:
            raise NotSent("offline")

    async def async_pulse(self, relay: int, seconds: float | None, context: Context | None) -> None:
        """Pulse a relay, by default for the time in the options, and announce it."""
        assert self._board.relays is not None
        self.check_online()
        asked = self._board.config.pulse_duration if seconds is None else seconds
        duration = await self._board.relays.pulse(relay, asked)
        data = {"device_id": self._device_id, "relay": relay, "duration": duration}
        self._hass.bus.async_fire(EVENT_RELAY_PULSED, data, context=context)

    async def async_set_control(
        self, control: Control, value: Any, context: Context | None
    ) -> None:
        """Set or press a control."""
        control.check(value)
        if control.held and self.display:
            await self.display.hold(control, value)
        else:
            await self.async_execute(self._board.plan_control(control.key, value), context)

    async def async_execute(
        self, operation: Operation, context: Context | None
    ) -> dict[str, Any] | None:
        """Carry out an operation, if whoever asks for it may."""
        if not operation.admin:
            self.check_online()
            return await self._async_run(operation, (), context)
        user = await async_get_user(self._hass, context)
        if not (user and user.is_admin):
            raise InvalidInput("admin_required")
        return await self.async_execute_as_admin(operation, context)

    async def async_execute_as_admin(
        self, operation: Operation, context: Context | None = None
    ) -> dict[str, Any] | None:
        """Carry out an operation that an administrator has asked for, or confirmed in a dialog."""
        others = await async_entries_on(
            self._hass, endpoint_of(self._entry.data), self._entry.entry_id
        )
        neighbours = [identity_of(other.data) for other in others]
        # If the caller gives up, the entry still has to follow a card that has moved.
        return await asyncio.shield(self._async_run(operation, neighbours, context))

    async def _async_run(
        self, operation: Operation, neighbours: Neighbours, context: Context | None
    ) -> dict[str, Any] | None:
        if operation.flash is None:
            outcome = await operation.run(neighbours)
        else:
            try:
                by_user = operation.admin or bool(context and context.user_id)
                outcome = await self.flash.async_run(operation, neighbours, context, by_user)
            finally:
                self._board.on_change(Topic.FLASH)
                self._board.on_change(Topic.SETTINGS)
                if self.display:
                    self.display.painter.wake()
        if outcome and outcome.changes:
            data = {**self._entry.data, **outcome.changes}
            self._hass.config_entries.async_update_entry(self._entry, data=data)
        return outcome.answer if outcome else None
