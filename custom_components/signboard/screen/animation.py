"""Turning a view with drawn text or a moving picture into the one frame that is due now."""

import asyncio
import math
import time
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..boards.sign import Sign
from ..content.values import Box, Picture, Text, View

if TYPE_CHECKING:
    from ..render.reel import Reel

START_PAUSE = 1.0  # seconds to read the first word
_JUST_AFTER = 1.05  # steps: a timer may fire a little early


def _draw_lines(sign: Sign, view: View) -> Reel:
    from ..render.leds import draw_lines  # heavy, so not before it is needed
    from ..render.reel import Reel

    return Reel(draw_lines(sign, view))


@dataclass(frozen=True)
class _Scroll:
    """A line that leaves its box at the left, and comes in again at the right."""

    text: Text
    box: Box
    width: int  # of the text
    start: int  # how far the sign's clock had counted, in pixels, when it began to move

    def left(self, pixels: int) -> int:
        """Return the column of the text that is at the box's left edge."""
        moved = max(pixels - self.start, 0)
        return (moved + self.box.width) % (self.width + self.box.width) - self.box.width

    def goes_on_as(self, text: Text, width: int) -> bool:
        """Tell whether other text is this line brought up to date, as a countdown is."""
        old, new = ([*filter(str.isalpha, it.text)] for it in (self.text, text))
        is_new_message = text.until != self.text.until and old != new
        is_as_wide = abs(width - self.width) <= max(2 * self.box.height, self.width // 8)
        return is_as_wide and not is_new_message

    def with_text(self, text: Text, width: int, pixels: int) -> _Scroll:
        """Return other text at the same place."""
        if pixels <= self.start:
            return _Scroll(text, self.box, width, self.start)
        moved = min(self.left(pixels), width) % (width + self.box.width)
        return _Scroll(text, self.box, width, pixels - moved)


class Animation:
    """The frame follows from the clock, so a link that is too slow skips some."""

    def __init__(self, sign: Sign) -> None:
        self.due = math.inf  # Unix time of the next frame
        self._sign = sign
        self._now = 0.0  # stands still while the screen is off
        self._drawn: tuple[View, Reel] | None = None
        self._scrolls: dict[Box, _Scroll] = {}

    @staticmethod
    def is_needed(view: View) -> bool:
        """Tell whether a view cannot be sent as it is."""
        return view.drawn is not None or bool(view.picture and view.picture.frames)

    async def frame(self, view: View) -> View:
        """Return the view as it can be sent. Text is drawn once, off the event loop."""
        self.due = math.inf
        if view.drawn is None:
            self._drawn, self._scrolls = None, {}
        elif self._drawn is None or (self._drawn[0] is not view and self._drawn[0] != view):
            reel = await asyncio.to_thread(_draw_lines, self._sign, view)
            self._scrolls = {
                box: self._scroll(text, box, width) for box, (text, width) in reel.lines.items()
            }
            self._drawn = (view, reel)
        if not self.is_needed(view):
            return view
        if view.on:
            self._now = time.time()
        picture, due = view.picture.at(self._now) if view.picture else self._moved()
        if view.on:
            self.due = max(due, self._next_step(self._sign.steps_per_second))
        return replace(view, picture=picture, qr=view.qr if view.drawn is None else None)

    @property
    def _scroll_rate(self) -> float:
        """The steps a second. None is shorter than a pixel."""
        return min(self._sign.steps_per_second, self._sign.pixels_per_second)

    def _next_step(self, rate: float) -> float:
        return (math.floor(self._now * rate) + _JUST_AFTER) / rate

    def _pixels(self, now: float) -> int:
        """Return a time as the pixels that text scrolls in it, in whole steps."""
        rate = self._scroll_rate
        return math.floor(math.floor(now * rate) * (self._sign.pixels_per_second / rate))

    def _scroll(self, text: Text, box: Box, width: int) -> _Scroll:
        now, last = time.time(), self._scrolls.get(box)
        if last and last.goes_on_as(text, width):
            return last.with_text(text, width, self._pixels(now))
        return _Scroll(text, box, width, self._pixels(now + START_PAUSE))

    def _moved(self) -> tuple[Picture, float]:
        """Return the drawn lines as they are now, and when they next change."""
        assert self._drawn is not None
        (view, reel), sign, moved = self._drawn, self._sign, self._pixels(self._now)
        lefts = {box: it.left(moved) for box, it in self._scrolls.items()}
        pixels, due = reel.cut(lefts, self._now)
        if lefts:
            due = min(due, self._next_step(self._scroll_rate))
        until = min((it.until for it in (view.drawn or {}).values() if it.until), default=None)
        return Picture(sign.width, sign.height, pixels, until), due
