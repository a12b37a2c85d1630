"""Where a line can be reached: a pty, a serial device, TCP, UDP, or by dialling in."""

import asyncio
import fcntl
import os
import struct
import tty
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

import serial_asyncio

from .line import Line
from .qyled import Qyled

LOOPBACK = "127.0.0.1"
_TCGETS2 = 0x802C542A  # Linux's way to read a baud rate as a number
HEARTBEAT = 50
REDIAL = 0.5


class Port:
    """One end of a line."""

    def __init__(self, line: Line) -> None:
        self.line = line

    async def open(self) -> None:
        """Plug in."""
        raise NotImplementedError

    def close(self) -> None:
        """Unplug."""
        self.line.close()
        self.line.send = lambda data: None


class Pty(Port):
    """A pseudo-terminal behind a link, as an adapter is behind /dev/serial/by-id."""

    def __init__(self, line: Line, path: Path) -> None:
        super().__init__(line)
        self.path = path
        self._ends: tuple[int, int] | None = None

    async def open(self) -> None:
        ours, theirs = self._ends = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        if self.path.is_symlink():
            self.path.unlink()
        self.path.symlink_to(os.ttyname(theirs))
        self.line.send, self.line.port_speed = self._write, self._speed
        asyncio.get_running_loop().add_reader(ours, self._read, ours)

    def _read(self, ours: int) -> None:
        with suppress(BlockingIOError):
            self.line.receive(os.read(ours, 65536))

    def _write(self, data: bytes) -> None:
        with suppress(BlockingIOError):
            if self._ends:
                os.write(self._ends[0], data)

    def _speed(self) -> int | None:
        with suppress(OSError):
            if self._ends:
                return int(
                    struct.unpack_from("I", fcntl.ioctl(self._ends[1], _TCGETS2, bytes(44)), 40)[0]
                )
        return None

    def close(self) -> None:
        super().close()
        if ends := self._ends:
            self._ends = None
            asyncio.get_running_loop().remove_reader(ends[0])
            self.path.unlink(missing_ok=True)
            for end in ends:
                os.close(end)


class _Stream(asyncio.Protocol):
    """A connection. The newest one gets the answers."""

    def __init__(self, port: _StreamPort) -> None:
        self._port = port
        self.dead = False
        self.lost = asyncio.Event()
        self.transport: asyncio.Transport

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast("asyncio.Transport", transport)
        self._port.streams.append(self)
        self._port.connections += 1
        self._port.line.send = self._write
        self._write(self._port.kept)
        if self._port.turns_away:
            self.transport.close()
        elif isinstance(self._port, Tcp):
            for device in self._port.line.devices:
                device.connected()

    def _write(self, data: bytes) -> None:
        if not (self.dead or self.transport.is_closing()):
            self.transport.write(data)

    def data_received(self, data: bytes) -> None:
        if not self.dead:
            self._port.line.receive(data)

    def connection_lost(self, exc: Exception | None) -> None:
        self._port.streams.remove(self)
        self.lost.set()


class _StreamPort(Port):
    def __init__(self, line: Line) -> None:
        super().__init__(line)
        self.streams: list[_Stream] = []
        self.connections = 0
        self.turns_away = False  # accepts and closes, as a gateway does that has no room
        self.kept = b""  # old answers, which a gateway delivers to each new connection

    def hang_up(self) -> None:
        """Close the connections, as a gateway does with idle ones."""
        for stream in self.streams:
            stream.transport.close()

    def half_open(self) -> None:
        """Forget the connections without closing them, as a gateway does in a power cut."""
        for stream in self.streams:
            stream.dead = True

    def close(self) -> None:
        super().close()
        self.hang_up()


class SerialDevice(_StreamPort):
    """A real serial port, opened with another library than the integration's."""

    def __init__(self, line: Line, device: str, baudrate: int = 9600) -> None:
        super().__init__(line)
        self._where = (device, baudrate)

    async def open(self) -> None:
        loop = asyncio.get_running_loop()
        await serial_asyncio.create_serial_connection(loop, lambda: _Stream(self), *self._where)


class Tcp(_StreamPort):
    """A TCP server. Port 0 picks a free one."""

    def __init__(self, line: Line, port: int = 0) -> None:
        super().__init__(line)
        self.port = port
        self._server: asyncio.Server | None = None

    async def open(self) -> None:
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: _Stream(self), LOOPBACK, self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    def close(self) -> None:
        super().close()
        if self._server:
            self._server.close()


class Dial(_StreamPort):
    """A QYLED card as a TCP client: it logs in, reports, and dials again when it is dropped."""

    def __init__(self, line: Line, port: int) -> None:
        super().__init__(line)
        self.port = port
        self._task: asyncio.Task[None] | None = None

    async def open(self) -> None:
        self._task = asyncio.create_task(self._dial())

    def half_open(self) -> None:
        """Forget the connection and dial again, as a card does after a power cut."""
        super().half_open()
        for stream in self.streams:
            stream.lost.set()

    async def _dial(self) -> None:
        (card,) = self.line.devices
        assert isinstance(card, Qyled)
        loop = asyncio.get_running_loop()
        while True:
            card.logged_in = False
            with suppress(OSError):
                if card.powered:
                    _, stream = await loop.create_connection(
                        lambda: _Stream(self), LOOPBACK, self.port
                    )
                    card.report(0x61)
                    await self._report_until_lost(card, stream)
            await asyncio.sleep(REDIAL)

    @staticmethod
    async def _report_until_lost(card: Qyled, stream: _Stream) -> None:
        while not stream.lost.is_set():
            try:
                await asyncio.wait_for(stream.lost.wait(), HEARTBEAT)
            except TimeoutError:
                if card.powered:
                    card.report(0x91)

    def close(self) -> None:
        super().close()
        if self._task:
            self._task.cancel()


class Udp(Port, asyncio.DatagramProtocol):
    """A UDP port, which answers whoever spoke last. Port 0 picks a free one."""

    def __init__(self, line: Line, port: int = 0) -> None:
        super().__init__(line)
        self.port = port
        self.peer: Any = None
        self._transport: asyncio.DatagramTransport | None = None

    async def open(self) -> None:
        loop = asyncio.get_running_loop()
        transport, _ = await loop.create_datagram_endpoint(lambda: self, (LOOPBACK, self.port))
        self._transport, self.port = transport, transport.get_extra_info("sockname")[1]
        self.line.send = lambda data: transport.sendto(data, self.peer)

    def datagram_received(self, data: bytes, addr: Any) -> None:
        self.peer = addr
        self.line.receive(data)

    def close(self) -> None:
        super().close()
        if self._transport:
            self._transport.close()
