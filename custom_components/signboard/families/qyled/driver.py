"""The QYLED card: text areas, data fields, pictures, QR codes, four relays and a voice."""

import math
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from typing import Any

from ...boards.actions import FlashWrite, Neighbours, Operation
from ...boards.board import Host, Topic
from ...boards.controls import Choice, Level, Press
from ...boards.relays import LastCheck
from ...boards.sign import BLANK, Layer, Paint, PaintFailed, Paints, Part, Setting, Sign, slots_in
from ...content.values import (
    COLORS,
    Options,
    Picture,
    QrCode,
    QrLayout,
    Slot,
    SlotId,
    Text,
    View,
    color_code,
)
from ...errors import NotSent, Refused
from ...link.bus import Bus
from ...link.endpoint import DialIn
from ...link.turns import Kind
from ..chinese import GB2312
from . import framing, protocol, qr, status, voice
from .actions import SPEEDS, STAY_SECONDS, Actions, stay_code
from .carriers import SERIAL_GAP, Carrier, PacketCarrier
from .framing import Packet
from .protocol import Command, Relay
from .settings import PULSE_SECONDS, QyledSettings

RELAY_COUNT = 4
HEARTBEAT_SECONDS = 50
AREA_BATCH_BYTES = 1024

_LOOK: Options = {"color": COLORS, "font": protocol.FONTS, "size": protocol.SIZES}
FIELD_STYLES = {**_LOOK, "blink": (True,)}
AREA_STYLES = {
    **_LOOK,
    "effect": protocol.EFFECTS,
    "speed": SPEEDS,
    "stay": STAY_SECONDS,
    "rotation": protocol.ROTATIONS,
}
BRIGHTNESS = Level(key="brightness", low=1, high=100, unit="%", held=True)
BRIGHTNESS_MODE = Choice(
    key="brightness_mode", options=protocol.BRIGHTNESS_MODES, held=True, sent_with=BRIGHTNESS
)
PAGE = Level(key="page", low=0, high=254, slider=False, held=True)
SYNC_CLOCK = Press(key="sync_clock", enabled=False)


type Texts = Mapping[SlotId, Text | None]


def _texts_in(changes: Paints, *, fields: bool) -> Texts:
    slots = slots_in(changes).items()
    return {
        it: text for it, text in slots if it.is_field == fields and isinstance(text, Text | None)
    }


class Qyled(Sign):
    """Drives a QYLED card through either framing. It acknowledges every command."""

    config: QyledSettings
    font = GB2312
    gap = SERIAL_GAP
    patience = 0.6
    clock_interval = 600.0
    max_data = 4096

    def __init__(self, kind: type[Carrier], bus: Bus, config: QyledSettings, host: Host) -> None:
        super().__init__(bus, config, host, kind.parser())
        self._carrier = carrier = kind(self.channel, config)
        self.draws_missing_letters = config.draw_missing
        self.height, self.colors = config.height, config.colors
        self.draws_pictures = carrier.carries(Command.PICTURE)
        self.qr_options = qr.options(self.width, self.height)
        self.set_extra_slots(config.extra_slots)
        self.controls = (BRIGHTNESS, BRIGHTNESS_MODE, PAGE, SYNC_CLOCK)
        if config.voice != "none":
            self.voice = voice.TaggedVoice(self, carrier, config)
            self.controls += voice.CONTROLS
        if isinstance(carrier, PacketCarrier) and self.answers:
            self.controls += status.READINGS
        self._add_relays(RELAY_COUNT, PULSE_SECONDS, self._send_relay)
        self._extras = Actions(self, carrier)
        self.actions |= self._extras.offered()
        self._tells_status: bool | None = None
        # What we have ever put on the card. All else is the template's, and is left alone.
        self._written: set[Part] = set()

    def set_extra_slots(self, widths: Mapping[SlotId, int]) -> None:
        line_styles = {**AREA_STYLES, "pixels": (True,)} if self.draws_pictures else AREA_STYLES
        self.slots = dict.fromkeys(
            self.lines, Slot(protocol.AREA_BYTES, self.width, line_styles)
        ) | {
            slot: Slot(protocol.FIELD_BYTES, width or self.width, FIELD_STYLES)
            if slot.is_field
            else Slot(protocol.AREA_BYTES, width or self.width, AREA_STYLES)
            for slot, width in widths.items()
            if slot not in self.lines
        }

    def snapshot(self) -> dict[str, Any]:
        return {"written": sorted(map(str, self._written)), "drawn": dict(self._extras.drawn)}

    def restore(self, memory: Mapping[str, Any]) -> None:
        names = map(str, memory.get("written", ()))
        written: set[Part] = {Layer(it) if it in Layer else SlotId.parse(it) for it in names}
        drawn = dict(memory.get("drawn", {}))
        self._extras.drawn = {str(point): int(size) & 0xFF for point, size in drawn.items()}
        self._written = written

    def _on_frame(self, packet: Packet) -> None:
        if not isinstance(self._carrier, PacketCarrier):
            return
        if packet.has_crc:
            self._carrier.slow_down()
        if packet.type not in (protocol.LOGIN, protocol.HEARTBEAT, protocol.STATUS):
            return
        if (said := protocol.parse_status(packet.content)) is None:
            return
        if (report := status.report(said)) != self.report:
            self.report = report
            self.on_change(Topic.STATUS)
        if packet.type == protocol.LOGIN and self.channel.bus.endpoint.remote:
            answer = protocol.login_answer(self.now(), HEARTBEAT_SECONDS)
            with suppress(NotSent):
                self.channel.bus.write(framing.packet(Command.LOGIN_ANSWER, answer))
            if isinstance(self.channel.bus.endpoint, DialIn) and self.relays:
                self.relays.forget()  # it may have dialled because it had lost power
                self.on_change(Topic.DOUBT)

    async def _ask(self) -> None:
        carrier = self._carrier
        # The status is documented for TCP only. A card that gives none is asked for a field.
        if isinstance(carrier, PacketCarrier) and (
            self._tells_status is not False or not self.online
        ):
            if await carrier.ask_status(optional=not self._tells_status):
                self._tells_status = True
                return
            self._tells_status = None
        with suppress(Refused):  # a refusal is an answer too
            await carrier.read_fields(Kind.POLL, [carrier.probe_field])
        # One lost answer must not pass for a card that has none to give.
        if isinstance(carrier, PacketCarrier) and self._tells_status is None and self.online:
            self._tells_status = False

    async def _send_clock(self, now: datetime) -> None:
        await self._carrier.clock(Kind.POLL, now, read=False)

    async def _send_relay(
        self, kind: Kind, relay: int, closed: bool, steps: int, last_check: LastCheck
    ) -> None:
        codes: list[int] = [Relay.KEEP] * RELAY_COUNT
        codes[relay - 1] = Relay.PULSE + steps if steps else Relay.CLOSE if closed else Relay.OPEN
        await self._carrier.send(kind, Command.RELAYS, protocol.with_inverses(*codes), last_check)

    def raw_command(self, command: int, data: bytes) -> Operation:
        request, flash = self._carrier.raw(command, data)
        return self._raw(request, flash=flash)

    def hold(self, key: str, value: Any) -> None:
        super().hold(key, value)
        if key == BRIGHTNESS.key:
            self.settings[BRIGHTNESS_MODE.key] = "manual"

    def plan_control(self, key: str, value: Any) -> Operation:
        return Operation(lambda _: self.set_clock())

    def _plan_store(self, slot: SlotId, text: Text) -> Operation:
        self.charset.encode(text.text, self.slots[slot].limit)
        command, content = self._content({slot: text}, store=True)

        async def run(_: Neighbours) -> None:
            await self._carrier.send(Kind.FLASH, command, content)

        return Operation(run, FlashWrite(str(slot), content.hex()))

    def _fit_qr(self, code: QrCode, /, *, with_text: bool) -> QrCode:
        return qr.fit(code, self.width, self.height, self.colors)

    def qr_layout(self, code: QrCode, /) -> QrLayout:
        # Only the template knows where the areas are, so the code takes no line from its text.
        box = (code.x or 0, code.y or 0, qr.side(code))
        return QrLayout(self.lines, box, code.color or "red", clears=False)

    def wanted(self, view: View) -> Paints:
        has_switch = self._carrier.carries(Command.SCREEN_ON)
        # A slot that is no longer configured is emptied.
        slots = sorted(it for it in self._written if isinstance(it, SlotId))
        wanted: dict[Part, Paint] = dict.fromkeys(slots)
        if view.on or has_switch:
            wanted.update(view.texts.items())
            wanted |= {Layer.QR: view.qr, Layer.PICTURE: view.picture}
        else:
            wanted.update((slot, BLANK) for slot in self.slots)
            wanted[Layer.QR] = None
        wanted = {part: it for part, it in wanted.items() if it or part in self._written}
        if has_switch:
            wanted[Layer.POWER] = Setting((view.on,))
        if mode := self.value(BRIGHTNESS_MODE.key):
            darkest = 7 if self.config.old_firmware else 31
            level = round((100 - (self.value(BRIGHTNESS.key) or 100)) * darkest / 99)
            wanted[BRIGHTNESS] = Setting((protocol.BRIGHTNESS_MODES.index(mode), level))
        if (page := self.value(PAGE.key)) is not None:
            wanted[PAGE] = Setting((page or (255 if self.config.old_firmware else 0),))
        return wanted

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        match part := next(iter(changes)), paint := changes[part]:
            case Layer.POWER, Setting((on,)):
                await self._send(
                    {part: paint}, Command.SCREEN_ON if on else Command.SCREEN_OFF, b""
                )
            case _, Setting(codes):
                command = Command.BRIGHTNESS if part == BRIGHTNESS else Command.PAGE
                await self._send({part: paint}, command, protocol.with_inverses(*codes))
            case Layer.PICTURE, (Picture() | None) as picture:
                await self._send({part: paint}, Command.PICTURE, *self._picture(picture))
            case SlotId(is_field=True), _:
                await self._send_texts(_texts_in(changes, fields=True))
            case _:
                await self._paint_areas(changes, wanted)

    async def _paint_areas(self, changes: Paints, wanted: Paints) -> None:
        """Text areas redraw the whole screen. That is also the only way to wipe a QR code."""
        if areas := _texts_in(changes, fields=False):
            self.shown.pop(Layer.QR, None)
            await self._send_texts(areas)
        elif Layer.QR in self._written:
            await self._wipe(_texts_in(wanted, fields=False).get(self.lines[0]))
        if isinstance(code := wanted.get(Layer.QR), QrCode):
            await self._send({Layer.QR: code}, Command.QR_CODE, qr.content(code))
        elif Layer.QR in self._written:
            self._written.discard(Layer.QR)
            self.on_change(Topic.MEMORY)

    async def _wipe(self, first_line: Text | None) -> None:
        async def send() -> None:
            with suppress(Refused):  # then nothing can wipe the code, and asking again is no use
                await self._carrier.send(Kind.STATE, *self._content({self.lines[0]: first_line}))

        await self._show({Layer.QR: None}, send)

    async def _send_texts(self, texts: Texts) -> None:
        """Send as many of the texts as fit in a frame."""
        first = next(iter(texts))
        room = self._carrier.batch_bytes if first.is_field else AREA_BATCH_BYTES
        overhead = 5 if first.is_field else protocol.AREA_OVERHEAD
        batch = {}
        for slot, text in texts.items():
            room -= overhead + len(self.charset.encode(self._or_stored(slot, text).text))
            if room >= 0 or slot == first:
                batch[slot] = text
        try:
            await self._send(batch, *self._content(batch))
        except PaintFailed as failure:
            if len(batch) == 1 or not isinstance(failure.error, Refused):
                raise
            for slot in batch:  # one area that the template lacks must not hold up the others
                self.shown.pop(slot, None)
            await self._send_texts({first: texts[first]})
        else:
            if removed := batch.keys() - self.slots.keys():  # emptied, so no longer ours
                self._written -= removed
                self.on_change(Topic.MEMORY)

    async def _send[P: Part](
        self, paints: Mapping[P, Paint], command: Command, *contents: bytes
    ) -> None:
        drawn = {part for part, paint in paints.items() if not isinstance(paint, Setting)}
        if new := drawn - self._written:
            self._written |= new
            self.on_change(Topic.MEMORY)

        async def send() -> None:
            try:
                for content in contents:
                    await self._carrier.send(Kind.STATE, command, content)
            except Refused:
                self._written -= new  # so there is nothing to clear away later
                raise

        await self._show(paints, send)

    def _or_stored(self, slot: SlotId, text: Text | None) -> Text:
        """No command brings back the text in flash, so we send what we stored there."""
        return text or self.stored.get(slot) or BLANK

    def _content(self, texts: Texts, store: bool = False) -> tuple[Command, bytes]:
        filled = {slot: self._or_stored(slot, text) for slot, text in texts.items()}
        if not next(iter(filled)).is_field:
            areas = [self._area(slot, text) for slot, text in filled.items()]
            return Command.TEXT_AREAS, protocol.text_areas(areas, self.colors, store=store)
        return Command.FIELDS, b"".join(
            protocol.field(
                slot.number,
                self.charset.encode(text.text) or b" ",
                color=text.color,
                font=protocol.font_byte(text.font, text.size, protocol.FROM_TEMPLATE),
                blink=bool(text.blink),
                store=store,
            )
            for slot, text in filled.items()
        )

    def _area(self, slot: SlotId, text: Text) -> protocol.Area:
        data = self.charset.encode(text.text) or b" "
        width = self.slots[slot].width if slot in self.slots else self.width
        fits = len(data) * (text.size or 16) // 2 <= width
        effect = text.effect or ("static" if fits else "scroll_left")
        usual_stay = protocol.FOREVER if effect == "static" else 0 if "scroll" in effect else 1
        return protocol.Area(
            number=slot.number,
            text=data,
            effect=protocol.EFFECTS.index(effect) + 1,
            speed=1 if text.speed is None else text.speed,
            stay=stay_code(text.stay, usual_stay),
            color=color_code(text.color),
            font=protocol.font_byte(text.font, text.size),
            rotation=protocol.ROTATIONS.index(text.rotation or "none"),
            width=width,
            height=self.height,
        )

    def _picture(self, picture: Picture | None) -> list[bytes]:
        if picture is None:
            return [protocol.END_PICTURE]
        seconds = self.timer(picture.until, STAY_SECONDS[-1])
        stay = math.ceil(seconds / protocol.STAY_STEP) or protocol.FOREVER
        return protocol.picture_packets(picture, self.colors, stay)
