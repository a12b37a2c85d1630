"""Turning a view with drawn text or a moving picture into the one frame that is due now."""

import asyncio
import math
import time
from dataclasses import replace
from typing import TYPE_CHECKING

from ..boards.sign import Sign
from ..content.values import Box, Picture, View

if TYPE_CHECKING:
    from ..render.leds import Leds

STEPS_PER_SECOND = 25  # of one pixel
START_PAUSE = 1.0  # seconds to read the first word


def _draw_lines(sign: Sign, view: View) -> Leds:
    from ..render.leds import draw_lines  # heavy, so not before it is needed

    return draw_lines(sign, view)


class Animation:
    """The frame follows from the clock, so a link that is too slow skips some."""

    def __init__(self, sign: Sign) -> None:
        self.due = math.inf  # Unix time of the next frame
        self._sign = sign
        self._now = 0.0  # stands still while the screen is off
        self._drawn: tuple[View, Leds] | None = None
        self._started: dict[tuple[Box, bytes], float] = {}  # each scrolling line

    @staticmethod
    def is_needed(view: View) -> bool:
        """Tell whether a view cannot be sent as it is."""
        return bool(view.drawn or (view.picture and view.picture.frames))

    async def frame(self, view: View) -> View:
        """Return the view as it can be sent. Text is drawn once, off the event loop."""
        self.due = math.inf
        if not view.drawn:
            self._drawn, self._started = None, {}
        elif self._drawn is None or self._drawn[0] != view:
            leds = await asyncio.to_thread(_draw_lines, self._sign, view)
            lines = ((box, strip.tobytes()) for box, strip in leds.strips)
            self._started = {it: self._started.get(it, time.time() + START_PAUSE) for it in lines}
            self._drawn = (view, leds)
        if not self.is_needed(view):
            return view
        if view.on:
            self._now = time.time()
        picture, due = view.picture.at(self._now) if view.picture else self._scrolled()
        self.due = due if view.on else math.inf
        return replace(view, picture=picture, qr=None if view.drawn else view.qr)

    def _scrolled(self) -> tuple[Picture, float]:
        assert self._drawn is not None
        (view, leds), sign = self._drawn, self._sign
        canvas, step = leds.still.copy(), math.floor(self._now * STEPS_PER_SECOND)
        for (box, strip), start in zip(leds.strips, self._started.values(), strict=True):
            moved = max(step - math.floor(start * STEPS_PER_SECOND), 0)
            left = (moved + box.width) % (strip.width + box.width) - box.width
            canvas.paste(strip.crop((left, 0, left + box.width, box.height)), box[:2])
        if view.qr and leds.strips:  # the text passes under the code
            x, y, side = sign.qr_layout(view.qr).box
            canvas.paste(leds.still.crop((x, y, x + side + 2, y + side + 2)), (x, y))
        until = min((it.until for it in (view.drawn or {}).values() if it.until), default=None)
        due = (step + 1.05) / STEPS_PER_SECOND if leds.strips else math.inf
        return Picture(sign.width, sign.height, canvas.tobytes(), until), due
