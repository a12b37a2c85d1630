"""The steps for a serial port or a network address, and for finding out which board is there."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.helpers import selector

from ..boards.settings import BAUDRATE
from ..const import CONF_BAUDRATE, CONF_FAMILY
from ..errors import SignboardError
from ..families import FAMILIES, Found, ask, detect
from ..link.endpoint import PROTOCOLS, Endpoint
from ..runtime.entry import get_registry, identity_of
from . import checks, forms
from .board import BoardStep

AUTO = "auto"


class LinkSteps(BoardStep):
    """Asks where the board is."""

    _detection: asyncio.Task[Found | None] | None = None

    async def async_step_serial(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a serial port."""
        fields = {
            vol.Required(CONF_DEVICE): selector.SerialPortSelector(),
            vol.Required(CONF_BAUDRATE, default="9600"): forms.selector_for(
                CONF_BAUDRATE, BAUDRATE
            ),
        }
        return await self._async_link_step("serial", fields, checks.serial_endpoint, user_input)

    async def async_step_network(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for a card or a gateway on the network."""
        fields = {
            vol.Required(CONF_HOST): selector.TextSelector(),
            vol.Optional(CONF_PORT): forms.PORT,
            vol.Required(CONF_PROTOCOL, default=PROTOCOLS[0]): forms.pick(PROTOCOLS, "protocol"),
        }
        return await self._async_link_step("network", fields, checks.network_endpoint, user_input)

    async def _async_link_step(
        self,
        step_id: str,
        fields: dict[Any, Any],
        read: Callable[[Mapping[str, Any]], Endpoint],
        typed: dict[str, Any] | None,
    ) -> ConfigFlowResult:
        if typed is not None:
            try:
                await self._async_use(endpoint := read(typed))
                async with self._port_released():
                    await checks.async_check_port(get_registry(self.hass), endpoint, self._others)
            except SignboardError as error:
                self._error = error
            else:
                if typed[CONF_FAMILY] == AUTO:
                    return await self.async_step_detect()
                return await self._async_chosen(typed[CONF_FAMILY])
        elif self._entry:
            typed = dict(self._entry.data)
            typed[CONF_BAUDRATE] = str(typed.get(CONF_BAUDRATE, 9600))
        families = [AUTO] * (self._entry is None) + [it.key for it in self._families()]
        fields[vol.Required(CONF_FAMILY, default=families[0])] = forms.pick(families, "family")
        return self._form(step_id, fields, typed)

    async def async_step_detect(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Find the family, and the baud rate."""
        if self._detection is None:
            self._detection = self.hass.async_create_task(self._async_detect(), eager_start=False)
        if not self._detection.done():
            return self.async_show_progress(
                step_id="detect", progress_action="detect", progress_task=self._detection
            )
        if found := self._detection.result():
            self._endpoint, self._family, self._facts = found.endpoint, found.family, found.facts
        return self.async_show_progress_done(next_step_id="board" if found else "not_found")

    async def _async_detect(self) -> Found | None:
        assert self._endpoint is not None
        taken = [identity_of(other.data) for other in self._others]
        try:
            return await detect(
                FAMILIES.values(),
                get_registry(self.hass),
                self._endpoint,
                taken,
                self.async_update_progress,
            )
        except SignboardError as error:
            self._error = error
            return None

    async def async_step_not_found(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what to check, and offer the family that never answers."""
        if user_input and CONF_FAMILY in user_input and user_input[CONF_FAMILY] != AUTO:
            return await self._async_chosen(user_input[CONF_FAMILY])
        silent = next(key for key, family in FAMILIES.items() if not family.baudrates)
        field = vol.Required(CONF_FAMILY, default=silent)
        return self._form("not_found", {field: forms.pick(FAMILIES, "family")}, None)

    async def _async_chosen(self, key: str) -> ConfigFlowResult:
        """Go on with a family that the user has named. A card may tell its size."""
        assert self._endpoint is not None
        self._family = family = FAMILIES[key]
        if family.tells_size and self._entry is None:
            with suppress(SignboardError):  # the next step says what is wrong
                async with get_registry(self.hass).borrow(self._endpoint) as bus:
                    self._facts = await ask(bus, family, family.settings(), hurry=True) or {}
        return await self.async_step_board()
