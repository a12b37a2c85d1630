"""What can be added to a board: live lines, further text areas, and data fields."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME
from homeassistant.core import Context
from homeassistant.helpers import selector
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from ..boards.sign import Sign
from ..const import CONF_NUMBER, CONF_SLOT, DOMAIN, SUBENTRY_AREA
from ..content.reading import check_size
from ..content.values import ALIGNMENTS, Omission
from ..errors import InvalidInput, quoted
from ..feeds.feed import CHOSEN, chosen_time
from ..feeds.icons import async_icon
from ..feeds.live import DEFAULT_INTERVAL
from ..feeds.pictures import FAILURES
from ..feeds.sources import CLOCKS
from ..runtime.entry import extra_slots, family_of, slot_of
from ..runtime.notices import async_report_omissions
from ..runtime.translating import placeholders
from .forms import number, pick

CLOCK = pick(CLOCKS, "clock", custom_value=True)


class _Attribute(selector.AttributeSelector):
    """Offers the attributes of the entity that is chosen in the same form."""

    def serialize(self) -> dict[str, Any]:
        return {"selector": {"attribute": {}}, "context": {"filter_entity": CONF_ENTITY_ID}}


ENTITY = {
    vol.Optional(CONF_ENTITY_ID): selector.EntitySelector(),
    vol.Optional("attribute"): _Attribute({"entity_id": "sensor.any"}),
}
ICON = {
    vol.Optional("icon"): selector.IconSelector(),
    vol.Optional("entity_icon"): selector.BooleanSelector(),
}


def check_clock(clock: str | None) -> None:
    """Refuse what is neither one of the clocks nor a format."""
    if clock and clock not in CLOCKS and not re.search("%-?[A-Za-z]", clock):
        raise InvalidInput("invalid_clock", value=quoted(clock))


class SubentryForm(ConfigSubentryFlow, ABC):
    """A sub-entry that is added and changed with one and the same form."""

    preview: ClassVar[str | None] = None  # whose `start_preview` command the dialog asks

    @abstractmethod
    def fields(self, sign: Sign) -> dict[Any, Any]:
        """Return the form."""

    @abstractmethod
    def identify(self, sign: Sign, answers: dict[str, Any]) -> tuple[str, str]:
        """Return the title and the unique id, or refuse the answers."""

    async def async_accept(self, sign: Sign, answers: dict[str, Any]) -> None:
        """Do what has to be done before answers are saved, or refuse them."""

    def suggested(self, saved: Mapping[str, Any]) -> Mapping[str, Any]:
        """Return what the form is filled in with, when a sub-entry is changed."""
        return saved

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        """Show and save the form."""
        entry, error = self._get_entry(), None
        if entry.state is not ConfigEntryState.LOADED:
            return self.async_abort(reason="not_loaded")
        # The language may just have changed.
        await async_get_translations(self.hass, self.hass.config.language, "entity", [DOMAIN])
        sign = entry.runtime_data.board
        current = self._get_reconfigure_subentry() if self.source == SOURCE_RECONFIGURE else None
        if user_input is not None:
            try:
                check_size(user_input)
                title, unique_id = self.identify(sign, user_input)
                others = (it for it in entry.subentries.values() if it is not current)
                if any(other.unique_id == unique_id for other in others):
                    raise InvalidInput("already_added")
                await self.async_accept(sign, user_input)
            except InvalidInput as invalid:
                error = invalid
            else:
                made: dict[str, Any] = {"title": title, "data": user_input, "unique_id": unique_id}
                if current:
                    return self.async_update_and_abort(entry, current, **made)
                return self.async_create_entry(**made)
        shown = user_input or self.suggested(current.data if current else {})
        return self.async_show_form(
            step_id="user",
            data_schema=self.add_suggested_values_to_schema(vol.Schema(self.fields(sign)), shown),
            errors={"base": error.key} if error else None,
            description_placeholders=placeholders(self.hass, error),
            preview=self.preview,
        )

    async_step_reconfigure = async_step_user


class FeedForm(SubentryForm):
    """What the forms of a live line and a page share."""

    preview = DOMAIN
    time: ClassVar[tuple[str, float]]  # the field for its seconds, and what an empty one means

    @staticmethod
    @abstractmethod
    def content_fields(sign: Sign) -> dict[Any, Any]:
        """Return the fields that decide what is shown, and so the preview."""

    def suggested(self, saved: Mapping[str, Any]) -> Mapping[str, Any]:
        is_chosen = chosen_time(saved, *self.time)
        return {key: it for key, it in saved.items() if key != self.time[0] or is_chosen}

    async def async_accept(self, sign: Sign, answers: dict[str, Any]) -> None:
        check_clock(answers.get("clock"))
        if not answers.get(CONF_ENTITY_ID) and (
            answers.get("attribute") or answers.get("entity_icon")
        ):
            raise InvalidInput("needs_entity")
        if (icon := answers.get("icon")) and sign.draws_pictures:
            try:
                await async_icon(self.hass, sign, icon, Context())
            except FAILURES as error:
                raise InvalidInput("no_such_icon", value=quoted(icon)) from error
        elif not sign.draws_pictures and (icon or answers.get("entity_icon")):
            left_out = Omission("icon", "icon", icon or answers[CONF_ENTITY_ID])
            async_report_omissions(self.hass, self._get_entry(), [left_out])
        if answers.get(self.time[0]) == self.time[1]:
            answers[CHOSEN] = True


class SlotFlow(SubentryForm):
    """A text area or a data field of the card's template."""

    def fields(self, sign: Sign) -> dict[Any, Any]:
        is_area = self._subentry_type == SUBENTRY_AREA
        numbers = family_of(self._get_entry()).extra_slots[self._subentry_type]
        return {
            vol.Required(CONF_NAME): selector.TextSelector(),
            vol.Required(CONF_NUMBER): number(numbers[0], numbers[-1]),
            vol.Optional("width"): number(8, sign.width, "px"),
        } | ({vol.Optional("height"): number(8, sign.height, "px")} if is_area else {})

    def identify(self, sign: Sign, answers: dict[str, Any]) -> tuple[str, str]:
        slot = slot_of(self._subentry_type, answers[CONF_NUMBER])
        if self._subentry_type == SUBENTRY_AREA and slot in sign.lines:
            raise InvalidInput("area_is_line", lines=len(sign.lines))
        return answers[CONF_NAME].strip() or str(slot.number), str(slot)


class LiveFlow(FeedForm):
    """A line or field that follows an entity or a template."""

    time = ("interval", DEFAULT_INTERVAL)

    def _names(self, sign: Sign) -> dict[str, str]:
        titles = {slot: it.title for slot, it in extra_slots(self._get_entry()).items()}
        texts = async_get_cached_translations(
            self.hass, self.hass.config.language, "entity", DOMAIN
        )
        line = texts[f"component.{DOMAIN}.entity.text.line.name"]
        return {str(slot): titles.get(slot, line.format(number=slot.number)) for slot in sign.slots}

    def fields(self, sign: Sign) -> dict[Any, Any]:
        slots = [
            selector.SelectOptionDict(value=it, label=name)
            for it, name in self._names(sign).items()
        ]
        live = self._get_entry().runtime_data.display.screen.live
        free = next((it for it in sign.slots if it not in live), sign.lines[0])
        mode = selector.SelectSelectorMode.DROPDOWN
        return {
            vol.Required(CONF_SLOT, default=str(free)): selector.SelectSelector(
                {"options": slots, "mode": mode}
            ),
            **self.content_fields(sign),
            vol.Optional("interval"): number(1, 3600, "s"),
        }

    @staticmethod
    def content_fields(sign: Sign) -> dict[Any, Any]:
        return {
            **ENTITY,
            vol.Optional("template"): selector.TemplateSelector(),
            vol.Optional("clock"): CLOCK,
            vol.Optional("prefix"): selector.TextSelector(),
            vol.Optional("suffix"): selector.TextSelector(),
            **ICON,
            vol.Optional("color"): pick(sign.slots[sign.lines[0]].styles["color"], "color"),
            vol.Optional("color_template"): selector.TemplateSelector(),
            vol.Required("align", default=ALIGNMENTS[0]): pick(ALIGNMENTS, "align"),
        }

    def identify(self, sign: Sign, answers: dict[str, Any]) -> tuple[str, str]:
        if sum(bool(answers.get(key)) for key in (CONF_ENTITY_ID, "template", "clock")) != 1:
            raise InvalidInput("one_source")
        slot = answers[CONF_SLOT]
        return self._names(sign)[slot], f"live_{slot}"
