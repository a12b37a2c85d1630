"""A QYLED card in each of its two framings."""

import asyncio
from functools import reduce
from operator import xor

from .device import modbus_crc, now, require
from .qyled_card import OK, Card

MAGIC = b"\xfe\x5c\x4b\x89"
CODE = "0500000800050309"
_NETWORK_TYPES = {0x31: 0x60, 0x32: 0x61, 0x33: 0x6A, 0x35: 0x67, 0x36: 0x66, 0x37: 0x65}


def _with_crc(data: bytes) -> bytes:
    return data + modbus_crc(data).to_bytes(2, "little")


def _packet(kind: int, send_id: bytes, content: bytes, *, crc: bool = False) -> bytes:
    head = MAGIC + (19 + len(content) + 2 * crc).to_bytes(4, "little") + bytes([kind]) + send_id
    data = head + len(content).to_bytes(4, "little") + content
    return (_with_crc(data) if crc else data) + b"\xff\xff"


def _packet_size(data: bytes) -> int:
    size = int.from_bytes(data[4:8], "little")
    whole = data[:4] == MAGIC and 19 <= size <= len(data) and data[size - 2 : size] == b"\xff\xff"
    return size if whole and int.from_bytes(data[13:17], "little") == size - 19 else 0


def _bus_reply(target: int, source: int, kind: int, content: bytes, *, crc: bool = False) -> bytes:
    """Return an RS485 frame without its first byte."""
    data = (
        bytes([target]) + (5 + len(content) + 2 * crc).to_bytes(2) + bytes([source, kind]) + content
    )
    data = _with_crc(data) if crc else data
    return data + bytes([reduce(xor, data)])


class Qyled(Card):
    """A card on the network, or with `rs232` on a serial line."""

    def __init__(
        self,
        name: str = "QYLED",
        *,
        size: tuple[int, int] = (64, 32),
        colors: int = 2,
        code: str = CODE,
        rs232: bool = False,
    ) -> None:
        self.rs232 = rs232
        self.tells_status = not rs232
        self.echoes_id = True
        self.logged_in = False
        self._deaf_until = 0.0
        super().__init__(name, size=size, colors=colors, code=code)

    def report(self, kind: int) -> None:
        """Send a login (0x61) or a heartbeat (0x91)."""
        said = self.code if "short_login" in self.quirks else self.status()
        self.reply(_packet(kind, bytes(4), said))

    def connected(self) -> None:
        if self.rs232 or not self.powered or "no_greeting" in self.quirks:
            return
        if "late_greeting" in self.quirks:
            self._deaf_until = now() + 0.3
            asyncio.get_running_loop().call_later(0.3, self.report, 0x61)
        else:
            self.report(0x61)

    def frame_at(self, data: bytes) -> int:
        return _packet_size(data)

    def handle(self, frame: bytes) -> None:
        kind, content = frame[8], frame[17:-2]
        send_id = frame[9:13] if self.echoes_id and "no_id" not in self.quirks else bytes(4)
        is_probe = kind == 0x71 or (kind, content[:1]) == (0x65, b"\xff")
        if now() < self._deaf_until or (is_probe and "ignores_probes" in self.quirks):
            return
        if kind == 0x62:
            self.logged_in = content[:1] == OK
            self._set_clock(content[2:18])
            return
        if kind == 0x71:
            if not self.tells_status:
                return
            kind, answer = 0x72, self.status()
        elif kind == 0x65 and content[0] == 0xFF:
            answer = self.read_fields(content)
        elif kind == 0x63 and content[:1] == b"2":
            answer = self.read_clock()
        elif kind == 0x63:
            self._set_clock(content[2:18])
            kind, answer = 0x81, OK + b"#"
        elif kind == 0x68:
            send_id, answer = frame[9:10] + send_id[1:], self._forward(frame[9], content)
        else:
            kind, answer = 0x81, self.obey(kind, content) + b"#"
        self.reply(_packet(kind, send_id, answer, crc=self.rs232))

    def _set_clock(self, digits: bytes) -> None:
        self.set_clock(int(digits[:4]), *(int(digits[at : at + 2]) for at in range(4, 16, 2)))

    def _forward(self, port: int, data: bytes) -> bytes:
        require(port in (1, 2, 3) and len(data) <= 4096, "forwarding")
        self.forwarded.append((port, data))
        if port != 3 and data[0] == 0xFD:
            return self.speech(data)
        if port == 3 and data[3:5] == b"\x99\x73":
            size = int.from_bytes(data[1:3])
            require(reduce(xor, data[: size + 1]) == 0, "check byte")
            return _bus_reply(0x99, data[0] or 1, 0x73, self.speech(data[5:size]))
        return b"OK"  # from some other device behind the card


class Qyled485(Card):
    """A card on RS485."""

    def __init__(
        self,
        name: str = "QYLED RS485",
        address: int = 1,
        *,
        size: tuple[int, int] = (64, 32),
        colors: int = 2,
        code: str = CODE,
    ) -> None:
        self.address = address
        self._sub_packets: list[bytes] = []
        super().__init__(name, size=size, colors=colors, code=code)

    def frame_at(self, data: bytes) -> int:
        size = int.from_bytes(data[2:4]) + 2
        if not 8 <= size <= len(data) or not (data[4] == 0x97 or data[4:6] == b"\x99\x73"):
            return 0
        return size if reduce(xor, data[1:size]) == 0 else 0

    def _answer(self, kind: int, content: bytes) -> None:
        self.reply(b"\xfe" + _bus_reply(0x97, 0x98, kind, content, crc=kind in (0x54, 0x55)))

    def handle(self, frame: bytes) -> None:
        kind, content = frame[5], frame[15:-1]
        if kind == 0x73:
            if frame[1] in (0, self.address):
                self.reply(b"\xfe" + _bus_reply(0x99, self.address, kind, self.speech(frame[6:-1])))
        elif frame[7:15] not in (bytes(8), self.address.to_bytes(8), self.code):
            return
        elif kind == 0x54:
            require(_with_crc(frame[1:-3]) == frame[1:-1], "CRC")
            self._sub_packet(content[1], content[2], content[3:-2])
        elif kind == 0x37 and content[0] == 0xFF:
            if "ignores_probes" not in self.quirks:
                self._answer(kind, OK + self.read_fields(content))
        elif kind == 0x34 and frame[6] == 2:
            self._answer(kind, self.read_clock())
        else:
            if kind == 0x34:
                require(frame[6] == 1, "clock flag")
                self.set_clock(2000 + content[0], *content[1:])
                result = OK
            else:
                require(kind in (*_NETWORK_TYPES, 0x50, 0x76), "a type that RS485 lacks")
                result = self.obey(_NETWORK_TYPES.get(kind, kind), content)
            self._answer(kind, result + bytes([self.address, 0, 0, 0]))

    def _sub_packet(self, total: int, number: int, piece: bytes) -> None:
        require(len(piece) <= 256, "a sub-packet over 256 bytes")
        self._sub_packets = [*self._sub_packets[: number - 1], piece]
        in_order = len(self._sub_packets) == number
        head = (b"\0" if in_order else b"\xff") + self.code + b"\1\1\1"
        self._answer(0x54, head + b"\0")
        if in_order and number == total:
            whole = b"".join(self._sub_packets)
            require(_packet_size(whole) == len(whole) and whole[8] in (0x22, 0x31), "packet")
            self._answer(
                0x55, head + _packet(0x81, bytes(4), self.obey(whole[8], whole[17:-2]) + b"#")
            )
