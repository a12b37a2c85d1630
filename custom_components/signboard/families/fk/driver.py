"""The FK card: four lines, a QR code, one relay and a voice, on a shared RS485 pair."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from ...boards.actions import Action, Neighbours, Operation, Outcome
from ...boards.board import Host, Topic
from ...boards.controls import Choice, Level
from ...boards.relays import LastCheck
from ...boards.sign import Paints, Sign, slots_in
from ...content.reading import boolean, integer, time_of_day
from ...content.values import (
    COLORS,
    LINE_HEIGHT,
    Palette,
    QrCode,
    QrLayout,
    Slot,
    SlotId,
    Text,
    color_code,
)
from ...errors import InvalidInput, check_choice
from ...link.bus import Bus
from ...link.turns import Kind
from ..chinese import GB2312
from . import protocol
from .card import MOVES, PULSE_SECONDS, Card, FkSettings, Moves, refuse_if_other_cards
from .protocol import Command, FrameParser
from .voice import ClipVoice, SynthesizerVoice

FK_COLORS = COLORS[:3]
STYLES = {"color": FK_COLORS, "effect": ("scroll_left",)}
# In the order of their codes, with the bytes that each holds.
QR_BYTES = {"two_line": 49, "two_line_caption": 49, "three_line": 180}

VOLUME = Level(key="volume", low=0, high=9, flash=True)
CLOCK_LINE = Choice(
    key="clock_line", options=("off", "line_1", "line_2", "line_3", "line_4"), flash=True
)
CLOCK_COLOR = Choice(key="clock_color", options=FK_COLORS, flash=True)
POLARITY = Choice(
    key="polarity", options=("constant_current", "constant_voltage"), enabled=False, flash=True
)
COLOR_MODE = Choice(
    key="color_mode", options=("one_color", "two_colors"), enabled=False, flash=True
)
QUIET_HOURS = Action(
    "set_quiet_hours",
    {"enabled": boolean, "volume": integer, "start": time_of_day, "end": time_of_day},
    ("enabled",),
    named_only=True,
    entities=lambda data: ["number.volume"],
)


class Fk(Sign):
    """Drives an FK card. It answers nothing but the version query."""

    font = GB2312
    gap = 0.015  # a pause of more than 10 ms ends a frame
    probe_interval = 5.0
    clock_interval = 600.0
    max_data = protocol.MAX_DATA
    colors = Palette.THREE

    def __init__(self, bus: Bus, config: FkSettings, host: Host) -> None:
        super().__init__(bus, config, host, parser := FrameParser(config.password))
        self._card = Card(self.channel, parser, config.address)
        self.slots = dict.fromkeys(self.lines, Slot(protocol.LINE_BYTES, self.width, STYLES))
        if config.lines >= 2:
            modes = tuple(QR_BYTES)[: 3 if config.lines >= 3 else 2]
            self.qr_options = {"mode": modes, "color": FK_COLORS, "caption": ()}
        self.controls = (CLOCK_LINE, CLOCK_COLOR, POLARITY, COLOR_MODE)
        if config.voice == "clips":
            self.voice = ClipVoice(self, self._card.send, config.clip_names)
            self.actions[QUIET_HOURS.name] = self._plan_quiet_hours
        elif config.voice == "synthesizer":
            self.voice = SynthesizerVoice(self)
        if self.voice:
            self.controls += (VOLUME,)
        self._add_relays(1, PULSE_SECONDS, self._send_relay)
        moves = Moves(self._card, answers=self.answers)
        self.actions |= {action.name: getattr(moves, action.name) for action in MOVES}
        self._qr_lines: list[int] = []  # only a cancel is known to take a code off its lines

    def snapshot(self) -> dict[str, Any]:
        return {"qr_lines": self._qr_lines}

    def restore(self, memory: Mapping[str, Any]) -> None:
        self._qr_lines = [number for number in (1, 2, 3) if number in memory.get("qr_lines", ())]

    async def _ask(self) -> None:
        await self._card.send(Kind.POLL, Command.VERSION)

    async def _send_clock(self, now: datetime) -> None:
        await self._card.send(Kind.POLL, Command.SET_CLOCK, protocol.clock(now))

    async def _send_relay(
        self, kind: Kind, relay: int, closed: bool, steps: int, last_check: LastCheck
    ) -> None:
        command = Command.PULSE if steps else Command.RELAY
        await self._card.send(kind, command, bytes([steps or closed]), last_check)

    def raw_command(self, command: int, data: bytes) -> Operation:
        request = self._card.request(command, data, raw=True)
        operation = self._raw(request, flash=command in protocol.FLASH_COMMANDS)

        async def run(neighbours: Neighbours) -> Outcome | None:
            if command == Command.EVERY_ADDRESS:
                refuse_if_other_cards(neighbours)
            return await operation.run(neighbours)

        return replace(operation, run=run)

    def plan_control(self, key: str, value: Any) -> Operation:
        settings, written = {key: value}, key
        if key == VOLUME.key:
            command, data = Command.VOLUME, [value]
        elif key == POLARITY.key:
            command, data = Command.POLARITY, [POLARITY.options.index(value)]
        elif key == COLOR_MODE.key:
            command, data = Command.COLOR_MODE, [COLOR_MODE.options.index(value)]
        else:  # one frame holds the clock's line and its colour
            settings, written = (
                {CLOCK_COLOR.key: self.value(CLOCK_COLOR.key) or "red"} | settings,
                "clock",
            )
            if (line := settings.get(CLOCK_LINE.key) or self.value(CLOCK_LINE.key)) is None:
                raise InvalidInput("clock_line_unknown")
            command = Command.CLOCK_LINE
            data = [CLOCK_LINE.options.index(line), color_code(settings[CLOCK_COLOR.key]), 0]
        return self._flash(written, self._card.request(command, bytes(data)), **settings)

    def _plan_quiet_hours(
        self, enabled: bool, volume: int = 0, start: time = time(22), end: time = time(7)
    ) -> Operation:
        check_choice("volume", volume, range(VOLUME.high + 1))
        data = bytes([enabled, volume, start.hour, start.minute, end.hour, end.minute])
        return self._flash("quiet_hours", self._card.request(Command.QUIET_HOURS, data))

    def _plan_store(self, slot: SlotId, text: Text) -> Operation:
        data = bytes([slot.number, color_code(text.color), 0])
        data += self.charset.encode(text.text, protocol.STORED_BYTES)
        return self._flash(str(slot), self._card.request(Command.STORE_LINE, data))

    def _fit_qr(self, qr: QrCode, *, with_text: bool) -> QrCode:
        mode = qr.mode or ("two_line_caption" if qr.caption else None)
        if qr.caption:
            check_choice("mode", mode, ("two_line_caption",))
            self.charset.encode(qr.caption, protocol.CAPTION_BYTES)
        largest = "three_line" if len(self.lines) >= 3 else "two_line"
        size = len(self.charset.encode_qr(qr.content, QR_BYTES[mode or largest]))
        return replace(qr, mode=mode or ("two_line" if size <= QR_BYTES["two_line"] else largest))

    def qr_layout(self, qr: QrCode) -> QrLayout:
        lines = self.lines[: 3 if qr.mode == "three_line" else 2]
        side = min(len(lines) * LINE_HEIGHT, self.width)
        x = 0 if qr.mode == "two_line_caption" else (self.width - side) // 2
        return QrLayout(lines, (x, 0, side), qr.color or "yellow")

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        lines = slots_in(changes)
        slot, paint = next(iter(lines.items()))
        if isinstance(paint, QrCode):
            lines = dict.fromkeys(self.qr_layout(paint).lines, paint)
            command, data = Command.QR_CODE, self._qr_data(paint)
        elif not isinstance(paint, Text):
            lines = {other: None for other in lines if lines[other] is None}
            command, data = Command.CANCEL, protocol.line_mask(it.number for it in lines)
        elif four := self._four_lines(changes):
            command, data = Command.FOUR_LINES, four
        else:
            head = [slot.number, self.timer(paint.until), color_code(paint.color), 0]
            lines, command, data = (
                {slot: paint},
                Command.LINE,
                bytes(head) + self.charset.encode(paint.text),
            )

        async def send() -> None:
            numbers = [other.number for other in lines]
            if set(numbers) & set(self._qr_lines):
                await self._card.send(
                    Kind.STATE, Command.CANCEL, protocol.line_mask(self._qr_lines)
                )
                for number in self._qr_lines:
                    self.shown.pop(SlotId(number), None)
                self._qr_lines = []
            if command is Command.QR_CODE:
                self._qr_lines = numbers
                self.on_change(Topic.MEMORY)
            await self._card.send(Kind.STATE, command, data)

        await self._show(lines, send)

    def _four_lines(self, changes: Paints) -> bytes | None:
        """Put all lines in one frame. What it does with an empty one is not documented."""
        texts = [changes.get(slot) for slot in self.lines]
        lines = [(text, self.charset.encode(text.text)) for text in texts if isinstance(text, Text)]
        if len(lines) < 4:
            return None
        data = b"".join(
            bytes([self.timer(text.until), color_code(text.color), len(content)]) + content
            for text, content in lines
        )
        return data if len(data) <= protocol.MAX_DATA else None

    def _qr_data(self, qr: QrCode) -> bytes:
        assert qr.mode is not None
        color = color_code(self.qr_layout(qr).color)
        data = bytes([list(QR_BYTES).index(qr.mode), self.timer(qr.until), color])
        data += self.charset.encode_qr(qr.content, QR_BYTES[qr.mode])
        if qr.mode == "two_line_caption":
            data += self.charset.encode(qr.caption or "").ljust(protocol.CAPTION_BYTES)
        return data
