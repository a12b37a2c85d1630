"""Packets of the Alpha 1.0 protocol."""

import re
from dataclasses import dataclass
from datetime import datetime

from ...link.framing import Parser

PRIORITY_FILE = b"A0"  # needs no memory table, and hides the sign's own messages while it is set
PRIORITY_BYTES = 124
MIDDLE, TOP, BOTTOM = b"\x1b ", b'\x1b"', b"\x1b&"
TIME = b"\x13"
INCLUDE = b"\x10"
BLINK_ON, BLINK_OFF = b"\x071", b"\x070"
COLORS = {"red": b"\x1c1", "green": b"\x1c2", "yellow": b"\x1c3"}  # the last is amber
FONTS = {"small": b"\x1a1", "standard": b"\x1a3", "fancy": b"\x1a5"}
SPEEDS = {speed: bytes([0x1A - speed]) for speed in range(1, 6)}  # 1 is the fastest
MODES = {
    "scroll_left": b"a",
    "static": b"b",
    "flash": b"c",
    "scroll_up": b"e",
    "scroll_down": b"f",
    "scroll_right": b"h",
    "unfold_up": b"i",
    "unfold_down": b"j",
    "unfold_left": b"k",
    "unfold_right": b"l",
    "close_horizontal": b"r",
    "open_horizontal": b"s",
    "twinkle": b"n0",
    "sparkle": b"n1",
    "snow": b"n2",
    "spray": b"n6",
    "starburst": b"n7",
}
LONGEST_STYLE = 13  # bytes of position, mode, colour, font, speed and blink
STRING_LABELS = (b"a", b"b")  # one for each line
_STRINGS = tuple(label + b"BL007D0000" for label in STRING_LABELS)
CLEAR_MEMORY = b"E$"
TABLE = CLEAR_MEMORY + b"AAU0100FFFF" + b"".join(_STRINGS)
READ_TABLE, READ_WEEKDAY = b"F$", b"F&"
SPEAKER_ON = b"E!00"
TONE = b"E("


def _sum(command: bytes) -> bytes:
    return b"%04X" % ((sum(command) + 2 + 3) % 65536)


def packet(address: int, command: bytes) -> bytes:
    """Frame one command for any type of sign, with a checksum."""
    return b"\0\0\0\0\0\x01Z%02X\x02%s\x03%s\x04" % (address, command, _sum(command))


def time_of_day(now: datetime) -> bytes:
    """Set the time, which has no seconds."""
    return f"E {now:%H%M}".encode()


def calendar(now: datetime) -> tuple[bytes, ...]:
    """Set the weekday, the date, and a 24-hour clock."""
    return b"E&%d" % (now.isoweekday() % 7 + 1), f"E;{now:%m%d%y}".encode(), b"E'M"


def has_our_strings(table: bytes) -> bool:
    """Tell whether the answer to READ_TABLE lists the files of TABLE."""
    return all(it[:2] + it[3:7] in {e[:2] + e[3:7] for e in _entries(table)} for it in _STRINGS)


def _entries(table: bytes) -> list[bytes]:
    return [table[at : at + 11] for at in range(len(CLEAR_MEMORY), len(table), 11)]


@dataclass(frozen=True)
class Reply:
    """The answer to a read. It names no sign."""

    raw: bytes
    data: bytes  # from the write code on


class ReplyParser(Parser[Reply]):
    """Finds replies by their start and end, since they tell no size."""

    longest = 1212
    _REPLY = re.compile(rb"\x01000\x02([^\x01-\x04]{0,1200})\x03([0-9A-Fa-f]{4})\x04")

    def feed(self, data: bytes) -> list[Reply]:
        self._buffer += data
        found = list(self._REPLY.finditer(bytes(self._buffer)))
        del self._buffer[: max(found[-1].end() if found else 0, len(self._buffer) - self.longest)]
        return [Reply(it[0], it[1]) for it in found if it[2].upper() == _sum(it[1])]
