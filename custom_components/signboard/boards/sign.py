"""A board that shows text. It keeps track of what it was sent, and sends what differs."""

import math
import time
from abc import abstractmethod
from collections.abc import Awaitable, Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from ..errors import InvalidInput, NotSent, Refused, SignboardError, check_choice
from ..link.channel import Channel
from .board import Board
from .config import BoardConfig
from .content import COLORS, LINE_HEIGHT, QR_OPTIONS, QrCode, QrLayout, Slot, Text, View, line_slot
from .controls import Operation

# A board's own timer runs this much past a message's end, so that we normally end it first.
TIMER_MARGIN = 2
# A timer that is too short for its message is set again this long before it runs out.
RENEW_MARGIN = 20
BLANK = Text(" ")


class PaintFailed(Exception):
    """Some changes did not reach the screen."""

    def __init__(self, keys: Collection[str], error: SignboardError) -> None:
        self.keys = frozenset(keys)
        self.error = error


class Sign(Board):
    """A board with lines."""

    slots: Mapping[str, Slot]
    qr_options: Mapping[str, Collection[object]] | None = None  # None without QR codes
    draws_pictures = False
    colors = 3  # LEDs in a pixel

    def __init__(self, channel: Channel[Any], config: BoardConfig) -> None:
        super().__init__(channel, config)
        self.lines = tuple(line_slot(number) for number in range(1, config.lines + 1))
        self.width = config.width
        self.height = config.lines * LINE_HEIGHT
        self.stored: dict[str, Text] = {}  # what we know to be in flash
        self.shown: dict[str, Any] = {}  # what is missing here is unknown, and so differs
        self.renew_at = math.inf  # Unix time
        self.actions["store_text"] = self._plan_store

    def slot(self, name: str) -> Slot:
        """Return a line or field, or refuse one that the board lacks."""
        if name in self.slots:
            return self.slots[name]
        kind, _, number = name.partition("_")
        if kind == "field":
            raise InvalidInput("no_such_field", field=number)
        known = (other.partition("_")[2] for other in self.slots if other.startswith(kind))
        raise InvalidInput("no_such_line", line=number, lines=", ".join(known))

    def set_extra_slots(self, widths: Mapping[str, int]) -> None:
        """Take the text areas and data fields that the user has added, if the sign has any."""

    def colors_of(self, offered: Collection[object]) -> list[str]:
        """Return those of the colours for which the screen has LEDs."""
        return [it for it in COLORS[: 2**self.colors - 1] if it in offered]

    def fit_qr(self, qr: QrCode, *, with_text: bool) -> QrCode:
        """Fill in the board's choices, or refuse a code that it cannot show whole."""
        if self.qr_options is None:
            raise InvalidInput("unsupported", feature="qr_code")
        for name in QR_OPTIONS:
            if (value := getattr(qr, name)) is not None:
                is_free_text = name == "caption" and name in self.qr_options
                check_choice(
                    name, value, [value] if is_free_text else self.qr_options.get(name, ())
                )
        return self._fit_qr(qr, with_text=with_text)

    @abstractmethod
    def _fit_qr(self, qr: QrCode, /, *, with_text: bool) -> QrCode:
        """Do the family's part of `fit_qr`."""

    @abstractmethod
    def qr_layout(self, qr: QrCode, /) -> QrLayout:
        """Tell where a fitted code goes."""

    def _plan_store(self, slot: str, text: Text) -> Operation:
        self.slot(slot).check_style(text)
        operation = self.plan_store(slot, text)

        async def run() -> None:
            known = self.stored.pop(slot, None)  # unknown until the write has gone through
            try:
                await operation.run()
            except NotSent:
                if known:
                    self.stored[slot] = known
                raise
            self.stored[slot] = text
            self.shown.pop(slot, None)  # the board may have put it on the screen

        return replace(operation, run=run)

    @abstractmethod
    def plan_store(self, slot: str, text: Text) -> Operation:
        """Plan to write a line's stored text to flash."""

    def wanted(self, view: View) -> dict[str, Any]:
        """Return what each part of the board should hold: here, a line's text or its QR code."""
        if not view.on:
            return dict.fromkeys(self.slots, BLANK)
        covered = self.qr_layout(view.qr).lines if view.qr else ()
        return {slot: view.qr if slot in covered else text for slot, text in view.texts.items()}

    @abstractmethod
    async def paint(self, changes: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
        """Send the first of the changes, and any others that travel with it, through `_show`."""

    async def _show(self, values: Mapping[str, Any], send: Callable[[], Awaitable[object]]) -> None:
        for key in values:
            self.shown.pop(key, None)
        try:
            await send()
        except SignboardError as error:
            if isinstance(error, Refused):
                self.shown.update(values)  # asking again would get the same answer
            raise PaintFailed(values, error) from error
        self.shown.update(values)

    def timer(self, until: float | None, longest: int = 255) -> int:
        """Return the seconds for the board's own timer, so that no message outlives a crash."""
        if until is None:
            return 0
        now = time.time()
        seconds = max(math.ceil(until - now), 0) + TIMER_MARGIN
        if seconds > longest:
            self.renew_at = min(self.renew_at, now + longest - RENEW_MARGIN)
        return min(seconds, longest)
