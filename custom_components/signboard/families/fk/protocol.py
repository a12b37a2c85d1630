"""The FK card's frames: AA 55, serial number, address, 00, command, length, data, CRC, AF."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from ...link.framing import SizedParser, crc16

HEADER = b"\xaa\x55"
END = 0xAF
OVERHEAD = 11
MAX_FRAME = 255
MAX_DATA = MAX_FRAME - OVERHEAD
LINE_BYTES = 59
STORED_BYTES = 60
CAPTION_BYTES = 8
CLIP_BYTES = 100
LARGEST_CLIP = 0xFFFF  # some codes have two bytes
# In the order of their codes. The manual's "56700" is taken to be a misprint.
BAUDRATES = (4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200)


class Command(IntEnum):
    """The commands."""

    VERSION = 0x01
    SET_CLOCK = 0x10
    RELAY = 0x12
    PULSE = 0x13
    CANCEL = 0x21
    PLAY_CLIPS = 0x22
    STORE_LINE = 0x25
    LINE = 0x27
    QR_CODE = 0x28
    FOUR_LINES = 0x29
    QUEUE_CLIPS = 0x32
    QUIET_HOURS = 0x56
    VOLUME = 0xF0
    SPEED = 0xF1
    PASSWORD = 0xF2
    EVERY_ADDRESS = 0xF3
    ADDRESS = 0xF4
    POLARITY = 0xF5
    CLOCK_LINE = 0xF6
    COLOR_MODE = 0xF7
    BAUD_RATE = 0xF8


FLASH_COMMANDS = (Command.STORE_LINE, Command.QUIET_HOURS, *range(0xF0, 0xF9))


@dataclass(frozen=True, slots=True)
class Frame:
    """A frame that passed its check."""

    serial: int
    address: int
    command: int
    data: bytes
    raw: bytes


def _check(body: bytes, password: int) -> bytes:
    """Two bytes that are not sent go into the CRC. That they are the password is a guess."""
    return crc16(body + password.to_bytes(2)).to_bytes(2)


class FrameParser(SizedParser[Frame]):
    """Finds the FK card's frames."""

    header = HEADER
    prefix = 8
    longest = MAX_FRAME

    def __init__(self, password: int = 0) -> None:
        super().__init__()
        self.password = password

    def size(self, prefix: bytes) -> int:
        return int.from_bytes(prefix[6:8]) + OVERHEAD

    def decode(self, raw: bytes) -> Frame | None:
        checks = (_check(raw[2:-3], password) for password in (self.password, 0))
        if raw[-1] != END or raw[-3:-1] not in checks:
            return None
        return Frame(raw[2], raw[3], raw[5], raw[8:-3], raw)


def frame(serial: int, address: int, command: int, data: bytes = b"", password: int = 0) -> bytes:
    """Frame any command."""
    body = bytes([serial, address, 0, command]) + len(data).to_bytes(2) + data
    return HEADER + body + _check(body, password) + bytes([END])


def salvage(request: bytes, heard: bytes) -> Frame | None:
    """Find an answer that we cannot parse. The manual promises only the serial number back."""
    serial = request[2:3]
    first, *later = heard.split(HEADER)
    for piece in (first, *later):
        is_echo = request[2:].startswith(piece) or (piece is first and request.startswith(piece))
        if piece.startswith(serial) and not is_echo:
            return Frame(serial[0], 0, 0, b"", heard)
    return None


def synthesizer_frame(text: bytes) -> bytes:
    """Frame GBK text for the synthesizer build. It has no address, so every such card speaks."""
    return b"\xfd" + (len(text) + 2).to_bytes(2) + b"\x01\x01" + text


def clock(now: datetime) -> bytes:
    """Return the data of SET_CLOCK."""
    return bytes([now.year % 100, *now.timetuple()[1:6]])


def line_mask(numbers: Iterable[int]) -> bytes:
    """Return the data of CANCEL."""
    return bytes([sum(1 << number - 1 for number in set(numbers))])
