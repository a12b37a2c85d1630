"""Reading values the way people write them. Their limits are the board's to check."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import time
from typing import Any

from ..errors import InvalidInput, check_choice, quoted
from .charset import normalize
from .speech import Speech
from .values import QrCode

type Reader = Callable[[Any], Any]

MAX_TEXT = 16384  # characters in any one field of an action
LARGEST_NUMBER = 10**12
_SPELLINGS = {"centre": "center"}
_MISSING = ("None", "unknown", "unavailable")
_YES, _NO = ("1", "true", "yes", "on", "enable"), ("0", "false", "no", "off", "disable")


def check_size(data: object) -> None:
    """Refuse text over the limit before any work is done on it, however it is nested."""
    for field in data.values() if isinstance(data, dict) else [data]:
        room, waiting = MAX_TEXT, [field]
        while waiting and room >= 0:
            value = waiting.pop()
            if isinstance(value, str | bytes | list | tuple | dict):
                room -= len(value)
            if room >= 0 and isinstance(value, list | tuple | dict):
                waiting += value.values() if isinstance(value, dict) else value
        if room < 0:
            raise InvalidInput("too_much_text", limit=MAX_TEXT)


def parse_integer(typed: object) -> int:
    """Read 100, 0100, 100.0 or 0x64, or raise ValueError."""
    text = str(typed).strip().lower()
    return int(text, 16) if text.startswith("0x") else int(text.removesuffix(".0"))


def anything(value: object) -> object:
    """Take whatever a template has yielded."""
    return value


def words(value: object) -> str:
    """Read one line of text."""
    return normalize(str(value))


def name(value: object) -> str:
    """Read a name from a list of names: `Green`, `Scroll left`."""
    text = re.sub(r"[\s-]+", "_", str(value).strip().lower())
    return _SPELLINGS.get(text, text)


def integer(value: object) -> int:
    """Read a whole number: 100, "100" or "0x64"."""
    try:
        if abs(number := parse_integer(value)) < LARGEST_NUMBER:
            return number
    except ValueError:
        pass
    raise InvalidInput("not_an_integer", value=quoted(value))


def seconds(value: object) -> float:
    """Read a time: seconds, "00:01:30", or what a duration selector yields."""
    units = {"days": 86400, "hours": 3600, "minutes": 60, "seconds": 1, "milliseconds": 0.001}
    try:
        if isinstance(value, Mapping):
            total = sum(float(amount) * units[unit] for unit, amount in value.items())
        elif clock := re.fullmatch(r"\s*(\d+):(\d\d):(\d\d(?:\.\d+)?)\s*", str(value)):
            total = int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
        else:
            total = float(str(value))
        if math.isfinite(total):
            return total
    except KeyError, OverflowError, TypeError, ValueError:
        pass
    raise InvalidInput("not_seconds", value=quoted(value))


def hex_bytes(value: object) -> bytes:
    """Read bytes: hex text such as "01 FF" or "0x01,0xFF", or a list of numbers."""
    try:
        if isinstance(value, list):
            return bytes(map(parse_integer, value))
        # YAML has already made a number of an unquoted 10 or 0x10, and there is no telling which.
        if isinstance(value, str):
            groups = re.split(r"[\s,:-]+", value.strip().lower())
            return b"".join(bytes.fromhex(it.removeprefix("0x").zfill(2)) for it in groups if it)
    except ValueError:
        pass
    raise InvalidInput("not_hex", value=quoted(value))


def boolean(value: object) -> bool:
    """Read yes or no."""
    if isinstance(value, int | float):
        return bool(value)
    check_choice("value", text := name(value), _YES + _NO)
    return text in _YES


def time_of_day(value: object) -> time:
    """Read a time such as 22:00."""
    with suppress(ValueError):
        hour, minute, *_ = map(int, str(value).split(":"))
        return time(hour, minute)
    raise InvalidInput("not_a_time", value=quoted(value))


def listed(value: object) -> tuple[str, ...]:
    """Read a list, or text with commas."""
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    return tuple(text for item in items if (text := words(item).strip()))


def is_missing(value: object) -> bool:
    """Tell whether this is how a template says that it has no value."""
    return value is None or str(value).strip() in _MISSING


def as_text(value: object, placeholder: str) -> str:
    """Turn whatever a template has yielded into one line of text."""
    return normalize(placeholder if is_missing(value) else str(value).strip("\r\n"))


def as_lines(value: object, placeholder: str) -> list[str]:
    """Turn a list, or text with line breaks, into lines."""
    items = value if isinstance(value, list | tuple) else [value]
    return [as_text(line, placeholder) for item in items for line in str(item).splitlines() or [""]]


def as_qr_code(value: object, **options: Any) -> QrCode | None:
    """Turn a value into a QR code. A placeholder would scan as nonsense, so there is none."""
    if is_missing(value):
        raise InvalidInput("missing_value", field="qr_code", value=value)
    return QrCode(str(value), **options) if str(value).strip() else None


def as_speech(value: object, **options: Any) -> Speech:
    """Turn a value into speech."""
    if is_missing(value):
        raise InvalidInput("missing_value", field="speech", value=value)
    return Speech(normalize(str(value)), **options)


LOOK: dict[str, Reader] = {"color": name, "font": name, "size": integer}
