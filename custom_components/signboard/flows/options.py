"""A board's options."""

from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_DEVICE
from homeassistant.helpers import selector

from ..boards.settings import SignSettings
from ..const import CONF_BAUDRATE, CONF_INTERNAL_CODE
from ..errors import InvalidInput
from ..runtime.entry import config_of, family_of
from ..runtime.translating import placeholders
from .board_test import RESULTS, BoardTestSteps
from .forms import read_answers, setting_fields
from .speaker import read_speaker, speaker_fields

TEST_BOARD = "test_board"


class SignboardOptionsFlow(BoardTestSteps):
    """Asks what the family has options for."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show and save the options."""
        entry = self.config_entry
        config, error = config_of(entry), None
        asked = config.asked("option")
        if entry.data.keys() & {CONF_DEVICE, CONF_INTERNAL_CODE}:
            asked.pop(CONF_BAUDRATE, None)  # that of a gateway's wire, and here there is no gateway
        is_sign = isinstance(config, SignSettings)
        if user_input is not None:
            try:
                kept = {key: it for key, it in entry.options.items() if key == RESULTS}
                options = kept | read_answers(asked, user_input)
                if is_sign:
                    options |= read_speaker(self.hass, entry.options, user_input)
                if user_input.get(TEST_BOARD):
                    return await self._async_begin_test(options)
                return self.async_create_entry(data=options)
            except InvalidInput as invalid:
                error = invalid
        fields: dict[Any, Any] = {}
        standalone = family_of(entry).standalone
        if not standalone or standalone.on_the_web:  # else there is no board to test
            fields[vol.Required(TEST_BOARD, default=False)] = selector.BooleanSelector()
        if is_sign:
            fields |= speaker_fields(self.hass, entry.options | (user_input or {}))
        current = vars(config) | (user_input or {})
        return self.async_show_form(
            step_id="init",
            data_schema=vol.Schema(fields | setting_fields(asked, current)),
            errors={"base": error.key} if error else None,
            description_placeholders=placeholders(self.hass, error),
        )
