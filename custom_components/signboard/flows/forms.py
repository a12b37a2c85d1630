"""The fields of the dialogs. Which of them a board is asked is its family's choice."""

from collections.abc import Iterable, Mapping
from typing import Any

import voluptuous as vol
from homeassistant.helpers import selector

from ..boards.config import parse_integer
from ..boards.family import Family
from ..errors import InvalidInput

BAUDRATES = (4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200)
SLOWEST, FASTEST = 300, 1_000_000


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


BAUDRATE = pick(BAUDRATES, custom_value=True)
PORT = number(1, 65535)


def parse_baudrate(typed: object) -> int:
    """Read a baud rate."""
    try:
        if SLOWEST <= (baudrate := parse_integer(typed)) <= FASTEST:
            return baudrate
    except ValueError:
        pass
    raise InvalidInput("invalid_baudrate", low=SLOWEST, high=FASTEST)


def _selector(family: Family, key: str) -> object:
    step, longest = family.pulse_seconds
    selectors = {
        "address": _Typed(),
        "password": _Typed({"type": selector.TextSelectorType.PASSWORD}),
        "voice": pick(family.voices, "voice"),
        "colors": pick((1, 2, 3), "colors"),
        "baudrate": BAUDRATE,
        "clip_names": selector.TextSelector({"multiline": True}),
        "placeholder": selector.TextSelector(),
        "poll_interval": number(50, 10000, "ms"),
        "gap": number(10, 2000, "ms"),
        "voice_address": number(0, 240),
        "message_duration": number(1, 86400, "s"),
        "pulse_duration": number(step, longest, "s", step or 1),
        "refresh_interval": number(0, 86400, "s"),
        **dict.fromkeys(("lines", "rows", "columns"), number(1, family.max_lines)),
        **dict.fromkeys(("width", "height"), number(8, 4096, "px")),
    }
    return selectors.get(key) or selector.BooleanSelector()


def family_fields(family: Family, defaults: Mapping[str, Any]) -> dict[Any, Any]:
    """Return a field for each of the defaults."""
    fields: dict[Any, Any] = {}
    for key, default in defaults.items():
        if key == "clip_names":  # with a default, a box that was emptied would fill up again
            marker: Any = vol.Optional(key, description={"suggested_value": default})
        else:
            is_text = key in ("address", "password", "colors", "baudrate")
            marker = vol.Required(key, default=str(default) if is_text else default)
        fields[marker] = _selector(family, key)
    return fields


def parse_answers(family: Family, typed: Mapping[str, Any]) -> dict[str, Any]:
    """Turn the answers that arrive as text into numbers."""
    answers = dict(typed)
    if "address" in answers:
        answers["address"] = family.parse_address(answers["address"])
    if "baudrate" in answers:
        answers["baudrate"] = parse_baudrate(answers["baudrate"])
    if "colors" in answers:
        answers["colors"] = int(answers["colors"])
    if "password" in answers:
        try:
            answers["password"] = parse_integer(answers["password"])
            answers["password"].to_bytes(2)
        except ValueError, OverflowError:
            raise InvalidInput("invalid_password") from None
    return answers
