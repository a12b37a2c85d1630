"""The guided test: it tries each thing in turn, asks what happened, and applies what it learns."""

import asyncio
from collections.abc import Awaitable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult, OptionsFlow
from homeassistant.const import CONF_NAME
from homeassistant.core import callback
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import selector

from ..boards.sign import Sign
from ..errors import InvalidInput, SignboardError
from ..runtime.entry import family_of
from ..runtime.translating import message_of, placeholders, setting_labels
from .advice import advice_for, as_list
from .forms import pick
from .trial import SAMPLE_QR, SAMPLE_TEXT, TIMED_SECONDS, Trial
from .wording import async_common_texts

RESULTS = "test_results"  # in the entry's options, for the diagnostics
SEEN = ("as_described", "different", "nothing")
LAST_CLIP = 255


class BoardTestSteps(OptionsFlow):
    """Each step does something, and then shows its question."""

    def __init__(self) -> None:
        self._steps: list[str] = []  # the first is the current one
        self._results: dict[str, str] = {}
        self._learned: dict[str, Any] = {}
        self._options: dict[str, Any] = {}
        self._tries: list[Mapping[str, Any]] = []  # settings for the current step, in turn
        self._texts: Mapping[str, str] = {}
        self._advice: list[str] = []  # on the last answer, for the next form
        self._all_advice: list[str] = []
        self._clip = 1
        self._error: SignboardError | None = None

    @property
    def _trial(self) -> Trial:
        entry = self.config_entry
        if entry.state is not ConfigEntryState.LOADED:
            raise AbortFlow("not_loaded")
        return Trial(entry, entry.runtime_data.board, entry.runtime_data.display)

    async def _async_begin_test(self, options: dict[str, Any]) -> ConfigFlowResult:
        """Work out the steps. The options are saved at the end, with what was learned."""
        await self._trial.clear()
        board, family = self.config_entry.runtime_data.board, family_of(self.config_entry)
        self._options, self._texts = options, await async_common_texts(self.hass)
        if isinstance(board, Sign):
            steps = {
                "silent": board.online is False and bool(board.bus and board.bus.connected),
                "text": True,
                "color": board.colors > 1,
                "qr_code": board.qr_options is not None,
                "timed": True,
                "voice": board.voice is not None or "voice" in family.test.alternatives,
                "relay": board.relays is not None,
            }
        else:
            steps = {"blink": family.test.visible is not None}
        self._steps = ["", *(step for step, applies in steps.items() if applies)]
        return await self._async_next()

    async def _async_next(self) -> ConfigFlowResult:
        """Go on to the next step, or to the summary."""
        del self._steps[0]
        await self._trial.clear()
        if not self._steps:
            return await self.async_step_summary()
        step, board = self._steps[0], self.config_entry.runtime_data.board
        others = family_of(self.config_entry).test.alternatives.get(step, ())
        self._tries = [{}] * (step != "voice" or board.voice is not None) + [
            it for it in others if not it.items() <= vars(board.config).items()
        ]
        return await self._async_try()

    async def _async_try(self) -> ConfigFlowResult:
        """Do the current step, and ask. A relay waits for its own confirmation."""
        step, trial, entry = self._steps[0], self._trial, self.config_entry
        if step == "relay":
            return await self.async_step_disconnect()
        if step == "silent":
            await self._async_attempt(trial.write_blind())
        elif step == "voice":
            await self._async_attempt(trial.speak(self._tries[0]))
        elif step == "blink" and (blink := family_of(entry).test.visible):
            await self._async_attempt(blink(entry.runtime_data.board))
        else:
            await self._async_attempt(trial.show(step))
        return await self._async_answer()

    async def _async_attempt(self, work: Awaitable[None]) -> None:
        try:
            await work
        except SignboardError as error:
            self._error = error
            self._results[f"{self._steps[0]} error"] = error.key

    def _form(self, step_id: str, fields: dict[Any, Any], **more: str) -> ConfigFlowResult:
        error, self._error = self._error, None
        if error:
            error = SignboardError(
                "test_failed", reason=message_of(self.hass, error, self.config_entry.title)
            )
        advice = self._all_advice if step_id == "summary" else self._advice
        more["advice"] = as_list(self._texts, advice)
        return self.async_show_form(
            step_id=step_id,
            data_schema=vol.Schema(fields),
            errors={"base": error.key} if error else None,
            description_placeholders=more | placeholders(self.hass, error),
            last_step=step_id == "summary",
        )

    async def _async_answer(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask what happened, and then try the next settings or go on."""
        step = self._steps[0]
        if user_input is None:
            field = {vol.Required("seen"): pick(SEEN, "seen", mode="list")}
            return self._form(
                step, field, text=SAMPLE_TEXT, qr=SAMPLE_QR, seconds=str(TIMED_SECONDS)
            )
        seen, tried = user_input["seen"], self._tries.pop(0)
        self._results[" ".join([step, *(f"{key}={it}" for key, it in tried.items())])] = seen
        if seen == "nothing" and self._tries:
            self._advice = [self._texts["advice_next_try"]]
            return await self._async_try()
        self._advise(step, seen)
        if seen != "nothing":
            self._learned |= tried
        if step == "silent":
            await self._async_go_on_blind(works=seen != "nothing")
        if step == "voice" and seen != "nothing" and family_of(self.config_entry).test.name_clip:
            return await self.async_step_clip()
        return await self._async_next()

    async_step_silent = async_step_text = async_step_color = async_step_qr_code = _async_answer
    async_step_timed = async_step_voice = async_step_relay = async_step_blink = _async_answer

    def _advise(self, step: str, seen: str) -> None:
        self._advice = []
        if seen != "as_described":
            works = "as_described" in self._results.values()
            self._advice = advice_for(self._texts, self.config_entry, step, seen, link_works=works)
            self._all_advice += self._advice

    async def _async_go_on_blind(self, *, works: bool) -> None:
        """The other steps need the board's screen, so this one setting is applied at once."""
        entry = self.config_entry
        if not works:
            del self._steps[1:]
            return
        self._learned["write_only"] = True
        before = entry.runtime_data
        self.hass.config_entries.async_update_entry(entry, data={**entry.data, "write_only": True})
        for _ in range(50):
            if entry.state is ConfigEntryState.LOADED and entry.runtime_data is not before:
                return
            await asyncio.sleep(0.1)

    async def async_step_clip(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Play numbered clips one by one, and let the owner name them."""
        family = family_of(self.config_entry)
        assert family.test.name_clip is not None
        if user_input:
            self._advice = []
        try:
            if user_input and (name := user_input.get(CONF_NAME, "").strip()):
                config = family.settings.load(self._options | self._learned)
                self._learned |= family.test.name_clip(config, name, self._clip)
        except InvalidInput as error:
            self._error = error
        else:
            if user_input and (user_input["then"] == "finish" or self._clip == LAST_CLIP):
                return await self._async_next()
            if user_input:
                self._clip += user_input["then"] == "next"
                await self._async_attempt(self._trial.speak({}, self._clip))
        fields = {
            vol.Optional(CONF_NAME): selector.TextSelector(),
            vol.Required("then", default="next"): pick(
                ("next", "again", "finish"), "then", mode="list"
            ),
        }
        return self._form("clip", fields, number=str(self._clip))

    async def async_step_disconnect(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Pulse the relay, only if the owner confirms that it moves no gate."""
        if user_input is None:
            field = {vol.Required("disconnected", default=False): selector.BooleanSelector()}
            return self._form("disconnect", field)
        self._advice = []
        if not user_input["disconnected"]:
            self._results.setdefault("relay", "skipped")
            return await self._async_next()
        await self._async_attempt(self._trial.pulse(self._tries[0]))
        return await self._async_answer()

    async def async_step_summary(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Tell what will change, and save it with the answers."""
        entry = self.config_entry
        if user_input is None:
            return self._form(
                "summary", {}, changes=setting_labels(self.hass, self._learned) or "-"
            )
        is_option = family_of(entry).settings.asked("option")
        options = self._options | {RESULTS: self._results}
        data = dict(entry.data)
        for key, value in self._learned.items():
            (options if key in is_option else data)[key] = value
        self.hass.config_entries.async_update_entry(entry, data=data, options=options)
        return self.async_create_entry(data=options)

    @callback
    def async_remove(self) -> None:
        """Take the sample down when the dialog is closed early."""
        if self._steps and self.config_entry.state is ConfigEntryState.LOADED:
            self.config_entry.async_create_task(self.hass, self._trial.clear())
