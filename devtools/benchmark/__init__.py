"""The figures of docs/performance.md. The emulators run here, and Home Assistant by itself."""

import asyncio
import json
import os
import shutil
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from itertools import count
from pathlib import Path
from typing import Any

import aiohttp

from ..hass import Hass
from ..processes import CheckFailed


def report(what: str, measured: str, *, met: bool | None = None) -> None:
    """Print a row of the table. `met` is None for a figure that has no target."""
    verdict = {True: "met", False: "MISSED", None: ""}[met]
    print(f"| {what} | {measured} | {verdict} |", flush=True)


def usage(hass: Hass) -> tuple[float, float]:
    """Return Home Assistant's processor seconds and resident megabytes."""
    stat = Path(f"/proc/{hass.pid}/stat").read_text().rpartition(")")[2].split()
    seconds = (int(stat[11]) + int(stat[12])) / os.sysconf("SC_CLK_TCK")
    return seconds, int(stat[21]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def add_bare(folder: Path) -> None:
    """Install the integration that Signboard is compared with."""
    (target := folder / "custom_components/bare").mkdir()
    shutil.copy(Path(__file__).with_name("bare.py"), target / "__init__.py")
    manifest = {"domain": "bare", "name": "Bare", "version": "1.0.0"}
    (target / "manifest.json").write_text(json.dumps(manifest))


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
