"""The demo's signs, what each shows, and the area that it hangs in."""

import re
from typing import Any

import yaml

from emulator.camera import Camera
from emulator.ports import LOOPBACK, Pty, Tcp, Udp
from emulator.web import Web

from . import ROOT
from .first_job import Yard
from .hass import Hass
from .speaker import Speaker

CLOCK = "%H:%M:%S"
# Home Assistant's onboarding has made the first three.
AREAS = {
    "Living Room": ["Living room"],
    "Kitchen": ["Kitchen"],
    "Bedroom": ["Bedroom"],
    "Car park": ["Gate", "Entry", "Exit", "Barrier"],
    "Shop": ["Shop"],
    "Office": ["Office", "Wall"],
}
SPACES = "states('input_number.free_spaces') | int"
DRAWING = [
    {"type": "icon", "value": "mdi:bread-slice", "x": 2, "y": 4, "size": 36, "color": "yellow"},
    {"type": "text", "value": "Fresh in\n12 min", "x": 44, "y": 3, "size": 16, "spacing": 2},
    {"type": "progress_bar", "progress": 70, "fill": "green"}
    | {"x_start": 4, "y_start": 48, "x_end": 123, "y_end": 58},
]


async def _add(hass: Hass, link: dict[str, Any], **board: Any) -> str:
    return await _with_speaker(hass, await hass.add_board(link, **board))


async def _add_standalone(hass: Hass, family: str, **answers: Any) -> str:
    step = await hass.dialog("flow", "signboard", {"next_step_id": family}, answers)
    return await _with_speaker(hass, step["result"]["entry_id"])


async def _with_speaker(hass: Hass, entry_id: str, **options: Any) -> str:
    await hass.change(entry_id, speak_through=Speaker.entity_id, **options)
    return entry_id


async def _entry_id(hass: Hass, name: str) -> str:
    entries = await hass.command("config_entries/get", domain="signboard")
    return str(next(it["entry_id"] for it in entries if it["title"] == name))


async def liven_gate(hass: Hass) -> None:
    """Give the gate the speaker, and a clock that Home Assistant keeps."""
    entry_id = await _entry_id(hass, "Gate")
    await _with_speaker(hass, entry_id, clip_names="welcome = 1, goodbye = 2")
    await hass.change(entry_id, "live", slot="line_4", clock=CLOCK, color="white", align="center")


async def liven_yard(hass: Hass, yard: Yard) -> None:
    """Give the yard's signs a clock and an area. Their options stay as they are."""
    for sign in yard.signs:
        entry_id = await _entry_id(hass, sign.name)
        await hass.change(entry_id, "live", slot="line_2", clock=CLOCK)
    await place(hass, {"Yard": [it.name for it in yard.signs]})


async def add_home(hass: Hass, web: Web) -> None:
    """Add a WLED matrix that turns pages, and two virtual signs."""
    spaces = {"entity_id": "input_number.free_spaces", "icon": "mdi:parking", "color": "cyan"}
    kitchen = await _add_standalone(hass, "wled", host=web.address, name="Kitchen")
    pages: dict[str, dict[str, Any]] = {
        "Time": {"clock": "%H:%M", "color": "yellow"},
        "Tea": {"text": "Tea", "icon": "mdi:coffee", "color": "green"},
        "Spaces": spaces,
    }
    for name, page in pages.items():
        await hass.change(kitchen, "page", name=name, duration=4, align="center", **page)
    living = await _add_standalone(hass, "virtual", name="Living room", width=128, height=48)
    lines: list[dict[str, Any]] = [
        {"clock": CLOCK, "icon": "mdi:clock-outline", "color": "white"},
        {"entity_id": "sun.sun", "attribute": "elevation", "prefix": "Sun"}
        | {"icon": "mdi:white-balance-sunny", "color": "yellow"},
        spaces | {"suffix": "free"},
    ]
    for number, line in enumerate(lines, 1):
        await hass.change(living, "live", slot=f"line_{number}", **line)
    bedroom = await _add_standalone(hass, "virtual", name="Bedroom", width=64, height=16, lines=1)
    await hass.change(bedroom, "live", slot="line_1", clock=CLOCK, color="red", align="center")


async def add_car_park(hass: Hass, pty: Pty) -> None:
    """Add two FK cards: one counts free spaces, and one shows a QR code."""
    link = {"device": str(pty.path), "family": "fk"}
    entry_id = await _add(hass, link, name="Entry", address=100, lines=2)
    exit_id = await _add(hass, link, name="Exit", address=101, voice="synthesizer")
    await hass.change(exit_id, "live", slot="line_4", clock=CLOCK, color="yellow", align="center")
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
    await hass.call("signboard.set_line", device_id=exit_, line=3, text="Pay here", color="green")


async def add_shop(hass: Hass, udp: Udp) -> None:
    """Add a QYLED card, whose drawing takes turns with its lines."""
    link = {"host": LOOPBACK, "port": udp.port, "family": "qyled"}
    entry_id = await _add(hass, link, name="Shop", voice="built_in")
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
    await hass.change(entry_id, "live", slot="line_3", clock=CLOCK, color="purple")
    data = {"device_id": shop, "payload": DRAWING, "duration": 12, "priority": "low"}
    draw = {"action": "signboard.draw", "data": data | {"message_id": "oven"}}
    every = {"trigger": "time_pattern", "seconds": "/20"}
    await hass.add_automation("Fresh bread", {"triggers": [every], "actions": [draw]})
    await hass.call("automation.trigger", entity_id="automation.fresh_bread")


async def add_barrier(hass: Hass, camera: Camera) -> None:
    """Add an FK card on a plate camera, which greets each car."""
    link = {"host": LOOPBACK, "port": camera.port, "channel": "rs485-1"}
    entry_id = await _add(hass, link, name="Barrier", lines=2, voice="synthesizer")
    await hass.change(entry_id, "live", slot="line_2", clock=CLOCK, color="green", align="center")
    await hass.call("text.set_value", entity_id="text.barrier_line_1", value="  STOP")
    signs = [await hass.device_id("Barrier")]
    inputs = {"gate": "event.barrier_plate", "signs": signs, "say_visitor": True}
    blueprint = {"path": "signboard/gate_welcome.yaml", "input": inputs}
    await hass.add_automation("Barrier welcome", {"use_blueprint": blueprint})


async def add_office(hass: Hass, tcp: Tcp) -> None:
    """Add an Alpha sign."""
    link = {"host": LOOPBACK, "port": tcp.port, "protocol": "tcp", "family": "alpha"}
    entry_id = await _add(hass, link, name="Office", lines=2, width=120)
    await hass.change(entry_id, "live", slot="line_2", clock="%A %H:%M", color="yellow")
    office = await hass.device_id("Office")
    await hass.call("signboard.set_line", device_id=office, line=1, text="Café open", color="green")


async def add_wall(hass: Hass, tcp: Tcp) -> None:
    """Add a video wall, and the automation of its page in the manual."""
    link = {"host": LOOPBACK, "port": tcp.port, "protocol": "tcp", "family": "video_wall"}
    await hass.change(await hass.add_board(link, name="Wall", columns=3, rows=2), wake_time=0.5)
    await hass.call("media_player.turn_on", entity_id="media_player.wall")
    left = {"column": 1, "row": 1, "columns": 2, "rows": 2, "source": "HDMI"}
    wall = await hass.device_id("Wall")
    await hass.call("signboard.set_wall_layout", device_id=wall, rectangles=[left], rest="VGA")
    page = (ROOT / "docs/video-wall.md").read_text()
    (example,) = re.findall(r"```yaml\n(alias: Meeting starts.*?)```", page, re.DOTALL)
    await hass.add_automation("Meeting starts", yaml.safe_load(example))


async def place(hass: Hass, areas: dict[str, list[str]]) -> None:
    """Put signs into areas, by their names."""
    known = {it["name"].lower(): it for it in await hass.command("config/area_registry/list")}
    for name, signs in areas.items():
        area = known.get(name.lower()) or await hass.command(
            "config/area_registry/create", name=name
        )
        for sign in signs:
            where = {"device_id": await hass.device_id(sign), "area_id": area["area_id"]}
            await hass.command("config/device_registry/update", **where)
