"""Reading values the way people write them. Their limits are the board's to check."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from datetime import time, timedelta
from typing import Any

from ..errors import InvalidInput, Labels, plain_number, quoted
from .charset import normalize
from .speech import Speech
from .values import COLORS, QrCode, color_code, is_mix

type Reader = Callable[[Any], Any]

MAX_TEXT = 16384  # characters in any one field of an action
LONGEST_FIGURE = 100  # characters of a length of time
LARGEST_NUMBER = 10**12
_SPELLINGS = {"centre": "center", "centered": "center", "centred": "center"}
_MISSING = ("None", "unknown", "unavailable")
_YES = ("1", "true", "yes", "on", "enable", "ja", "an", "sí", "si", "是", "开")
_NO = ("0", "false", "no", "off", "disable", "nein", "aus", "否", "关")
_COLOR_NAMES = {
    other: own
    for own, others in {
        "red": "rot rojo 红",
        "green": "grün gruen verde 绿 lime",
        "yellow": "gelb amarillo 黄",
        "#ffa500": "orange naranja 橙",
        "#ffbf00": "amber",
        "blue": "blau azul 蓝",
        "purple": "violett lila morado púrpura violeta 紫 magenta violet fuchsia",
        "cyan": "türkis cian 青 aqua turquoise",
        "white": "weiß weiss blanco 白",
    }.items()
    for other in others.split()
}
_TIME_UNITS = {
    unit: size
    for size, units in {
        0.001: "ms millisecond milliseconds 毫秒",
        1: "s sec secs second seconds sek sekunde sekunden seg segundo segundos 秒 秒钟",
        60: "m min mins minute minutes minuten minuto minutos 分 分钟",
        3600: "h hr hrs hour hours std stunde stunden hora horas 时 小时",
        86400: "d day days tag tage día días 天",
    }.items()
    for unit in units.split()
}


def check_size(data: object, limit: int = MAX_TEXT) -> None:
    """Refuse text over the limit before any work is done on it, however it is nested."""
    for field in data.values() if isinstance(data, dict) else [data]:
        room, waiting = limit, [field]
        while waiting and room >= 0:
            value = waiting.pop()
            if isinstance(value, str | bytes | list | tuple | dict):
                room -= len(value)
            if room >= 0 and isinstance(value, list | tuple | dict):
                waiting += value.values() if isinstance(value, dict) else value
        if room < 0:
            raise InvalidInput("too_much_text", limit=limit)


def parse_integer(typed: object) -> int:
    """Read 100, 0100, 100.0 or 0x64, or raise ValueError."""
    text = unicodedata.normalize("NFC", str(typed)).strip().lower()
    return int(text, 16) if text.startswith("0x") else int(re.sub(r"\.00?$", "", text))


def anything(value: object) -> object:
    """Take whatever a template has yielded."""
    return value


def as_written(value: object) -> str:
    """Return the text that YAML or a template has made into a number, a list or a mapping."""
    if type(value) is str:  # first, since a text may have thousands of lines
        return value
    if rendered := getattr(value, "render_result", None):  # the template engine keeps it
        return str(rendered)
    if isinstance(value, Mapping):  # "Temp: 21"
        pairs = (f"{key}: {'' if it is None else as_written(it)}" for key, it in value.items())
        return ", ".join(pairs).rstrip()
    if isinstance(value, list):  # "[Open]"
        return f"[{', '.join('' if it is None else as_written(it) for it in value)}]"
    return plain_number(value) if isinstance(value, float) and "e" in repr(value) else str(value)


def _items(value: object) -> Sequence[object] | None:
    """Return the items of a list. A template's 12,50 comes as a pair, and is not one."""
    is_pair = isinstance(value, tuple) and as_written(value).lstrip().startswith("(")
    return (
        value if isinstance(value, list | tuple) and (is_pair or isinstance(value, list)) else None
    )


def words(value: object) -> str:
    """Read one line of text."""
    return normalize(as_written(value))


def name(value: object) -> str:
    """Read a name from a list of names: `Green`, `Scroll left`."""
    text = re.sub(r"[\s-]+", "_", words(value).strip().lower())
    return _SPELLINGS.get(text, text)


def exact_color(value: object) -> str:
    """Read a color: its name in any of our languages, `#ff0000`, `rgb(255, 0, 0)` or a list."""
    text = words(value).strip().lower()
    if found := re.fullmatch(r"#?([0-9a-f]{6})|#([0-9a-f]{3})", text):
        levels = list(bytes.fromhex(found[1] or re.sub("(.)", r"\1\1", found[2])))
    elif found := re.fullmatch(r"(?:rgb)?[(\[]?(\d+)[, ]+(\d+)[, ]+(\d+)[)\]]?", text):
        levels = [int(it[:4]) for it in found.groups()]
    else:
        return _COLOR_NAMES.get(text.removesuffix("色"), text)
    if not 0 < max(levels) <= 255:
        return text  # no LED is black, so the board refuses it and names its colors
    mix = f"#{bytes(levels).hex()}"
    return COLORS[color_code(mix) - 1] if set(levels) <= {0, 255} else mix


def color(value: object) -> str:
    """Read a color, as the nearest of the seven."""
    exact = exact_color(value)
    return COLORS[color_code(exact) - 1] if is_mix(exact) else exact


def integer(value: object) -> int:
    """Read a whole number: 100, "100", "16 px" or "0x64"."""
    with suppress(ValueError):
        if abs(number := parse_integer(words(value).removesuffix("px"))) < LARGEST_NUMBER:
            return number
    raise InvalidInput("not_an_integer", value=quoted(as_written(value)))


def _seconds(value: object) -> float:
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return sum(float(amount) * _TIME_UNITS[unit] for unit, amount in value.items())
    text = unicodedata.normalize("NFKC", words(value)).strip().lower()
    if len(text) > LONGEST_FIGURE:
        raise ValueError(text)
    if clock := re.fullmatch(r"(?:(\d+) days?, )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", text):
        sizes = zip(clock.groups(0), (86400, 3600, 60, 1), strict=True)
        return sum(float(amount) * size for amount, size in sizes)
    text = re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", re.sub(r"^p(\d+d)?t?", r"\1", text))  # 1,5; PT5M
    part = r"(\d++(?:\.\d++)?|\.\d++) ?([^\W\d]++)\.?,? ?"
    if re.fullmatch(f"(?:{part})+", text) and not re.fullmatch(r"p\d+m", words(value).lower()):
        return sum(float(amount) * _TIME_UNITS[unit] for amount, unit in re.findall(part, text))
    return float(text)


def seconds(value: object) -> float:
    """Read a length of time: 90, "90s", "1 min 30 s", "00:01:30", or a duration selector's."""
    with suppress(KeyError, OverflowError, TypeError, ValueError):
        if math.isfinite(total := _seconds(value)):
            return total
    raise InvalidInput("not_seconds", value=quoted(as_written(value)))


def whole_seconds(value: object) -> int:
    """Read a length of time for a board that counts whole seconds."""
    return integer(plain_number(seconds(value)))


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
    if (text := name(value)) not in _YES + _NO:
        raise InvalidInput("not_yes_or_no", value=quoted(as_written(value)))
    return text in _YES


def time_of_day(value: object) -> time:
    """Read 22:00, 22.30, 22h or 10 pm. A bare number is refused: YAML makes one of 22:00."""
    pattern = r"(\d\d?)(?:[:.h点](\d\d)(?::\d\d)?|(?=\D)) ?(?:([ap])\.?m\.?|h|uhr|点|分)?"
    text = unicodedata.normalize("NFKC", words(value)).strip().lower()
    if (found := re.fullmatch(pattern, text)) and not (found[3] and int(found[1]) > 12):
        hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
        with suppress(ValueError):
            return time(0 if hour == 24 else hour, int(found[2] or 0))
    raise InvalidInput("not_a_time", value=quoted(as_written(value)))


def listed(value: object) -> tuple[str, ...]:
    """Read a list, or text with commas or line breaks."""
    items = _items(value) or re.split("[,，、;\n]", "" if value == [] else as_written(value))
    return tuple(text for item in items if (text := words(item).strip()))


def is_missing(value: object) -> bool:
    """Tell whether this is how a template says that it has no value."""
    return value is None or str(value).strip() in _MISSING


def as_text(value: object, placeholder: str) -> str:
    """Turn whatever a template has yielded into one line of text."""
    return normalize(placeholder if is_missing(value) else as_written(value).strip("\r\n"))


def as_lines(value: object, placeholder: str) -> list[str]:
    """Turn a list, or text with line breaks, into lines."""
    items = [value] if (listing := _items(value)) is None else listing
    return [
        as_text(line, placeholder)
        for item in items
        for line in as_written(item).splitlines() or [""]
    ]


def as_qr_code(value: object, **options: Any) -> QrCode | None:
    """Turn a value into a QR code. A placeholder would scan as nonsense, so there is none."""
    if is_missing(value):
        raise InvalidInput("missing_value", field=Labels("qr_code"), value=value)
    content = as_written(value).strip()  # YAML's folded style ends in a line break
    return QrCode(content, **options) if content else None


def as_speech(value: object, **options: Any) -> Speech:
    """Turn a value into speech."""
    if is_missing(value):
        raise InvalidInput("missing_value", field=Labels("speech"), value=value)
    return Speech(words(value), **options)


LOOK: dict[str, Reader] = {"color": color, "font": name, "size": integer}
