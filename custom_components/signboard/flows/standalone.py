"""The steps for a sign that hangs on no bus: one with a web server, or with no hardware."""

from collections.abc import Mapping
from functools import partialmethod
from ipaddress import ip_address
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry, ConfigEntryState, ConfigFlowResult
from homeassistant.const import CONF_HOST, CONF_MAC, CONF_NAME
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo

from ..boards.board import Host, Report
from ..boards.drawn import DrawnSettings
from ..boards.family import Family
from ..const import CONF_FAMILY, DOMAIN
from ..errors import InvalidInput, SignboardError
from ..families import FAMILIES
from ..link.endpoint import Nowhere, Web, parse_web
from ..link.web import WebLink
from ..runtime.entry import endpoint_data, endpoint_of
from . import forms
from .board import BoardStep

STANDALONE = {key: family for key, family in FAMILIES.items() if family.standalone}


class StandaloneSteps(BoardStep):
    """Each such family has one step, which is named after it."""

    _found: tuple[Web, Report]

    async def _async_standalone(
        self, user_input: dict[str, Any] | None = None, *, family: Family
    ) -> ConfigFlowResult:
        assert family.standalone is not None
        self._family = family
        step = self._async_ask_address if family.standalone.on_the_web else self._async_ask_size
        return await step(user_input)

    async def _async_ask_size(self, typed: dict[str, Any] | None) -> ConfigFlowResult:
        family, entry = self._family, self._entry
        asked = family.settings.asked("question")
        if typed is not None:
            answers = forms.read_answers(asked, typed)
            config = family.settings.load(answers)
            assert isinstance(config, DrawnSettings)
            if config.lines <= config.most_lines:
                return self._save(typed[CONF_NAME], Nowhere(), answers)
            self._error = InvalidInput(
                "lines_too_low", height=config.height, limit=config.most_lines
            )
        known = vars(family.settings.load(entry.data if entry else {}))
        name = vol.Required(CONF_NAME, default=self._usual_title())
        fields = {name: selector.TextSelector(), **forms.setting_fields(asked, known)}
        return self._form(family.key, fields, typed)

    async def _async_ask_address(self, typed: dict[str, Any] | None) -> ConfigFlowResult:
        entry = self._entry
        if typed is not None:
            try:
                report = await self._async_look(endpoint := parse_web(typed[CONF_HOST]))
            except SignboardError as error:
                self._error = error
            else:
                if entry is None:
                    await self._async_claim(report.facts[CONF_MAC], endpoint, is_typed=True)
                name = typed.get(CONF_NAME, "").strip() or self._name_for(report)
                return self._save(name, endpoint, report.facts)
        elif entry:
            typed = {CONF_HOST: str(endpoint_of(entry.data)), CONF_NAME: entry.title}
        fields = {
            vol.Required(CONF_HOST): selector.TextSelector(),
            vol.Optional(CONF_NAME): selector.TextSelector(),
        }
        return self._form(self._family.key, fields, typed)

    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Follow a known device to its new address, or offer a new one if it can be a sign."""
        self._family = next(
            family
            for family in STANDALONE.values()
            if family.standalone and family.standalone.announced_as == discovery_info.type
        )
        addresses = (discovery_info.ip_address, *discovery_info.ip_addresses)
        address = min(addresses, key=lambda it: it.version)  # pixels may be taken on IPv4 only
        endpoint = Web(str(address), discovery_info.port or Web.port)
        if mac := discovery_info.properties.get(CONF_MAC):
            await self._async_claim(format_mac(mac), endpoint)
        try:
            report = await self._async_look(endpoint)
        except SignboardError:
            return self.async_abort(reason="not_a_sign")
        await self._async_claim(report.facts[CONF_MAC], endpoint)
        self._found = (endpoint, report)
        self.context["title_placeholders"] = {CONF_NAME: report.name or self._family.model}
        return await self.async_step_announced()

    async def async_step_announced(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask whether to add a device that has announced itself."""
        endpoint, report = self._found
        if user_input is not None:
            return self._save(user_input[CONF_NAME], endpoint, report.facts)
        name = vol.Required(CONF_NAME, default=self._name_for(report))
        size = {key: str(report.facts[key]) for key in ("width", "height")}
        fields = {name: selector.TextSelector()}
        return self._form("announced", fields, None, host=endpoint.host, **size)

    async def _async_look(self, endpoint: Web) -> Report:
        """Ask a device what it is, which changes nothing. An entry stays with its own device."""
        config = self._family.settings.load(self._entry.data if self._entry else {})
        board = self._family.driver(WebLink(endpoint), config, Host(look_only=True))
        try:
            await board.probe()
        finally:
            await board.close()
        return board.report

    async def _async_claim(self, mac: str, endpoint: Web, *, is_typed: bool = False) -> None:
        """End the dialog if the device is known, and give its entry the address."""
        await self.async_set_unique_id(mac, raise_on_progress=not is_typed)
        known = self.hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, mac)
        if known is None or (is_typed and not known.data):  # one that is ignored can be added
            return
        if known.data and (is_typed or not _is_reached_by_name(known)):
            data = known.data | endpoint_data(endpoint)
            if self.hass.config_entries.async_update_entry(known, data=data) and is_typed:
                raise AbortFlow("address_updated", {CONF_NAME: known.title})
        raise AbortFlow("already_configured", {CONF_NAME: known.title})

    def _name_for(self, report: Report) -> str:
        is_new = self._entry is None
        return self._free_name(report.name) if is_new and report.name else self._usual_title()

    def _save(
        self, name: str, endpoint: Web | Nowhere, settings: Mapping[str, Any]
    ) -> ConfigFlowResult:
        entry = self._entry
        title = name.strip() or self._usual_title()
        data = {CONF_FAMILY: self._family.key, **endpoint_data(endpoint), **settings}
        if entry is None:
            return self.async_create_entry(title=title, data=data)
        loaded = entry.state is ConfigEntryState.LOADED  # then it reloads itself
        update = self.async_update_and_abort if loaded else self.async_update_reload_and_abort
        return update(entry, title=title, data=data)


def _is_reached_by_name(entry: ConfigEntry) -> bool:
    """Tell whether an entry has a host name that works, and so follows new addresses by itself."""
    try:
        ip_address(entry.data[CONF_HOST])
    except ValueError:
        return entry.state is ConfigEntryState.LOADED and bool(entry.runtime_data.board.online)
    return False


for _key, _family in STANDALONE.items():
    _step = partialmethod(StandaloneSteps._async_standalone, family=_family)
    setattr(StandaloneSteps, f"async_step_{_key}", _step)
