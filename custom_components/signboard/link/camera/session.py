"""The one connection to a camera, which all signs on it share. No packet is ever logged."""

import asyncio
import base64
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Protocol

from ...errors import NotSent
from ..bus import CONNECT_TIMEOUT, HANG_UPS_TO_BACK_OFF, LONGEST_BACKOFF
from ..endpoint import Network
from ..reasons import reason_for
from ..wire import Wire
from . import protocol
from .plates import Arrival, Arrivals, is_encrypted
from .protocol import CHANNELS, Packet, PacketParser, inner

HEARTBEAT_SECONDS = 2.0
MISSED_HEARTBEATS = 3
PATIENCE = 1.5  # for an answer that every camera gives
OPTIONAL_PATIENCE = 0.4
LOGIN_RETRY = 60.0
STEADY_SECONDS = 10.0
MAX_SERIAL_TEXT = 4096  # base64; no card's answer is longer, and parsing more would stall the loop
BAUDRATES = range(2400, 115201)
_NEEDS_LOGIN, _BAD_DATA = 401, 131
# The keys of repair notices.
LOGIN, DRIVES_CARD, ENCRYPTS = "camera_login", "camera_drives_card", "camera_encrypts"


class Port(Protocol):
    """One of the camera's RS485 ports that is in use."""

    def received(self, data: bytes) -> None:
        """Take bytes from the cards."""

    def lost(self) -> None:
        """Learn that the connection has ended."""


class Session:
    """Connects whenever a sign needs it, and then keeps the connection alive."""

    def __init__(self, endpoint: Network) -> None:
        self.endpoint = endpoint
        self.ports: dict[str, Port] = {}
        self.baudrates: dict[str, int] = {}  # those that the camera has told
        self.card_code: object = None  # which card it is set to write to; see `card_on`
        self.problems: frozenset[str] = frozenset()  # those that concern every port
        self.on_arrival: list[Callable[[Arrival], None]] = []
        self.on_problems: list[Callable[[], None]] = []
        self._loop = asyncio.get_running_loop()
        self._wire: Wire | None = None
        self._parser = PacketParser()
        self._arrivals = Arrivals()
        self._numbers = count(1)
        self._lock = asyncio.Lock()
        self._tasks: set[asyncio.Task[NotSent | None]] = set()
        self._waiting: dict[str, asyncio.Future[Packet | None]] = {}
        self._opened: set[str] = set()
        self._heartbeat: asyncio.TimerHandle | None = None
        self._silent_beats = self._hang_ups = 0
        self._connected_at = self._retry_at = 0.0
        self._knows_newer_commands = True
        self._drives_a_card = False
        self._driven_channel: str | None = None

    def _drives(self, channel: str) -> bool:
        return self._drives_a_card and channel == self._driven_channel

    def card_on(self, channel: str) -> object:
        """Return the code of the card on a port. The camera knows it only while it drives it."""
        return self.card_code if self._drives(channel) else None

    def problems_on(self, channel: str) -> frozenset[str]:
        """Return the problems of a sign on that port."""
        return self.problems | {DRIVES_CARD} if self._drives(channel) else self.problems

    def is_open(self, channel: str) -> bool:
        """Tell whether bytes can be sent to a port."""
        return channel in self._opened and self._wire is not None and self._wire.usable

    async def open(self, channel: str) -> None:
        """Connect and open a port. That goes on even if the caller gives up."""
        task = asyncio.create_task(self._try_to_open(channel))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        await asyncio.wait([task])
        if error := NotSent("not_connected") if task.cancelled() else task.result():
            raise error

    async def _try_to_open(self, channel: str) -> NotSent | None:
        async with self._lock:
            try:
                if self._wire is None:
                    await self._connect()
                if channel not in self._opened:
                    await self._open_port(channel)
            except NotSent as error:
                return NotSent("camera_login") if LOGIN in self.problems else error
        return None

    async def _connect(self) -> None:
        if self._loop.time() < self._retry_at:
            raise NotSent("hangs_up")
        wire = Wire(self._on_data, self._on_lost)
        try:
            async with asyncio.timeout(CONNECT_TIMEOUT):
                await wire.open(self.endpoint)
        except OSError as err:
            raise NotSent("cannot_connect", reason=reason_for(err)) from err
        self._wire, self._parser, self._numbers = wire, PacketParser(), count(1)
        self._connected_at, self._silent_beats = self._loop.time(), 0
        if await self._ask(PATIENCE, "getsn") is None:
            if self._wire is None:
                raise NotSent("hangs_up")
            self._on_lost(wire)
            raise NotSent("camera_silent")
        self._heartbeat = self._loop.call_later(HEARTBEAT_SECONDS, self._beat)

    async def _open_port(self, channel: str) -> None:
        fields = {"subcmd": "init", "data": channel, "datalen": len(channel)}
        answer = await self._ask(OPTIONAL_PATIENCE, "ttransmission", **fields)
        if answer and answer.fields.get("response") == "failed":
            raise NotSent("camera_port", port=channel)
        if not self._opened:
            self._send("ivsresult", enable=True, format="json", image=False, image_type=0)
        if self._knows_newer_commands:
            self._send("get_led_show")
            self._send("get_led_serial_port")
            number = CHANNELS.index(channel)
            answer = await self._ask(OPTIONAL_PATIENCE, "get_serial_para", serial_port=number)
            if answer and (rate := inner(answer.fields, "body", "baud_rate")) in BAUDRATES:
                self.baudrates[channel] = rate
        if self._wire is None:
            raise NotSent("hangs_up")
        self._opened.add(channel)
        self._note(LOGIN, False)

    def _send(self, cmd: str, **fields: object) -> None:
        if self._wire is None or not self._wire.usable:
            raise NotSent("not_connected")
        number = next(self._numbers)
        self._wire.write(protocol.packet(number, cmd, id=str(number), **fields))

    async def _ask(self, seconds: float, cmd: str, **fields: object) -> Packet | None:
        """Return the answer, which old cameras mark with nothing but the command's name."""
        self._send(cmd, **fields)
        self._waiting[cmd] = answer = self._loop.create_future()
        try:
            await asyncio.wait([answer], timeout=seconds)
        finally:
            del self._waiting[cmd]
        return answer.result() if answer.done() else None

    def write(self, channel: str, frame: bytes) -> None:
        """Pass one frame on to a port."""
        data = base64.b64encode(frame).decode()
        self._send("ttransmission", subcmd="send", comm=channel, data=data, datalen=len(frame))

    def _beat(self) -> None:
        assert self._wire is not None
        self._silent_beats += 1
        if self._silent_beats > MISSED_HEARTBEATS or not self._wire.usable:
            self._on_lost(self._wire)
            return
        self._wire.write(protocol.HEARTBEAT)
        if self._silent_beats > 1:  # the manual does not promise that heartbeats come back
            self._send("getsn")
        self._heartbeat = self._loop.call_later(HEARTBEAT_SECONDS, self._beat)

    def _on_data(self, wire: Wire, data: bytes) -> None:
        for packet in self._parser.feed(data) if wire is self._wire else ():
            self._silent_beats = 0
            if self._wire:
                self._take(packet)

    def _take(self, packet: Packet) -> None:
        cmd, fields = packet
        if fields.get("state_code") == _NEEDS_LOGIN and cmd in (
            "getsn",
            "ttransmission",
            "ivsresult",
        ):
            self._note(LOGIN, True)
            self._drop()
            self._retry_at = self._loop.time() + LOGIN_RETRY
        elif cmd == "close_socket":
            self._knows_newer_commands &= fields.get("state_code") != _BAD_DATA
        elif cmd == "ivs_result":
            self._note(ENCRYPTS, is_encrypted(fields))
            if arrival := self._arrivals.read(fields):
                for listener in self.on_arrival:
                    listener(arrival)
        elif cmd in ("get_led_show", "get_led_serial_port"):
            self._take_led_setting(cmd, fields.get("body", fields))
        elif cmd == "ttransmission" and str(fields.get("subcmd")).strip() == "send":
            self._pass_on(fields.get("comm", 0), fields.get("data"))
        elif (answer := self._waiting.get(cmd)) and not answer.done():
            answer.set_result(packet)

    def _take_led_setting(self, cmd: str, body: object) -> None:
        if cmd == "get_led_show":
            self.card_code = inner(body, "led_content", "led_proto")
            self._drives_a_card = inner(body, "led_enable") in (1, "1")
        else:  # these ports count from 1, unlike those of get_serial_para
            channel = f"rs485-{inner(body, 'use_serial_port')}"
            self._driven_channel = channel if channel in CHANNELS else None
        self._tell_problems()

    def _pass_on(self, comm: object, data: object) -> None:
        for number, channel in enumerate(CHANNELS):
            if comm in (number, str(number), channel) and channel in self.ports:
                if not isinstance(data, str) or len(data) > MAX_SERIAL_TEXT:
                    return
                try:
                    decoded = base64.b64decode(data)
                except ValueError:
                    return
                self.ports[channel].received(decoded)

    def _note(self, problem: str, is_there: bool) -> None:
        if is_there != (problem in self.problems):
            self.problems ^= {problem}
            self._tell_problems()

    def _tell_problems(self) -> None:
        for listener in self.on_problems:
            listener()

    def _on_lost(self, wire: Wire) -> None:
        if wire is self._wire:
            now = self._loop.time()
            self._hang_ups = self._hang_ups + 1 if now < self._connected_at + STEADY_SECONDS else 0
            if self._hang_ups >= HANG_UPS_TO_BACK_OFF:
                self._retry_at = now + min(self._hang_ups, LONGEST_BACKOFF)
            self._drop()

    def _forget(self) -> Wire | None:
        wire, self._wire = self._wire, None
        if self._heartbeat:
            self._heartbeat.cancel()
        for answer in self._waiting.values():
            with suppress(asyncio.InvalidStateError):
                answer.set_result(None)
        return wire

    def _drop(self) -> None:
        if wire := self._forget():
            wire.abort()
        opened, self._opened = self._opened, set()
        for channel in opened & self.ports.keys():
            self.ports[channel].lost()

    async def close(self) -> None:
        """End the connection. `uninit` is not sent, since other software may use the port too."""
        for task in self._tasks:
            task.cancel()
        if wire := self._forget():
            await wire.close()
