"""The EX-LED100's frames: FA, address, command, length, data, sum."""

from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from ...link.framing import SizedParser

START = 0xFA
# Both addresses reach the same board. These are the ones that the manual's examples use.
DISPLAY_ADDRESS = 0x30
VOICE_ADDRESS = 0x20

INPUTS = 3
LINE_BYTES = 80
STORED_BYTES = 79
CLIPS_PER_FRAME = 32
STAY_SECONDS = (0, 2, 4, 8)
_DIGIT = 0x30  # colours and stay times are sent as ASCII digits


class Command(IntEnum):
    """The commands. The first two are followed by those for lines 2 to 4."""

    LINE = 0x01
    CLOCK_LINE = 0x11
    TIMED_LINE = 0x19
    STYLED_LINE = 0x1A
    QR_FULL_SCREEN = 0x1B
    QR_THREE_LINE = 0x1C
    SET_CLOCK = 0x20
    QR_BRIGHTNESS = 0x21
    STORE_LINE = 0x22
    VOLUME = 0x23
    READ_INPUTS = 0x30
    RELAY = 0x31
    QUEUE_CLIPS = 0xA0
    PLAY_CLIPS = 0xA1


FLASH_COMMANDS = (Command.STORE_LINE, Command.VOLUME)


class Mode(IntEnum):
    """How a line shows its text."""

    SCROLL = 0x31
    PAGED = 0x36
    CLOCK = 0x3A


@dataclass(frozen=True, slots=True)
class Frame:
    """A frame that passed its check."""

    command: int
    data: bytes
    raw: bytes


class FrameParser(SizedParser[Frame]):
    """Finds the EX-LED100's frames."""

    header = bytes([START])
    prefix = 4
    longest = 260

    def size(self, prefix: bytes) -> int:
        return prefix[3] + 5 if prefix[1] in (DISPLAY_ADDRESS, VOICE_ADDRESS) else 0

    def decode(self, raw: bytes) -> Frame | None:
        return Frame(raw[2], raw[4:-1], raw) if sum(raw[1:-1]) & 0xFF == raw[-1] else None


def frame(command: int, data: bytes = b"", address: int = DISPLAY_ADDRESS) -> bytes:
    """Frame any command."""
    body = bytes([address, command, len(data)]) + data
    return bytes([START, *body, sum(body) & 0xFF])


def line(number: int, text: bytes, *, color: int, mode: Mode, stay: int, timer: int) -> bytes:
    """Show a line with the plainest command that can. A timer of 0 is no timer."""
    if not (color or stay or timer) and mode is not Mode.PAGED:
        return frame(
            (Command.CLOCK_LINE if mode is Mode.CLOCK else Command.LINE) + number - 1, text
        )
    style = bytes([number, _DIGIT + color, mode, _DIGIT + STAY_SECONDS.index(stay)])
    if timer:
        return frame(Command.TIMED_LINE, style + bytes([timer]) + text)
    return frame(Command.STYLED_LINE, style + text)


def stored_line(number: int, text: bytes, *, color: int, mode: Mode) -> bytes:
    """Write a line's stored text to flash."""
    return frame(Command.STORE_LINE, bytes([number, _DIGIT + color, mode]) + text)


def clock(now: datetime) -> bytes:
    """Set the clock."""
    return frame(Command.SET_CLOCK, bytes([now.year % 100, *now.timetuple()[1:6]]))


def is_inputs(reply: Frame) -> bool:
    """Tell the answer to READ_INPUTS from its echo, which has no data."""
    return reply.command == Command.READ_INPUTS and len(reply.data) == INPUTS
