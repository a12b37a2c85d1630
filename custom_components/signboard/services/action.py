"""What an action is made of, and reading its fields the way people write them.

Only the form of a value is checked here. Its limits are the board's, which names them.
"""

import math
import re
from collections.abc import Awaitable, Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import voluptuous as vol
from homeassistant.core import Context, SupportsResponse

from ..boards.charset import normalize
from ..boards.config import parse_integer
from ..boards.content import Omission
from ..coordinator import Coordinator
from ..errors import InvalidInput, quoted
from ..notices import async_report_omissions
from ..screen.display import Display

LARGEST_NUMBER = 10**12
_SPELLINGS = {"centre": "center"}


@dataclass(frozen=True)
class Call:
    """An action, called on one board."""

    name: str
    coordinator: Coordinator
    data: dict[str, Any]
    context: Context

    @property
    def display(self) -> Display:
        """The board's screen, if it has one for text."""
        if self.coordinator.display is None:
            raise InvalidInput("unsupported", feature=self.name)
        return self.coordinator.display

    def report(self, omissions: Sequence[Omission]) -> dict[str, Any]:
        """Raise notices for what a message left out, and return the action's answer."""
        async_report_omissions(self.coordinator.hass, self.coordinator.entry, omissions)
        return {"left_out": [omission.field for omission in omissions]}

    def pick(self, *names: str) -> dict[str, Any]:
        """Return those of the fields that were given."""
        return {name: self.data[name] for name in names if name in self.data}


@dataclass(frozen=True)
class Action:
    """An action's fields, and what it does."""

    run: Callable[[Call], Awaitable[Any]]
    fields: Mapping[Any, Any]
    response: SupportsResponse = SupportsResponse.NONE
    admin: bool = False  # open to automations, but not to other users
    # The entities that do the same, named as in `text.line_1`. Their permissions apply.
    entities: Callable[[Mapping[str, Any]], Iterable[str]] = lambda data: ()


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


def required(**fields: Any) -> dict[Any, Any]:
    """Mark fields as required. All others are optional."""
    return {vol.Required(key): reader for key, reader in fields.items()}


LOOK = {"color": name, "font": name, "size": integer}
