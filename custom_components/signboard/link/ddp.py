"""The Distributed Display Protocol: whole frames of RGB pixels, over UDP, with no answer."""

import socket
import struct
from functools import lru_cache

PORT = 4048
MAX_DATA = 1440  # bytes in a packet: 480 pixels
SEQUENCES = 15  # numbered from 1; 0 means that there are no numbers
_HEADER = struct.Struct(">BBBBIH")
_VERSION_1, _PUSH = 0x40, 0x01
_RGB_8_BITS, _DISPLAY = 0x0B, 0x01


@lru_cache(maxsize=8 * SEQUENCES)
def _packets(size: int, sequence: int) -> tuple[tuple[bytes, slice], ...]:
    """Return each packet's header and share of a frame. The last one says "show it now"."""
    packets = []
    for start in range(0, size, MAX_DATA):
        end = min(start + MAX_DATA, size)
        flags = _VERSION_1 | _PUSH * (end == size)
        header = _HEADER.pack(flags, sequence, _RGB_8_BITS, _DISPLAY, start, end - start)
        packets.append((header, slice(start, end)))
    return tuple(packets)


class DdpSender:
    """Sends frames to one display. Nothing is ever queued: a late frame is worth nothing."""

    def __init__(self) -> None:
        self._socket: socket.socket | None = None
        self._address = ""
        self._sequence = 0

    def send(self, address: str, pixels: bytes) -> None:
        """Send a frame to an IP address, without blocking. Raises OSError if it did not leave."""
        self._sequence = self._sequence % SEQUENCES + 1
        try:
            sock = self._socket if address == self._address else None
            send = (sock or self._open(address)).send
            for header, share in _packets(len(pixels), self._sequence):
                send(header + pixels[share])
        except OSError:
            self.close()  # the route, or this computer's own address, may have changed
            raise

    def _open(self, address: str) -> socket.socket:
        self.close()
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        self._socket, self._address = socket.socket(family, socket.SOCK_DGRAM), address
        self._socket.setblocking(False)
        self._socket.connect((address, PORT))
        return self._socket

    def close(self) -> None:
        """Free the socket, until the next frame."""
        if self._socket:
            self._socket.close()
        self._socket = None
