"""The wire between the host and some boards: its speed, and its faults."""

import asyncio
import random
from collections.abc import Callable

from .device import Device

FAULTS = ("lost", "late", "split", "doubled", "corrupt", "echo", "partial_echo", "noise", "deaf")
# For each parser, a header that announces a frame which never comes.
FALSE_HEADERS = bytes.fromhex(
    "FA 30 30 FF  AA 55 01 64 00 01 00 F0  FE 97 07 00 98 37"
    "FE 5C 4B 89 FF FF FF 7F 81 00 00 00 00 EC FF FF 7F"
    "FE 5C 4B 89 13 10 00 00 81 00 00 00 00 00 10 00 00"
)


class Line:
    """Every board hears every byte. With a baud rate, bytes take as long as on a real wire."""

    def __init__(self, *devices: Device, baudrate: int | None = None, seed: int = 0) -> None:
        self.devices = devices
        self.baudrate = baudrate
        self.faults: dict[str, float] = {}  # how likely each is, from 0 to 1
        self.lateness = 0.45
        self.wire_seconds = 0.0
        self.send: Callable[[bytes], None] = lambda data: None
        self.port_speed: Callable[[], int | None] = lambda: None
        self.on_bytes: Callable[[bytes], None] = lambda data: None
        self._random = random.Random(seed)
        self._busy_until = 0.0
        self._trickling = b""
        self._timers: set[asyncio.TimerHandle] = set()
        for device in devices:
            device.reply = self._reply

    def close(self) -> None:
        """Drop what is still on its way."""
        for timer in self._timers:
            timer.cancel()
        self._timers.clear()
        self._trickling = b""

    def _strikes(self, fault: str) -> bool:
        return fault in self.faults and self._random.random() < self.faults[fault]

    def _later(self, delay: float, action: Callable[[bytes], None], data: bytes) -> None:
        if delay <= 0:
            action(data)
            return

        def run() -> None:
            self._timers.discard(timer)
            action(data)

        timer = asyncio.get_running_loop().call_later(delay, run)
        self._timers.add(timer)

    def _travel(self, data: bytes) -> float:
        """Return the time until the last byte has arrived."""
        if self.baudrate is None:
            return 0
        seconds = len(data) * 10 / self.baudrate
        self.wire_seconds += seconds
        now = asyncio.get_running_loop().time()
        self._busy_until = max(self._busy_until, now) + seconds
        return self._busy_until - now

    def receive(self, data: bytes) -> None:
        """Take bytes from the host."""
        self.on_bytes(data)
        if self._strikes("echo"):
            self.send(data)
        elif self._strikes("partial_echo"):
            self.send(data[: self._random.randrange(1, len(data) + 1)])
        if not self._strikes("deaf"):
            self._later(self._travel(data), self._deliver, data)

    def _deliver(self, data: bytes) -> None:
        speed = self.port_speed()
        for device in self.devices:
            if None in (speed, device.baudrate) or speed == device.baudrate:
                device.feed(data)

    def _reply(self, frame: bytes) -> None:
        if self._strikes("lost"):
            return
        if self._strikes("corrupt"):
            at = self._random.randrange(len(frame))
            frame = (
                frame[:at] + bytes([frame[at] ^ 1 << self._random.randrange(8)]) + frame[at + 1 :]
            )
        if self._strikes("doubled"):
            frame *= 2
        if self._strikes("noise"):
            frame = self._random.randbytes(5) + FALSE_HEADERS + frame
        delay = self._travel(frame) + (self.lateness if self._strikes("late") else 0)
        self._later(delay, self._trickle if self._strikes("split") else self._to_host, frame)

    def _to_host(self, data: bytes) -> None:
        if self._trickling:  # never ahead of the frame before it
            self._trickling += data
        else:
            self.send(data)

    def _trickle(self, data: bytes) -> None:
        if not self._trickling:
            self._later(0.0005, self._next_byte, b"")
        self._trickling += data

    def _next_byte(self, _: bytes) -> None:
        byte, self._trickling = self._trickling[:1], self._trickling[1:]
        self.send(byte)
        if self._trickling:
            self._later(0.0005, self._next_byte, b"")
