"""A picture or an icon that is fetched in the background, and kept up to date."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Mapping
from functools import partial

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_call_later

from ..boards.sign import Sign
from ..content.values import Picture
from ..errors import SignboardError
from ..render.pictures import FITS, dither
from .decoding import async_decode
from .images import async_image_stamp

_LOGGER = logging.getLogger(__name__)

IMAGE_TIMEOUT = 30
FIRST_RETRY, LONGEST_RETRY = 5, 60  # seconds
FAILURES = (SignboardError, HomeAssistantError, TimeoutError)


async def async_page_picture(hass: HomeAssistant, sign: Sign, source: Mapping[str, str]) -> Picture:
    """Fetch a page's image, and fit it to the sign."""
    async with asyncio.timeout(IMAGE_TIMEOUT):
        return await async_decode(hass, source, Context(), partial(dither, sign, fit=FITS[0]))


class Fetched[T]:
    """`value` is None until it has been fetched, and after a failure, which is tried again."""

    def __init__(
        self,
        hass: HomeAssistant,
        name: str,
        fetch: Callable[[], Awaitable[T | None]],
        changed: Callable[[], None],
        source: Mapping[str, str] | None = None,
    ) -> None:
        """With a `source`, a file is read again only if it has changed."""
        self.value: T | None = None
        self.task: asyncio.Task[None] | None = None
        self._hass, self._name, self._fetch, self._changed = hass, name, fetch, changed
        self._source = source
        self._stamp: object = None
        self._is_due = False
        self._failures = 0
        self._cancel_retry: Callable[[], None] = lambda: None
        self.refresh()

    @callback
    def refresh(self, *_: object) -> None:
        """Look again, now or when the look that is under way has ended."""
        self._is_due = True
        if self.task is None or self.task.done():
            self.task = self._hass.async_create_background_task(
                self._async_run(), "signboard picture", eager_start=False
            )

    def stop(self) -> None:
        """Stop looking."""
        self._cancel_retry()
        if self.task:
            self.task.cancel()

    async def _async_run(self) -> None:
        while self._is_due:
            self._is_due = False
            self._cancel_retry()
            if (value := await self._async_look()) != self.value:
                self.value = value
                self._changed()

    async def _async_look(self) -> T | None:
        try:
            async with asyncio.timeout(IMAGE_TIMEOUT):
                stamp = (
                    await async_image_stamp(self._hass, self._source) if self._source else object()
                )
                value = self.value if stamp == self._stamp else await self._fetch()
        except FAILURES as error:
            if self._hass.is_running and not self._failures:
                _LOGGER.warning("%s has no picture: %s", self._name, error)
            delay = min(FIRST_RETRY * 2 ** min(self._failures, 10), LONGEST_RETRY)
            self._stamp, self._failures = None, self._failures + 1
            self._cancel_retry = async_call_later(self._hass, delay, self.refresh)
            return None
        self._stamp, self._failures = stamp, 0
        return value
