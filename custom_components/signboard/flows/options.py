"""A board's options."""

from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.const import CONF_DEVICE

from ..boards.voice import parse_clip_names
from ..const import CONF_BAUDRATE, CONF_INTERNAL_CODE
from ..entry import config_of, family_of
from ..errors import InvalidInput
from ..helpers import check_size
from .forms import family_fields, parse_answers


class SignboardOptionsFlow(OptionsFlow):
    """Asks what the family has options for."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show and save the options."""
        entry = self.config_entry
        family, error = family_of(entry), None
        if user_input is not None:
            try:
                check_size(user_input)
                parse_clip_names(user_input.get("clip_names", ""))
                return self.async_create_entry(data=parse_answers(family, user_input))
            except InvalidInput as invalid:
                error = invalid
        config = config_of(entry)
        current = {key: getattr(config, key) for key in family.options} | (user_input or {})
        if entry.data.keys() & {CONF_DEVICE, CONF_INTERNAL_CODE}:
            del current[CONF_BAUDRATE]  # that of a gateway's wire, and here there is no gateway
        return self.async_show_form(
            step_id="init",
            data_schema=vol.Schema(family_fields(family, current)),
            errors={"base": error.key} if error else None,
            description_placeholders=error.placeholders if error else None,
        )
