"""What a user of each release has set up. Add to these, but never change what is there."""

import asyncio
import shutil
from pathlib import Path
from typing import Any

from PIL import Image

from emulator.alpha import Alpha
from emulator.camera import Camera
from emulator.device import Device, SignDevice
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Port, Pty, Tcp, Udp
from emulator.qyled import Qyled, Qyled485
from emulator.wall import Wall

from . import INTEGRATION
from .gate import GateBoard
from .hass import Hass
from .processes import CheckFailed, until

RED, GREEN, BLUE = 1, 2, 4
HELPERS = """
input_boolean: {alarm: }
input_number: {spaces: {min: 0, max: 99}}
input_text: {link: , ticket: }
"""


class FirstSite:
    """One board of each family that the first release had."""

    release = "3386244"
    folders: tuple[str, ...] = ("custom_components", "blueprints")
    configuration = (
        f"script:\n  released: !include {Path(__file__).with_name('released_calls.yaml')}\n"
    )

    def __init__(self, folder: Path) -> None:
        self.gate, self.entry = GateBoard("Gate"), Fk("Entry")
        self.shop, self.depot = Qyled("Shop", size=(128, 64)), Qyled485("Depot")
        self.wall = Wall("Wall", 3, 2)
        self.signs: list[SignDevice] = [self.gate, self.entry, self.shop, self.depot]
        self.moving: list[SignDevice] = []  # those whose screens do not stand still
        self.boards: list[Device] = [*self.signs, self.wall]
        self.pty = Pty(Line(self.gate, self.entry, self.depot), folder / "rs485")
        self.udp, self.tcp = Udp(Line(self.shop)), Tcp(Line(self.wall))
        self.ports: list[Port] = [self.pty, self.udp, self.tcp]
        (folder / "www").mkdir()
        shutil.copy(INTEGRATION / "brand/icon.png", folder / "www")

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

    async def check_more(self, hass: Hass, number: int) -> None:
        """Make sure of what the script does not reach."""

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


async def _shows(sign: SignDevice, line: int, text: str) -> None:
    await until(f"{sign.name} shows {text!r}", lambda: sign.lines[line - 1].strip() == text, 30)


async def _shows_color(card: Qyled, color: int) -> None:
    await until(f"{card.name} has color {color}", lambda: set(card.picture or ()) == {color}, 30)


class SecondSite(FirstSite):
    """All that, and pages, live lines, a camera, an Alpha sign, a GIF and every blueprint."""

    release = "da3f2bf"
    folders = ("custom_components",)
    configuration = FirstSite.configuration + HELPERS

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.hall, self.barrier = Alpha("Hall"), Fk("Barrier")
        self.cards = [Qyled(name, size=(64, 64), colors=3) for name in ("Lobby", "Cinema", "Desk")]
        self.lobby, self.cinema, self.desk = self.cards
        self.signs += [self.hall, self.barrier]
        self.moving += self.cards
        self.camera, self.gateway = Camera(Line(self.barrier)), Tcp(Line(self.hall))
        self.udps = [Udp(Line(card)) for card in self.cards]
        self.ports += [self.camera, self.gateway, *self.udps]
        first, second = (Image.new("RGB", (64, 64), it) for it in ("red", "lime"))
        first.save(folder / "www/film.gif", save_all=True, append_images=[second], duration=400)

    async def add(self, hass: Hass) -> None:
        await super().add(hass)
        host = {"host": LOOPBACK}
        link = host | {"port": self.gateway.port, "protocol": "tcp", "family": "alpha"}
        await hass.add_board(link, name="Hall")
        link = host | {"port": self.camera.port, "channel": "rs485-1", "family": "fk"}
        await hass.add_board(link, name="Barrier")
        lobby, _, _ = [
            await hass.add_board(host | {"port": udp.port, "family": "qyled"}, name=card.name)
            for card, udp in zip(self.cards, self.udps, strict=True)
        ]
        await hass.change(lobby, "page", name="Hours", text="Open {{ 4 + 5 }}", duration=1)
        await hass.change(lobby, "page", name="Menu", text="Soup", color="green", duration=1)
        spaces = {"entity_id": "input_number.spaces", "prefix": "P", "suffix": "left"}
        await hass.change(lobby, "live", slot="line_3", **spaces)
        await hass.change(lobby, "live", slot="line_4", clock="in %Y")
        await hass.call("text.set_value", entity_id="text.hall_line_1", value="Hall")
        film = {"device_id": await hass.device_id("Cinema"), "path": "www/film.gif"}
        await hass.call("signboard.show_image", **film, duration=0)
        await self._add_automations(hass)

    async def _add_automations(self, hass: Hass) -> None:
        desk = {"signs": [await hass.device_id("Desk")]}
        plates = {"gate": "event.barrier_plate", "known_plates": "AB 123 = Anna", "duration": 1}
        inputs: dict[str, dict[str, Any]] = {
            "alarm_takeover": {"alarm": "input_boolean.alarm", "text": "FIRE"},
            "free_spaces": desk
            | {"spaces": "input_number.spaces", "line": 4, "lights": ["switch.desk_relay_1"]},
            "gate_welcome": plates | {"signs": [await hass.device_id("Barrier")]},
            "night_dimming": {"brightness": ["number.desk_brightness"]}
            | {"night_level": 1, "day_level": 1},
            "pay_by_qr": desk | {"link": "input_text.link"},
            "queue_call": desk | {"ticket": "input_text.ticket", "duration": 1},
        }
        installed = {it.stem for it in hass.folder.glob("blueprints/automation/signboard/*")}
        if installed != inputs.keys():
            raise CheckFailed(f"The release has installed the blueprints {installed}")
        for name, given in inputs.items():
            blueprint = {"path": f"signboard/{name}.yaml", "input": given}
            await hass.add_automation(name, {"use_blueprint": blueprint})

    async def check_more(self, hass: Hass, number: int) -> None:
        await asyncio.gather(
            self._check_lobby(hass, number),
            self._check_cinema(hass),
            self._check_camera(hass),
            self._check_desk(hass, number),
        )
        for action, hall, desk in (("on", "FIRE", "FIRE"), ("off", "Hall", "")):
            await hass.call(f"input_boolean.turn_{action}", entity_id="input_boolean.alarm")
            await _shows(self.hall, 1, hall)
            await _shows(self.desk, 1, desk)
        for board in (self.hall, self.barrier, *self.cards):
            if board.violations or board.flash_writes > (board is self.hall):
                raise CheckFailed(f"{board.name}: {board.violations}, flash {board.flash_writes}")

    async def _check_lobby(self, hass: Hass, number: int) -> None:
        for text in ("Open 9", "Soup"):
            await _shows(self.lobby, 1, text)
        lobby = await hass.device_id("Lobby")
        await hass.call("signboard.show_page", device_id=lobby, page="Hours")
        await _shows(self.lobby, 1, "Open 9")
        await _shows(self.lobby, 3, f"P {number} left")
        await until("the clock shows", lambda: self.lobby.lines[3].startswith("in 2"))

    async def _check_cinema(self, hass: Hass) -> None:
        box = {"type": "rectangle", "x_start": 0, "y_start": 0, "x_end": 63, "y_end": 63}
        drawing = {"payload": [box | {"fill": "blue", "outline": "blue"}], "duration": 1}
        for color in (RED, GREEN):
            await _shows_color(self.cinema, color)
        cinema = await hass.device_id("Cinema")
        await asyncio.gather(
            hass.call("signboard.draw", device_id=cinema, **drawing),
            _shows_color(self.cinema, BLUE),
        )
        await _shows_color(self.cinema, RED)

    async def _check_camera(self, hass: Hass) -> None:
        await hass.wait_for("binary_sensor.barrier_connection", "on")
        self.barrier.spoken.clear()
        self.camera.see("AB123")
        await _shows(self.barrier, 2, "Anna")
        await until("the barrier's voice greets", lambda: self.barrier.spoken)
        await _shows(self.barrier, 2, "")

    async def _check_desk(self, hass: Hass, number: int) -> None:
        desk = self.desk
        await hass.wait_for("binary_sensor.desk_connection", "on")
        for spaces, text in ((9, "9 FREE"), (0, "FULL"), (number, f"{number} FREE")):
            await hass.call("input_number.set_value", entity_id="input_number.spaces", value=spaces)
            await _shows(desk, 4, text)
            await hass.wait_for("switch.desk_relay_1", "on" if spaces else "off")
        await hass.call("input_text.set_value", entity_id="input_text.ticket", value=f"A{number}")
        await _shows(desk, 1, f"A{number}")
        await hass.call("input_text.set_value", entity_id="input_text.link", value=f"pay/{number}")
        await until("the desk shows the code", lambda: desk.qr and desk.qr.text == f"pay/{number}")
        await hass.call("input_text.set_value", entity_id="input_text.link", value="")
        await until("the code has gone", lambda: not desk.qr)
        await hass.call("number.set_value", entity_id="number.desk_brightness", value=100)
        await hass.call("automation.trigger", entity_id="automation.night_dimming")
        await until("the desk is dimmed", lambda: desk.brightness == (2, 31))
