"""Turning a view whose text is to be drawn here into one with a picture."""

import asyncio
from dataclasses import replace

from ..boards.sign import Sign
from ..content.values import View
from ..render.pictures import draw_lines


class DrawnText:
    """Draws off the event loop, and keeps the last picture."""

    def __init__(self, sign: Sign) -> None:
        self._sign = sign
        self._last: tuple[View, View] | None = None

    async def __call__(self, view: View) -> View:
        """Return the view as it can be sent."""
        if not view.drawn:
            return view
        if self._last is None or self._last[0] != view:
            picture = await asyncio.to_thread(draw_lines, self._sign, view)
            self._last = (view, replace(view, picture=picture, qr=None))
        return self._last[1]
