"""A real Home Assistant with one emulated board of each family."""

import argparse
import asyncio
import re
import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from functools import partial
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

from . import INTEGRATION, ROOT, processes
from .first_job import GATE, Yard
from .gate import GateBoard, add_gate, check_gate
from .hass import USERNAME, Hass, config_folder, home_assistant
from .processes import CheckFailed, until
from .speaker import Speaker

DASHBOARD = "signboard-demo"
HELPERS = """
input_boolean:
  yard_gate: {name: Yard gate, icon: mdi:gate}
  meeting: {name: Meeting, icon: mdi:account-group}
input_number:
  free_spaces: {name: Free spaces, icon: mdi:parking, min: 0, max: 40, initial: 12}
"""
SPACES = "states('input_number.free_spaces') | int"
DRAWING = [
    {"type": "icon", "value": "mdi:bread-slice", "x": 2, "y": 4, "size": 36, "color": "yellow"},
    {"type": "text", "value": "Fresh in\n12 min", "x": 44, "y": 3, "size": 16, "spacing": 2},
    {"type": "progress_bar", "progress": 70, "fill": "green"}
    | {"x_start": 4, "y_start": 48, "x_end": 123, "y_end": 58},
]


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
    speaker: Speaker


async def _add_car_park(hass: Hass, pty: Pty) -> None:
    link = {"device": str(pty.path), "family": "fk"}
    entry_id = await hass.add_board(link, name="Entry", address=100, lines=2)
    await hass.add_board(link, name="Exit", address=101, voice="synthesizer")
    await hass.change(
        entry_id,
        "live",
        slot="line_2",
        template=f"{{% set free = {SPACES} %}}{{{{ free ~ ' FREE' if free else 'FULL' }}}}",
        color_template=f"{{{{ 'green' if {SPACES} else 'red' }}}}",
        align="center",
    )
    for name, text in (("Chinese", "欢迎光临"), ("English", "Welcome")):
        await hass.change(entry_id, "page", name=name, text=text, color="yellow", duration=3)
    exit_ = await hass.device_id("Exit")
    await hass.call(
        "text.set_value", entity_id="text.exit_qr_code", value="https://example.com/pay"
    )
    for line, text in ((3, "Pay here"), (4, "一路平安")):
        await hass.call("signboard.set_line", device_id=exit_, line=line, text=text, color="green")


async def _add_shop(hass: Hass, udp: Udp) -> None:
    link = {"host": LOOPBACK, "port": udp.port, "family": "qyled"}
    entry_id = await hass.add_board(link, name="Shop", voice="built_in")
    await hass.change(entry_id, "field", name="Price", number=41)
    shop = await hass.device_id("Shop")
    texts = (
        ("Fresh bread", "yellow"),
        ("Hot coffee", "cyan"),
        ("21°C", "purple"),
        ("Open 8-18", "green"),
    )
    for line, (text, color) in enumerate(texts, 1):
        await hass.call("signboard.set_line", device_id=shop, line=line, text=text, color=color)
    await hass.call("signboard.set_qr_code", device_id=shop, content="https://example.com", y=20)
    await hass.call("number.set_value", entity_id="number.shop_brightness", value=80)
    await hass.call("signboard.draw", device_id=shop, payload=DRAWING, duration=0, priority="low")


async def _add_barrier(hass: Hass, camera: Camera) -> None:
    link = {"host": LOOPBACK, "port": camera.port, "channel": "rs485-1"}
    await hass.add_board(link, name="Barrier", lines=2, voice="synthesizer")
    signs = [await hass.device_id("Barrier")]
    inputs = {"gate": "event.barrier_plate", "signs": signs, "say_visitor": True}
    blueprint = {"path": "signboard/gate_welcome.yaml", "input": inputs}
    await hass.add_automation("Barrier welcome", {"use_blueprint": blueprint})


async def _add_office(hass: Hass, tcp: Tcp) -> None:
    link = {"host": LOOPBACK, "port": tcp.port, "protocol": "tcp", "family": "alpha"}
    await hass.add_board(link, name="Office", lines=2, width=120)
    office = await hass.device_id("Office")
    for line, (text, color) in enumerate((("Café open", "green"), ("Outside 21°C", "yellow")), 1):
        await hass.call("signboard.set_line", device_id=office, line=line, text=text, color=color)
    await until("the office shows its lines", lambda: "21°C" in "".join(tcp.line.devices[0].draw()))


async def _cars(camera: Camera) -> None:
    for number in count():
        await asyncio.sleep(30)
        camera.see(f"京A{number:05}")


async def _add_wall(hass: Hass, tcp: Tcp) -> None:
    link = {"host": LOOPBACK, "port": tcp.port, "protocol": "tcp", "family": "video_wall"}
    await hass.change(await hass.add_board(link, name="Wall", columns=3, rows=2), wake_time=0.5)
    await hass.call("media_player.turn_on", entity_id="media_player.wall")
    left = {"column": 1, "row": 1, "columns": 2, "rows": 2, "source": "HDMI"}
    wall = await hass.device_id("Wall")
    await hass.call("signboard.set_wall_layout", device_id=wall, rectangles=[left], rest="VGA")
    page = (ROOT / "docs/video-wall.md").read_text()
    (example,) = re.findall(r"```yaml\n(alias: Meeting starts.*?)```", page, re.DOTALL)
    await hass.add_automation("Meeting starts", yaml.safe_load(example))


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
        ports: list[Port] = [pty, udp, tcp, camera, office, *yard.signs.values()]
        for each in ports:
            await each.open()
            stack.callback(each.close)
        hass = await stack.enter_async_context(home_assistant(folder, port=port))
        await speaker.add(hass)
        await add_gate(hass, pty)
        await _add_car_park(hass, pty)
        await _add_shop(hass, udp)
        await _add_wall(hass, tcp)
        await _add_barrier(hass, camera)
        await _add_office(hass, office)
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
        yield Demo(hass, ports, gate, entry, exit_, shop, wall, yard, camera, speaker)


def _starts_with(sign: Fk, text: str) -> bool:
    return sign.lines[0] == text


async def _check(demo: Demo) -> None:
    hass = demo.hass
    await until("the entry sign counts", lambda: demo.entry.lines[1] == "12 FREE")
    await hass.call("input_number.set_value", entity_id="input_number.free_spaces", value=0)
    await until("the entry sign is full", lambda: demo.entry.lines[1] == "  FULL")
    await hass.call("notify.send_message", entity_id="notify.exit_voice", message="Goodbye")
    await until("the exit sign speaks", lambda: demo.exit.spoken == ["Goodbye"])
    for text in ("欢迎光临", "Welcome"):
        await until("the entry sign turns its pages", partial(_starts_with, demo.entry, text))
    drawing = await until("the shop shows a drawing", lambda: demo.shop.picture)
    await hass.call(
        "signboard.show_image", device_id=await hass.device_id("Shop"), path="www/icon.png"
    )
    await until("the shop shows a picture", lambda: demo.shop.picture not in (None, drawing))
    await hass.call("media_player.turn_off", entity_id="media_player.wall")
    await hass.call("input_boolean.turn_on", entity_id="input_boolean.meeting")

    def one_picture() -> bool:
        shown = {(it.on, it.source, it.picture) for it in demo.wall.panels.values()}
        return shown == {(True, "HDMI", (0x11, 0x32))}

    await until("the wall shows one HDMI picture", one_picture)
    await hass.call("input_boolean.turn_on", entity_id=GATE)
    await demo.yard.check_welcome(hass)
    yard = [await hass.device_id(it.name) for it in demo.yard.signs]
    spared = {"entity_id": "text.yard_fk_line_1"}
    await hass.call("signboard.show_message", lines="Hi", device_id=yard, exclude=spared)
    await until(
        "a target leaves a sign out",
        lambda: sum(it.lines[0] == "Hi" for it in demo.yard.signs) == 2,
    )
    if demo.yard.fk.lines[0] == "Hi":
        raise CheckFailed("A sign that was excluded shows the message.")
    (barrier,) = demo.camera.line.devices
    demo.camera.see("京A00000")
    await until("the barrier says the plate", lambda: barrier.spoken == ["京A00000, welcome"])
    await until("the barrier shows the plate", lambda: "京A00000" in "".join(barrier.draw()))
    await check_gate(hass, demo.gate)
    for device in (device for port in demo.ports for device in port.line.devices):
        if device.violations or device.flash_writes:
            raise CheckFailed(f"{device.name}: {device.violations}, flash {device.flash_writes}")
    print("The sign said welcome, the voice spoke, and the standing text came back.")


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
        if args.check:
            await asyncio.wait_for(_check(demo), 180)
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
