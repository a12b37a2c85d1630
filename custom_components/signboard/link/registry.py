"""One counted bus for each port, and one listener for each listening port."""

import asyncio
from collections import Counter
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from itertools import compress

from ..errors import InvalidInput
from .bus import Bus
from .camera.bus import CameraBus
from .camera.session import Session
from .endpoint import Camera, DialIn, Endpoint, Nowhere, Serial, Web, same_place
from .link import Link
from .listener import Greeter, Listener, Login
from .web import WebLink

LOOKUP_TIMEOUT = 3.0


async def same_port(endpoint: Endpoint, others: Sequence[Endpoint]) -> list[bool]:
    """Tell for each of the others whether it is that port. Links are followed afresh."""

    try:
        async with asyncio.timeout(LOOKUP_TIMEOUT):
            return await asyncio.to_thread(lambda: [same_place(endpoint, it) for it in others])
    except TimeoutError:  # set-up does not wait for a name server
        return [endpoint == other for other in others]


class Registry:
    """Lends buses to boards and to config flows."""

    def __init__(self, greeter: Greeter, on_stranger: Callable[[DialIn, Login], None]) -> None:
        """`on_stranger` is told of each unknown card that dials in."""
        self._on_stranger = on_stranger
        self._greeter = greeter
        self._has_had_camera = False
        self._buses: Counter[Bus] = Counter()
        self._listeners: dict[int, Listener] = {}
        self._lock = asyncio.Lock()  # a port is reopened only after it has been closed

    async def find(self, endpoint: Endpoint, *, besides: Bus | None = None) -> Bus | None:
        """Return the bus that is in use on a port."""
        buses = [bus for bus in self._buses if bus is not besides]
        matches = await same_port(endpoint, [bus.endpoint for bus in buses])
        return next((bus for bus, same in zip(buses, matches, strict=True) if same), None)

    @property
    def _cameras(self) -> list[Session]:
        return [bus.session for bus in self._buses if isinstance(bus, CameraBus)]

    async def _new_bus(self, endpoint: Endpoint) -> Bus:
        if isinstance(endpoint, Camera):
            cameras = self._cameras
            matches = await same_port(endpoint.network, [it.endpoint for it in cameras])
            known = next(compress(cameras, matches), None)
            bus: Bus = CameraBus(endpoint, known or Session(endpoint.network))
        else:
            bus = Bus(endpoint)
        self._has_had_camera |= isinstance(endpoint, Camera)
        bus.is_private = lambda: self._has_had_camera  # any sign may be showing a plate
        return bus

    def reach(self, endpoint: Endpoint) -> AbstractAsyncContextManager[Bus | Link]:
        """Lend what a driver is given: a shared bus, or a link that the board has to itself."""
        if isinstance(endpoint, Web):
            return nullcontext(WebLink(endpoint))
        return nullcontext(Link()) if isinstance(endpoint, Nowhere) else self.borrow(endpoint)

    @asynccontextmanager
    async def borrow(self, endpoint: Endpoint) -> AsyncIterator[Bus]:
        """Share the bus on a port. Its speed is never changed for a newcomer."""
        async with self._lock:
            bus = await self.find(endpoint) or await self._new_bus(endpoint)
            if isinstance(endpoint, Serial) and isinstance(bus.endpoint, Serial):
                if endpoint.baudrate != bus.endpoint.baudrate:
                    raise InvalidInput("baudrate_conflict", baudrate=bus.endpoint.baudrate)
                # A link such as /dev/serial/by-id/... outlives a replug; a device node does not.
                if endpoint.device != await asyncio.to_thread(endpoint.identity):
                    bus.endpoint = endpoint
            self._buses[bus] += 1
        try:
            if isinstance(endpoint, DialIn):
                async with self.listen(endpoint.host, endpoint.port) as listener:
                    listener.cards[endpoint.code] = bus
                    try:
                        yield bus
                    finally:
                        del listener.cards[endpoint.code]
            else:
                yield bus
        finally:
            await asyncio.shield(self._give_back(bus))

    async def _give_back(self, bus: Bus) -> None:
        async with self._lock:
            self._buses[bus] -= 1
            if not self._buses[bus]:
                del self._buses[bus]
                await bus.close()

    @asynccontextmanager
    async def listen(self, host: str, port: int) -> AsyncIterator[Listener]:
        """Share the listener on a port."""
        async with self._lock:
            if (listener := self._listeners.get(port)) is None:
                listener = Listener(
                    self._greeter, lambda it: self._on_stranger(DialIn(host, port, it.code), it)
                )
                await listener.start(host, port)
                self._listeners[port] = listener
            listener.users += 1
        try:
            yield listener
        finally:
            listener.users -= 1
            if not listener.users:
                self._listeners.pop(port).close()
