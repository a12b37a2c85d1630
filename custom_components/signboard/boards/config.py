"""What the user has told us about a board."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .content import LINE_HEIGHT


def parse_integer(typed: object) -> int:
    """Read a whole number as people type it: 100, 0100, 100.0 or 0x64."""
    text = str(typed).strip().lower()
    return int(text, 16) if text.startswith("0x") else int(text.removesuffix(".0"))


@dataclass(frozen=True, kw_only=True)
class BoardConfig:
    """A config entry's data and options. A family reads those that apply to it."""

    address: int | str = 0  # a number, or a QYLED card's internal code
    password: int = 0
    lines: int = 4
    voice: str = "none"
    rows: int = 1
    columns: int = 1
    width: int = 64
    height: int = 4 * LINE_HEIGHT
    colors: int = 3
    write_only: bool = False
    displax: bool = False

    baudrate: int = 9600
    poll_interval: int = 250  # ms
    gap: int = 100  # ms
    clip_names: str = ""
    voice_address: int = 0
    old_firmware: bool = False
    draw_missing: bool = False
    message_duration: float = 10
    pulse_duration: float = 1
    refresh_interval: int = 300  # seconds; 0 is never
    placeholder: str = "--"

    extra_slots: Mapping[str, int] = field(default_factory=dict)  # widths in pixels, or 0
