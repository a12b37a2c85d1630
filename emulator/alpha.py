"""An Alpha or BetaBrite sign, with its files, deaf times and gaps."""

import re

from .device import Shown, SignDevice, now, require

_PACKET = re.compile(
    rb"\0{5,}\x01(.)([0-9A-F?]{2})\x02([^\x01-\x04]*)(?:\x03([0-9A-F]{4}))?\x04", re.DOTALL
)
_GROUP = re.compile(rb'\x1b([ "&0])(n.|[a-t])([^\x1b]*)', re.DOTALL)
_CODE = re.compile(rb"\x1c[1-9ABC]|\x1a[135689]|\x07[01]|[\x15-\x19]")
_LETTERS = {it: bytes([it]).decode("cp437") for it in (*range(0x20, 0x7E), *range(0x80, 0xA9))}
_LETTERS |= {0xA9: "°", 0xAA: "¡", 0xBA: "Á", 0xBE: "Ê", 0xBF: "Í"}
_COLORS = {b"1": "red", b"2": "green", b"3": "yellow"}
SHORTEST_GAP = 0.1
OWN_MESSAGE = b"Own message"


def _sum(body: bytes) -> bytes:
    return f"{sum(b'\x02' + body + b'\x03') % 65536:04X}".encode()


class Alpha(SignDevice):
    """A power cut is a long one here, so it loses its table. It starts with an owner's message."""

    starts = b"\0"

    def __init__(self, name: str = "Alpha", address: int = 0, rows: int = 1) -> None:
        self.address, self.rows = address, rows
        self.blinks = self.tables = self.reads = 0
        self.takes_tables = True
        self.times: list[str] = []
        super().__init__(name)
        self.files[b"A"] = OWN_MESSAGE

    def reset(self) -> None:
        self.files: dict[bytes, bytes] = {}
        self.strings: dict[bytes, bytes] = {}
        self.table = b""
        self._is_cleared = False
        self._deaf_until = self._last_packet = -1.0

    def frame_at(self, data: bytes) -> int:
        return found.end() if (found := _PACKET.match(data)) else 0

    def handle(self, frame: bytes) -> None:
        found = _PACKET.match(frame)
        assert found
        _, address, body, check = found.groups()
        if address not in (b"00", b"%02X" % self.address):
            return
        require(check in (None, _sum(body)), "checksum")
        require(now() >= self._deaf_until, "a packet while the sign is deaf")
        require(now() >= self._last_packet + SHORTEST_GAP, "too short a gap")
        self._last_packet = now()
        command, label, data = body[:1], body[1:2], body[2:]
        if command == b"A":
            require(label in (b"0", b"A"), "a file that needs a table")
            require(label != b"0" or len(data) <= 125, "priority file over 125 bytes")
            self.files[label] = data
            self.blinks += 1
            self._parsed(data)
        elif command == b"G":
            require(len(data) <= 125, "string over 125 bytes")
            if label + b"BL" in self.table:
                self.strings[label] = data
        elif command == b"F":
            self.reads += 1
            answer = b"E" + label + {b"&": b"2", b"$": self.table}[label]
            self.reply(bytes(20) + b"\x01000\x02" + answer + b"\x03" + _sum(answer) + b"\x04")
        else:
            require(command == b"E", "command")
            self._special(label, data)

    def _special(self, label: bytes, data: bytes) -> None:
        shapes = {
            b" ": rb"\d{4}",
            b"&": rb"[1-7]",
            b";": rb"\d{6}",
            b"'": rb"[SM]",
            b"!": rb"00|FF",
        }
        shapes |= {b"(": rb"[01]", b"$": rb"(.(A[UL][0-9A-F]{8}|BL00[0-7][0-9A-F]0000))*"}
        require(re.fullmatch(shapes[label], data), "special function")
        if label == b" ":
            self.times.append(data.decode())
        elif label == b"(":
            self.say("beeps" if data == b"1" else "tone")
            self._deaf_until = now() + 3
        elif label == b"$":
            require(self._is_cleared or not data, "a table with no clearing before it")
            self.tables += bool(data)
            self.files, self.strings, self._is_cleared = {}, {}, not data
            self.table = data if self.takes_tables else b""
            self._deaf_until = now() + (5 if data else 2)

    def _parsed(self, file: bytes) -> list[Shown]:
        shown = [Shown("")] * self.rows
        for place, mode, data in _GROUP.findall(file) or [(b" ", b"b", file)]:
            data = re.sub(rb"\x10(.)", lambda it: self.strings.get(it[1], b""), data)
            colors = re.findall(rb"\x1c(.)", data)
            time = self.times[-1] if self.times else "0000"
            letters = _CODE.sub(b"", data).replace(b"\x13", f"{time[:2]}:{time[2:]}".encode())
            text = "".join(_LETTERS[it] for it in letters)
            row = self.rows - 1 if place == b"&" else 0
            shown[row] = Shown(text, _COLORS[colors[-1]] if colors else "red", tuple(mode))
        return shown

    @property
    def screen(self) -> list[Shown]:
        return self._parsed(self.files.get(b"0") or self.files.get(b"A", b""))

    @property
    def qr(self) -> None:
        return None
