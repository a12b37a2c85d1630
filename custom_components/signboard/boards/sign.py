"""A board that shows text. It keeps track of what it was sent, and sends what differs."""

import math
import time
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Collection, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import Any

from ..content.charset import Charset
from ..content.values import (
    COLORS,
    LINE_HEIGHT,
    QR_OPTIONS,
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
    is_mix,
)
from ..errors import InvalidInput, Labels, NotSent, Refused, SignboardError, check_choice
from ..link.bus import Bus
from ..link.framing import Parser
from ..link.link import Link
from .actions import Neighbours, Operation
from .board import Board, Host
from .controls import Control
from .settings import SignSettings

# A board's own timer runs this much past a message's end, so that we normally end it first.
TIMER_MARGIN = 2
# A timer that is too short for its message is set again this long before it runs out.
RENEW_MARGIN = 20
BLANK = Text(" ")


class Layer(StrEnum):
    """A part of a sign that is neither a slot nor a control."""

    QR = auto()
    PICTURE = auto()
    POWER = auto()


@dataclass(frozen=True, slots=True)
class Setting:
    """The value of a held control or of the power, in the board's own codes."""

    codes: tuple[int, ...]


type Part = SlotId | Layer | Control
type Paint = Text | QrCode | Picture | Setting | None  # None is what the board shows by itself
type Paints = Mapping[Part, Paint]


def slots_in(paints: Paints) -> dict[SlotId, Paint]:
    """Return only what is for lines and fields."""
    return {part: paint for part, paint in paints.items() if isinstance(part, SlotId)}


class PaintFailed(Exception):
    """Some changes did not reach the screen."""

    def __init__(self, parts: Collection[Part], error: SignboardError) -> None:
        self.parts = frozenset(parts)
        self.error = error


class Sign(Board, ABC):
    """A board with lines."""

    config: SignSettings
    font: Charset
    slots: Mapping[SlotId, Slot]
    qr_options: Options | None = None  # None without QR codes
    draws_pictures = False
    draws_missing_letters = False  # sends a picture for text that its font lacks
    draws_everything = False  # has no font of its own, so all that it shows is a picture
    steps_per_second = 25.0  # the pictures that it can take
    pixels_per_second = 25.0  # at which drawn text scrolls
    colors = Palette.SEVEN
    line_height = LINE_HEIGHT
    alignment: str | None = None  # on a sign that aligns all text in one way by itself

    def __init__(
        self, link: Bus | Link, config: SignSettings, host: Host, parser: Parser[Any] | None
    ) -> None:
        super().__init__(link, config, host, parser)
        self.lines = tuple(map(SlotId, range(1, config.lines + 1)))
        self.width = config.width
        self.height = config.lines * self.line_height
        self.stored: dict[SlotId, Text] = {}  # what we know to be in flash
        self.shown: dict[Part, Paint] = {}  # what is missing here is unknown, and so is sent
        self.renew_at = math.inf  # Unix time
        # When the board's own timers end, for a board on which a later frame may not cancel them.
        self.running_timers: dict[tuple[int, SlotId], Text] = {}

    @property
    def charset(self) -> Charset:
        """The font's characters, spelled for the language that is set now."""
        return self.font.speaking(self.language())

    def charset_for(self, text: Text) -> Charset:
        """Return the characters for a text's style, if its font has other widths."""
        return self.charset

    def slot(self, slot: SlotId) -> Slot:
        """Return a line or field, or refuse one that the board lacks."""
        if slot in self.slots:
            return self.slots[slot]
        if slot.is_field:
            raise InvalidInput("no_such_field", field=slot.number)
        known = (str(other.number) for other in self.slots if not other.is_field)
        raise InvalidInput("no_such_line", line=slot.number, lines=", ".join(known))

    def set_extra_slots(self, sizes: Mapping[SlotId, Size]) -> None:
        """Take the text areas and data fields that the user has added, if the sign has any."""

    def colors_of(self, offered: Collection[object]) -> list[str]:
        """Return those of the colours for which the screen has LEDs."""
        return [it for it in COLORS[: 2 ** min(self.colors, Palette.SEVEN) - 1] if it in offered]

    def own_color(self, color: str | None) -> str | None:
        """Return a mix as the nearest of the seven colors, unless the sign has full color."""
        is_reduced = is_mix(color) and self.colors is not Palette.FULL
        return COLORS[color_code(color) - 1] if is_reduced else color

    def fit_qr(self, qr: QrCode, *, with_text: bool) -> QrCode:
        """Fill in the board's choices, or refuse a code that it cannot show whole."""
        if self.qr_options is None:
            raise InvalidInput("unsupported", feature=Labels("qr_code"))
        for name in QR_OPTIONS:
            if (value := getattr(qr, name)) is not None:
                is_free_text = name == "caption" and name in self.qr_options
                check_choice(
                    name, value, [value] if is_free_text else self.qr_options.get(name, ())
                )
        return self._fit_qr(qr, with_text=with_text)

    def _fit_qr(self, qr: QrCode, /, *, with_text: bool) -> QrCode:
        """Do the family's part of `fit_qr`, if it has `qr_options`."""
        raise InvalidInput("unsupported", feature=Labels("qr_code"))

    def qr_layout(self, qr: QrCode, /) -> QrLayout:
        """Tell where a fitted code goes."""
        raise InvalidInput("unsupported", feature=Labels("qr_code"))

    def plan_store(self, slot: SlotId, text: Text) -> Operation:
        """Plan to write a line's stored text to flash."""
        self.slot(slot).check_style(text)
        operation = self._plan_store(slot, text)

        async def run(neighbours: Neighbours) -> None:
            known = self.stored.pop(slot, None)  # unknown until the write has gone through
            try:
                await operation.run(neighbours)
            except NotSent:
                if known:
                    self.stored[slot] = known
                raise
            self.stored[slot] = text
            self.shown.pop(slot, None)  # the board may have put it on the screen

        return replace(operation, run=run)

    def _plan_store(self, slot: SlotId, text: Text) -> Operation:
        """Do the family's part of `plan_store`."""
        raise InvalidInput("unsupported", feature=Labels("store_text"))

    def wanted(self, view: View) -> Paints:
        """Return what each part of the board should hold: here, a line's text or its QR code."""
        if not view.on:
            return dict.fromkeys(self.slots, BLANK)
        covered = self.qr_layout(view.qr).lines if view.qr else ()
        return {slot: view.qr if slot in covered else text for slot, text in view.texts.items()}

    @abstractmethod
    async def paint(self, changes: Paints, wanted: Paints) -> None:
        """Send the first of the changes, and any others that fit in its frame, through `_show`."""

    async def _show[P: Part](
        self, paints: Mapping[P, Paint], send: Callable[[], Awaitable[object]]
    ) -> None:
        for part in paints:
            self.shown.pop(part, None)
        try:
            await send()
        except SignboardError as error:
            if isinstance(error, Refused):
                self.shown.update(paints.items())  # asking again would get the same answer
            raise PaintFailed(paints, error) from error
        self.shown.update(paints.items())

    def forget_timed_out(self) -> None:
        """Send a line once more if an old timer of the board may just have wiped it."""
        for end, slot in [it for it in self.running_timers if it[0] <= time.time()]:
            del self.running_timers[end, slot]
            if self.shown.get(slot):
                del self.shown[slot]

    def box(self, slot: SlotId) -> Box | None:
        """Return where a slot is on the screen, or None if that is not known."""
        height = max(self.height // len(self.lines), 1)
        return (
            Box(0, (slot.number - 1) * height, self.width, height) if slot in self.lines else None
        )

    def timer(self, until: float | None, longest: int = 255) -> int:
        """Return the seconds for the board's own timer, so that no message outlives a crash."""
        if until is None:
            return 0
        now = time.time()
        seconds = max(math.ceil(until - now), 0) + TIMER_MARGIN
        if seconds > longest:
            self.renew_at = min(self.renew_at, now + longest - RENEW_MARGIN)
        return min(seconds, longest)
