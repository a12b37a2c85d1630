"""An entity's state in the words and numbers that a dashboard would show."""

import re
from contextlib import suppress
from datetime import datetime

from homeassistant.components.sensor import async_rounded_state
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state
from homeassistant.util import dt as dt_util

from ..content.numbers import PRICE, uses_decimal_comma
from ..errors import plain_number

_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")
_DATE_FORMATS = {"de": "%d.%m.%Y", "es": "%d/%m/%Y", "en-GB": "%d/%m/%Y"}
_SPACE_BEFORE_PERCENT = ("cs", "de", "fi", "fr", "sk", "sv")


def date_format(hass: HomeAssistant) -> str:
    """Return how Home Assistant's language writes a date."""
    return _DATE_FORMATS.get(hass.config.language, "%Y-%m-%d")


def _number(hass: HomeAssistant, state: State) -> str:
    text = async_rounded_state(hass, state.entity_id, state)
    step = state.attributes.get("step")
    if isinstance(step, int | float) and step % 1 == 0:
        text = text.removesuffix(".0")
    text = plain_number(float(text)) if "e" in text else text
    unit = state.attributes.get("unit_of_measurement") or ""
    if text[-2:-1] == "." and PRICE.match(f"{text} {unit}"):
        text += "0"  # nobody writes a price as 2.5
    return text.replace(".", ",") if uses_decimal_comma(hass.config.language) else text


@callback
def async_describe(hass: HomeAssistant, entity_id: str) -> str:
    """Return the state with its unit, or "unknown"."""
    state, language = hass.states.get(entity_id), hass.config.language
    if state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN):
        return STATE_UNKNOWN
    unit, device_class = map(state.attributes.get, ("unit_of_measurement", "device_class"))
    if state.domain not in ("text", "input_text"):
        if re.fullmatch(r"-?\d+(\.\d+)?(e-?\d+)?", state.state) and (
            state.attributes.keys() & {"unit_of_measurement", "state_class", "step"}
        ):
            gap = (
                ""
                if unit == "°" or (unit == "%" and language not in _SPACE_BEFORE_PERCENT)
                else " "
            )
            return f"{_number(hass, state)}{gap}{unit or ''}".rstrip()
        with suppress(ValueError):
            if _MOMENT.fullmatch(state.state):
                moment = dt_util.as_local(datetime.fromisoformat(state.state))
                return moment.strftime(f"{date_format(hass)} %H:%M")
            if re.fullmatch(r"\d{4}-\d\d-\d\d", state.state):
                return datetime.fromisoformat(state.state).strftime(date_format(hass))
    entry = er.async_get(hass).async_get(entity_id)
    platform, key = (entry.platform, entry.translation_key) if entry else (None, None)
    words = async_translate_state(hass, state.state, state.domain, platform, key, device_class)
    return f"{words} {unit}" if unit else words
