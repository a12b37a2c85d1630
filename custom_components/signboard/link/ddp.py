"""The Distributed Display Protocol: whole frames of RGB pixels, over UDP, with no answer."""

import socket
import struct
import sys
from contextlib import suppress
from functools import lru_cache

PORT = 4048
MAX_DATA = 1440  # bytes in a packet: 480 pixels
SEQUENCES = 15  # numbered from 1; 0 means that there are no numbers
_HEADER = struct.Struct(">BBBBIH")
_VERSION_1, _PUSH = 0x40, 0x01
_RGB_8_BITS, _DISPLAY = 0x0B, 0x01
# With this option Linux cuts one write into the same packets, in half the time of a write each.
_UDP_SEGMENT = 103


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
        self._in_one_write = False

    def send(self, address: str, pixels: bytes) -> None:
        """Send a frame to an IP address, without blocking. Raises OSError if it did not leave."""
        self._sequence = self._sequence % SEQUENCES + 1
        try:
            sock = self._socket if address == self._address else None
            packets = _packets(len(pixels), self._sequence)
            self._write(sock or self._open(address), [head + pixels[it] for head, it in packets])
        except OSError:
            self.close()  # the route, or this computer's own address, may have changed
            raise

    def _write(self, sock: socket.socket, packets: list[bytes]) -> None:
        if self._in_one_write:
            try:
                sock.send(b"".join(packets))
            except BlockingIOError, ConnectionRefusedError:
                raise
            except OSError:  # not every network interface can, nor one with a small MTU
                self._in_one_write = False
                sock.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, 0)
            else:
                return
        for packet in packets:
            sock.send(packet)

    def _open(self, address: str) -> socket.socket:
        self.close()
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        self._socket, self._address = socket.socket(family, socket.SOCK_DGRAM), address
        self._socket.setblocking(False)
        self._socket.connect((address, PORT))
        self._in_one_write = False
        if sys.platform == "linux":
            with suppress(OSError):
                self._socket.setsockopt(socket.IPPROTO_UDP, _UDP_SEGMENT, _HEADER.size + MAX_DATA)
                self._in_one_write = True
        return self._socket

    def close(self) -> None:
        """Free the socket, until the next frame."""
        if self._socket:
            self._socket.close()
        self._socket = None
