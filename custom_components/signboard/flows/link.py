"""The steps for a serial port, a network address or a camera, and for detecting the board."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.helpers import selector

from ..boards.settings import BAUDRATE
from ..const import CONF_BAUDRATE, CONF_CHANNEL, CONF_FAMILY
from ..errors import SignboardError
from ..families import FAMILIES, ask
from ..link.camera.protocol import CHANNELS
from ..link.endpoint import PROTOCOLS, Endpoint, Network, parse_host
from ..runtime.entry import get_registry
from . import checks, forms
from .board import BoardStep
from .search import NotFound, async_open_link, async_search

AUTO = "auto"


def _pointed_at(typed: Mapping[str, Any], place: Network) -> dict[str, Any]:
    """Change the network form's answers to another port of the host, which stays in its field."""
    answers = {**typed, CONF_PROTOCOL: place.protocol, CONF_PORT: place.port}
    if parse_host(typed[CONF_HOST])[2]:
        del answers[CONF_PORT]
        return answers | {CONF_HOST: str(place).partition("://")[2]}
    return answers | {CONF_HOST: place.host}


class LinkSteps(BoardStep):
    """Asks where the board is."""

    _detection: asyncio.Task[None] | None = None
    _step = "serial"  # the form to return to
    _shown: Mapping[str, Any] = {}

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

    async def async_step_camera(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a licence-plate camera, and the port that the board hangs on."""
        fields = {
            vol.Required(CONF_HOST): selector.TextSelector(),
            vol.Optional(CONF_PORT): forms.PORT,
            vol.Required(CONF_CHANNEL, default=CHANNELS[0]): forms.pick(CHANNELS, "channel"),
        }
        return await self._async_link_step("camera", fields, checks.camera_endpoint, user_input)

    async def _async_link_step(
        self,
        step_id: str,
        fields: dict[Any, Any],
        read: Callable[[Mapping[str, Any]], Endpoint],
        typed: dict[str, Any] | None,
    ) -> ConfigFlowResult:
        if typed is not None and self._error is None:
            self._step, self._shown = step_id, typed
            try:
                endpoint = read(typed)
                if typed[CONF_FAMILY] != AUTO:
                    endpoint = await async_open_link(self.hass, endpoint)
                await self._async_use(endpoint)
                checks.check_speed(endpoint, self._others)
                if typed[CONF_FAMILY] == AUTO:  # detection makes the one connection itself
                    return await self.async_step_detect()
                async with self._port_released():
                    await checks.async_check_port(get_registry(self.hass), endpoint)
            except SignboardError as error:
                self._error = error
            else:
                return await self._async_chosen(typed[CONF_FAMILY])
        elif self._entry and typed is None:
            self._shown = {
                **self._entry.data,
                CONF_BAUDRATE: str(self._entry.data.get(CONF_BAUDRATE, 9600)),
            }
        families = [AUTO] * (self._entry is None) + [
            key for key, it in checks.WIRED.items() if it.camera or step_id != "camera"
        ]
        fields[vol.Required(CONF_FAMILY, default=AUTO)] = forms.pick(families, "family")
        # What was typed stays, so that choosing a family is all that is left to do.
        for marker in fields:
            if isinstance(marker, vol.Required) and str(marker) in self._shown:
                marker.default = partial(self._shown.get, str(marker))
        return self._form(step_id, fields, self._shown)

    async def async_step_detect(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Find the family, and the baud rate or the protocol. Without one, return to the form."""
        if self._detection is None:
            self._detection = self.hass.async_create_task(self._async_detect(), eager_start=False)
        if not self._detection.done():
            return self.async_show_progress(
                step_id="detect", progress_action="detect", progress_task=self._detection
            )
        self._detection = None
        return self.async_show_progress_done(next_step_id=self._step if self._error else "board")

    async def _async_detect(self) -> None:
        assert self._endpoint is not None
        found = await async_search(self.hass, self._endpoint, self.async_update_progress)
        if isinstance(found, NotFound):
            self._error = found.error
            if found.open_at and found.open_at != self._endpoint:
                self._shown = _pointed_at(self._shown, found.open_at)
        else:
            await self._async_use(found.endpoint)
            self._family, self._facts = found.family, found.facts

    async def _async_chosen(self, key: str) -> ConfigFlowResult:
        """Go on with a family that the user has named. A card may tell its size."""
        assert self._endpoint is not None
        self._family = family = FAMILIES[key]
        if family.detection.tells_size and self._entry is None:
            with suppress(SignboardError):  # the next step says what is wrong
                async with get_registry(self.hass).borrow(self._endpoint) as bus:
                    self._facts = await ask(bus, family, family.settings(), hurry=True) or {}
        return await self.async_step_board()
