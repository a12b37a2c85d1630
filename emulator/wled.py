"""A WLED device, as its documentation and its firmware's source describe it."""

import json
import math
import os
import struct
from collections import deque
from itertools import count
from typing import Any, ClassVar

from .device import Device, Forbidden, now, require

_HEADER = struct.Struct(">BBBBIH")
_PUSH = 0x01
_MOST_DATA = 1440
_MACS = count(0x020000000001 + (os.getpid() << 12))  # two emulators must not be one device
_NOT_FOUND = (404, {"error": 4})


class Wled(Device):
    """Keeps the pixels that it is sent, and takes any post but a guest's as a violation."""

    QUIRKS: ClassVar[dict[str, str]] = {
        "strip": "has no 2D set-up",
        "pin": "hides its settings",
        "boots_dark": "is switched off after a restart",
    }

    def __init__(self, width: int = 32, height: int = 8, name: str = "WLED") -> None:
        self.width, self.height = width, height
        self.mac, self.version = f"{next(_MACS):012x}", "16.0.0"
        # The owner's settings for streams, as in `if.live` of /json/cfg.
        self.realtime: dict[str, Any] = {
            "en": True,
            "mso": False,
            "rlm": True,
            "timeout": 25,
            "maxbri": False,
            "no-gc": True,
            "offset": 0,
            "dmx": {"addr": 1},
        }
        self.segment: dict[str, Any] = {}  # in what the main segment differs from the whole
        self.posts: deque[dict[str, Any]] = deque(maxlen=2000)
        self.pictures: deque[tuple[float, bytes]] = deque(maxlen=500)  # each push, with its time
        self.pushes = self.requests = self.streams = 0
        super().__init__(name)

    def reset(self) -> None:
        self.on, self.brightness, self.override = "boots_dark" not in self.quirks, 128, 0
        self._booted = now()
        self._live_until = 0.0
        self._lit_by_stream = False
        self._received, self._pushed = bytearray(), b""

    def resize(self, width: int, height: int) -> None:
        """Take a new 2D set-up, which needs no restart."""
        self.width, self.height, self._live_until = width, height, 0.0

    def switch_light(self, on: bool) -> None:
        """Switch it, as its owner does. Switching off during a stream stays dark."""
        self.on, self._lit_by_stream = on, False

    @property
    def live(self) -> bool:
        """Whether a stream has taken the place of the owner's effect."""
        return self.powered and now() < self._live_until

    @property
    def pixels(self) -> bytes | None:
        """The streamed picture that can be seen, as RGB, row by row."""
        is_lit = self.on or self._lit_by_stream
        return self._pushed if self.live and is_lit and not self.override else None

    def frame_at(self, data: bytes) -> int:
        return len(data)

    def feed(self, data: bytes) -> None:
        """Take one DDP packet."""
        if self.powered:
            self.frames.append(data)
            try:
                self.handle(data)
            except (Forbidden, struct.error) as error:
                self.violate(f"{error!r} in {data[:10].hex(' ')}")

    def handle(self, frame: bytes) -> None:
        flags, sequence, kind, target, offset, length = _HEADER.unpack_from(frame)
        data, size = frame[_HEADER.size :], 3 * self.width * self.height
        require(flags & ~_PUSH == 0x40, "a query, a timecode or another version")
        require(sequence <= 15 and (kind, target) == (0x0B, 1), "no RGB for the display")
        require(length == len(data) <= _MOST_DATA, "a wrong length")
        require(length % 3 == offset % 3 == 0, "a pixel in two packets")
        if not self.live:
            self.streams += 1
            self._received, self._pushed = bytearray(size), bytes(size)
            self._lit_by_stream = not self.on
        self._live_until = now() + self.realtime["timeout"] / 10
        start = offset + 3 * (self.realtime["offset"] + self.realtime["dmx"]["addr"] // 3)
        data, start = data[max(-start, 0) :], max(start, 0)
        data = data[: max(len(self._received) - start, 0)]
        self._received[start : start + len(data)] = data
        if flags & _PUSH:
            self._pushed = bytes(self._received)
            self.pushes += 1
            self.pictures.append((now(), self._pushed))

    def answer(self, method: str, path: str, content_type: str, body: bytes) -> tuple[int, Any]:
        """Return the status and the JSON for a request."""
        self.requests += 1
        if (method, path) == ("POST", "/json/state"):
            return self._post(content_type, body)
        if method != "GET" or not path.startswith(("/json", "/presets.json")):
            self.violate(f"{method} {path}")  # /win, /reset and others act even on a GET
            return _NOT_FOUND
        both = {"state": self._state(), "info": self._info()}
        known = {
            "/json": both | {"effects": ["Solid"], "palettes": ["Default"]},
            "/json/si": both,
            "/json/state": both["state"],
            "/json/info": both["info"],
            "/json/cfg": {"if": {"live": self.realtime}},
            "/json/effects": ["Solid"],
            "/json/fxdata": [""],
            "/presets.json": {"0": {}},
        }
        if path == "/json/cfg" and "pin" in self.quirks:
            return 401, {"error": 1}
        return (200, known[path]) if path in known else _NOT_FOUND

    def _post(self, content_type: str, body: bytes) -> tuple[int, Any]:
        try:
            post = json.loads(body)
            require(content_type == "application/json", "another content type")
            require(post.keys() <= {"on", "bri", "live", "tt", "udpn", "v"}, "the owner's keys")
            require(post.get("udpn") == {"nn": True}, "passed on to other WLEDs")
            require(post.get("live", False) is False, "realtime mode with no time-out")
            require(post.get("bri", 1) in range(1, 256), "no brightness")
            require(isinstance(post.get("on", True), bool), "a toggle")
        except (Forbidden, ValueError, AttributeError) as error:
            self.violate(f"{error!r} in {body[:80]!r}")
            return 400, {"error": 9}
        self.posts.append(post)
        self.tell(f"takes {json.dumps(post)}")
        if "on" in post or "bri" in post:  # a brightness by itself switches on
            self.brightness = post.get("bri", self.brightness)
            self.switch_light(post.get("on", True))
        if "live" in post:
            self._live_until = 0.0
        return 200, self._state() if post.get("v") else {"success": True}

    def _state(self) -> dict[str, Any]:
        extent = {"start": 0, "stop": self.width, "startY": 0, "stopY": self.height}
        segment = {"id": 0, **extent, "len": self.width, "grp": 1, "spc": 0, "on": True, "bri": 255}
        segment |= dict.fromkeys(("rev", "mi", "rY", "mY", "tp"), False)
        return {
            "on": self.on,
            "bri": self.brightness,
            "transition": 7,
            "ps": -1,
            "pl": -1,
            "nl": {"on": False, "dur": 60, "mode": 1, "tbri": 0},
            "udpn": {"send": False, "recv": True, "sgrp": 1, "rgrp": 1},
            "lor": self.override,
            "mainseg": 0,
            "seg": [segment | {"col": [[255, 160, 0]], "fx": 0, "pal": 0} | self.segment],
        }

    def _info(self) -> dict[str, Any]:
        leds: dict[str, Any] = {"count": self.width * self.height, "lc": 1, "seglc": [1]}
        if "strip" not in self.quirks:
            leds["matrix"] = {"w": self.width, "h": self.height}
        return {
            "ver": self.version,
            "name": self.name,
            "arch": "esp32",
            "mac": self.mac,
            "brand": "WLED",
            "product": "FOSS",
            "ws": -1,
            "fxcount": 1,
            "palcount": 1,
            "leds": leds,
            "live": self.live,
            "lm": "DDP" if self.live else "",
            "liveseg": 0 if self.realtime["mso"] else -1,
            "fs": {"u": 12, "t": 983, "pmt": 0},
            "uptime": math.floor(now() - self._booted),
        }

    def draw(self) -> list[str]:
        if (pixels := self.pixels) is None:
            return ["the owner's effect" if self.powered and self.on else "dark"]
        dots = [pixels[at : at + 3] for at in range(0, len(pixels), 3)]
        dots += [bytes(3)] * self.width
        rows = [
            "".join(
                map(_two_dots, dots[at : at + self.width], dots[at + self.width :], strict=False)
            )
            for at in range(0, len(pixels) // 3, 2 * self.width)
        ]
        return [f"┌{'─' * self.width}┐", *(f"│{it}│" for it in rows), f"└{'─' * self.width}┘"]


def _two_dots(upper: bytes, lower: bytes) -> str:
    """Return the character for two pixels, one above the other, in the nearest of seven colors."""
    levels = max(upper, lower, key=sum)
    color = sum(1 << bit for bit, level in enumerate(levels) if level * 2 > max(levels))
    block = " ▀▄█"[any(upper) + 2 * any(lower)]
    return f"\x1b[9{color}m{block}\x1b[0m" if color else block
