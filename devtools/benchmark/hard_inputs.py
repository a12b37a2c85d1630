"""The inputs that cost the most, each made at a share of its limit."""

import base64
import json
import random
from collections.abc import Callable, Iterator
from pathlib import Path

from PIL import Image

type Inputs[T] = Callable[[float], Iterator[tuple[str, T]]]

MAX_TEXT = 16384 - 100  # less room for what goes with it
LARGEST_READ = 2**18  # bytes that asyncio takes from a socket at once
LARGEST_PACKET = 2**20  # of a camera
MAX_MEGAPIXELS, MAX_WEBP_MEGAPIXELS = 49, 10
_UNITS = {
    "digits": "1",
    "separators": "1,1.1-1:",
    "numbers": "1 2,5 €3 ",
    "plates": "B MW 1234, ",
    "words": "Grüße aus Łódź ",
    "line breaks": "a\n",
    "lines in Chinese": "欢\n迎\n",
    "Simplified Chinese": "欢迎光临",
    "Traditional Chinese": "歡迎光臨乾燥",
    "all different Chinese": "".join(map(chr, range(0x4E00, 0x9000))),
    "combining marks": "\u0301\u0316",
    "right-to-left": "שלום مرحبا 12 ",
    "emoji": "🚗👩\u200d🚒➡️",
}


def _filled[T: (str, bytes)](unit: T, size: float) -> T:
    return (unit * (int(size) // len(unit) + 1))[: int(size)]


def texts(limit: int = MAX_TEXT) -> Inputs[str]:
    """Return each kind of text, for a door that takes so many characters."""
    return lambda share: ((name, _filled(it, limit * share)) for name, it in _UNITS.items())


def yaml_texts(share: float) -> Iterator[tuple[str, str]]:
    """Yield drawings that are given as text."""
    size = int(MAX_TEXT * share)
    merges = (f"- &a{it + 1} {{<<: [*a{it}, *a{it}]}}" for it in range(int(20 * share)))
    yield "aliases", "\n".join(["- &a0 {type: line}", *merges])
    yield "nesting", "[" * (size // 2) + "]" * (size // 2)
    yield "a long list", f"[{_filled('1,', size - 2)}]"
    element = "- {type: text, value: Hello, x: 1, y: 2, size: 10, color: red}\n"
    yield "elements", element * int(100 * share)


def noise(share: float) -> Iterator[tuple[str, bytes]]:
    """Yield what a board could send in one go: noise, and false frames of each family."""
    size = int(LARGEST_READ * share)
    yield "noise", random.Random(1).randbytes(size)
    yield "EX-LED100 headers", _filled(bytes.fromhex("fa3000ff"), size)
    yield "FK headers", _filled(bytes.fromhex("aa5501640001 00e8 af"), size)
    lengths = (it.to_bytes(4, "little") for it in (7999, 7999 - 21))
    header = bytes.fromhex("fe5c4b89") + bytes(5).join(lengths)
    yield "QYLED headers", _filled(header + b"\xff\xff", size)


def camera_packets(share: float) -> Iterator[tuple[str, bytes]]:
    """Yield what a camera could send in one go."""

    def packet(body: bytes) -> bytes:
        return b"VZ\0\0" + len(body).to_bytes(4) + body

    size = int(LARGEST_PACKET * share) - 200
    serial = base64.b64encode(_filled(bytes.fromhex("aa5501640001 00e8 af"), size * 0.7)).decode()
    plate = {"cmd": "ivs_result", "PlateResult": {"license": _filled("A-", size)}}
    passed_on = {"cmd": "ttransmission", "subcmd": "send", "comm": 0, "data": serial}
    yield "heartbeats", b"VZ\x01\0\0\0\0\0" * (size // 32)
    yield "small JSON values", packet(b"[" + b"[]," * (size // 3) + b"1]")
    yield "a long plate", packet(json.dumps(plate).encode())
    yield "serial data", packet(json.dumps(passed_on).encode())


def pictures(folder: Path) -> Inputs[str]:
    """Return the paths of large pictures, which are made in a folder."""

    def make(share: float) -> Iterator[tuple[str, str]]:
        side = int((MAX_MEGAPIXELS * share) ** 0.5 * 1000)
        Image.new("RGBA", (side, side), (200, 90, 0, 128)).save(
            path := folder / "large.png", compress_level=1
        )
        yield "a half-transparent PNG", str(path)
        Image.new("RGB", (side, side), "orange").save(path := folder / "large.jpg")
        yield "a JPEG", str(path)
        side = int((MAX_WEBP_MEGAPIXELS * share) ** 0.5 * 1000)
        Image.new("RGBA", (side, side), (200, 90, 0, 128)).save(path := folder / "large.webp")
        yield "a WebP", str(path)
        first, *rest = (Image.effect_noise((128, 64), 90) for _ in range(int(300 * share)))
        first.save(path := folder / "long.gif", save_all=True, append_images=rest, duration=1000)
        yield "a GIF", str(path)

    return make
