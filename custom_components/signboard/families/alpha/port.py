"""Sending to a sign that is deaf for a while after a tone or a memory table."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from ...link.channel import Channel, Request
from ...link.turns import Kind
from . import protocol
from .protocol import Reply


class Port:
    """Waits the deaf times out without holding the wire, which other boards may need."""

    def __init__(self, channel: Channel[Reply], address: int) -> None:
        self._channel = channel
        self._address = address
        self._loop = asyncio.get_running_loop()
        self._deaf_until = 0.0
        self._is_painting = False

    @asynccontextmanager
    async def painting(self) -> AsyncIterator[None]:
        """Keep tones from coming between the packets of one screen."""
        self._is_painting = True
        try:
            yield
        finally:
            self._is_painting = False

    async def _exchange(
        self, kind: Kind, request: Callable[[], Request[Reply]], deaf: float
    ) -> Reply | None:
        while True:
            async with self._channel.turn(kind):
                wait = self._deaf_until - self._loop.time()
                if wait <= 0 and not (deaf and self._is_painting):
                    made = request()
                    if deaf:
                        on_wire = self._channel.wire_time(len(made.frame))
                        self._deaf_until = self._loop.time() + on_wire + deaf
                    return await self._channel.send(kind, made)
            await asyncio.sleep(max(wait, self._channel.gap))

    async def write(
        self, kind: Kind, label: str, command: bytes | Callable[[], bytes], *, deaf: float = 0
    ) -> None:
        """Send a command, which may be made at the last moment. No write is acknowledged."""

        def request() -> Request[Reply]:
            made = command() if callable(command) else command
            return Request(label, protocol.packet(self._address, made))

        await self._exchange(kind, request, deaf)

    async def read(self, label: str, command: bytes, size: int) -> bytes:
        """Read a special function, and return the reply's data."""
        frame, start = protocol.packet(self._address, command), b"E" + command[1:]
        request = Request[Reply](label, frame, lambda it: it.data.startswith(start), size)
        reply = await self._exchange(Kind.POLL, lambda: request, 0)
        return reply.data if reply else b""
