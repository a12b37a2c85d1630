"""An FK display and voice card."""

import re
from datetime import datetime
from typing import ClassVar

from .device import COLORS, Shown, SignDevice, modbus_crc, now, require, text_of, timer

BAUDRATES = (4800, 9600, 14400, 19200, 38400, 56000, 57600, 115200)


def _clips(data: bytes) -> str:
    """Spell clip codes: characters as themselves, and phrases by their number."""
    return "".join(
        code.decode("gb2312")
        if re.fullmatch(rb"[0-9A-Z]|[\x80-\xff].", code, re.S)
        else f"<{code.hex().upper()}>"
        for code in re.findall(rb"[\x7f-\xff].|.", data, re.S)
    )


class Fk(SignDevice):
    """Four lines, one relay, and either build of the voice."""

    starts = b"\xaa\xfd"
    QUIRKS: ClassVar = {
        "no_queue": "old firmware, which ignores command 32",
        "loose_answer": "the version comes back with another address, length and CRC",
        "bare_answer": "the version comes back as the serial number and text, with no frame",
        "other_password": "a password goes into the CRC low byte first",
    }

    def __init__(self, name: str = "FK", address: int = 100, *, synthesizer: bool = False) -> None:
        self.address = address
        self.synthesizer = synthesizer
        self.password = 0
        self.stored = [Shown("")] * 4
        self.settings: dict[int, list[int]] = {}  # by command
        super().__init__(name)

    def reset(self) -> None:
        self._shown: list[Shown | None] = [None] * 4
        self._qr: Shown | None = None

    @property
    def screen(self) -> list[Shown]:
        covers = self.qr.style[0] if self.qr else 0
        lines = zip(self._shown, self.stored, strict=True)
        visible = [it if it and it.ends > now() else stored for it, stored in lines]
        return [Shown("")] * covers + visible[covers:]

    @property
    def qr(self) -> Shown | None:
        """Its style is the lines that it covers, and its mode."""
        return self._qr if self._qr and self._qr.ends > now() else None

    def _check(self, body: bytes) -> bytes:
        password = self.password.to_bytes(2)[:: -1 if "other_password" in self.quirks else 1]
        return modbus_crc(body + password).to_bytes(2)

    def frame_at(self, data: bytes) -> int:
        if data[0] == 0xFD:
            size = int.from_bytes(data[1:3]) + 3
            return (
                size
                if self.synthesizer and data[3:5] == b"\1\1" and 5 < size <= min(len(data), 255)
                else 0
            )
        size = int.from_bytes(data[6:8]) + 11
        if data[:2] != b"\xaa\x55" or size > min(len(data), 255) or data[size - 1] != 0xAF:
            return 0
        return size if data[size - 3 : size - 1] == self._check(data[2 : size - 3]) else 0

    def handle(self, frame: bytes) -> None:
        if frame[0] == 0xFD:
            self.say(frame[5:].decode("gbk"))
        elif frame[3] == self.address or frame[5] == 0xF3:
            self._obey(frame[2], frame[5], list(frame[8:-3]))

    def _obey(self, serial: int, command: int, data: list[int]) -> None:
        match command, data:
            case 0x01, [] if "loose_answer" in self.quirks:
                self.reply(b"\xaa\x55" + bytes([serial, 0, 0, 0x81, 9]) + b"V1.0\0\0\xaf")
            case 0x01, [] if "bare_answer" in self.quirks:
                self.reply(bytes([serial]) + b"V1.0")
            case 0x32, _ if "no_queue" in self.quirks:
                pass
            case 0x01, []:  # no real answer has been seen; its data is made up
                body = bytes([serial, self.address, 0, 1, 0, 4]) + b"EMU1"
                self.reply(b"\xaa\x55" + body + self._check(body) + b"\xaf")
            case 0x10, [year, month, day, hour, minute, second]:
                self.clock = datetime(2000 + year, month, day, hour, minute, second)
            case 0x12, [(0 | 1) as state]:
                self.switch(1, bool(state))
            case 0x13, [seconds] if seconds:
                self.switch(1, True, seconds)
            case 0x21, [mask] if mask < 16:
                self._shown = [None if mask >> at & 1 else it for at, it in enumerate(self._shown)]
                if self._qr and mask & 2 ** self._qr.style[0] - 1:
                    self._qr = None
            case ((0x22 | 0x32), codes) if 1 <= len(codes) <= 100:
                if not self.synthesizer:
                    self.say(_clips(bytes(codes)))
            case 0x27, [(1 | 2 | 3 | 4) as line, seconds, color, _, *text]:
                self._shown[line - 1] = self._line(text, 59, color, seconds)
            case 0x28, [(0 | 1 | 2) as mode, seconds, (1 | 2 | 3) as color, *text]:
                content = text_of(bytes(text[:-8] if mode == 1 else text), 180 if mode == 2 else 49)
                self._qr = Shown(
                    content, COLORS[color], (3 if mode == 2 else 2, mode), timer(seconds)
                )
            case 0x29, _:
                for at in range(4):
                    seconds, color, size, *data = data
                    self._shown[at], data = self._line(data[:size], 60, color, seconds), data[size:]
                require(not data, "bytes after the fourth line")
            case _:
                self._store(command, data)
                self.write_flash()

    def _store(self, command: int, data: list[int]) -> None:
        match command, data:
            case 0x25, [(1 | 2 | 3 | 4) as line, color, _, *text]:
                self.stored[line - 1] = self._line(text, 60, color, 0)
            case 0x56, [0 | 1, volume, hour, minute, end_hour, end_minute]:
                require(volume <= 9 and max(hour, end_hour) < 24, "volume or hour")
                require(max(minute, end_minute) < 60, "minute")
            case 0xF2, [_, _, _, _] if int.from_bytes(data[:2]) == self.password:
                self.password = int.from_bytes(data[2:])
            case ((0xF3 | 0xF4), [address]):
                self.address = address
            case 0xF8, [code]:
                self.baudrate = BAUDRATES[code]
            case 0xF0, [volume]:
                require(volume <= 9, "volume")
            case (0xF1, _) | (0xF5 | 0xF7, [0 | 1]) | (0xF6, [0 | 1 | 2 | 3 | 4, _, _]):
                pass
            case _:
                require(False, "an unknown command, or data that does not fit it")
        self.settings[command] = data

    @staticmethod
    def _line(text: list[int], limit: int, color: int, seconds: int) -> Shown:
        require(1 <= color <= 3, "colour")
        return Shown(text_of(bytes(text), limit), COLORS[color], (), timer(seconds))
