"""The fields of the dialogs. Which of them a board is asked is its family's choice."""

from collections.abc import Iterable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.helpers import selector

from ..boards.settings import Question
from ..content.reading import check_size


class _Typed(selector.TextSelector):
    """A text box that also takes a number, from a program."""

    def __call__(self, data: Any) -> Any:
        return super().__call__(str(data) if isinstance(data, int | float) else data)


class _Picked(selector.SelectSelector):
    """A list that also takes a number, from a program."""

    def __call__(self, data: Any) -> Any:
        return super().__call__(str(data) if isinstance(data, int) else data)


def pick(options: Iterable[object], translation_key: str | None = None, **config: Any) -> _Picked:
    """Return a drop-down list."""
    if translation_key:
        config["translation_key"] = translation_key
    mode = selector.SelectSelectorMode.DROPDOWN
    return _Picked({"options": [str(it) for it in options], "mode": mode, **config})  # type: ignore[typeddict-item]


def number(low: float, high: float, unit: str | None = None, step: float = 1) -> object:
    """Return a box for a number."""
    config = selector.NumberSelectorConfig(
        min=low, max=high, step=step, mode=selector.NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return vol.All(selector.NumberSelector(config), vol.Coerce(int if step == 1 else float))


PORT = number(1, 65535)


def selector_for(key: str, how: Question) -> object:
    """Return the control with which a setting is asked."""
    if how.limits:
        return number(*how.limits, how.unit, how.step)
    if how.choices:
        return pick(how.choices, custom_value=True) if how.free else pick(how.choices, key)
    if how.hidden:
        return _Typed({"type": selector.TextSelectorType.PASSWORD})
    return _Typed({"multiline": how.multiline}) if how.read else selector.BooleanSelector()


def setting_fields(asked: Mapping[str, Question], values: Mapping[str, Any]) -> dict[Any, Any]:
    """Return a field for each setting, filled in with its value."""
    fields: dict[Any, Any] = {}
    for key, how in asked.items():
        if how.multiline:  # with a default, a box that was emptied would fill up again
            marker: Any = vol.Optional(key, description={"suggested_value": values[key]})
        else:
            marker = vol.Required(key, default=str(values[key]) if how.read else values[key])
        fields[marker] = selector_for(key, how)
    return fields


def read_answers(asked: Mapping[str, Question], typed: Mapping[str, Any]) -> dict[str, Any]:
    """Turn a form's answers into settings, or refuse them."""
    check_size(dict(typed))
    return {
        key: how.read(typed[key]) if how.read else typed[key]
        for key, how in asked.items()
        if key in typed
    }
