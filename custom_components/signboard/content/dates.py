"""Days and months in Home Assistant's language."""

import re
from datetime import datetime
from typing import Any

_TOKENS = {"Y": "%Y", "M": "%m", "D": "%d", "H": "%H", "N": "%M", "S": "%S", "W": "%a"}
_DATE_FORMATS = {"de": "%d.%m.%Y", "es": "%d/%m/%Y", "en-GB": "%d/%m/%Y"}
_NAMES: dict[str, dict[str, Any]] = {}  # by language


def date_format(language: str) -> str:
    """Return how a language writes a date."""
    return _DATE_FORMATS.get(language, "%Y-%m-%d")


def needs_names(language: str) -> bool:
    """Tell whether a language's names have yet to be loaded. Python has the English ones."""
    return language.partition("-")[0] != "en" and language not in _NAMES


def load_names(language: str) -> None:
    """Read them. Blocks."""
    from babel import Locale, UnknownLocaleError  # heavy, so not before it is needed

    try:
        locale = Locale.parse(language, sep="-")
    except UnknownLocaleError, ValueError:
        locale = Locale("en")
    _NAMES[language] = {
        f"{code}{context}": dict(names[context][width])
        for names, codes in ((locale.days, "Aa"), (locale.months, "Bb"))
        for code, width in zip(codes, ("wide", "abbreviated"), strict=True)
        for context in ("format", "stand-alone")
    }


def strftime(moment: datetime, pattern: str, language: str) -> str:
    """Format a time, with the language's names if they are loaded."""
    # Beside a day's number, some languages have another form of the month.
    context = "format" if re.search("%-?[de]", pattern) else "stand-alone"

    def name(token: re.Match[str]) -> str:
        upper, code = token[1] == "^", token[2].replace("h", "b")
        if not (names := _NAMES.get(language, {}).get(code + context)):
            return token[0]
        word: str = names[moment.weekday() if code in "Aa" else moment.month]
        return word.upper() if upper else word

    pattern = re.sub("%(.)", lambda it: "%a %-d %b %Y %X" if it[1] == "c" else it[0], pattern)
    return moment.strftime(re.sub(r"%([-^]?)(.)", name, pattern))


def fill_clock(text: str, now: datetime, language: str = "en") -> str:
    """Put a time in place of a clock line's tokens."""
    return re.sub("`([YMDHNSW])", lambda it: strftime(now, _TOKENS[it[1]], language), text)
