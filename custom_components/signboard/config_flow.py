"""Adding a board, and changing how it is reached."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import AbstractAsyncContextManager, suppress
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    ConfigEntry,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_NAME, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector

from .boards.detect import Found, ask, detect
from .boards.families import DIALS_IN, FAMILIES, NEVER_ANSWERS
from .boards.family import Family
from .const import CONF_BAUDRATE, CONF_FAMILY, CONF_INTERNAL_CODE, DOMAIN, SUBENTRY_LIVE
from .entry import (
    async_entries_on,
    board_config,
    endpoint_data,
    endpoint_of,
    family_of,
    get_registry,
    identity_of,
)
from .errors import InvalidInput, SignboardError
from .flows import checks, forms
from .flows.options import SignboardOptionsFlow
from .flows.subentries import LiveFlow, SlotFlow
from .link.endpoint import PROTOCOLS, DialIn, Endpoint, parse_host
from .link.listener import Login

AUTO = "auto"
DIAL_IN_WAIT = 90
DEFAULT_LISTEN_PORT = 8900
EVERY_INTERFACE = "0.0.0.0"


class SignboardConfigFlow(ConfigFlow, domain=DOMAIN):
    """Asks where the board is, finds out which it is, and asks what it cannot tell."""

    VERSION = 1

    def __init__(self) -> None:
        self._endpoint: Endpoint | None = None
        self._family: Family = NEVER_ANSWERS
        self._facts: Mapping[str, Any] = {}
        self._entry: ConfigEntry | None = None
        self._others: list[ConfigEntry] = []
        self._detection: asyncio.Task[Found | None] | None = None
        self._listening: asyncio.Task[dict[str, Login]] | None = None
        self._listen_at: dict[str, Any] = {}
        self._error: SignboardError | None = None

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> SignboardOptionsFlow:
        """Return the options dialog."""
        return SignboardOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return what can be added to this board."""
        family = family_of(config_entry)
        live: dict[str, type[ConfigSubentryFlow]] = {SUBENTRY_LIVE: LiveFlow}
        return (live if "lines" in family.questions else {}) | dict.fromkeys(
            family.extra_slots, SlotFlow
        )

    def _form(
        self, step_id: str, fields: dict[Any, Any], shown: Mapping[str, Any] | None
    ) -> ConfigFlowResult:
        """Show a form, with the error that is waiting to be shown, if there is one."""
        error, self._error = self._error, None
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), shown),
            errors={"base": error.key} if error else None,
            description_placeholders={"model": self._family.model}
            | (error.placeholders if error else {}),
        )

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask how the board is connected."""
        links = ["serial", "network"]
        if self._entry is None or DIALS_IN.key in self._families():
            links.append("listen")
        return self.async_show_menu(
            step_id=self.source if self._entry else "user", menu_options=links
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same again. The entry, and so every entity, stays."""
        self._entry = self._get_reconfigure_entry()
        return await self.async_step_user()

    def _families(self) -> list[str]:
        if self._entry is None:
            return [AUTO, *FAMILIES]
        family = family_of(self._entry)
        return [family.key, *family.siblings]

    async def async_step_serial(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a serial port."""
        fields = {
            vol.Required(CONF_DEVICE): selector.SerialPortSelector(),
            vol.Required(CONF_BAUDRATE, default="9600"): forms.BAUDRATE,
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
        families = self._families()
        fields[vol.Required(CONF_FAMILY, default=families[0])] = forms.pick(families, "family")
        return self._form(step_id, fields, typed)

    async def _async_use(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        besides = self._entry.entry_id if self._entry else None
        self._others = await async_entries_on(self.hass, endpoint, besides)

    def _port_released(self) -> AbstractAsyncContextManager[None]:
        assert self._endpoint is not None
        return checks.async_port_released(self.hass, self._entry, self._endpoint)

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
                get_registry(self.hass), self._endpoint, taken, self.async_update_progress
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
        field = vol.Required(CONF_FAMILY, default=NEVER_ANSWERS.key)
        return self._form("not_found", {field: forms.pick(FAMILIES, "family")}, None)

    async def _async_chosen(self, key: str) -> ConfigFlowResult:
        """Go on with a family that the user has named. A card may tell its size."""
        assert self._endpoint is not None
        self._family = family = FAMILIES[key]
        if family.tells_size and self._entry is None:
            with suppress(SignboardError):  # the next step says what is wrong
                async with get_registry(self.hass).borrow(self._endpoint) as bus:
                    self._facts = (
                        await ask(bus, family, board_config(family.questions), hurry=True) or {}
                    )
        return await self.async_step_board()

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
            self._listen_at[CONF_HOST] = host = parse_host(self._listen_at[CONF_HOST])[1]
            port = self._listen_at[CONF_PORT]
            async with get_registry(self.hass).listen(host, port) as listener:
                own = endpoint_of(self._entry.data) if self._entry else None
                if isinstance(own, DialIn) and own.port == port:
                    # Its own card, or one that has taken its place.
                    return listener.take_strangers() | {own.code: Login(own.code, {}, b"")}
                async with asyncio.timeout(DIAL_IN_WAIT):
                    return await listener.next_strangers()
        except TimeoutError:
            self._error = InvalidInput("no_card", seconds=DIAL_IN_WAIT)
        except SignboardError as error:
            self._error = error
        return {}

    async def async_step_card(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Have the user confirm the card's internal code."""
        assert self._listening is not None
        cards = self._listening.result()
        if user_input and (code := user_input.get(CONF_INTERNAL_CODE)):
            await self._async_use(
                DialIn(self._listen_at[CONF_HOST], self._listen_at[CONF_PORT], code)
            )
            self._family, self._facts = DIALS_IN, cards[code].facts
            return await self.async_step_board()
        field = vol.Required(CONF_INTERNAL_CODE, default=next(reversed(cards)))
        return self._form("card", {field: forms.pick(cards)}, None)

    async def async_step_board(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name, and for what the board cannot tell."""
        family, entry = self._family, self._entry
        if not family.addresses and any(family_of(other) is family for other in self._others):
            return self.async_abort(reason="already_configured")
        if user_input and CONF_NAME in user_input:
            try:
                return await self._async_finish(user_input)
            except SignboardError as error:
                self._error = error
        else:
            user_input = None
        known = {**entry.data, **entry.options} if entry else self._facts
        defaults = {key: known.get(key, default) for key, default in family.questions.items()}
        if isinstance(self._endpoint, DialIn):
            del defaults["write_only"]
        if not family.baudrates:
            defaults["test"] = False
        name = vol.Required(CONF_NAME, default=entry.title if entry else family.usual_name)
        fields = {name: selector.TextSelector(), **forms.family_fields(family, defaults)}
        return self._form("board", fields, user_input)

    async def _async_finish(self, typed: Mapping[str, Any]) -> ConfigFlowResult:
        assert self._endpoint is not None
        family, entry, endpoint = self._family, self._entry, self._endpoint
        answers = forms.parse_answers(family, typed)
        title, blink = (
            answers.pop(CONF_NAME).strip() or family.usual_name,
            answers.pop("test", False),
        )
        data = {CONF_FAMILY: family.key} | endpoint_data(endpoint) | answers
        await self._async_check_free(data)
        if not isinstance(endpoint, DialIn):  # that card has shown itself already
            async with self._port_released():
                registry = get_registry(self.hass)
                await checks.async_check_board(
                    registry, endpoint, family, board_config(data), blink=blink
                )
            await self._async_check_free(data)  # another dialog may have finished meanwhile
        if entry is None:
            return self.async_create_entry(title=title, data=data)
        options = {key: value for key, value in entry.options.items() if key not in data}
        loaded = entry.state is ConfigEntryState.LOADED  # then it reloads itself
        update = self.async_update_and_abort if loaded else self.async_update_reload_and_abort
        return update(entry, title=title, data=data, options=options)

    async def _async_check_free(self, data: Mapping[str, Any]) -> None:
        await self._async_use(endpoint_of(data))
        if identity_of(data) in (identity_of(other.data) for other in self._others):
            if not self._family.addresses:
                raise AbortFlow("already_configured")
            raise InvalidInput("address_in_use", address=identity_of(data)[1])
