"""What all emulated boards have: power, a receive buffer, relays, flash and a list of events."""

import math
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import ClassVar
from unicodedata import east_asian_width

FLASH_SILENCE = 0.05
BUFFER = 16384
COLORS = ("red", "red", "green", "yellow", "blue", "purple", "cyan", "white")


class Forbidden(Exception):
    """The manual does not allow this frame."""


def require(condition: object, what: str) -> None:
    """Reject a frame."""
    if not condition:
        raise Forbidden(what)


def now() -> float:
    """Return the time by which a board's own timers run."""
    return time.time()


def modbus_crc(data: bytes) -> int:
    """Return the CRC-16 of the QYLED manual's appendix."""
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (0xA001 * (crc & 1))
    return crc


def text_of(data: bytes, limit: int) -> str:
    """Decode a line, which has to be whole GB2312 characters."""
    require(len(data) <= limit, f"text of {len(data)} bytes, over {limit}")
    text = data.decode("gb2312")
    require(all(char >= " " for char in text), "a control code in text")
    return text


@dataclass(frozen=True)
class Shown:
    """Something on a screen."""

    text: str
    color: str = "red"
    style: tuple[int, ...] = ()
    ends: float = math.inf


def timer(seconds: float) -> float:
    """Return when a board's timer runs out. 0 is never."""
    return now() + seconds if seconds else math.inf


class Device(ABC):
    """A board on a wire."""

    starts: bytes  # what a frame can begin with
    # Ways in which a real board may differ from our guesses. `quirks` has those that are on.
    QUIRKS: ClassVar[dict[str, str]] = {}

    def __init__(self, name: str) -> None:
        self.name = name
        self.baudrate: int | None = None  # None follows the port
        self.quirks: set[str] = set()
        self.powered = True
        self.flash_writes = 0
        self.frames: deque[bytes] = deque(maxlen=2000)
        self.spoken: list[str] = []
        self.closings: list[tuple[int, float]] = []  # relay, and seconds or 0 for latched
        self.violations: list[str] = []
        self.clock: datetime | None = None
        self.reply: Callable[[bytes], None] = lambda frame: None
        self.tell: Callable[[str], None] = lambda event: None
        self._buffer = b""
        self._quiet_until = 0.0
        self._relay_ends: dict[int, float] = {}
        self.reset()

    @abstractmethod
    def reset(self) -> None:
        """Lose what is not in flash."""

    @abstractmethod
    def frame_at(self, data: bytes) -> int:
        """Return the size of the whole, valid frame that the data starts with, or 0."""

    @abstractmethod
    def handle(self, frame: bytes) -> None:
        """Carry out a frame."""

    @abstractmethod
    def draw(self) -> list[str]:
        """Return the screen for a terminal."""

    def connected(self) -> None:  # noqa: B027 - most boards cannot tell
        """Learn that the host has made a TCP connection."""

    def power(self, on: bool) -> None:
        """Cut the power, or bring it back."""
        self.powered, self.clock, self._buffer = on, None, b""
        self._relay_ends.clear()
        self.reset()
        self.tell("power on" if on else "power off")

    def feed(self, data: bytes) -> None:
        """Take bytes from the wire."""
        if not self.powered:
            return
        self._check_silence()
        self._buffer = self._buffer[-BUFFER:] + data
        at = 0
        while found := [it for start in self.starts if (it := self._buffer.find(start, at)) >= 0]:
            at = min(found)
            if not (size := self.frame_at(self._buffer[at:])):
                at += 1
                continue
            frame, self._buffer, at = self._buffer[at : at + size], self._buffer[at + size :], 0
            self.frames.append(frame)
            try:
                self.handle(frame)
            except (Forbidden, LookupError, ValueError) as error:
                self.violate(f"{error!r} in {frame[:40].hex(' ')}")
            if self._buffer:
                self._check_silence()

    def _check_silence(self) -> None:
        if now() < self._quiet_until:
            self.violate("bytes within 50 ms of a flash write")

    def violate(self, what: str) -> None:
        """Note something that could harm or confuse a real board."""
        self.violations.append(what)
        self.tell(f"REJECTED: {what}")

    def write_flash(self) -> None:
        """Count a write, after which the wire has to stay silent."""
        self.flash_writes += 1
        self._quiet_until = now() + FLASH_SILENCE
        self.tell(f"writes flash ({self.flash_writes} so far)")

    def say(self, words: str) -> None:
        """Speak."""
        self.spoken.append(words)
        self.tell(f"says {words}")

    def switch(self, relay: int, closed: bool, seconds: float = 0) -> None:
        """Close a relay, for a time or for good, or open it."""
        self._relay_ends[relay] = timer(seconds) if closed else 0
        if closed:
            self.closings.append((relay, seconds))
        what = "opens" if not closed else f"closes for {seconds:g} s" if seconds else "closes"
        self.tell(f"relay {relay} {what}")

    @property
    def closed_relays(self) -> set[int]:
        """The relays that are closed now."""
        return {relay for relay, ends in self._relay_ends.items() if ends > now()}


class SignDevice(Device):
    """A board with lines."""

    @property
    @abstractmethod
    def screen(self) -> list[Shown]:
        """What each line shows."""

    @property
    @abstractmethod
    def qr(self) -> Shown | None:
        """The QR code that is showing."""

    @property
    def lines(self) -> list[str]:
        """The text of each line."""
        return [line.text.rstrip() for line in self.screen]

    def draw(self) -> list[str]:
        rows = [(line.text, line.color) for line in self.screen]
        if qr := self.qr:
            rows.append((f"[QR] {qr.text}", qr.color))
        cells = [sum(1 + (east_asian_width(it) in "WF") for it in text) for text, _ in rows]
        width = max(16, *cells)
        body = [
            f"│\x1b[9{COLORS.index(color, 1)}m{text}\x1b[0m{' ' * (width - used)}│"
            for (text, color), used in zip(rows, cells, strict=True)
        ]
        return [f"┌{'─' * width}┐", *body, f"└{'─' * width}┘"]
