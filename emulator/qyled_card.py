"""What a QYLED card does with a command, whichever framing has brought it."""

import re
import struct
from abc import ABC
from datetime import datetime
from functools import reduce
from operator import xor
from typing import ClassVar

from .device import COLORS, Shown, SignDevice, now, require, text_of, timer

OK, REFUSED = b"\x31", b"\x32"
TEXT, FIELD = 7, 6  # kinds of item
_ITEM = re.compile(rb"(\d{9})([15-8])(\d{3})(\d{3})(\d{3})(\d{3})1000000000#01#10;")
_FIELD_MATERIAL = re.compile(rb"\d{9},\0\0\0\d{12}\x0e\0\0\0\x55\xaa\0\x006111[123]1.{35}-1,", re.S)
_AREA = re.compile(
    rb"(\d{9}),(...)\d{12}\x13\0\0\0\x55\xaa\0(.)7([12][123])1[123]1\0\0(?:....)(..)\0(....)", re.S
)


def _pairs(content: bytes) -> bytes:
    require(all(a + b == 255 for a, b in zip(content[::2], content[1::2], strict=True)), "inverse")
    return content[::2]


class Card(SignDevice, ABC):
    """A card whose template has every text area and field, until another is written."""

    starts = b"\xfe"
    QUIRKS: ClassVar = {
        "old": "takes three relays only, pulses of up to 8 s, and 8 brightness levels",
        "noisy": "asks for every other text again, as if it had been damaged",
        "ignores_probes": "answers neither the status nor a field read",
        "text_wipes_qr": "updating one area wipes the QR code too",
        "no_id": "does not return the send ID",
        "late_greeting": "on TCP, it is deaf until its greeting, 0.3 s after connecting",
        "no_greeting": "on TCP, it does not speak first",
        "short_login": "logs in with its code and nothing else",
    }

    def __init__(self, name: str, *, size: tuple[int, int], colors: int, code: str) -> None:
        self.size, self.colors, self.code = size, colors, bytes.fromhex(code)
        self.line_count = min(max(size[1] // 16, 1), 4)
        self.template = 0  # 1 is missing, 2 expired
        self.lacking: set[int] = set()  # text areas that it refuses
        self.items: dict[int, tuple[int, ...]] | None = None  # kind, x, y, width and height
        self.redraws = 0
        self.damaged = 0  # so many of the next commands are asked for again
        self._asked_again = False
        self.refusing: set[int] = set()  # commands
        self.voice_busy = False
        self.stored_areas: dict[int, Shown] = {}
        self.stored_fields: dict[int, bytes] = {}
        self.forwarded: list[tuple[int, bytes]] = []
        self.pictures_shown = 0
        super().__init__(name)

    def reset(self) -> None:
        self.areas, self._fields = dict(self.stored_areas), dict(self.stored_fields)
        self.on = True
        self.brightness: tuple[int, ...] | None = None
        self.page = 0
        self.last: dict[int, bytes] = {}  # the content of each command
        self.drawn: dict[tuple[int, int], str] = {}
        self._qr: Shown | None = None
        self._pieces: list[bytes] = []
        self._picture, self._picture_ends = b"", 0.0

    @property
    def screen(self) -> list[Shown]:
        lit = self.areas if self.on else {}
        return [lit.get(number, Shown("")) for number in range(1, self.line_count + 1)]

    @property
    def qr(self) -> Shown | None:
        """Its style is x, y, version and error level."""
        return self._qr if self.on else None

    @property
    def fields(self) -> dict[int, str]:
        """The text of each data field."""
        return {
            number: data[5:].decode("gb2312").rstrip()
            for number, data in self._fields.items()
            if self._has(number, FIELD)
        }

    @property
    def picture(self) -> bytes | None:
        """The colour code of each pixel, row by row, while a picture is showing."""
        if not self.on or self._picture_ends <= now():
            return None
        groups = (
            self._picture[at : at + self.colors] for at in range(0, len(self._picture), self.colors)
        )
        return bytes(
            sum((~byte >> bit & 1) << plane for plane, byte in enumerate(group))
            for group in groups
            for bit in range(7, -1, -1)
        )

    def draw(self) -> list[str]:
        extra = [f"field {number}: {text}" for number, text in sorted(self.fields.items())]
        return [*super().draw(), *extra, *["[picture]"] * (self._picture_ends > now())]

    def status(self) -> bytes:
        """Return the content of a login, a heartbeat or a status answer."""
        said = b"#%04d#%04d#%d#66#1#%d#0#00#57;/81242#00#" % (
            *self.size,
            self.colors,
            self.template,
        )
        return self.code + said

    def read_fields(self, content: bytes) -> bytes:
        """Answer a field read."""
        require(content[1] == len(content) - 2 and all(1 <= it <= 70 for it in content[2:]), "read")
        return b"".join(self._fields.get(it, bytes([it, 0, 255, 255, 0])) for it in content[2:])

    def read_clock(self) -> bytes:
        """Answer a clock read."""
        time = self.clock or datetime(2000, 1, 1)
        return OK + bytes(
            [time.year - 2000, time.month, time.day, time.isoweekday() % 7, *time.timetuple()[3:6]]
        )

    def set_clock(self, year: int, month: int, day: int, weekday: int, *time: int) -> None:
        """Set the clock."""
        hour, minute, second = time
        self.clock = datetime(year, month, day, hour, minute, second)
        require(weekday == self.clock.isoweekday() % 7, "weekday")

    def speech(self, data: bytes) -> bytes:
        """Give a frame to the speech chip, and return its answer."""
        size = int.from_bytes(data[1:3])
        require(data[0] == 0xFD and not any(data[3 + size :]), "speech frame")
        if self.voice_busy:
            return b"\x4e"
        if data[3] == 1:
            require(data[4] == 0, "speech encoding")
            self.say(text_of(data[5 : 3 + size], 240))
        else:
            require(size == 1, "an encoding byte after stop, pause or resume")
            self.say({2: "(stop)", 3: "(pause)", 4: "(resume)"}[data[3]])
        return b"\x4f"

    def obey(self, command: int, content: bytes) -> bytes:
        """Carry out a command, given by its network type, and return the result byte."""
        if command in self.refusing:
            return REFUSED
        if "noisy" in self.quirks and command == 0x31:
            self._asked_again = not self._asked_again
            self.damaged += self._asked_again
        if self.damaged:
            self.damaged -= 1
            return (REFUSED, b"\x33", b"\xff")[self.damaged % 3]
        self.last[command] = content
        match command:
            case 0x22:
                self._write_template(content)
            case 0x31 if _FIELD_MATERIAL.fullmatch(content):
                self.write_flash()
            case 0x61 if "old" in self.quirks and (
                len(content) > 6 or any(0xC0 <= it <= 0xCF for it in content[::2])
            ):
                pass
            case 0x31:
                return self._text_areas(content)
            case 0x50:
                x, y, _, color, version, level = struct.unpack("<HHBBBB8x", content[:16])
                require(version <= 10 and level <= 3, "QR version or level")
                self._qr = Shown(
                    text_of(content[16:], 256), COLORS[color & 15], (x, y, version, level)
                )
            case 0x51 | 0x52:
                self.on = command == 0x51
            case 0x60:
                while content:
                    mark, x, y, _, _, _, size = struct.unpack("<BHHBBBB", content[:9])
                    require(mark == 0x80, "separator")
                    text, content = text_of(content[9 : 9 + size], 255), content[9 + size :]
                    self.drawn[x, y] = text + self.drawn.get((x, y), "")[len(text) :]
            case 0x61:
                require(len(content) in (6, 8), "three or four relays")
                for relay, code in enumerate(_pairs(content), 1):
                    require(code in (0xFC, 0xFD, 0xFF) or 0xB0 <= code <= 0xCF, "relay code")
                    if code != 0xFF:
                        self.switch(relay, code != 0xFD, (code - 0xAF) / 2 if code <= 0xCF else 0)
            case 0x64:
                check = bytes(divmod(reduce(xor, content[:-2]), 16))
                require(content[2] == len(content) - 1 and content[-2:] == check, "queue call")
                self.tell("calls " + re.sub(r"[\n\x1c-\x1f]", "", content[7:-2].decode("gb2312")))
            case 0x65:
                self._set_fields(content)
            case 0x66:
                (self.page,) = _pairs(content)
            case 0x67:
                require(len(content) == 5 + 8 * _pairs(content[:2])[0], "picture groups")
            case 0x6A:
                require(len(content) == 19 and content[2] <= 3, "timer")
            case 0x6C:
                self._picture_packet(content)
            case 0x76:
                mode, level = self.brightness = tuple(_pairs(content))
                require(mode <= 2 and level <= 31, "brightness")
            case _:
                return REFUSED
        return OK

    def _has(self, number: int, kind: int) -> bool:
        """Tell whether the template has an item. What it lacks is accepted, and not shown."""
        if self.template == 1:
            return False
        return self.items is None or self.items.get(number, ())[:1] == (kind,)

    def _write_template(self, content: bytes) -> None:
        found = [tuple(map(int, it)) for it in _ITEM.findall(content[22:])]
        require(content[9:22] == b",00:00-23:59." and len(content) == 22 + 39 * len(found), "list")
        self.items = {n: (kind, x * 8, y, w * 8, h) for n, kind, x, y, w, h in found}
        require(len(self.items) == len(found), "a number twice")
        self.template, self.stored_areas, self.stored_fields = 0, {}, {}
        self.areas, self._fields, self._qr = {}, {}, None
        self.write_flash()

    def _text_areas(self, content: bytes) -> bytes:
        areas: dict[int, Shown] = {}
        stored: dict[int, Shown] = {}
        redraws = False
        while match := _AREA.match(content):
            end = match.end() + int.from_bytes(match[6], "little")
            (effect, speed, stay), (color, font) = match[2], match[5]
            require(1 <= effect <= 16 and speed <= 8 and 1 <= color <= 7, "area style")
            tail = struct.pack("<5H", 255, len(areas) + 1, 1, 1, 0)
            require(content[end - 10 : end] == tail, "the codes after an area's text")
            text, style = content[match.end() : end - 10], (effect, speed, stay, font, match[3][0])
            areas[int(match[1])] = shown = Shown(text_of(text, 1024), COLORS[color], style)
            redraws |= match[4][1:] == b"1"
            if match[4][:1] == b"1":
                stored[int(match[1])] = shown
            content = content[end:]
        require(areas and content in (b"", b"-1,"), "text areas")
        if self.lacking & areas.keys():
            return REFUSED
        self.areas |= {number: it for number, it in areas.items() if self._has(number, TEXT)}
        if redraws or "text_wipes_qr" in self.quirks:
            self._qr = None
        self.redraws += redraws
        if stored:
            self.stored_areas |= stored
            self.write_flash()
        return OK

    def _set_fields(self, content: bytes) -> None:
        while content:
            number, special, _, _, size = content[:5]
            require(1 <= number <= 70 and len(content) >= 5 + size, "field")
            text_of(content[5 : 5 + size], 16)
            self._fields[number], content = content[: 5 + size], content[5 + size :]
            if special >> 4 == 5:
                self.stored_fields[number] = self._fields[number]
                self.write_flash()

    def _picture_packet(self, content: bytes) -> None:
        mode, stay, count, index = struct.unpack("<BBxxHH", content[:8])
        if mode == 2:
            self._picture_ends = 0
            return
        require(len(content) == 968 or index == count - 1, "a short packet before the last")
        self._pieces = [*self._pieces[:index], content[8:]]
        if len(self._pieces) == count:
            self._picture = b"".join(self._pieces)
            width, height = self.size
            require(len(self._picture) == -(-width // 8) * height * self.colors, "picture size")
            self._picture_ends = timer(stay * 5 % 1275)
            self.pictures_shown += 1
