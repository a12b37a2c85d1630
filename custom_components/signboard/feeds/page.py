"""One page: what it would show now, kept up to date from its sources."""

import asyncio
import logging
from collections.abc import Callable, Mapping

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, STATE_ON
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_state_change_event

from ..boards.sign import Sign
from ..content.reading import as_text
from ..content.values import Picture, Text
from ..errors import SignboardError
from ..render.pictures import FITS, dither
from ..screen.model import Message
from .images import async_read_image, entity_in, image_source
from .sources import ClockSource, EntitySource, Source, TemplateSource

_LOGGER = logging.getLogger(__name__)

DEFAULT_DURATION = 10
IMAGE_TIMEOUT = 30


async def async_page_picture(hass: HomeAssistant, sign: Sign, source: Mapping[str, str]) -> Picture:
    """Fetch a page's image, and fit it to the sign."""
    async with asyncio.timeout(IMAGE_TIMEOUT):
        data = await async_read_image(hass, source, Context())
    return await hass.async_add_executor_job(dither, sign, data, FITS[0])


class Page:
    """Tells its playlist whenever a source has changed."""

    def __init__(
        self, hass: HomeAssistant, sign: Sign, subentry: ConfigSubentry, changed: Callable[[], None]
    ) -> None:
        self.id, self.name = subentry.subentry_id, subentry.title
        self.data = data = subentry.data
        self.duration: float = data.get("duration", DEFAULT_DURATION)
        self._hass, self._sign, self._changed = hass, sign, changed
        kinds: dict[str, Callable[..., Source]] = {
            "text": TemplateSource,
            CONF_ENTITY_ID: EntitySource,
            "clock": ClockSource,
        }
        self._sources: list[Source] = [
            kind(hass, data[key], lambda *_: changed())
            for key, kind in kinds.items()
            if data.get(key)
        ]
        self._image = (
            image_source(data["image"]) if data.get("image") and sign.draws_pictures else {}
        )
        self._picture: Picture | None = None
        self._loading: asyncio.Task[None] | None = None
        self._has_complained = False
        followed = [it for it in (data.get("show_while"), entity_in(self._image)) if it]
        self._unfollow = async_track_state_change_event(hass, followed, self._on_state)
        self.read()
        self.load_image()

    def read(self) -> None:
        """Work out the values again."""
        for source in self._sources:
            source.read()

    def stop(self) -> None:
        """Stop following."""
        self._unfollow()
        for source in self._sources:
            source.stop()
        if self._loading:
            self._loading.cancel()

    @callback
    def _on_state(self, _event: object) -> None:
        self.load_image()
        self._changed()

    def load_image(self) -> None:
        """Fetch the image in the background, unless it is a file that has been read."""
        is_due = self._picture is None or entity_in(self._image)
        if self._image and is_due and (self._loading is None or self._loading.done()):
            self._loading = self._hass.async_create_background_task(
                self._async_load(), "signboard page", eager_start=False
            )

    async def _async_load(self) -> None:
        try:
            picture = await async_page_picture(self._hass, self._sign, self._image)
        except (SignboardError, HomeAssistantError, TimeoutError) as error:
            picture = None
            if self._hass.is_running and not self._has_complained:
                self._has_complained = True
                _LOGGER.warning(
                    "Page %s of %s has no image: %s", self.name, self._sign.name(), error
                )
        if picture != self._picture:
            self._picture = picture
            self._changed()

    def content(self) -> Message | None:
        """Return the page as a layer of the screen, or None while it is to be skipped."""
        switch, sign = self.data.get("show_while"), self._sign
        if switch and not self._hass.states.is_state(switch, STATE_ON):
            return None
        values = [[as_text(line, "") for line in it.lines] for it in self._sources]
        if not all(map(any, values)) or not (values or self._picture):
            return None
        text = self.data.get("text", "")
        lines = [""] * text[: len(text) - len(text.lstrip())].count("\n")  # templates strip these
        lines += [line for value in values for line in value]
        last = len(sign.lines) - 1
        lines[last:] = [" ".join(filter(None, lines[last:]))]  # the last line takes the rest
        color = self.data.get("color")
        if color not in sign.slots[sign.lines[0]].styles["color"]:
            color = None
        texts = {
            slot: Text(line, color, align=self.data.get("align"))
            for slot, line in zip(sign.lines, lines, strict=False)
            if line
        }
        return Message(texts, picture=self._picture)
