"""Drawn lines as plain bytes. Cutting a step of their scroll from those is quicker than Pillow."""

import math
from collections.abc import Mapping

from ..content.values import Box
from .leds import Leds


class Reel:
    """A screen, and all the places through which its lines and icons move."""

    def __init__(self, leds: Leds) -> None:
        self.lines = {box: (leds.texts[box], strip.width) for box, strip in leds.strips}
        self._still, self._icons = leds.still.tobytes(), leds.icons
        (self._width, self._height), self._depth = leds.still.size, len(leds.still.getbands())
        # Each strip has an empty box before and after it.
        self._strips = {
            box: strip.crop((-box.width, 0, strip.width + box.width, box.height)).tobytes()
            for box, strip in leds.strips
        }

    def _paste(self, canvas: bytearray, box: Box, source: bytes, column: int) -> None:
        """Fill a box from a source of the same height, starting at one of its columns."""
        depth, stride = self._depth, len(source) // box.height
        size, start = max(min(box.width, self._width - box.x), 0) * depth, column * depth
        for row in range(box.y, min(box.y + box.height, self._height)):
            at = (row * self._width + box.x) * depth
            canvas[at : at + size] = source[start : start + size]
            start += stride

    def cut(self, lefts: Mapping[Box, int], now: float) -> tuple[bytes, float]:
        """Return the pixels, and when an icon next changes.

        `lefts` has the column of each line's text that is at the left edge of its box.
        """
        canvas, due = bytearray(self._still), math.inf
        for box, left in lefts.items():
            self._paste(canvas, box, self._strips[box], box.width + left)
        for box, icon in self._icons:
            frame, ends = icon.at(now)
            self._paste(canvas, box, frame.pixels, 0)
            due = min(due, ends)
        return bytes(canvas), due
