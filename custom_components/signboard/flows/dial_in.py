"""The steps for a card that connects to us."""

import asyncio
from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.helpers import selector

from ..const import CONF_INTERNAL_CODE
from ..errors import InvalidInput, SignboardError
from ..families import FAMILIES
from ..link.endpoint import DialIn, parse_host
from ..link.listener import Login
from ..runtime.entry import endpoint_of, get_registry
from . import forms
from .board import BoardStep

DIAL_IN_WAIT = 90
DEFAULT_LISTEN_PORT = 8900
EVERY_INTERFACE = "0.0.0.0"


class DialInSteps(BoardStep):
    """Listens for a card, and has the user confirm it."""

    _listening: asyncio.Task[dict[str, Login]] | None = None
    _listen_at: Mapping[str, Any] = {}

    _discovered: Mapping[str, Login] = {}

    async def async_step_integration_discovery(self, discovery_info: Any) -> ConfigFlowResult:
        """Offer a card that has dialled in to a listener that was running already."""
        endpoint, login = discovery_info
        self._async_abort_entries_match({CONF_INTERNAL_CODE: login.code})
        self.context["title_placeholders"] = {
            "name": f"{FAMILIES[login.family].model} {login.code}"
        }
        self._listen_at = {CONF_HOST: endpoint.host, CONF_PORT: endpoint.port}
        self._discovered = {login.code: login}
        return await self.async_step_card()

    async def async_step_listen(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the port that a card dials in to."""
        if user_input is not None and self._error is None:
            self._listen_at = user_input
            return await self.async_step_wait()
        fields = {
            vol.Required(CONF_PORT, default=DEFAULT_LISTEN_PORT): forms.PORT,
            vol.Required(CONF_HOST, default=EVERY_INTERFACE): selector.TextSelector(),
        }
        dialled_in = self._entry and CONF_INTERNAL_CODE in self._entry.data
        shown = self._entry.data if self._entry and dialled_in else None
        return self._form("listen", fields, self._listen_at or shown)

    async def async_step_wait(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Wait for a card that has not been added yet."""
        if self._listening is None:
            self._listening = self.hass.async_create_task(self._async_listen(), eager_start=False)
        if not self._listening.done():
            return self.async_show_progress(
                step_id="wait",
                progress_action="wait",
                description_placeholders={"port": str(self._listen_at[CONF_PORT])},
                progress_task=self._listening,
            )
        if not self._listening.result():
            self._listening = None
        return self.async_show_progress_done(next_step_id="card" if self._listening else "listen")

    async def _async_listen(self) -> dict[str, Login]:
        try:
            host, port = parse_host(self._listen_at[CONF_HOST])[1], self._listen_at[CONF_PORT]
            self._listen_at = {CONF_HOST: host, CONF_PORT: port}
            async with get_registry(self.hass).listen(host, port) as listener:
                own = endpoint_of(self._entry.data) if self._entry else None
                if isinstance(own, DialIn) and own.port == port:
                    # Its own card, or one that has taken its place.
                    return listener.take_strangers() | {
                        own.code: Login(self._own_families()[0].key, own.code, {}, b"")
                    }
                async with asyncio.timeout(DIAL_IN_WAIT):
                    return await listener.next_strangers()
        except TimeoutError:
            self._error = InvalidInput("no_card", seconds=DIAL_IN_WAIT)
        except SignboardError as error:
            self._error = error
        return {}

    async def async_step_card(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Have the user confirm the card's internal code."""
        cards = self._listening.result() if self._listening else self._discovered
        if user_input and (code := user_input.get(CONF_INTERNAL_CODE)):
            await self._async_use(
                DialIn(self._listen_at[CONF_HOST], self._listen_at[CONF_PORT], code)
            )
            if self._entry is None:  # so that adding it ends its discovery
                await self.async_set_unique_id(code, raise_on_progress=False)
            self._family, self._facts = FAMILIES[cards[code].family], cards[code].facts
            return await self.async_step_board()
        field = vol.Required(CONF_INTERNAL_CODE, default=list(cards)[-1])
        return self._form("card", {field: forms.pick(cards)}, None)
