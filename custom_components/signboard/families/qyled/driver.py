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
    Box,
    Options,
    Palette,
    Picture,
    QrCode,
    QrLayout,
    Size,
    Slot,
    SlotId,
    Text,
    View,
    color_code,
)
from ...errors import InvalidInput, NoReply, NotSent, Refused, SignboardError
from ...link.bus import Bus
from ...link.endpoint import DialIn
from ...link.turns import Kind
from ..chinese import GB2312
from . import framing, protocol, qr, status, template, voice
from .actions import SPEEDS, STAY_SECONDS, Actions, stay_code
from .carriers import SERIAL_GAP, Carrier, PacketCarrier
from .framing import Packet
from .probe import Probe
from .protocol import Command, Relay
from .settings import PULSE_SECONDS, QyledSettings

RELAY_COUNT = 4
# The SDKs for old cards send three relays, and pulses of at most 16 steps.
OLD_RELAY_COUNT = 3
OLD_PULSE_SECONDS = (0.5, 8)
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
    key="brightness_mode",
    options=protocol.BRIGHTNESS_MODES,
    held=True,
    sent_with=BRIGHTNESS,
    visible=False,
)
PAGE = Level(key="page", low=0, high=254, slider=False, held=True, visible=False)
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
    greets = True
    clock_interval = 600.0
    max_data = 4096

    def __init__(self, kind: type[Carrier], bus: Bus, config: QyledSettings, host: Host) -> None:
        super().__init__(bus, config, host, kind.parser())
        self._carrier = carrier = kind(self.channel, config)
        self.draws_missing_letters = config.draw_missing
        self.height, self.colors = config.height, Palette(config.colors)
        self.draws_pictures = carrier.carries(Command.PICTURE)
        self.qr_options = qr.options(self.width, self.height)
        self._template: template.Template | None = None  # if it was written from here
        self.set_extra_slots(config.extra_slots)
        self.controls = (BRIGHTNESS, BRIGHTNESS_MODE, PAGE, SYNC_CLOCK)
        if config.voice != "none":
            self.voice = voice.TaggedVoice(self, carrier, config)
            self.controls += voice.CONTROLS
        if isinstance(carrier, PacketCarrier) and self.answers:
            self.controls += status.READINGS
        pulse_seconds = OLD_PULSE_SECONDS if config.old_firmware else PULSE_SECONDS
        self._add_relays(RELAY_COUNT, pulse_seconds, self._send_relay)
        self._extras = Actions(self, carrier)
        self.actions |= self._extras.offered()
        self.actions["write_template"] = self.plan_template
        self._probe = Probe(carrier, None if self._look_only else self.set_clock)
        # What we have ever put on the card. All else is the template's, and is left alone.
        self._written: set[Part] = set()

    def _size(self, slot: SlotId) -> Size:
        """Return a slot's size: as in the template that we wrote, or as the user has told us."""
        box = self.box(slot) or super().box(slot)
        width, height = box[2:] if box else self._sizes.get(slot, Size())
        return Size(width or self.width, height or min(self.line_height, self.height))

    def set_extra_slots(self, sizes: Mapping[SlotId, Size]) -> None:
        self._sizes = sizes
        line_styles = {**AREA_STYLES, "pixels": (True,)} if self.draws_pictures else AREA_STYLES
        self.slots = {
            slot: Slot(
                protocol.FIELD_BYTES if slot.is_field else protocol.AREA_BYTES,
                self._size(slot).width,
                line_styles
                if slot in self.lines
                else FIELD_STYLES
                if slot.is_field
                else AREA_STYLES,
            )
            for slot in (*self.lines, *sizes, *(self._template or ()))
        }

    def snapshot(self) -> dict[str, Any]:
        memory = {"written": sorted(map(str, self._written)), "drawn": dict(self._extras.drawn)}
        return memory | (
            {"template": template.dump_items(self._template)} if self._template else {}
        )

    def restore(self, memory: Mapping[str, Any]) -> None:
        names = map(str, memory.get("written", ()))
        written: set[Part] = {Layer(it) if it in Layer else SlotId.parse(it) for it in names}
        drawn = dict(memory.get("drawn", {}))
        self._extras.drawn = {str(point): int(size) & 0xFF for point, size in drawn.items()}
        self._written = written
        if "template" in memory:
            self._template = template.read_items(memory["template"])
            self.set_extra_slots(self._sizes)

    def plan_template(
        self, replace: bool = True, items: template.Template | None = None
    ) -> Operation:
        """Plan to replace the card's template, by default with a text area for each line."""
        if not replace:
            raise InvalidInput("replace_needed")
        width, height = self.width - self.width % template.GRID, self.height // len(self.lines)
        stacked = {slot: Box(0, row * height, width, height) for row, slot in enumerate(self.lines)}
        template.check(layout := stacked if items is None else items, self.width, self.height)
        frames = template.frames(layout, self.colors)

        async def run(_: Neighbours) -> None:
            await self._carrier.send(Kind.FLASH, *frames[0])
            # The old template is gone, and with it all that was on the card.
            self._template, self._written = layout, set()
            self.stored.clear()
            try:
                for frame in frames[1:]:
                    await self._carrier.send(Kind.FLASH, *frame)
            except SignboardError as error:
                raise NoReply("template_incomplete") from error
            finally:
                self.on_change(Topic.SLOTS)
                self.on_change(Topic.DOUBT)

        return Operation(run, FlashWrite("*", writes=len(frames)), admin=True)

    def box(self, slot: SlotId) -> Box | None:
        return self._template.get(slot) if self._template else super().box(slot)

    def _on_frame(self, packet: Packet) -> None:
        if not isinstance(self._carrier, PacketCarrier):
            return
        if packet.has_crc:
            self._carrier.slow_down()
        if packet.type not in (protocol.LOGIN, protocol.HEARTBEAT, protocol.STATUS):
            return
        said = protocol.parse_status(packet.content)
        if said and (report := status.report(said)) != self.report:
            self.report = report
            self.on_change(Topic.STATUS)
        # A card that we dial greets us with the same frame, and the SDKs do not answer that.
        is_login = packet.type == protocol.LOGIN and len(packet.content) >= status.CODE_BYTES
        if is_login and isinstance(self.channel.bus.endpoint, DialIn) and self.relays:
            answer = protocol.login_answer(self.now(), HEARTBEAT_SECONDS)
            with suppress(NotSent):
                self.channel.bus.write(framing.packet(Command.LOGIN_ANSWER, answer))
            self.relays.forget()  # it may have dialled because it had lost power
            self.on_change(Topic.DOUBT)

    async def _ask(self) -> None:
        await self._probe.ask(online=bool(self.online))

    async def _send_clock(self, now: datetime) -> None:
        await self._carrier.clock(Kind.POLL, now, read=False)

    async def _send_relay(
        self, kind: Kind, relay: int, closed: bool, steps: int, last_check: LastCheck
    ) -> None:
        count = OLD_RELAY_COUNT if self.config.old_firmware else RELAY_COUNT
        codes: list[int] = [Relay.KEEP] * max(count, relay)
        codes[relay - 1] = Relay.PULSE + steps if steps else Relay.CLOSE if closed else Relay.OPEN
        await self._carrier.send(kind, Command.RELAYS, protocol.with_inverses(*codes), last_check)

    def raw_command(self, command: int, data: bytes) -> Operation:
        request, flash = self._carrier.raw(command, data)
        return self._raw(request, flash=flash)

    def hold(self, key: str, value: Any) -> None:
        super().hold(key, value)
        if key == BRIGHTNESS.key:
            self.settings[BRIGHTNESS_MODE.key] = "manual"
        elif key == BRIGHTNESS_MODE.key:  # its frame has a level, which is full if none was set
            self.settings.setdefault(BRIGHTNESS.key, 100)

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
        """Update the areas that changed. Only a redraw of the whole screen wipes a QR code."""
        if areas := _texts_in(changes, fields=False):
            self.shown.pop(Layer.QR, None)  # the text may be drawn over it
            await self._send_texts(areas, redraw=Layer.QR in changes and Layer.QR in self._written)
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
                await self._carrier.send(
                    Kind.STATE, *self._content({self.lines[0]: first_line}, redraw=True)
                )

        await self._show({Layer.QR: None}, send)

    async def _send_texts(self, texts: Texts, *, redraw: bool = False) -> None:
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
            await self._send(batch, *self._content(batch, redraw=redraw))
        except PaintFailed as failure:
            if len(batch) == 1 or not isinstance(failure.error, Refused):
                raise
            for slot in batch:  # one area that the template lacks must not hold up the others
                self.shown.pop(slot, None)
            await self._send_texts({first: texts[first]}, redraw=redraw)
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
                if command is Command.PICTURE:
                    await self._carrier.send_picture(contents)
                else:
                    await self._carrier.send(Kind.STATE, command, contents[0])
            except Refused:
                self._written -= new  # so there is nothing to clear away later
                raise

        await self._show(paints, send)

    def _or_stored(self, slot: SlotId, text: Text | None) -> Text:
        """No command brings back the text in flash, so we send what we stored there."""
        return text or self.stored.get(slot) or BLANK

    def _content(
        self, texts: Texts, *, store: bool = False, redraw: bool = False
    ) -> tuple[Command, bytes]:
        filled = {slot: self._or_stored(slot, text) for slot, text in texts.items()}
        if not next(iter(filled)).is_field:
            areas = [self._area(slot, text) for slot, text in filled.items()]
            return Command.TEXT_AREAS, protocol.text_areas(
                areas, self.colors, store=store, redraw=redraw
            )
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
        width = self._size(slot).width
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
            height=self._size(slot).height,
        )

    def _picture(self, picture: Picture | None) -> list[bytes]:
        if picture is None:
            return [protocol.END_PICTURE]
        seconds = self.timer(picture.until, STAY_SECONDS[-1])
        stay = math.ceil(seconds / protocol.STAY_STEP) or protocol.FOREVER
        return protocol.picture_packets(picture, self.colors, stay)
