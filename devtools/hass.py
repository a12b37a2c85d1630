"""A real Home Assistant on loopback, in a folder of its own, and a client for it."""

import asyncio
import json
import re
import secrets
import sys
import tempfile
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import aiohttp

from . import INTEGRATION
from .processes import CheckFailed, child, free_port, until

USERNAME = "demo"
# No default_config: it would start network discovery.
CONFIGURATION = """
homeassistant: {name: Signboard demo, time_zone: UTC, country: GB}
automation: !include automations.yaml
logger: {default: warning}
"""
CUSTOM_INTEGRATION_WARNING = "We found a custom integration signboard"


@contextmanager
def config_folder(more_yaml: str = "", *, link: bool = True) -> Iterator[Path]:
    """Make a new configuration. With `link` it has this checkout's integration."""
    with tempfile.TemporaryDirectory(prefix="signboard-") as name:
        folder = Path(name)
        (folder / "configuration.yaml").write_text(CONFIGURATION + more_yaml)
        (folder / "automations.yaml").write_text("[]")
        if link:
            (folder / "custom_components").mkdir()
            (folder / "custom_components/signboard").symlink_to(INTEGRATION)
        yield folder


def _seed_storage(folder: Path, port: int) -> None:
    """Keep Home Assistant on loopback and off the internet, from its first second."""
    stores = {
        # An http block in YAML is only a trial, after which every interface is opened.
        ("http", 1): {
            "server_host": ["127.0.0.1"],
            "server_port": port,
            "ssl_profile": "modern",
        },
        # The HTTP client's resolver would join the mDNS group on the machine's network.
        ("core.network", 1): {"configured_adapters": ["lo"]},
        # The core_config step would add weather, radio and Google entries.
        ("onboarding", 4): {"done": ["core_config", "analytics", "integration"]},
        # The marketplace would fetch its catalogue, unless it has a disabled entry.
        ("core.config_entries", 1): {
            "entries": [
                {"entry_id": "0" * 26, "domain": "marketplace", "title": "Marketplace"}
                | {"version": 1, "source": "system", "data": {}, "disabled_by": "user"}
            ]
        },
    }
    (folder / ".storage").mkdir()
    for (key, version), data in stores.items():
        content = {"version": version, "minor_version": 1, "key": key, "data": data}
        (folder / ".storage" / key).write_text(json.dumps(content))


class Hass:
    """Talks to Home Assistant as its frontend would."""

    def __init__(self, session: aiohttp.ClientSession, folder: Path, port: int, pid: int) -> None:
        self.url = f"http://127.0.0.1:{port}"
        self.port = port
        self.folder = folder
        self.pid = pid
        self.password = secrets.token_hex(4)
        self.tokens: dict[str, Any] = {}
        self._session = session
        self._ids = count(1)

    async def request(self, method: str, path: str, body: Any = None) -> Any:
        """Call the REST API."""
        headers = {"Authorization": f"Bearer {self.tokens['access_token']}"} if self.tokens else {}
        async with self._session.request(
            method, self.url + path, json=body, headers=headers
        ) as reply:
            if not reply.ok:
                raise CheckFailed(f"{method} {path} gave {reply.status}: {await reply.text()}")
            return await reply.json() if "json" in reply.content_type else await reply.read()

    @asynccontextmanager
    async def websocket(self) -> AsyncIterator[aiohttp.ClientWebSocketResponse]:
        """Open the WebSocket API."""
        async with self._session.ws_connect(f"{self.url}/api/websocket") as socket:
            await socket.receive_json(timeout=30)
            await socket.send_json({"type": "auth", "access_token": self.tokens["access_token"]})
            await socket.receive_json(timeout=30)
            yield socket

    async def command(self, kind: str, **fields: Any) -> Any:
        """Send one WebSocket command."""
        async with self.websocket() as socket:
            await socket.send_json({"id": next(self._ids), "type": kind, **fields})
            reply = await socket.receive_json(timeout=60)
        if not reply["success"]:
            raise CheckFailed(f"{kind} gave {reply['error']}")
        return reply["result"]

    async def call(self, action: str, **data: Any) -> None:
        """Run an action."""
        await self.request("POST", f"/api/services/{action.replace('.', '/')}", data)

    async def state(self, entity_id: str) -> str | None:
        """Return an entity's state."""
        try:
            return str((await self.request("GET", f"/api/states/{entity_id}"))["state"])
        except CheckFailed:
            return None

    async def wait_for(self, entity_id: str, state: str, seconds: float = 15) -> None:
        """Wait for an entity to have a state."""

        async def reached() -> bool:
            return await self.state(entity_id) == state

        await until(f"{entity_id} is {state}", reached, seconds)

    async def dialog(self, kind: str, handler: Any, *answers: dict[str, Any]) -> Any:
        """Go through a flow: `flow`, `options/flow` or `subentries/flow`."""
        path = f"/api/config/config_entries/{kind}"
        step = await self.request("POST", path, {"handler": handler})
        for answer in answers:
            step = await self.request("POST", url := f"{path}/{step['flow_id']}", answer)
            if step["type"] == "progress":
                step = await until(
                    "the dialog goes on", partial(self._step_after_progress, url), 60
                )
        if step["type"] != "create_entry":
            raise CheckFailed(f"The dialog ended with {step}")
        return step

    async def _step_after_progress(self, url: str) -> Any:
        step = await self.request("GET", url)
        return None if step["type"].startswith("progress") else step

    async def add_board(self, link: dict[str, Any], **board: Any) -> str:
        """Add a board through the config flow, and return its entry's id."""
        step = "serial" if "device" in link else "camera" if "channel" in link else "network"
        menu = {"next_step_id": step}
        return str(
            (await self.dialog("flow", "signboard", menu, link, board))["result"]["entry_id"]
        )

    async def change(self, entry_id: str, subentry: str | None = None, **answers: Any) -> None:
        """Set options or add a sub-entry, and wait for the reload."""
        handler = [entry_id, subentry] if subentry else entry_id
        await self.dialog("subentries/flow" if subentry else "options/flow", handler, answers)

        async def loaded() -> bool:
            entry = await self.command("config_entries/get_single", entry_id=entry_id)
            return bool(entry["config_entry"]["state"] == "loaded")

        await until("the board has reloaded", loaded)

    async def device_id(self, name: str) -> str:
        """Return the id of the device with that name."""
        devices = await self.command("config/device_registry/list")
        return str(next(device["id"] for device in devices if device["name"] == name))

    async def add_automation(self, name: str, config: dict[str, Any]) -> None:
        """Save an automation, and wait until it is on."""
        if used := config.get("use_blueprint"):
            await until(
                "the blueprint has appeared",
                (self.folder / "blueprints/automation" / used["path"]).exists,
            )
        slug = name.lower().replace(" ", "_")
        await self.request(
            "POST", f"/api/config/automation/config/{slug}", {"alias": name} | config
        )
        await self.wait_for(f"automation.{slug}", "on")

    def complaints(self) -> list[str]:
        """Return the log's records about Signboard, but for the one that every custom one gets."""
        records = re.split(
            r"\n(?=(?:\x1b\[\d+m)*\d{4}-\d\d-\d\d )", (self.folder / "output.log").read_text()
        )
        records = [
            it.replace(str(self.folder), "")
            for it in records
            if CUSTOM_INTEGRATION_WARNING not in it
        ]
        return [it for it in records if re.search(r"signboard(?!-)", it, re.IGNORECASE)]

    async def onboard(self) -> None:
        """Create the owner, and log in."""
        client = {"client_id": f"{self.url}/"}
        user = {"name": "Demo", "username": USERNAME, "password": self.password, "language": "en"}
        code = (await self.request("POST", "/api/onboarding/users", user | client))["auth_code"]
        form = {"grant_type": "authorization_code", "code": code} | client
        async with self._session.post(f"{self.url}/auth/token", data=form) as reply:
            self.tokens = await reply.json()


@asynccontextmanager
async def home_assistant(
    folder: Path,
    *,
    port: int | None = None,
    python: Path | None = None,
    after: Hass | None = None,
    env: dict[str, str] | None = None,
) -> AsyncIterator[Hass]:
    """Start Home Assistant. In another environment than ours, it installs what it needs itself."""
    port = after.port if after else port or free_port()
    if after is None:  # else this is a restart
        _seed_storage(folder, port)
    command: list[str | Path] = [python or sys.executable, "-m", "homeassistant", "-c", folder]
    command += ["--log-no-color", *([] if python else ["--skip-pip"])]
    log = folder / "output.log"
    with log.open("w") as output:
        async with (
            child(
                *command, cwd=folder, env=env, stdout=output, stderr=asyncio.subprocess.STDOUT
            ) as process,
            aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(total=300)) as session,
        ):
            hass = Hass(session, folder, port, process.pid)

            async def listening() -> bool:
                if process.returncode is not None:
                    raise CheckFailed("Home Assistant has ended.")
                try:
                    return bool(
                        await hass.request("GET", "/manifest.json" if after else "/api/onboarding")
                    )
                except aiohttp.ClientError, CheckFailed:
                    await asyncio.sleep(0.5)
                    return False

            async def running() -> bool:
                return bool((await hass.command("get_config"))["state"] == "RUNNING")

            try:
                await until("Home Assistant listens", listening, 300)
                if after:
                    hass.tokens = after.tokens
                else:
                    await hass.onboard()
                await until("Home Assistant has started", running, 300)
                yield hass
            except Exception:
                print(log.read_text()[-6000:], file=sys.stderr)
                raise
