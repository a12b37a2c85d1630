"""What the button on a repair notice does. Only administrators can open a repair."""

from typing import Any

import voluptuous as vol
from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .coordinator import SignboardEntry
from .errors import InvalidInput, SignboardError
from .flows.forms import read_answers, setting_fields
from .flows.speaker import SPEAKER_OPTIONS, read_speaker, speaker_fields
from .guards.flash import FLASH_NOTICE
from .runtime.entry import config_of, family_of
from .runtime.notices import SPEAKER, fixing_settings
from .runtime.speaker import CONF_TTS_ENGINE, NOTICE, find_engine
from .runtime.translating import message_of, placeholders


class Fix(ConfirmRepairFlow):
    """Runs a fix once the user has confirmed it."""

    def __init__(self, entry: SignboardEntry, key: str) -> None:
        self._entry = entry
        self._key = key

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Reset the flash count, or carry out what the family offers for the problem."""
        if user_input is not None:
            coordinator = self._entry.runtime_data
            try:
                if self._key == FLASH_NOTICE:
                    await coordinator.commands.flash.async_reset()
                else:
                    plan = family_of(self._entry).fixes[self._key]
                    await coordinator.commands.async_execute_as_admin(plan(coordinator.board))
            except SignboardError as error:
                reason = message_of(self.hass, error, coordinator.name)
                return self.async_abort(
                    reason="failed", description_placeholders={"reason": reason}
                )
        return await super().async_step_confirm(user_input)


class SettingsFix(RepairsFlow):
    """Asks for the few settings that do away with a notice."""

    def __init__(self, entry: ConfigEntry, key: str, about: dict[str, str]) -> None:
        """`about` has the notice's placeholders."""
        self._entry, self._key, self._about = entry, key, about
        keys, settings = fixing_settings(entry, key), family_of(entry).settings
        self._questions = {key: it for key, it in settings.asked("question").items() if key in keys}
        self._options = {key: it for key, it in settings.asked("option").items() if key in keys}
        self._asks_for_speaker = SPEAKER in keys

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Start. What Home Assistant passes here is no answer."""
        return await self.async_step_settings()

    async def async_step_settings(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Show the settings, and save them."""
        entry, error = self._entry, None
        if user_input is not None:
            try:
                self._save(user_input)
            except SignboardError as refusal:
                error = refusal
            else:
                return self.async_create_entry(data={})
        shown = {**entry.options, **vars(config_of(entry)), **(user_input or {})}
        fields = speaker_fields(self.hass, shown) if self._asks_for_speaker else {}
        return self.async_show_form(
            step_id="settings",
            data_schema=vol.Schema(fields | setting_fields(self._questions | self._options, shown)),
            errors={"base": error.key} if error else None,
            description_placeholders=self._about | placeholders(self.hass, error),
        )

    def _save(self, typed: dict[str, Any]) -> None:
        entry, before = self._entry, vars(config_of(self._entry))
        answers = read_answers(self._questions | self._options, typed)
        changed = {key: it for key, it in answers.items() if it != before[key]}
        data = entry.data | {key: changed[key] for key in changed.keys() & self._questions}
        options = entry.options | {key: changed[key] for key in changed.keys() & self._options}
        if self._asks_for_speaker:
            if speaker := read_speaker(self.hass, entry.options, typed):
                find_engine(self.hass, speaker.get(CONF_TTS_ENGINE))
            options = {key: options[key] for key in options.keys() - SPEAKER_OPTIONS} | speaker
        is_new = self.hass.config_entries.async_update_entry(entry, data=data, options=options)
        if not (is_new or self._key == NOTICE):  # a speaker may have been mended elsewhere
            raise InvalidInput("nothing_changed")


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the dialog of a notice that can be fixed."""
    entry, key = hass.config_entries.async_get_known_entry(data["entry_id"]), data["key"]
    if not fixing_settings(entry, key):
        return Fix(entry, key)
    issue = ir.async_get(hass).async_get_issue(DOMAIN, issue_id)
    return SettingsFix(entry, key, (issue and issue.translation_placeholders) or {})
