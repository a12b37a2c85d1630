"""How a family describes itself to the config flow."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InvalidInput, quoted
from ..link.bus import Bus
from ..link.listener import Greeter
from .board import Board
from .config import BoardConfig, parse_integer

SIGN_OPTIONS = ("message_duration", "placeholder", "pulse_duration", "refresh_interval")
INTERNAL_CODE_DIGITS = 16


@dataclass(frozen=True, kw_only=True)
class Family:
    """A protocol, its driver, and the questions to ask about a board of this kind."""

    key: str
    model: str
    manufacturer: str | None = None
    usual_name: str = "Sign"
    driver: Callable[[Bus, BoardConfig], Board]
    questions: Mapping[str, Any]  # fields of BoardConfig, with their defaults
    options: tuple[str, ...]
    # The styles and QR options that a message can have, by the name of the action's field.
    styles: Mapping[str, Collection[object]] = field(default_factory=dict)
    voices: tuple[str, ...] = ()
    addresses: range = range(0)
    internal_codes: bool = False  # whether such a code will do for an address
    broadcast: int | None = None  # an address that all boards of the family answer
    max_lines: int = 4  # or panels, each way
    pulse_seconds: tuple[float, float] = (0, 0)  # the step, and the longest
    extra_slots: Mapping[str, range] = field(default_factory=dict)  # by kind: area, field
    baudrates: tuple[int, ...] = ()  # that detection tries; none if the board never answers
    tells_size: bool = False
    greeter: Greeter | None = None
    siblings: tuple[str, ...] = ()  # other framings that the same board speaks

    def parse_address(self, typed: object) -> int | str:
        """Read an address, or refuse it with the range that this family has."""
        digits = "".join(str(typed).replace(":", " ").replace("-", " ").split())
        try:
            if self.internal_codes and len(digits) == INTERNAL_CODE_DIGITS and int(digits, 16):
                return bytes.fromhex(digits).hex().upper()
            if (number := parse_integer(typed)) in self.addresses:
                return number
        except ValueError:
            pass
        raise InvalidInput(
            "invalid_address", value=quoted(typed), low=self.addresses[0], high=self.addresses[-1]
        )
