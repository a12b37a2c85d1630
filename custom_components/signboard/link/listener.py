"""A TCP port that cards dial in to. It says nothing to a peer that is not a confirmed card."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..errors import NotSent
from .bus import Bus
from .reasons import reason_for
from .wire import Wire

LOGIN_TIMEOUT = 5.0
MAX_ANONYMOUS_PEERS = 64
MAX_BYTES_BEFORE_LOGIN = 8192
MAX_STRANGERS = 64


@dataclass(frozen=True)
class Login:
    """Who a card says it is."""

    family: str
    code: str
    facts: Mapping[str, Any]
    raw: bytes


# Makes a reader for one peer, which takes its bytes until they hold a login.
type Greeter = Callable[[], Callable[[bytes], Login | None]]


@dataclass
class _Peer:
    read: Callable[[bytes], Login | None]
    timer: asyncio.TimerHandle
    received: int = 0


class Listener:
    """Hands each card that logs in to its bus."""

    def __init__(self, greeter: Greeter, on_stranger: Callable[[Login], None]) -> None:
        self._on_stranger = on_stranger
        self.cards: dict[str, Bus] = {}
        self.users = 0
        self._strangers: dict[str, Login] = {}
        self._stranger_seen = asyncio.Event()
        self._greeter = greeter
        self._peers: dict[Wire, _Peer] = {}
        self._server: asyncio.Server | None = None

    async def start(self, host: str, port: int) -> None:
        """Open the port."""
        try:
            self._server = await asyncio.get_running_loop().create_server(self._accept, host, port)
        except OSError as err:
            raise NotSent("cannot_listen", port=port, reason=reason_for(err)) from err

    def close(self) -> None:
        """Free the port."""
        if self._server:
            self._server.close()
        for wire in list(self._peers):
            self._dismiss(wire)

    def take_strangers(self) -> dict[str, Login]:
        """Return the unconfirmed cards that have dialled since the last call."""
        strangers, self._strangers = self._strangers, {}
        return {code: login for code, login in strangers.items() if code not in self.cards}

    async def next_strangers(self) -> dict[str, Login]:
        """Do the same, but wait until there is one."""
        while not (strangers := self.take_strangers()):
            self._stranger_seen.clear()
            await self._stranger_seen.wait()
        return strangers

    def _accept(self) -> Wire:
        if len(self._peers) >= MAX_ANONYMOUS_PEERS:
            # The oldest goes, so that idle connections cannot lock a real card out.
            self._dismiss(next(iter(self._peers)))
        wire = Wire(self._on_data, self._forget)
        timer = asyncio.get_running_loop().call_later(LOGIN_TIMEOUT, self._dismiss, wire)
        self._peers[wire] = _Peer(self._greeter(), timer)
        return wire

    def _on_data(self, wire: Wire, data: bytes) -> None:
        if (peer := self._peers.get(wire)) is None:
            return
        login = peer.read(data[: MAX_BYTES_BEFORE_LOGIN - peer.received])
        peer.received += len(data)
        if login is None:
            if peer.received >= MAX_BYTES_BEFORE_LOGIN:
                self._dismiss(wire)
        elif bus := self.cards.get(login.code):
            self._forget(wire)
            bus.adopt(wire, login.raw)
        else:
            self._dismiss(wire)
            self._strangers[login.code] = login
            if len(self._strangers) > MAX_STRANGERS:
                del self._strangers[next(iter(self._strangers))]
            self._stranger_seen.set()
            self._on_stranger(login)

    def _forget(self, wire: Wire) -> None:
        if peer := self._peers.pop(wire, None):
            peer.timer.cancel()

    def _dismiss(self, wire: Wire) -> None:
        self._forget(wire)
        wire.abort()
