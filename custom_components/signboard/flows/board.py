"""The last step of adding a board: its name and settings. The other steps build on this."""

from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigFlowResult
from homeassistant.const import CONF_NAME
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector

from ..boards.family import Family
from ..const import CONF_FAMILY, CONF_INTERNAL_CODE
from ..errors import InvalidInput, SignboardError, Unreadable
from ..families import FAMILIES
from ..link.endpoint import DialIn, Endpoint
from ..runtime.entry import (
    async_entries_on,
    endpoint_data,
    endpoint_of,
    family_of,
    get_registry,
    identity_of,
)
from ..runtime.translating import placeholders
from . import checks, forms
from .checks import WIRED
from .welcome import Welcome
from .wording import async_common_texts, help_for, port_warning

TEST = "test"


class BoardStep(Welcome):
    """What the dialog has learnt so far, and the step that ends it."""

    _family: Family
    _typed: dict[str, Any]

    def __init__(self) -> None:
        self._endpoint: Endpoint | None = None
        self._facts: Mapping[str, Any] = {}
        self._entry: ConfigEntry | None = None  # the one that is being reconfigured
        self._others: list[ConfigEntry] = []  # on the same port
        self._error: SignboardError | None = None

    def _form(
        self,
        step_id: str,
        fields: dict[Any, Any],
        shown: Mapping[str, Any] | None,
        **more: str,
    ) -> ConfigFlowResult:
        """Show a form, with the error that is waiting to be shown, if there is one."""
        error, self._error = self._error, None
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(vol.Schema(fields), shown),
            errors={"base": error.key} if error else None,
            description_placeholders=more | placeholders(self.hass, error),
        )

    def _own_families(self) -> list[Family]:
        """Return the framings that the board is known to speak, or all for a new one."""
        if self._entry is None:
            return list(WIRED.values())
        family = family_of(self._entry)
        return [family, *(FAMILIES[key] for key in family.detection.siblings)]

    def _usual_title(self) -> str:
        return self._entry.title if self._entry else self._free_name(self._family.usual_name)

    async def _async_use(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        besides = self._entry.entry_id if self._entry else None
        self._others = await async_entries_on(self.hass, endpoint, besides)

    def _port_released(self) -> AbstractAsyncContextManager[None]:
        assert self._endpoint is not None
        return checks.async_port_released(self.hass, self._entry, self._endpoint)

    async def async_step_board(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the name, and for what the board cannot tell."""
        family, entry = self._family, self._entry
        if user_input and user_input.get(CONF_FAMILY, family.key) != family.key:
            self._family, self._facts = FAMILIES[user_input[CONF_FAMILY]], {}
            return await self.async_step_board()
        if not family.has_addresses:
            self._check_free((family.key, 0))
        asked = family.settings.asked("question")
        if isinstance(self._endpoint, DialIn):
            del asked["write_only"]
        if user_input and CONF_NAME in user_input:
            try:
                return await self._async_finish(user_input, forms.read_answers(asked, user_input))
            except Unreadable:
                self._typed = user_input
                return await self.async_step_unreadable()
            except SignboardError as error:
                self._error = error
        else:
            user_input = None
        known = family.settings.load(
            {**entry.data, **entry.options}
            if entry and family in self._own_families()
            else self._facts
        )
        name = vol.Required(CONF_NAME, default=self._usual_title())
        fields = {name: selector.TextSelector(), **forms.setting_fields(asked, vars(known))}
        if family.test.visible:
            fields[vol.Required(TEST, default=False)] = selector.BooleanSelector()
        if not isinstance(self._endpoint, DialIn):
            fields[vol.Required(CONF_FAMILY, default=family.key)] = forms.pick(WIRED, "family")
        texts = await async_common_texts(self.hass)
        told = help_for(texts, family) | {"warning": port_warning(texts, family, self._others)}
        return self._form("board", fields, user_input, model=family.model, **told)

    async def async_step_unreadable(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say that the wiring works, and offer to go on without the answers."""
        return self.async_show_menu(step_id="unreadable", menu_options=["go_on", "board"])

    async def async_step_go_on(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Add the board as write only."""
        return await self.async_step_board(self._typed | {"write_only": True})

    async def _async_finish(
        self, typed: dict[str, Any], answers: dict[str, Any]
    ) -> ConfigFlowResult:
        assert self._endpoint is not None
        family, entry, endpoint = self._family, self._entry, self._endpoint
        title = typed[CONF_NAME].strip() or self._usual_title()
        data = {CONF_FAMILY: family.key} | endpoint_data(endpoint) | answers
        await self._async_check_free(data)
        if not isinstance(endpoint, DialIn):  # that card has shown itself already
            config, test = family.settings.load(data), typed.get(TEST, False)
            async with self._port_released():
                registry = get_registry(self.hass)
                await checks.async_check_board(registry, endpoint, family, config, test=test)
            await self._async_check_free(data)  # another dialog may have finished meanwhile
        if entry is None:
            return self.async_create_entry(title=title, data=data)
        options = {
            key: value
            for key, value in entry.options.items()
            if key not in data and family in self._own_families()
        }
        loaded = entry.state is ConfigEntryState.LOADED  # then it reloads itself
        update = self.async_update_and_abort if loaded else self.async_update_reload_and_abort
        return update(
            entry, title=title, data=data, options=options, unique_id=data.get(CONF_INTERNAL_CODE)
        )

    async def _async_check_free(self, data: Mapping[str, Any]) -> None:
        await self._async_use(endpoint_of(data))
        self._check_free(identity_of(data))

    def _check_free(self, identity: tuple[str, int | str]) -> None:
        for other in (it for it in self._others if identity_of(it.data) == identity):
            if not self._family.has_addresses:
                raise AbortFlow("already_configured", {"name": other.title})
            raise InvalidInput("address_in_use", address=identity[1])
