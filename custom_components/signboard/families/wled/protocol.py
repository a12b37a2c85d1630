"""WLED's JSON: what is read from its answers, and the little that is ever posted."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import Unreadable, quoted

STATUS, SETTINGS, STATE = "/json/si", "/json/cfg", "/json/state"
FIRST_WITH_2D = (0, 14)
MAX_PIXELS = 16384  # the most that any firmware drives
USUAL_TIMEOUT = 2.5  # seconds for which a picture lasts after its last packet
_AT_ONCE_AND_ALONE = {"tt": 0, "udpn": {"nn": True}}  # no fade, and not passed on to other WLEDs
END_STREAM = {"live": False} | _AT_ONCE_AND_ALONE


def light(on: bool, percent: int | None) -> dict[str, Any]:
    """Return the post for power and brightness. By itself, a brightness would switch it on."""
    level = {} if percent is None else {"bri": round(percent * 255 / 100)}
    return {"on": on} | level | _AT_ONCE_AND_ALONE


def _at(tree: object, *path: str) -> Any:
    """Return what lies at a path of JSON objects, or None."""
    for key in path:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def _count(tree: object, *path: str) -> int | None:
    value = _at(tree, *path)
    return value if type(value) is int and abs(value) < 2**53 else None


@dataclass(frozen=True, kw_only=True)
class Status:
    """What a device says of itself."""

    mac: str
    name: str | None
    version: str
    uptime: int  # seconds
    size: tuple[int, int] | None  # None without a 2D set-up
    on: bool
    percent: int  # of full brightness, which it keeps while it is off
    problems: frozenset[str]

    def matrix(self) -> tuple[int, int]:
        """Return the size, or raise the reason why the device cannot be a sign."""
        if self.size is None:
            release = re.match(r"(\d{1,4})\.(\d{1,4})", self.version)
            if release and (int(release[1]), int(release[2])) < FIRST_WITH_2D:
                raise Unreadable("wled_too_old", version=self.version)
            raise Unreadable("wled_no_matrix")
        width, height = self.size
        if width * height > MAX_PIXELS:
            raise Unreadable("wled_too_large", width=width, height=height, limit=MAX_PIXELS)
        return self.size


def read_status(answer: Mapping[str, Any]) -> Status:
    """Read `/json/si`. Only what tells a WLED from anything else has to be there."""
    state, info = answer.get("state"), answer.get("info")
    mac, version, name = _at(info, "mac"), _at(info, "ver"), _at(info, "name")
    on, level = _at(state, "on"), _count(state, "bri")
    digits = mac.replace(":", "").lower() if isinstance(mac, str) else ""
    if not (re.fullmatch("[0-9a-f]{12}", digits) and isinstance(version, str)):
        raise Unreadable("web_unreadable")
    if not isinstance(on, bool) or level is None:
        raise Unreadable("web_unreadable")
    width, height = (max(_count(info, "leds", "matrix", it) or 0, 0) for it in "wh")
    problems = {
        "wled_override": _count(state, "lor"),
        "wled_segment": _is_confined(_count(info, "liveseg"), _at(state, "seg"), width, height),
    }
    return Status(
        mac=bytes.fromhex(digits).hex(":"),
        name=_printable(name) if isinstance(name, str) else None,
        version=_printable(version),
        uptime=_count(info, "uptime") or 0,
        size=(width, height) if width and height else None,
        on=on,
        percent=min(max(round(level * 100 / 255), 1), 100),
        problems=frozenset(key for key, applies in problems.items() if applies),
    )


def _printable(text: str) -> str:
    return "".join(filter(str.isprintable, quoted(text))).strip()


def _is_confined(number: int | None, segments: object, width: int, height: int) -> bool:
    """Tell whether the stream goes to a segment that is not simply the whole matrix."""
    if number is None or number < 0 or not isinstance(segments, list):
        return False
    whole = {"start": 0, "stop": width, "startY": 0, "stopY": height, "grp": 1, "spc": 0}
    plain = dict.fromkeys(("rev", "mi", "rY", "mY", "tp"), False) | {"on": True}
    return any(
        segment.get(key, value) != value
        for segment in segments
        if _count(segment, "id") == number
        for key, value in (whole | plain).items()
    )


@dataclass(frozen=True)
class Realtime:
    """The owner's settings for streams. What the device does not tell is taken to be as usual."""

    timeout: float = USUAL_TIMEOUT
    problems: frozenset[str] = frozenset()


def read_realtime(answer: Mapping[str, Any]) -> Realtime:
    """Read `/json/cfg`."""
    live = _at(answer, "if", "live")
    problems = {
        "wled_not_receiving": _at(live, "en") is False,
        "wled_no_maps": _at(live, "rlm") is False,
        "wled_offset": _count(live, "offset"),
        "wled_start_address": (_count(live, "dmx", "addr") or 0) >= 3,
    }
    tenths = _count(live, "timeout") or 0
    return Realtime(
        tenths / 10 if tenths > 0 else USUAL_TIMEOUT,
        frozenset(key for key, applies in problems.items() if applies),
    )
