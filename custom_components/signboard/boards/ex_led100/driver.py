"""The EX-LED100: four lines, a QR code, two relays, three inputs and voice clips."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from ...errors import InvalidInput
from ...link.bus import Bus
from ...link.channel import Channel, Request
from ...link.turns import Kind
from ..board import Topic
from ..charset import encode, encode_qr
from ..config import BoardConfig
from ..content import (
    COLORS,
    LINE_HEIGHT,
    QrCode,
    QrLayout,
    Slot,
    Text,
    View,
    color_code,
    slot_number,
)
from ..controls import Level, Operation
from ..relays import LastCheck, Relays
from ..sign import BLANK, Sign
from . import protocol
from .protocol import Command, Frame, FrameParser, Mode
from .voice import NamedClips

GAP = 0.005  # the manual asks for none; this lets an RS485 adapter turn around
PATIENCE = 0.3
PULSE_SECONDS = (0.1, 25.5)  # the step, and the longest
QR_BYTES = {"full_screen": 52, "three_line": 77}
BYTES_UNDER_QR = 8
STYLES: Mapping[str, Any] = {
    "color": COLORS,
    "effect": ("scroll_left", "paged"),
    "stay": protocol.STAY_SECONDS,
    "clock": (True,),
}
VOLUME = Level(key="volume", low=0, high=10, flash=True)
QR_BRIGHTNESS = Level(key="qr_brightness", low=1, high=8, default=8, held=True)


def _mode(text: Text) -> Mode:
    return Mode.CLOCK if text.clock else Mode.PAGED if text.effect == "paged" else Mode.SCROLL


class ExLed100(Sign):
    """Drives an EX-LED100. It answers nothing but the question for its inputs."""

    clock_interval = 20.0  # also the heartbeat: after 50 s of silence it shows its slogan

    def __init__(self, bus: Bus, config: BoardConfig) -> None:
        parser = None if config.write_only else FrameParser()
        channel = Channel(bus, parser, gap=GAP, patience=PATIENCE, baudrate=config.baudrate)
        super().__init__(channel, config)
        self.slots = dict.fromkeys(self.lines, Slot(protocol.LINE_BYTES, self.width, STYLES))
        self.controls = (VOLUME,)
        if config.lines == 4:
            self.qr_options = {"mode": tuple(QR_BYTES)}
            self.controls += (QR_BRIGHTNESS,)
        if self.answers:
            self.input_count = protocol.INPUTS
        self.probe_interval = config.poll_interval / 1000 if self.answers else 5.0
        self._code_may_show = True
        self.voice = NamedClips(channel, config.clip_names)
        self.relays = Relays(
            2,
            PULSE_SECONDS,
            send=self._send_relay,
            on_change=lambda: self.on_change(Topic.RELAYS),
        )
        self._trusted_connection: int | None = None

    async def _ask(self) -> None:
        request = Request("read_inputs", protocol.frame(Command.READ_INPUTS), protocol.is_inputs)
        trusted, self._trusted_connection = self._trusted_connection, None
        reply = await self.channel.send(Kind.POLL, request)
        connection = self.channel.bus.counters["connects"]
        if connection != trusted:
            # The first answer after a silence or a new connection may be one that a gateway kept.
            reply = await self.channel.send(Kind.POLL, request)
        self._trusted_connection = connection
        assert reply is not None
        if (inputs := tuple(map(bool, reply.data))) != self.inputs:
            self.inputs = inputs
            self.on_change(Topic.INPUTS)

    async def _send_clock(self, now: datetime) -> None:
        await self.channel.send(Kind.POLL, Request("set_clock", protocol.clock(now)))

    async def _send_relay(
        self, kind: Kind, relay: int, closed: bool, steps: int, last_check: LastCheck
    ) -> None:
        frame = protocol.frame(Command.RELAY, bytes([relay, closed, steps]))
        await self.channel.send(kind, Request("relay", frame), last_check)

    def raw_command(self, command: int, data: bytes) -> Operation:
        def is_answer(reply: Frame) -> bool:
            return reply.command == command

        request = Request("raw", protocol.frame(command, data), is_answer, optional=True)
        return self._raw(request, flash=command in protocol.FLASH_COMMANDS)

    def plan_control(self, key: str, value: Any) -> Operation:
        request = Request[Frame](key, protocol.frame(Command.VOLUME, bytes([value])))
        return self._flash(key, request, volume=value)

    def plan_store(self, slot: str, text: Text) -> Operation:
        if text.effect == "paged" or text.stay:
            raise InvalidInput("unsupported", feature="stay" if text.stay else "effect")
        frame = protocol.stored_line(
            slot_number(slot),
            encode(text.text, protocol.STORED_BYTES),
            color=color_code(text.color, 0),
            mode=_mode(text),
        )
        return self._flash(slot, Request("store_text", frame))

    def _fit_qr(self, qr: QrCode, *, with_text: bool) -> QrCode:
        size = len(encode_qr(qr.content, QR_BYTES[qr.mode or "three_line"]))
        fills = size <= QR_BYTES["full_screen"] and not with_text
        return replace(qr, mode=qr.mode or ("full_screen" if fills else "three_line"))

    def qr_layout(self, qr: QrCode) -> QrLayout:
        lines = self.lines[: 4 if qr.mode == "full_screen" else 3]
        side = min(len(lines) * LINE_HEIGHT, self.width)
        return QrLayout(lines, ((self.width - side) // 2, 0, side), "white", True, BYTES_UNDER_QR)

    def wanted(self, view: View) -> dict[str, Any]:
        # The brightness only acts on the codes that follow it, so it is part of the code.
        brightness = self.value(QR_BRIGHTNESS.key)
        return {
            slot: (value, brightness) if isinstance(value, QrCode) else value
            for slot, value in super().wanted(view).items()
        }

    async def paint(self, changes: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
        # Line 4 holds 8 bytes until a line above it has ended the code, so it goes last.
        slot = min(changes) if self._code_may_show else next(iter(changes))
        value = changes[slot]
        if isinstance(value, tuple):
            self._code_may_show = True
            covered = {other: value for other in wanted if wanted[other] == value}
            await self._show(covered, lambda: self._send_qr(*value))
            if len(covered) < len(wanted):
                self.shown.pop(self.lines[-1], None)  # the manual does not say that it survives
        else:
            await self._show({slot: value}, lambda: self._send_line(slot, value))
            self._code_may_show &= slot == self.lines[-1]

    async def _send_qr(self, qr: QrCode, brightness: int) -> None:
        level = protocol.frame(Command.QR_BRIGHTNESS, bytes([brightness]))
        await self.channel.send(Kind.STATE, Request("qr_brightness", level))
        command = Command.QR_FULL_SCREEN if qr.mode == "full_screen" else Command.QR_THREE_LINE
        code = protocol.frame(command, encode_qr(qr.content, QR_BYTES["three_line"]))
        await self.channel.send(Kind.STATE, Request("qr_code", code))

    async def _send_line(self, slot: str, text: Text | None) -> None:
        # No command cancels a line. One that is shown for a second gives way to the stored text.
        timer = self.timer(text.until) if text else 1
        text = text or self.stored.get(slot) or BLANK
        frame = protocol.line(
            slot_number(slot),
            encode(text.text) or b" ",
            color=color_code(text.color, 0),
            mode=_mode(text),
            stay=text.stay or 0,
            timer=timer,
        )
        await self.channel.send(Kind.STATE, Request("line", frame))
