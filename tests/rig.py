"""Emulated boards, wired to Home Assistant over real ptys and loopback sockets."""

import asyncio
import csv
import json
import re
import select
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.util import dt as dt_util
from homeassistant.util import slugify
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_socket import socket_allow_hosts

from custom_components.signboard.render.leds import sign_leds
from devtools import INTEGRATION
from devtools.processes import free_port
from emulator.alpha import Alpha
from emulator.camera import Camera
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Dial, Pty, Tcp, Udp
from emulator.qyled import Qyled, Qyled485
from emulator.wall import Wall
from emulator.web import Web
from emulator.wled import Wled

ENGLISH = json.loads((INTEGRATION / "translations/en.json").read_text())
QYLED_LINKS = ["qyled/udp", "qyled/tcp", "qyled/dial", "qyled/pty", "qyled_rs485/pty"]
SIGNS = ["ex_led100/pty", "fk/pty", "qyled/udp"]
DRAWN_SIGNS = ["wled/http", "virtual/none"]
EVERY_FAMILY = [
    *("ex_led100/pty", "fk/pty", "qyled/udp", "qyled_rs485/pty", "video_wall/pty", "alpha/pty"),
    *DRAWN_SIGNS,
]
EVERY_SIGN = [
    *(f"ex_led100/{link}" for link in ("pty", "udp", "tcp", "socket")),
    *("fk/pty", "fk/udp", "fk/tcp", "qyled_rs485/tcp"),
    *("ex_led100/camera", "fk/camera", "qyled_rs485/camera"),
    *QYLED_LINKS,
]
_QYLED = {"lines": 4, "width": 64, "height": 64, "colors": 3, "voice": "built_in"}
DEFAULTS = {
    "ex_led100": {"lines": 4},
    "fk": {"address": 100, "lines": 4, "voice": "clips"},
    "qyled": _QYLED,
    "qyled_rs485": _QYLED | {"address": 1},
    "video_wall": {"columns": 3, "rows": 2},
    "alpha": {"address": 0, "lines": 2},
    "wled": {"width": 32, "height": 8},
    "virtual": {"width": 128, "height": 32, "lines": 0},
}


def read_vectors(path):
    with (Path(__file__).parent / path).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [row | {"frame": bytes.fromhex(row["frame"])} for row in rows]


async def until(condition, seconds=20):
    """Wait in real time."""
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        await asyncio.sleep(0.005)


@asynccontextmanager
async def refused(key, *words):
    """Expect a translated error that has these words in it."""
    with pytest.raises(HomeAssistantError) as caught:
        yield
    assert caught.value.translation_key == key
    message = str(caught.value)
    assert " " in message and "{" not in message
    assert [word for word in words if str(word) not in message] == [], message
    board = caught.value.translation_placeholders["board"]
    assert key in ("some_failed", "no_board") or (board and message.startswith(f"{board}: "))
    own_words = message
    for typed in ("value", "path", "source"):
        own_words = own_words.replace(caught.value.translation_placeholders.get(typed, "\0"), "")
    assert not re.search(r"[a-z]_[a-z]|Errno|\de[+-]\d", own_words), message


class Clock:
    """Lets time pass faster, for the integration and the emulator alike.

    The emulator answers from the same event loop. So that no board times out on a busy machine,
    the loop's time leaves out stalls, and skips only when the loop has nothing to do.
    """

    LONGEST_TICK = 0.04

    def __init__(self, loop):
        self.skipped = self._stalled = 0.0
        self._loop, self._read_at = loop, time.monotonic()
        self._tick()

    def _tick(self):
        self.ticker = self._loop.call_later(self.LONGEST_TICK / 2, self._tick)

    def loop_time(self):
        last, self._read_at = self._read_at, time.monotonic()
        self._stalled += max(self._read_at - last - self.LONGEST_TICK, 0)
        return self._read_at - self._stalled + self.skipped

    def _has_unread_bytes(self):
        """Unlike the loop's epoll, this makes the kernel pass on what a pty still holds."""
        poll = select.poll()
        for key in self._loop._selector.get_map().values():
            if key.data[0]:  # its reader
                poll.register(key.fd, select.POLLIN)
        return bool(poll.poll(0))

    async def _let_the_wire_work(self):
        await asyncio.sleep(0.004)
        for _ in range(50):
            await asyncio.sleep(0)
            if not (self._loop._ready or self._has_unread_bytes()):
                break

    async def run(self, seconds, step=0.1):
        """Let time pass, in steps between which the wire gets to work."""
        for _ in range(max(round(seconds / step), 1)):
            await self._let_the_wire_work()
            self.skipped += step
        await self._let_the_wire_work()

    async def until(self, condition, seconds=120):
        for _ in range(seconds * 10):
            if condition():
                return
            await self.run(0.1)
        raise AssertionError("the condition never held")

    async def during(self, work):
        """Await something while time passes faster."""
        task = asyncio.ensure_future(work)
        await self.until(task.done)
        return task.result()


def make_device(family, link, data):
    size = {"size": (data.get("width"), data.get("height")), "colors": data.get("colors")}
    match family:
        case "ex_led100":
            return ExLed100()
        case "fk":
            return Fk(address=data["address"], synthesizer=data["voice"] == "synthesizer")
        case "alpha":
            return Alpha(address=data["address"], rows=data["lines"])
        case "wled":
            return Wled(data["width"], data["height"])
        case "virtual":
            return None
        case "qyled":
            return Qyled(rs232=link in ("pty", "socket"), **size)
        case "qyled_rs485":
            return Qyled485(
                address=data["address"] if isinstance(data["address"], int) else 1, **size
            )
    return Wall("Wall", data["columns"], data["rows"], displax=data.get("displax", False))


class Site:
    """Everything that one test has set up."""

    def __init__(self, hass, folder, clock):
        self.hass, self.folder, self.clock = hass, folder, clock
        self.ports = []

    async def wire(self, link, *devices, port=0):
        """Put boards on a line. The port's `heard` has every byte that the host sends."""
        line = Line(*devices)
        if link == "pty":
            made = Pty(line, self.folder / f"rs485-{len(self.ports)}")
        else:
            kind = {"udp": Udp, "dial": Dial, "camera": Camera, "http": Web}.get(link, Tcp)
            made = kind(line, port or (free_port() if link == "dial" else 0))
        made.link, made.heard = link, bytearray()
        line.on_bytes = made.heard.extend
        self.ports.append(made)
        await made.open()
        if link == "http":  # the test plugin lets a test connect to 127.0.0.1 and no further
            matrices = (it.host for it in self.ports if it.link == "http")
            socket_allow_hosts([LOOPBACK, *matrices], allow_unix_socket=True)
        return made

    async def add(
        self,
        kind,
        name="Gate",
        *,
        on=None,
        options=None,
        subentries=(),
        wait=True,
        quirks=(),
        **data,
    ):
        """Add a board, such as "fk/pty". `on` is a port and one of its boards.

        A "virtual/none" has no emulator and no port.
        """
        family, link = kind.split("/")
        data = DEFAULTS[family] | data
        device = on[1] if on else make_device(family, link, data)
        if device:
            device.quirks |= set(quirks)
        port = on[0] if on else device and await self.wire(link, device)
        if link == "none":
            where = {}
        elif link == "http":
            where = {"host": port.host, "port": port.port, "protocol": link}
            where["mac"] = dr.format_mac(device.mac)
        elif link in ("pty", "socket"):
            where = {"baudrate": 9600}
            where["device"] = (
                str(port.path) if link == "pty" else f"socket://{LOOPBACK}:{port.port}"
            )
        else:
            where = {"host": LOOPBACK, "port": port.port}
            where |= (
                {"internal_code": device.code.hex().upper()}
                if link == "dial"
                else {"channel": "rs485-1"}
                if link == "camera"
                else {"protocol": link}
            )
        usual = {"ex_led100": {"clip_names": "welcome = 1"}, "video_wall": {"wake_time": 0}}
        entry = MockConfigEntry(
            domain="signboard",
            title=name,
            unique_id=where.get("mac"),
            data={"family": family} | where | data,
            options=usual.get(family, {}) | (options or {}),
            subentries_data=[
                {
                    "subentry_type": kind,
                    "title": it.get("name", "Live"),
                    "data": it,
                    "unique_id": None,
                }
                for kind, it in subentries
            ],
        )
        entry.add_to_hass(self.hass)
        rig = Rig(self, entry, port, device)
        assert await self.hass.config_entries.async_setup(entry.entry_id)
        if wait:
            await rig.settled()
        return rig

    async def close(self):
        for entry in self.hass.config_entries.async_loaded_entries("signboard"):
            await self.hass.config_entries.async_unload(entry.entry_id)
        for port in self.ports:
            port.close()
        await asyncio.sleep(0.02)


class Rig:
    """One board: its entry, and the emulator at the other end."""

    def __init__(self, site, entry, port, board):
        self.hass, self.clock = site.hass, site.clock
        self.entry, self.port, self.board = entry, port, board
        self.faults = port.line.faults if port else {}

    @property
    def device(self):
        (device,) = dr.async_entries_for_config_entry(dr.async_get(self.hass), self.entry.entry_id)
        return device

    def entity_id(self, name):
        """Turn "text.line_1" into "text.gate_line_1"."""
        domain, _, key = name.partition(".")
        return f"{domain}.{slugify(f'{self.entry.title} {key}')}"

    def state(self, name):
        state = self.hass.states.get(self.entity_id(name))
        return state and state.state

    def attributes(self, name):
        return self.hass.states.get(self.entity_id(name)).attributes

    async def act(self, action, /, context=None, response=False, **data):
        """Call one of Signboard's actions."""
        data["device_id"] = self.device.id
        answer = await self.hass.services.async_call(
            "signboard", action, data, True, context, None, response
        )
        return answer and answer[self.device.id]

    async def use(self, name, action, context=None, **data):
        """Call an entity's action."""
        data["entity_id"] = self.entity_id(name)
        await self.hass.services.async_call(name.split(".")[0], action, data, True, context)

    async def write(self, name, value):
        await self.use(f"text.{name}", "set_value", value=value)

    async def shows(self, *lines):
        """Wait until the emulator's first lines are these."""
        try:
            await until(lambda: self.board.lines[: len(lines)] == list(lines))
        finally:
            assert self.board.lines[: len(lines)] == list(lines)

    async def preview(self):
        """Return the RGB pixels that the preview and the card start from."""
        display = self.entry.runtime_data.display
        view = display.composition.view
        leds = await asyncio.to_thread(sign_leds, display.sign, view, dt_util.now())
        return leds.still.tobytes()

    async def hears(self, frame):
        """Wait until these bytes have crossed the wire."""
        frame = bytes.fromhex(frame) if isinstance(frame, str) else frame
        await until(lambda: frame in self.port.heard)

    async def settled(self):
        """Wait until the board has been reached and has been sent its screen."""
        await until(
            lambda: (
                getattr(self.entry, "runtime_data", None) and self.entry.runtime_data.board.online
            )
        )
        if self.state("button.clear_messages"):
            await self.act("dismiss_message", message_id="(none)")
        await asyncio.sleep(0.02)

    async def restart(self, downtime=0):
        """Stop the entry and start it from what it has stored, the board having lost power too."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        await asyncio.sleep(0.02)
        if self.board:
            self.board.power(True)
        self.clock.skipped += downtime
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.settled()

    async def go_dark(self):
        """Cut the board's power, and wait until that has been noticed."""
        self.board.power(False)
        await self.clock.until(lambda: self.state("binary_sensor.connection") == "off")

    async def come_back(self):
        self.board.power(True)
        await self.clock.until(lambda: self.state("binary_sensor.connection") == "on")
