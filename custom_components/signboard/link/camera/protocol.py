"""The camera's TCP packets."""

import json
import struct
from typing import Any, NamedTuple

from ..framing import Parser

PORT = 8131
CHANNELS = ("rs485-1", "rs485-2", "rs485-3")
HEARTBEAT = bytes.fromhex("56 5A 01 00 00 00 00 00")
MAX_BODY = 2**20
MAX_JSON = 2**16  # a result takes about 2 KB; more is cut off, and so cannot be read
# All that is ever sent. None of these lifts the barrier or changes a setting.
ALLOWED = frozenset(
    {"getsn", "ttransmission", "ivsresult"}
    | {"get_serial_para", "get_led_show", "get_led_serial_port"}
)
_HEADER = struct.Struct(">2sBBI")
_JSON, _TYPES = 0, range(3)


def packet(sequence: int, cmd: str, **fields: object) -> bytes:
    """Frame a command, if it is allowed."""
    if cmd not in ALLOWED:
        raise ValueError(f"{cmd} must not be sent to a camera")
    body = json.dumps({"cmd": cmd, **fields}, separators=(",", ":")).encode()
    return _HEADER.pack(b"VZ", _JSON, sequence % 256, len(body)) + body


class Packet(NamedTuple):
    """What a packet says. That is nothing for a heartbeat, or for JSON that cannot be read."""

    cmd: str
    fields: dict[str, Any]


def _read(kind: int, body: bytes) -> Packet:
    try:  # pictures follow the first NUL
        fields = (
            json.loads(body[:MAX_JSON].partition(b"\0")[0].decode("gb18030"))
            if kind == _JSON
            else {}
        )
    except ValueError, RecursionError:
        fields = {}
    fields = fields if isinstance(fields, dict) else {}
    return Packet(str(fields.get("cmd", "")).strip(), fields)


class PacketParser(Parser[Packet]):
    """Reads packets one after the other.

    A SizedParser tries every header at once. Here no checksum would tell a false one, and
    a picture may hold any bytes.
    """

    longest = _HEADER.size + MAX_BODY

    def feed(self, data: bytes) -> list[Packet]:
        buffer = self._buffer
        packets: list[Packet] = []
        buffer += data
        while True:
            start = buffer.find(b"VZ")
            del buffer[: start if start >= 0 else len(buffer) - buffer.endswith(b"V")]
            if len(buffer) < _HEADER.size:
                return packets
            _, kind, _, size = _HEADER.unpack_from(buffer)
            if kind not in _TYPES or size > MAX_BODY:
                del buffer[:1]
            elif len(buffer) < (end := _HEADER.size + size):
                return packets
            else:
                packets.append(_read(kind, bytes(buffer[_HEADER.size : end])))
                del buffer[:end]


def inner(fields: object, *path: str) -> Any:
    """Return a nested value, or None if the packet has another shape."""
    for key in path:
        fields = fields.get(key) if isinstance(fields, dict) else None
    return fields
