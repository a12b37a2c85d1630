"""The figures of docs/performance.md. The emulators run here, and Home Assistant by itself."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from itertools import count
from typing import Any

import aiohttp

from ..hass import Hass
from ..processes import CheckFailed


def report(what: str, measured: str, *, met: bool) -> None:
    """Print a row of the table."""
    print(f"| {what} | {measured} | {'met' if met else 'MISSED'} |", flush=True)


class Caller:
    """Runs many actions at once over one WebSocket, as automations would."""

    def __init__(self, socket: aiohttp.ClientWebSocketResponse) -> None:
        self._socket = socket
        self._ids = count(1)

    async def start(self, action: str, calls: Sequence[dict[str, Any]]) -> None:
        """Send calls, without waiting for their results."""
        domain, service = action.split(".")
        message = {"type": "call_service", "domain": domain, "service": service}
        for data in calls:
            await self._socket.send_json(message | {"id": next(self._ids), "service_data": data})

    async def finish(self, calls: int) -> None:
        """Wait for so many results."""
        async with asyncio.timeout(60):
            for _ in range(calls):
                if not (result := await self._socket.receive_json())["success"]:
                    raise CheckFailed(str(result))

    async def run(self, action: str, calls: Sequence[dict[str, Any]]) -> None:
        """Send calls together, and wait for them all."""
        await self.start(action, calls)
        await self.finish(len(calls))


@asynccontextmanager
async def caller(hass: Hass) -> AsyncIterator[Caller]:
    """Open a connection for actions."""
    async with hass.websocket() as socket:
        yield Caller(socket)
