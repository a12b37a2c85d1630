"""One open connection, of any kind: whole frames go out, and bytes come in."""

import asyncio
import socket
import struct
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any, cast

import serialx

from .endpoint import Network, Serial

CLOSE_TIMEOUT = 2.0
KNOCK_TIMEOUT = 0.15
# Bytes that a TCP peer has not taken by then are dropped with the connection. Left to itself,
# the kernel would deliver a relay command minutes late, when the network comes back.
UNDELIVERED_TIMEOUT_MS = 3000
KEEPALIVE_IDLE_S = 30
# One read can bring 256 KB, and parsing that much noise would hold the event loop for a second.
BYTES_PER_TURN = 2048
MOST_WAITING_BYTES = 2**20  # for a transport that cannot be paused


class Wire(asyncio.Protocol, asyncio.DatagramProtocol):
    """Passes what happens on a transport to whoever owns it at the time."""

    def __init__(
        self, on_data: Callable[[Wire, bytes], None], on_lost: Callable[[Wire], None]
    ) -> None:
        self.on_data = on_data
        self.on_lost = on_lost
        self._transport: asyncio.BaseTransport | None = None
        self._socket: socket.socket | None = None
        self._udp_peer: tuple[Any, ...] | None = None
        self._closed = asyncio.Event()
        self._aborted = False
        self._waiting = bytearray()

    async def open(self, endpoint: Serial | Network) -> None:
        """Connect. Nothing here blocks the event loop."""
        loop = asyncio.get_running_loop()
        if isinstance(endpoint, Serial):
            transport, _ = await serialx.create_serial_connection(
                loop, lambda: self, endpoint.device, endpoint.baudrate
            )
            self._transport = transport
            # serialx does not publish the connection behind a socket:// port.
            if tcp := getattr(transport, "_tcp_transport", None):
                self._tune(tcp.get_extra_info("socket"))
        elif endpoint.protocol == "tcp":
            await loop.create_connection(lambda: self, endpoint.host, endpoint.port)
        else:
            found = await loop.getaddrinfo(endpoint.host, endpoint.port, type=socket.SOCK_DGRAM)
            family, *_, self._udp_peer = min(found, key=lambda it: it[0] != socket.AF_INET)
            # Not a connected socket: a gateway may answer from another port than it listens on.
            await loop.create_datagram_endpoint(lambda: self, family=family)

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = transport
        sock = transport.get_extra_info("socket")
        if sock is not None and sock.type == socket.SOCK_STREAM:
            self._tune(sock)
        if self._aborted:  # turned away between being accepted and being connected
            self.abort()

    def _tune(self, sock: socket.socket) -> None:
        self._socket = sock
        with suppress(OSError, AttributeError):  # the last two are Linux's
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, KEEPALIVE_IDLE_S)
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, UNDELIVERED_TIMEOUT_MS)

    def data_received(self, data: bytes) -> None:
        if not self._waiting and len(data) <= BYTES_PER_TURN:
            self.on_data(self, data)
        elif not self._waiting:
            self._waiting += data
            with suppress(NotImplementedError):
                cast("asyncio.Transport", self._transport).pause_reading()
            self._pass_on_waiting()
        elif len(self._waiting) < MOST_WAITING_BYTES:
            self._waiting += data

    def _pass_on_waiting(self) -> None:
        """Hand over a part of a large read, and the next part in the event loop's next turn."""
        data = bytes(self._waiting[:BYTES_PER_TURN])
        del self._waiting[:BYTES_PER_TURN]
        if not self.usable:
            self._waiting.clear()
        elif self._waiting:
            asyncio.get_running_loop().call_soon(self._pass_on_waiting)
        else:
            with suppress(NotImplementedError):
                cast("asyncio.Transport", self._transport).resume_reading()
        self.on_data(self, data)

    def datagram_received(self, data: bytes, addr: tuple[Any, ...]) -> None:
        if self._udp_peer and addr[0] == self._udp_peer[0]:
            self.data_received(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._closed.set()
        self.on_lost(self)

    @property
    def is_tcp(self) -> bool:
        """Whether a TCP connection of our own carries the bytes."""
        return self._socket is not None

    @property
    def usable(self) -> bool:
        """Whether a write has a chance."""
        return self._transport is not None and not self._transport.is_closing()

    def write(self, frame: bytes) -> None:
        """Hand over a whole frame in one step, so that no cancellation can split it."""
        if self._udp_peer:
            cast("asyncio.DatagramTransport", self._transport).sendto(frame, self._udp_peer)
        else:
            cast("asyncio.Transport", self._transport).write(frame)

    def abort(self) -> None:
        """Drop the connection, and with it all bytes that have not left yet."""
        self._aborted = True
        if self._socket is not None:
            with suppress(OSError):
                self._socket.setsockopt(
                    socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0)
                )
        if self._transport is not None:
            cast("asyncio.Transport", self._transport).abort()

    async def close(self) -> None:
        """Let the last frame leave, and wait until the port is free."""
        assert self._transport is not None
        self._transport.close()
        if not await self.wait_closed(CLOSE_TIMEOUT):
            self.abort()

    async def wait_closed(self, seconds: float) -> bool:
        """Wait at most so long for the connection to end, and tell whether it has."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._closed.wait()
        return self._closed.is_set()


async def udp_port_is_closed(endpoint: Network) -> bool:
    """Tell whether a host says that nothing listens there, which only a connected socket hears."""
    loop, refused = asyncio.get_running_loop(), asyncio.Event()

    class Knock(asyncio.DatagramProtocol):
        def error_received(self, exc: Exception) -> None:
            if isinstance(exc, ConnectionRefusedError):
                refused.set()

    with suppress(OSError):  # a timeout is one
        async with asyncio.timeout(KNOCK_TIMEOUT):
            address = (endpoint.host, endpoint.port)
            transport, _ = await loop.create_datagram_endpoint(
                Knock, remote_addr=address, family=socket.AF_INET
            )
            with closing(transport):
                transport.sendto(b"")
                await refused.wait()
    return refused.is_set()
