"""What the user tells us about a QYLED card."""

import re
from contextlib import suppress
from dataclasses import dataclass

from ...boards.settings import (
    PIXELS,
    Question,
    SignSettings,
    option,
    pulse_option,
    question,
    read_address,
)

PULSE_SECONDS = (0.5, 16)  # the step, and the longest
INTERNAL_CODE_DIGITS = 16


def _read_address(typed: str) -> int | str:
    """Read an address, or the card's internal code, which will do for one."""
    digits = re.sub(r"[\s:-]", "", typed)
    with suppress(ValueError):
        if len(digits) == INTERNAL_CODE_DIGITS and int(digits, 16):
            return bytes.fromhex(digits).hex().upper()
    return read_address(range(1, 256), typed)


@dataclass(frozen=True, kw_only=True)
class QyledSettings(SignSettings):
    """A card on the network or RS232."""

    lines: int = question(2, Question((1, 16)))
    height: int = question(32, PIXELS)
    colors: int = question(1, Question(choices=(1, 2, 3), read=int))
    voice: str = question("none", Question(choices=("none", "built_in", "serial_port_1", "rs485")))
    pulse_duration: float = pulse_option(*PULSE_SECONDS)
    draw_missing: bool = option(False)
    old_firmware: bool = option(False)
    voice_address: int = option(0, Question((0, 240)))


@dataclass(frozen=True, kw_only=True)
class Rs485Settings(QyledSettings):
    """A card on RS485, which takes no pictures and forwards nothing."""

    address: int | str = question(1, Question(read=_read_address))
    voice: str = question("none", Question(choices=("none", "built_in", "rs485")))
    draw_missing: bool = False
