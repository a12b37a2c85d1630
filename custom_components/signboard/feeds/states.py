"""An entity's state or attribute in the words and numbers that a dashboard would show."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta

from homeassistant.components.sensor import async_rounded_state
from homeassistant.core import HomeAssistant, State, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_translate_state, async_translate_state_attr
from homeassistant.util import dt as dt_util

from ..content.dates import date_format
from ..content.numbers import PRICE, uses_decimal_comma
from ..content.reading import MAX_TEXT, as_written, is_missing
from ..errors import plain_number

_MOMENT = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d.*")
_SPACE_BEFORE_PERCENT = ("cs", "de", "fi", "fr", "sk", "sv")
_TEMPERATURE = re.compile(
    r"(current_|target_|apparent_)?temperature|target_temp_\w+|(min|max)_temp|dew_point"
)
_UNITS = {
    name: unit
    for unit, names in {
        "%": "humidity current_humidity min_humidity max_humidity cloud_coverage percentage "
        "current_position current_tilt_position battery_level brightness volume_level",
        "°": "elevation azimuth wind_bearing",
        "K": "color_temp_kelvin min_color_temp_kelvin max_color_temp_kelvin",
    }.items()
    for name in names.split()
}
_FULL_SCALE = {("light", "brightness"): 255, ("media_player", "volume_level"): 1}
MOST_ITEMS = 200  # of an attribute that is a list


def time_span(seconds: float) -> str:
    """Write a length of time as a countdown does."""
    minutes, second = divmod(math.ceil(seconds), 60)
    hours, minute = divmod(minutes, 60)
    return f"{hours}:{minute:02}:{second:02}" if hours else f"{minute}:{second:02}"


def _amount(number: str, unit: str, language: str) -> str:
    number = plain_number(float(number)) if "e" in number else number
    if number[-2:-1] == "." and PRICE.match(f"{number} {unit}"):
        number += "0"  # nobody writes a price as 2.5
    number = number.replace(".", ",") if uses_decimal_comma(language) else number
    is_attached = unit == "°" or (unit == "%" and language not in _SPACE_BEFORE_PERCENT)
    return f"{number}{'' if is_attached else ' '}{unit}".rstrip()


def _moment(text: str, language: str) -> str | None:
    with suppress(ValueError, OverflowError):
        if _MOMENT.fullmatch(text):
            moment = dt_util.as_local(datetime.fromisoformat(text))
            return moment.strftime(f"{date_format(language)} %H:%M")
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text).strftime(date_format(language))
    return None


def _keys(hass: HomeAssistant, state: State) -> tuple[str, str | None, str | None, str | None]:
    """Return what picks an entity's translations."""
    entry = er.async_get(hass).async_get(state.entity_id)
    platform, key = (entry.platform, entry.translation_key) if entry else (None, None)
    return state.domain, platform, key, state.attributes.get("device_class")


@callback
def async_describe(hass: HomeAssistant, state: State) -> str:
    """Return the state with its unit."""
    language, unit = hass.config.language, str(state.attributes.get("unit_of_measurement") or "")
    if state.domain not in ("text", "input_text"):
        if re.fullmatch(r"-?\d+(\.\d+)?(e[-+]?\d\d?)?", state.state) and (
            state.attributes.keys() & {"unit_of_measurement", "state_class", "step"}
        ):
            number, step = (
                async_rounded_state(hass, state.entity_id, state),
                state.attributes.get("step"),
            )
            is_whole = isinstance(step, int | float) and step % 1 == 0
            return _amount(number.removesuffix(".0") if is_whole else number, unit, language)
        if moment := _moment(state.state, language):
            return moment
    return f"{async_translate_state(hass, state.state, *_keys(hass, state))} {unit}".rstrip()


def _unit(hass: HomeAssistant, state: State, name: str) -> str:
    """The weather names its own units. Other entities use the home's."""
    is_temperature = _TEMPERATURE.fullmatch(name)
    kind = "temperature" if is_temperature else name.replace("_gust", "")
    usual = hass.config.units.temperature_unit if is_temperature else _UNITS.get(name, "")
    return str(state.attributes.get(f"{kind}_unit") or usual)


def _attribute(hass: HomeAssistant, state: State, name: str, value: object) -> str | None:
    language = hass.config.language
    if isinstance(value, Mapping):
        parts = ((key, _attribute(hass, state, str(key), it)) for key, it in value.items())
        return ", ".join(f"{key}: {it}" for key, it in parts if it) or None
    if isinstance(value, list | tuple | set):
        items = (_attribute(hass, state, name, it) for it in list(value)[:MOST_ITEMS])
        return ("; " if uses_decimal_comma(language) else ", ").join(filter(None, items)) or None
    if isinstance(value, timedelta):
        return time_span(value.total_seconds())
    if isinstance(value, int | float) and not isinstance(value, bool):
        if not abs(value) < 1e300:
            return None
        if name in ("media_duration", "media_position"):
            return time_span(value)
        scale = _FULL_SCALE.get((state.domain, name))
        number = plain_number(round(value * 100 / scale) if scale else round(value, 2) + 0)
        return _amount(number, _unit(hass, state, name), language)
    if is_missing(value) or not (text := as_written(value)[:MAX_TEXT].strip()):
        return None
    if moment := _moment(text, language):
        is_day = state.attributes.get("all_day") and state.domain == "calendar"
        return moment.removesuffix(" 00:00") if is_day else moment
    key = text.lower() if isinstance(value, bool) else text
    words = async_translate_state_attr(hass, key, *_keys(hass, state), name)
    return text if words == key else words


@callback
def async_describe_attribute(hass: HomeAssistant, state: State, name: str) -> str | None:
    """Return an attribute with its unit, or None if it has no value."""
    if name not in state.attributes:  # it may be typed as the dashboard labels it
        name = "_".join(name.lower().split())
    return _attribute(hass, state, name, state.attributes.get(name))
