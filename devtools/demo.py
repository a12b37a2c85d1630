"""A real Home Assistant with one emulated board of each family."""

import argparse
import asyncio
import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from itertools import count

import yaml

from emulator.alpha import Alpha
from emulator.camera import Camera
from emulator.console import Console
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Port, Pty, Tcp, Udp
from emulator.qyled import Qyled
from emulator.wall import Wall
from emulator.web import Web
from emulator.wled import Wled

from . import INTEGRATION, ROOT, demo_signs, processes
from .demo_check import check
from .demo_signs import DRAWING as DRAWING
from .first_job import Yard
from .gate import GateBoard, add_gate
from .hass import USERNAME, Hass, config_folder, home_assistant
from .speaker import Speaker

DASHBOARD = "signboard-demo"
HELPERS = """
sun:
input_boolean:
  yard_gate: {name: Yard gate, icon: mdi:gate}
  meeting: {name: Meeting, icon: mdi:account-group}
input_number:
  free_spaces: {name: Free spaces, icon: mdi:parking, min: 0, max: 40, initial: 12}
"""


@dataclass(frozen=True)
class Demo:
    """Home Assistant, and what is wired to it."""

    hass: Hass
    ports: list[Port]
    gate: GateBoard
    entry: Fk
    exit: Fk
    shop: Qyled
    wall: Wall
    yard: Yard
    camera: Camera
    matrix: Wled
    speaker: Speaker


async def _cars(camera: Camera) -> None:
    for number in count():
        await asyncio.sleep(30)
        camera.see(f"京A{number:05}")


@asynccontextmanager
async def running_demo(port: int | None = None) -> AsyncIterator[Demo]:
    """Start everything, and end it all afterwards."""
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(config_folder(HELPERS))
        speaker = Speaker()
        speaker.install(folder)
        (folder / "www").mkdir()
        (folder / "www/icon.png").write_bytes((INTEGRATION / "brand/icon.png").read_bytes())
        gate, entry, exit_ = GateBoard("Gate"), Fk("Entry", 100), Fk("Exit", 101, synthesizer=True)
        shop, wall = Qyled("Shop", size=(128, 64), colors=3), Wall("Wall", 3, 2)
        pty, udp, tcp = (
            Pty(Line(gate, entry, exit_), folder / "rs485"),
            Udp(Line(shop)),
            Tcp(Line(wall)),
        )
        yard = Yard()
        camera = Camera(Line(Fk("Barrier", synthesizer=True)))
        office = Tcp(Line(Alpha("Office", rows=2)))
        web = Web(Line(matrix := Wled(32, 8, "Kitchen")))
        ports: list[Port] = [pty, udp, tcp, camera, office, web, *yard.signs.values()]
        for each in ports:
            await each.open()
            stack.callback(each.close)
        hass = await stack.enter_async_context(home_assistant(folder, port=port))
        await speaker.add(hass)
        await add_gate(hass, pty)
        await demo_signs.liven_gate(hass)
        await demo_signs.add_car_park(hass, pty)
        await demo_signs.add_shop(hass, udp)
        await demo_signs.add_wall(hass, tcp)
        await demo_signs.add_barrier(hass, camera)
        await demo_signs.add_office(hass, office)
        await demo_signs.add_home(hass, web)
        await demo_signs.place(hass, demo_signs.AREAS)
        await hass.command(
            "lovelace/dashboards/create",
            url_path=DASHBOARD,
            title="Signboard",
            icon="mdi:billboard",
        )
        dashboard = yaml.safe_load((ROOT / "docs/dashboard.yaml").read_text())
        await hass.command("lovelace/config/save", url_path=DASHBOARD, config=dashboard)
        await hass.command(
            "frontend/set_system_data", key="core", value={"default_panel": DASHBOARD}
        )
        yield Demo(hass, ports, gate, entry, exit_, shop, wall, yard, camera, matrix, speaker)


def _if_free(port: int) -> int | None:
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError:
        return None
    return port


async def _main(args: argparse.Namespace) -> None:
    print("Starting Home Assistant and the emulator", flush=True)
    async with running_demo(None if args.check else _if_free(args.port)) as demo:
        await demo.yard.add(demo.hass)
        await demo_signs.liven_yard(demo.hass, demo.yard)
        if args.check:
            await asyncio.wait_for(check(demo), 180)
            return
        console = asyncio.create_task(Console(demo.ports).run())
        await asyncio.sleep(0.1)  # so that the address comes after the screens
        print(f"\nOpen {demo.hass.url}/{DASHBOARD}")
        print(f"Log in as {USERNAME}, with the password {demo.hass.password}")
        print("Ctrl-C ends everything.\n", flush=True)
        await asyncio.gather(console, _cars(demo.camera), demo.speaker.print_speech(demo.hass))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--check", action="store_true", help="play the scenario, and exit")
    parser.add_argument("--port", type=int, default=8123, help="if it is taken, another is chosen")
    arguments = parser.parse_args()
    processes.main(_main(arguments), stop_is_success=not arguments.check)
