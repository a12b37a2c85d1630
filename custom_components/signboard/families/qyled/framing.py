"""The two envelopes of a QYLED command: one for the network and RS232, and one for RS485."""

import struct
from dataclasses import dataclass
from functools import reduce
from operator import xor

from ...link.framing import SizedParser, crc16

HEADER = b"\xfe\x5c\x4b\x89"
END = b"\xff\xff"
OVERHEAD = 19
MAX_FRAME = 8192
NO_ID = bytes(4)
_HEAD = struct.Struct("<4sIB4sI")  # header, size of the frame, type, ID, size of the content

RS485_START = b"\xfe"
HOST, CARD, VOICE_HOST = 0x97, 0x98, 0x99
SUB_PACKET, WHOLE_PACKET, SPEECH = 0x54, 0x55, 0x73
SUB_PACKET_BYTES = 256


@dataclass(frozen=True, slots=True)
class Packet:
    """A frame of the network and RS232 framing."""

    type: int
    send_id: bytes
    content: bytes
    has_crc: bool  # as replies have on RS232
    raw: bytes


@dataclass(frozen=True, slots=True)
class BusFrame:
    """A frame that a card has sent on RS485."""

    source: int
    type: int
    content: bytes
    raw: bytes


def _crc(data: bytes) -> bytes:
    return crc16(data).to_bytes(2, "little")


def xor_sum(data: bytes) -> int:
    """Return the check byte of RS485 frames and queue calls."""
    return reduce(xor, data, 0)


def packet(type_: int, content: bytes = b"", send_id: bytes = NO_ID) -> bytes:
    """Frame a request for the network or RS232."""
    return _HEAD.pack(HEADER, len(content) + OVERHEAD, type_, send_id, len(content)) + content + END


class PacketParser(SizedParser[Packet]):
    """Finds frames of the network and RS232 framing."""

    header = HEADER
    prefix = 17
    longest = MAX_FRAME

    def size(self, prefix: bytes) -> int:
        size: int
        _, size, _, _, content = _HEAD.unpack(prefix)
        return size if size - content in (OVERHEAD, OVERHEAD + 2) else 0

    def decode(self, raw: bytes) -> Packet | None:
        end = self.prefix + int.from_bytes(raw[13:17], "little")
        crc = raw[end:-2]
        if raw[-2:] != END or (crc and crc != _crc(raw[:end])):
            return None
        return Packet(raw[8], raw[9:13], raw[self.prefix : end], bool(crc), raw)


def _bus_frame(target: int, body: bytes, *, crc: bool = False) -> bytes:
    data = bytes([target]) + (len(body) + 3 + 2 * crc).to_bytes(2) + body
    if crc:
        data += _crc(data)
    return RS485_START + data + bytes([xor_sum(data)])


def bus_address(address: int | str) -> bytes:
    """Return the eight bytes for an address, an internal code, or 0 for every card."""
    return bytes.fromhex(address) if isinstance(address, str) else address.to_bytes(8)


def bus_frame(type_: int, address: bytes, content: bytes, flag: int = 0) -> bytes:
    """Frame a request for RS485. Only the clock command has a flag."""
    return _bus_frame(CARD, bytes([HOST, type_, flag]) + address + content)


def sub_packets(address: bytes, whole: bytes) -> list[bytes]:
    """Wrap a network frame for RS485, in as many pieces as it takes."""
    pieces = [whole[at : at + SUB_PACKET_BYTES] for at in range(0, len(whole), SUB_PACKET_BYTES)]
    head = bytes([HOST, SUB_PACKET, 0]) + address + bytes([1, len(pieces)])
    return [
        _bus_frame(CARD, head + bytes([number]) + piece, crc=True)
        for number, piece in enumerate(pieces, 1)
    ]


def voice_frame(address: int, speech: bytes) -> bytes:
    """Frame speech for a voice card on RS485."""
    return _bus_frame(address, bytes([VOICE_HOST, SPEECH]) + speech)


class BusParser(SizedParser[BusFrame]):
    """Finds the frames that cards send to the host on RS485."""

    header = RS485_START
    prefix = 6
    longest = 2048

    def size(self, prefix: bytes) -> int:
        size = int.from_bytes(prefix[2:4]) + 2
        to_host = (prefix[1], prefix[4]) == (HOST, CARD) or (prefix[1], prefix[5]) == (
            VOICE_HOST,
            SPEECH,
        )
        return size if to_host and size >= 8 else 0

    def decode(self, raw: bytes) -> BusFrame | None:
        if xor_sum(raw[1:]):
            return None
        content = raw[6:-1]
        if raw[5] in (SUB_PACKET, WHOLE_PACKET):
            if content[-2:] != _crc(raw[1:-3]) or len(content) < 15:
                return None
            content = content[:-2]
        return BusFrame(raw[4], raw[5], content, raw)
