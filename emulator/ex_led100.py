"""An EX-LED100."""

from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from .device import COLORS, Shown, SignDevice, now, require, text_of, timer

SILENCE_LIMIT = 50
SLOGAN = (Shown("车牌识别"), Shown("减速慢行"), Shown(""), Shown(""))
NORMAL, PAGED, CLOCK = 0x31, 0x36, 0x3A
_TOKENS = {"`Y": "%Y", "`M": "%m", "`D": "%d", "`H": "%H", "`N": "%M", "`S": "%S", "`W": "%a"}


class ExLed100(SignDevice):
    """Four lines, two relays, three inputs and numbered clips."""

    starts = b"\xfa"
    QUIRKS: ClassVar = {
        "timer_survives": "a later frame does not cancel a line's timer",
        "acknowledges": "every command is answered",
    }

    def __init__(self, name: str = "EX-LED100") -> None:
        self.inputs = [False] * 3
        self.stored = [Shown("")] * 4
        self.volume = 5
        super().__init__(name)

    def reset(self) -> None:
        self._shown: list[Shown | None] = [None] * 4
        self._qr: Shown | None = None
        self._heard = now()
        self.qr_brightness = 8

    def _check_heartbeat(self) -> None:
        if now() - self._heard > SILENCE_LIMIT:
            self._shown, self._qr = list(SLOGAN), None

    @property
    def screen(self) -> list[Shown]:
        self._check_heartbeat()
        lines = zip(self._shown, self.stored, strict=True)
        return [self._with_time(it if it and it.ends > now() else stored) for it, stored in lines]

    def _with_time(self, line: Shown) -> Shown:
        text = line.text
        for token, code in _TOKENS.items() if line.style[:1] == (CLOCK,) else ():
            text = text.replace(token, (self.clock or datetime(2000, 1, 1)).strftime(code))
        return replace(line, text=text)

    @property
    def qr(self) -> Shown | None:
        """Its style is the lines that it covers, and its brightness."""
        self._check_heartbeat()
        return self._qr

    def frame_at(self, data: bytes) -> int:
        if len(data) < 5 or data[1] not in (0x20, 0x30) or len(data) < (size := data[3] + 5):
            return 0
        return size if sum(data[1 : size - 1]) % 256 == data[size - 1] else 0

    def handle(self, frame: bytes) -> None:
        self._check_heartbeat()
        self._heard = now()
        if "acknowledges" in self.quirks and frame[2] != 0x30:
            self.reply(bytes([0xFA, frame[1], frame[2], 1, 1, (frame[1] + frame[2] + 2) % 256]))
        match frame[2], list(frame[4:-1]):
            case (0x01 | 0x02 | 0x03 | 0x04) as command, text:
                self._show(command, self._line(0x30, NORMAL, 0x30, text))
            case (0x11 | 0x12 | 0x13 | 0x14) as command, text:
                self._show(command - 0x10, self._line(0x30, CLOCK, 0x30, text))
            case 0x19, [line, color, mode, stay, seconds, *text]:
                self._show(line, replace(self._line(color, mode, stay, text), ends=timer(seconds)))
            case 0x1A, [line, color, mode, stay, *text]:
                self._show(line, self._line(color, mode, stay, text))
            case (0x1B | 0x1C) as command, text:
                covers, limit = (4, 52) if command == 0x1B else (3, 77)
                self._qr = Shown(text_of(bytes(text), limit), "white", (covers, self.qr_brightness))
                self._shown[:covers] = [Shown("")] * covers
            case 0x20, [year, month, day, hour, minute, second]:
                self.clock = datetime(2000 + year, month, day, hour, minute, second)
            case 0x21, [level] if 1 <= level <= 8:
                self.qr_brightness = level
            case 0x22, [line, color, mode, *text] if 1 <= line <= 4 and mode != PAGED:
                require(len(text) < 80, "stored text over 79 bytes")
                self.stored[line - 1] = self._line(color, mode, 0x30, text)
                self.write_flash()
            case 0x23, [volume] if volume <= 10:
                self.volume = volume
                self.write_flash()
            case 0x30, []:
                body = bytes([frame[1], 0x30, 3, *self.inputs])
                self.reply(b"\xfa" + body + bytes([sum(body) % 256]))
            case 0x31, [(1 | 2) as relay, (0 | 1) as state, tenths]:
                self.switch(relay, bool(state), tenths / 10)
            case ((0xA0 | 0xA1), clips) if 1 <= len(clips) <= 32:
                self.say("clips " + " ".join(map(str, clips)))
            case _:
                require(False, "an unknown command, or data that does not fit it")

    @staticmethod
    def _line(color: int, mode: int, stay: int, text: list[int]) -> Shown:
        require(0x30 <= color <= 0x37 and 0x30 <= stay <= 0x33, "colour or stay")
        require(mode in (NORMAL, PAGED, CLOCK), "mode")
        return Shown(text_of(bytes(text), 80), COLORS[color - 0x30], (mode, stay - 0x30))

    def _show(self, line: int, shown: Shown) -> None:
        require(1 <= line <= 4, "line number")
        if self._qr and line <= self._qr.style[0]:
            self._qr = None
        require(not self._qr or len(shown.text.encode("gb2312")) <= 8, "over 8 bytes under a code")
        if "timer_survives" in self.quirks and (old := self._shown[line - 1]) and old.ends > now():
            shown = replace(shown, ends=old.ends if shown.ends == timer(0) else shown.ends)
        self._shown[line - 1] = shown
