"""What the first release set up and stored has to work in this checkout."""

import asyncio
import json
import os
import shutil
import sys
import tarfile
from contextlib import AsyncExitStack
from pathlib import Path
from typing import Any

from emulator.device import Device, SignDevice
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Pty, Tcp, Udp
from emulator.qyled import Qyled, Qyled485
from emulator.wall import Wall

from . import INTEGRATION, ROOT, processes
from .gate import GateBoard
from .hass import Hass, config_folder, home_assistant
from .processes import CheckFailed, run, until
from .requirements import own_requirements

RELEASE = "3386244"
SCRIPT = f"script:\n  released: !include {Path(__file__).with_name('released_calls.yaml')}\n"
# States that tell of the moment, and not of what is stored.
FLEETING = ("binary_sensor.", "button.", "image.", "notify.")


class Site:
    """One board of each family."""

    def __init__(self, folder: Path) -> None:
        self.gate, self.entry = GateBoard("Gate"), Fk("Entry")
        self.shop, self.depot = Qyled("Shop", size=(128, 64)), Qyled485("Depot")
        self.wall = Wall("Wall", 3, 2)
        self.signs: list[SignDevice] = [self.gate, self.entry, self.shop, self.depot]
        self.boards: list[Device] = [*self.signs, self.wall]
        self.pty = Pty(Line(self.gate, self.entry, self.depot), folder / "rs485")
        self.udp, self.tcp = Udp(Line(self.shop)), Tcp(Line(self.wall))

    async def add(self, hass: Hass) -> None:
        """Add the boards, with options, sub-entries and a blueprint."""
        serial = {"device": str(self.pty.path)}
        gate = await hass.add_board(serial | {"family": "ex_led100"}, name="Gate")
        await hass.change(gate, clip_names="welcome = 1", pulse_duration=2)
        entry = await hass.add_board(serial | {"family": "fk"}, name="Entry")
        await hass.change(entry, "live", slot="line_4", template="{{ 6 * 7 }} FREE")
        await hass.add_board(serial | {"family": "qyled_rs485"}, name="Depot")
        link = {"host": LOOPBACK, "port": self.udp.port, "family": "qyled"}
        shop = await hass.add_board(link, name="Shop", voice="built_in")
        await hass.change(shop, "field", name="Price", number=41)
        await hass.change(shop, "area", name="Ticker", number=9)
        link |= {"port": self.tcp.port, "protocol": "tcp", "family": "video_wall"}
        await hass.add_board(link, name="Wall", columns=3, rows=2)
        inputs = {"gate": "binary_sensor.gate_input_1", "signs": [await hass.device_id("Gate")]}
        blueprint = {"path": "signboard/gate_welcome.yaml", "input": inputs | {"duration": 1}}
        await hass.add_automation("Welcome", {"use_blueprint": blueprint})

    def screens(self) -> object:
        """Return all that can be seen."""
        signs = [
            ([(it.text.rstrip(), it.color) for it in sign.screen], sign.qr and sign.qr.text)
            for sign in self.signs
        ]
        return signs, self.shop.fields, self.shop.brightness, dict(self.wall.panels)

    def deeds(self) -> object:
        """Return what the boards have done since the last call."""
        deeds = [
            (sorted(it.closings), it.spoken, it.flash_writes, it.violations) for it in self.boards
        ]
        for it in self.boards:
            it.closings, it.spoken, it.flash_writes, it.violations = [], [], 0, []
        return deeds

    async def run_script(self, hass: Hass, number: int) -> tuple[object, object]:
        """Run the released calls, and return what they led to."""
        for name in ("gate", "entry", "shop", "depot"):
            await hass.wait_for(f"binary_sensor.{name}_connection", "on")
        await hass.call("script.released", run=number)
        await until("the blueprint has spoken", lambda: len(self.gate.spoken) == 2)
        await until("the gate has closed", lambda: not self.gate.inputs[0])
        await until("the greeting has ended", lambda: self.gate.lines[0] == f"Run {number}")
        await asyncio.sleep(1.5)  # an emptied line of an EX-LED100 takes a second
        return self.screens(), self.deeds()


async def _entities(hass: Hass) -> tuple[set[tuple[Any, ...]], dict[str, str]]:
    """Return the identity of each entity, and the states that have to survive."""
    own = [
        it
        for it in await hass.command("config/entity_registry/list")
        if it["platform"] == "signboard"
    ]
    lasting = {it["entity_id"] for it in own if not it["entity_id"].startswith(FLEETING)}
    return (
        {(it["id"], it["entity_id"], it["device_id"], it["disabled_by"]) for it in own},
        {
            it["entity_id"]: it["state"]
            for it in await hass.request("GET", "/api/states")
            if it["entity_id"] in lasting and "_relay_" not in it["entity_id"]
        },
    )


async def _unpack_release(folder: Path) -> dict[str, str]:
    """Put the release into a configuration, and return the environment that it needs."""
    archive, packages = folder / "release.tar", folder / "release-packages"
    await run(
        "git", "-C", ROOT, "archive", "-o", archive, RELEASE, "custom_components", "blueprints"
    )
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    manifest = json.loads((folder / "custom_components/signboard/manifest.json").read_text())
    if dropped := set(manifest["requirements"]) - set(own_requirements()):
        install = ("pip", "install", "--python", sys.executable, "--target", packages)
        await run(os.environ["UV"], *install, *dropped)
    return os.environ | {"PYTHONPATH": str(packages)}


def _expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise CheckFailed(f"After the upgrade, {what} differ:\n{found}\ninstead of\n{expected}")


async def _main() -> None:
    try:
        await run("git", "-C", ROOT, "cat-file", "-e", f"{RELEASE}^{{commit}}")
    except CheckFailed:
        print(f"\n*** SKIPPED THE UPGRADE CHECK: this clone lacks commit {RELEASE}. ***\n")
        return
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(config_folder(SCRIPT, link=False))
        env, site = await _unpack_release(folder), Site(folder)
        (folder / "www").mkdir()
        shutil.copy(INTEGRATION / "brand/icon.png", folder / "www")
        for port in (site.pty, site.udp, site.tcp):
            await port.open()
            stack.callback(port.close)
        async with home_assistant(folder, env=env) as released:
            await site.add(released)
            first = await site.run_script(released, 1)
            screens, _ = await site.run_script(released, 2)
            identities, states = await _entities(released)

        shutil.rmtree(folder / "custom_components/signboard")
        (folder / "custom_components/signboard").symlink_to(INTEGRATION)
        for sign in site.signs:
            sign.power(True)
        async with home_assistant(folder, after=released) as hass:
            try:
                await until("the screens are back", lambda: site.screens() == screens)
            finally:
                _expect("the screens", site.screens(), screens)
            _expect("the relays, speech and flash", site.deeds(), [([], [], 0, [])] * 5)
            identities_now, states_now = await _entities(hass)
            _expect("the entities", identities - identities_now, set())
            _expect("the states", {key: states_now.get(key) for key in states}, states)
            _expect("the script's results", await site.run_script(hass, 1), first)
            _expect("the log's complaints", hass.complaints(), [])
    print(f"Upgraded from {RELEASE}: entities, stored screens and released calls still work.")


if __name__ == "__main__":
    processes.main(_main())
