"""Keeping a picture on a matrix, which drops it soon after the last packet."""

import asyncio

from ...link.web import WebLink
from . import protocol

RESEND = 1.0  # seconds
# So many sendings fit into the device's time-out, so that it outlasts a lost one.
SENDINGS_IN_TIMEOUT = 2.5


class Stream:
    """Sends each picture at once, and a still one again and again."""

    def __init__(self, link: WebLink) -> None:
        self.timeout = protocol.USUAL_TIMEOUT  # the device's, in seconds
        self._link = link
        self._loop = asyncio.get_running_loop()
        self._pixels = b""
        self._sent_at = float("-inf")
        self._timer: asyncio.TimerHandle | None = None

    @property
    def is_running(self) -> bool:
        """Whether the matrix is being kept in realtime mode."""
        return self._timer is not None

    @property
    def _interval(self) -> float:
        return min(RESEND, self.timeout / SENDINGS_IN_TIMEOUT)

    def show(self, pixels: bytes) -> None:
        """Send a picture, and keep it there."""
        self._link.send_pixels(pixels)
        self._pixels, self._sent_at = pixels, self._loop.time()
        if self._timer is None:  # one that is set is not moved, 25 times a second
            self._timer = self._loop.call_later(self._interval, self._keep, self._sent_at)

    def _keep(self, sent_at: float) -> None:
        if sent_at == self._sent_at:
            self.show(self._pixels)
        self._timer = self._loop.call_at(self._sent_at + self._interval, self._keep, self._sent_at)

    def stop(self) -> None:
        """Send no more. The picture stays until the device's time-out."""
        if self._timer:
            self._timer.cancel()
        self._timer = None

    async def end(self) -> None:
        """Give the matrix back at once, if it may still be showing our picture."""
        self.stop()
        if self._loop.time() < self._sent_at + self.timeout:
            await self._link.post(protocol.STATE, protocol.END_STREAM)
            self._sent_at = float("-inf")
