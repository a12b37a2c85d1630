"""The EX-LED100: four lines, a QR code, two relays, three inputs and voice clips."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ...boards.actions import Operation
from ...boards.board import Host, Topic
from ...boards.controls import Level
from ...boards.relays import LastCheck
from ...boards.settings import Question, SignSettings, option, pulse_option
from ...boards.sign import BLANK, Paints, Sign, slots_in
from ...content.values import (
    COLORS,
    LINE_HEIGHT,
    Options,
    QrCode,
    QrLayout,
    Slot,
    SlotId,
    Text,
    View,
    color_code,
)
from ...errors import InvalidInput, Labels, LinkError
from ...link.bus import Bus
from ...link.channel import Request
from ...link.turns import Kind
from ..chinese import GB2312
from ..clip_names import clip_names_question
from . import protocol
from .protocol import Command, Frame, FrameParser, Mode
from .voice import LARGEST_CLIP, NamedClips

PULSE_SECONDS = (0.1, 25.5)  # the step, and the longest
QR_BYTES = {"full_screen": 52, "three_line": 77}
BYTES_UNDER_QR = 8
TIMER_SLACK = 0.3  # seconds, for the frame's time on the wire
STYLES: Options = {
    "color": COLORS,
    "effect": ("scroll_left", "paged"),
    "stay": protocol.STAY_SECONDS,
    "clock": (True,),
}
VOLUME = Level(key="volume", low=0, high=10, flash=True)
QR_BRIGHTNESS = Level(key="qr_brightness", low=1, high=8, default=8, held=True)


@dataclass(frozen=True, kw_only=True)
class ExSettings(SignSettings):
    """What the user tells us about an EX-LED100."""

    clip_names: str = option("", clip_names_question(LARGEST_CLIP))
    pulse_duration: float = pulse_option(*PULSE_SECONDS)
    poll_interval: int = option(80, Question((50, 10000), "ms"))


def _mode(text: Text) -> Mode:
    return Mode.CLOCK if text.clock else Mode.PAGED if text.effect == "paged" else Mode.SCROLL


class ExLed100(Sign):
    """Drives an EX-LED100. It answers nothing but the question for its inputs."""

    font = GB2312
    gap = 0.005  # the manual asks for none; this lets an RS485 adapter turn around
    clock_interval = 20.0  # also the heartbeat: after 50 s of silence it shows its slogan

    def __init__(self, bus: Bus, config: ExSettings, host: Host) -> None:
        super().__init__(bus, config, host, FrameParser())
        self.slots = dict.fromkeys(self.lines, Slot(protocol.LINE_BYTES, self.width, STYLES))
        self.controls = (VOLUME,)
        if config.lines == 4:
            self.qr_options = {"mode": tuple(QR_BYTES)}
            self.controls += (QR_BRIGHTNESS,)
        if self.answers:
            self.input_count = protocol.INPUTS
        self.probe_interval = config.poll_interval / 1000 if self.answers else 5.0
        if bus.answers_may_not_return:  # nobody knows how many frames a camera takes
            self.probe_interval = max(self.probe_interval, 0.25)
        self._code_may_show = True
        self.voice = NamedClips(self.channel, config.clip_names)
        self._add_relays(2, PULSE_SECONDS, self._send_relay)
        self._trusted_connection: int | None = None

    async def _ask(self) -> None:
        request = Request("read_inputs", protocol.frame(Command.READ_INPUTS), protocol.is_inputs)
        # A board that is away must not keep the others' text waiting.
        kind = Kind.POLL if self._trusted_connection is None else Kind.SENSE
        try:
            reply = await self.channel.send(kind, request)
            connection = self.channel.bus.counters["connects"]
            if connection != self._trusted_connection:
                # After a silence or on a new connection, a gateway may deliver an old answer first.
                reply = await self.channel.send(Kind.POLL, request)
        except LinkError:
            self._trusted_connection = None
            raise
        self._trusted_connection = connection
        assert reply is not None
        if (inputs := tuple(map(bool, reply.data))) != self.inputs:
            self.inputs = inputs
            self.on_change(Topic.INPUTS)

    async def _send_state(self, label: str, frame: bytes) -> None:
        # The inputs cannot be read during a frame, so read them just before a long one.
        is_long = self.channel.wire_time(len(frame)) > self.probe_interval / 2
        if is_long and self._trusted_connection is not None:
            with suppress(LinkError):  # the next probe will find out why
                await self._ask()
        await self.channel.send(Kind.STATE, Request(label, frame))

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

    def _plan_store(self, slot: SlotId, text: Text) -> Operation:
        if text.effect == "paged" or text.stay:
            raise InvalidInput("unsupported", feature=Labels("stay" if text.stay else "effect"))
        frame = protocol.stored_line(
            slot.number,
            self.charset.encode(text.text, protocol.STORED_BYTES),
            color=color_code(text.color, 0),
            mode=_mode(text),
        )
        return self._flash(str(slot), Request("store_text", frame))

    def _fit_qr(self, qr: QrCode, *, with_text: bool) -> QrCode:
        size = len(self.charset.encode_qr(qr.content, QR_BYTES[qr.mode or "three_line"]))
        fills = size <= QR_BYTES["full_screen"] and not with_text
        return replace(qr, mode=qr.mode or ("full_screen" if fills else "three_line"))

    def qr_layout(self, qr: QrCode) -> QrLayout:
        lines = self.lines[: 4 if qr.mode == "full_screen" else 3]
        side = min(len(lines) * LINE_HEIGHT, self.width)
        return QrLayout(lines, ((self.width - side) // 2, 0, side), "white", True, BYTES_UNDER_QR)

    def wanted(self, view: View) -> Paints:
        # The brightness only acts on the codes that follow it, so it is part of the code.
        qr = view.qr and replace(view.qr, brightness=self.value(QR_BRIGHTNESS.key))
        return super().wanted(replace(view, qr=qr))

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        lines = slots_in(changes)
        # Line 4 holds 8 bytes until a line above it has ended the code, so it goes last.
        slot = min(lines) if self._code_may_show else next(iter(lines))
        paint = lines[slot]
        if isinstance(paint, QrCode):
            self._code_may_show = True
            covered = {other: paint for other in wanted if wanted[other] == paint}
            await self._show(covered, lambda: self._send_qr(paint))
            if len(covered) < len(wanted):
                self.shown.pop(self.lines[-1], None)  # the manual does not say that it survives
        elif isinstance(paint, Text | None):
            await self._show({slot: paint}, lambda: self._send_line(slot, paint))
            self._code_may_show &= slot == self.lines[-1]

    async def _send_qr(self, qr: QrCode) -> None:
        level = protocol.frame(Command.QR_BRIGHTNESS, bytes([qr.brightness or QR_BRIGHTNESS.high]))
        await self._send_state("qr_brightness", level)
        command = Command.QR_FULL_SCREEN if qr.mode == "full_screen" else Command.QR_THREE_LINE
        code = protocol.frame(command, self.charset.encode_qr(qr.content, QR_BYTES["three_line"]))
        await self._send_state("qr_code", code)

    async def _send_line(self, slot: SlotId, text: Text | None) -> None:
        # No command cancels a line. One that is shown for a second gives way to the stored text.
        timer = self.timer(text.until) if text else 1
        text = text or self.stored.get(slot) or BLANK
        frame = protocol.line(
            slot.number,
            self.charset.encode(text.text) or b" ",
            color=color_code(text.color, 0),
            mode=_mode(text),
            stay=text.stay or 0,
            timer=timer,
        )
        await self._send_state("line", frame)
        # The manual does not say whether the next frame for this line cancels the timer.
        if timer:
            # A text that is sent again keeps only its last timer, or renewals would multiply.
            timers = self.running_timers
            for key in [it for it in timers if (it[1], timers[it]) == (slot, text)]:
                del timers[key]
            timers[math.ceil(time.time() + timer + TIMER_SLACK), slot] = text
