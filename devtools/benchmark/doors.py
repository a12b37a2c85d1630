"""The worst stall of the event loop, and the peak of memory, for each way that input comes in."""

import asyncio
import json
import shutil
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import aiohttp

from emulator.camera import Camera
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp
from emulator.qyled import Qyled
from emulator.wall import Wall

from ..hass import Hass, config_folder, home_assistant
from ..processes import CheckFailed
from . import hard_inputs, report
from .hard_inputs import Inputs, texts

LONGEST_STALL = 50  # ms
MOST_MEGABYTES = 300
FOLLOWED = "{{ state_attr('sensor.%s', 'text') }}"

type Send[T] = Callable[[T], Awaitable[object]]


class _Lap(NamedTuple):
    work: float  # ms of the loop's own processor time, which a busy machine does not stretch
    stall: float  # ms by the clock, which includes waiting for a thread that holds the GIL
    megabytes: float
    kind: str


class _Doors:
    """Sends input to one Home Assistant."""

    def __init__(self, hass: Hass, socket: aiohttp.ClientWebSocketResponse) -> None:
        self.hass = hass
        self.devices: dict[str, str] = {}
        self._socket = socket
        self._ids = count(1)

    async def ask(self, kind: str, **fields: Any) -> Any:
        """Send a command. Signboard may refuse it, but nothing else may go wrong."""
        await self._socket.send_json({"id": next(self._ids), "type": kind, **fields})
        reply = await self._socket.receive_json(timeout=90)
        if not reply["success"] and reply["error"].get("translation_domain") != "signboard":
            raise CheckFailed(f"{kind} gave {str(reply['error'])[:300]}")
        return reply.get("result")

    async def call(self, action: str, **data: Any) -> Any:
        """Run an action."""
        domain, service = action.split(".")
        named = {"domain": domain, "service": service, "return_response": service == "lap"}
        return await self.ask("call_service", **named, service_data=data)

    def action(self, name: str, board: str, *fields: str, **fixed: Any) -> Send[Any]:
        """Return a way to give one of Signboard's actions a value, for each of some fields."""
        fixed["device_id"] = self.devices[board]
        return lambda it: self.call(f"signboard.{name}", **dict.fromkeys(fields, it), **fixed)

    def entity(self, action: str, entity_id: str, field: str) -> Send[str]:
        """Return a way to give an entity's action a value."""
        return lambda it: self.call(action, entity_id=entity_id, **{field: it})

    def dialog(self, kind: str, handler: Any, answers: Callable[[str], list[Any]]) -> Send[str]:
        """Return a way to answer a dialog, which may refuse the answers."""

        async def send(text: str) -> None:
            path = f"/api/config/config_entries/{kind}"
            step = await self.hass.request("POST", path, {"handler": handler})
            for answer in answers(text):
                await self.hass.request("POST", f"{path}/{step['flow_id']}", answer)
            with suppress(CheckFailed):  # it has ended if it took them
                await self.hass.request("DELETE", f"{path}/{step['flow_id']}")

        return send

    def attribute(self, name: str) -> Send[str]:
        """Return a way to change what a template follows."""
        path = f"/api/states/sensor.{name}"
        return lambda it: self.hass.request("POST", path, {"state": 1, "attributes": {"text": it}})

    async def _lap(self, kind: str) -> _Lap:
        return _Lap(**(await self.call("stopwatch.lap"))["response"], kind=kind)

    async def _worst[T](self, inputs: Inputs[T], share: float, ways: tuple[Send[T], ...]) -> _Lap:
        laps = []
        await self._lap("")
        for kind, value in inputs(share):
            for send in ways:
                await send(value)
            laps.append(await self._lap(kind))
        return max(laps)._replace(
            stall=max(it.stall for it in laps), megabytes=max(it.megabytes for it in laps)
        )

    async def measure[T](self, door: str, inputs: Inputs[T], *ways: Send[T]) -> None:
        """Print a door's row, and leave the signs empty."""
        tenth, full = [await self._worst(inputs, share, ways) for share in (0.1, 1)]
        longest = max(full.work, full.stall, tenth.work, tenth.stall)
        report(
            door,
            f"{full.work:.0f} ms of work ({full.kind}), {full.stall:.0f} ms by the clock, "
            f"{full.megabytes:.0f} MB; at a tenth {tenth.work:.0f} ms, {tenth.stall:.0f} ms, "
            f"{tenth.megabytes:.0f} MB",
            met=longest <= LONGEST_STALL and full.megabytes <= MOST_MEGABYTES,
        )
        signs = [it for name, it in self.devices.items() if name != "Wall"]
        await self.call("signboard.dismiss_message", device_id=signs)


async def _text_doors(doors: _Doors) -> None:
    action, entity, measure = doors.action, doors.entity, doors.measure
    signs = ("Card", "Drawn", "Ex")
    await measure(
        "Show message",
        texts(),
        *(action("show_message", it, "lines", wrap=True, message_id="it") for it in signs),
    )
    await measure(
        "Other actions' fields",
        texts(),
        action("set_line", "Card", "text", line=1),
        action("set_qr_code", "Card", "content"),
        *(action("show_message", "Card", it, lines="") for it in ("duration", "color", "size")),
        action("send_command", "Card", "data", command=300),  # read, and then refused
        action("set_wall_layout", "Wall", "rest", rectangles={"source": "AV"}),
    )
    await measure("Text entity", texts(255), entity("text.set_value", "text.card_line_1", "value"))
    await measure(
        "Notify entities",
        texts(),
        *(
            entity("notify.send_message", f"notify.{it}", "message")
            for it in ("card_display", "drawn_display", "card_qr_code")
        ),
    )
    await measure("Speech, synthesizer", texts(), action("speak", "Card", "message"))
    await measure(
        "Speech, clip cards",
        texts(1000),
        *(action("speak", it, field) for it in ("Fk", "Ex") for field in ("message", "clips")),
    )
    await measure(
        "The card's preview",
        texts(),
        *(
            lambda text, it=it: doors.ask("signboard/preview", entity_id=it, lines=text)
            for it in ("image.card_preview", "image.drawn_preview")
        ),
    )


async def _dialog_doors(doors: _Doors, entries: dict[str, str]) -> None:
    hass, dialog = doors.hass, doors.dialog
    network = {"next_step_id": "network"}
    await doors.measure(
        "Dialogs",
        texts(),
        # No host begins with "!", so nothing is looked up.
        dialog("flow", "signboard", lambda it: [network, {"host": f"! {it}"}]),
        dialog("options/flow", entries["Fk"], lambda it: [{"clip_names": f"{it} = x"}]),
        dialog("subentries/flow", [entries["Card"], "page"], lambda it: [{"name": it, "text": it}]),
    )
    for name in ("Card", "Drawn"):
        await hass.change(entries[name], "live", slot="line_2", template=FOLLOWED % "live")
        await hass.change(entries[name], "page", name="Page", text=FOLLOWED % "page")
    for door, name in (("A live line's template", "live"), ("A page's template", "page")):
        await doors.measure(door, texts(), doors.attribute(name))
        await doors.attribute(name)("")


async def _picture_doors(doors: _Doors) -> None:
    draw = doors.action("draw", "Card", "payload", message_id="it")
    await doors.measure("A drawing's YAML", hard_inputs.yaml_texts, draw)
    element = {"type": "text", "x": 0, "y": 0, "size": 10}
    await doors.measure("A drawing's text", texts(), lambda it: draw([element | {"value": it}]))
    show = doors.action("show_image", "Card", "path", message_id="it")
    await doors.measure("Pictures", hard_inputs.pictures(doors.hass.folder / "www"), show)


async def _reply_doors(doors: _Doors, ports: list[Tcp], camera: Camera) -> None:
    async def from_boards(data: bytes) -> None:
        for port in ports:
            port.line.send(data)
        await asyncio.sleep(0.1)

    async def from_camera(data: bytes) -> None:
        camera.streams[0].write(data)
        await asyncio.sleep(0.1)

    await doors.measure("A camera's replies", hard_inputs.camera_packets, from_camera)
    await doors.measure("Boards' replies", hard_inputs.noise, from_boards)


async def _add_boards(hass: Hass, ports: dict[str, Tcp], camera: Camera) -> dict[str, str]:
    """Return the id of each board's entry."""
    entries = {}
    for name, family, more in (
        ("Card", "qyled", {"voice": "built_in"}),
        ("Ex", "ex_led100", {}),
        ("Fk", "fk", {}),
        ("Wall", "video_wall", {}),
    ):
        link = {"host": LOOPBACK, "port": ports[name].port, "protocol": "tcp", "family": family}
        entries[name] = await hass.add_board(link, name=name, **more)
    link = {"host": LOOPBACK, "port": camera.port, "channel": "rs485-1", "family": "fk"}
    entries["Camera"] = await hass.add_board(link, name="Camera")
    size = {"name": "Drawn", "width": 128, "height": 64}
    made = await hass.dialog("flow", "signboard", {"next_step_id": "virtual"}, size)
    await hass.change(entries["Ex"], clip_names="welcome = 1")
    return entries | {"Drawn": made["result"]["entry_id"]}


def _add_stopwatch(folder: Path) -> None:
    (target := folder / "custom_components/stopwatch").mkdir()
    shutil.copy(Path(__file__).with_name("stopwatch.py"), target / "__init__.py")
    manifest = {"domain": "stopwatch", "name": "Stopwatch", "version": "1.0.0"}
    (target / "manifest.json").write_text(json.dumps(manifest))


async def measure() -> None:
    """Print a row for each door."""
    boards = (Qyled("Card", size=(128, 64), colors=3), ExLed100("Ex"), Fk("Fk"))
    ports = {it.name: Tcp(Line(it)) for it in (*boards, Wall("Wall", 2, 2))}
    camera = Camera(Line(Fk("Camera")))
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(config_folder("stopwatch:\n"))
        (folder / "www").mkdir()
        _add_stopwatch(folder)
        for port in (*ports.values(), camera):
            await port.open()
            stack.callback(port.close)
        hass = await stack.enter_async_context(home_assistant(folder))
        entries = await _add_boards(hass, ports, camera)
        doors = _Doors(hass, await stack.enter_async_context(hass.websocket()))
        doors.devices = {name: await hass.device_id(name) for name in entries}
        await _text_doors(doors)
        await _picture_doors(doors)
        await _dialog_doors(doors, entries)
        await _reply_doors(doors, [ports[it.name] for it in boards], camera)
