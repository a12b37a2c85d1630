"""The preview of what a board should be showing."""

import math
import time
from collections.abc import Callable
from functools import partial

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

from .boards.board import Topic
from .boards.wall import Wall
from .const import DOMAIN
from .coordinator import Coordinator, SignboardEntry
from .entity import SignboardEntity
from .runtime.listeners import ANY_TOPIC

PARALLEL_UPDATES = 0  # the bus takes turns
# The token in the picture's address is renewed with a change of the screen, or else once a day.
TOKEN_SECONDS = 300
IDLE_TOKEN_SECONDS = 86400


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities([Preview(coordinator)])


class Preview(SignboardEntity, ImageEntity):
    """Drawn only when it is asked for.

    Each change of its state is a row in the recorder. So the state changes at most once a second,
    and never for what ticks by itself: clocks, countdowns and pages.
    """

    _attr_content_type = "image/png"
    needs_board = False

    def __init__(self, coordinator: Coordinator) -> None:
        SignboardEntity.__init__(self, coordinator, "preview")
        self._token_made = -math.inf  # Unix time
        ImageEntity.__init__(self, coordinator.hass)
        self._attr_image_last_updated = dt_util.utcnow()
        self._seen = self._subject()
        self._cancel_pause: Callable[[], None] | None = None
        self._changed_in_pause = False

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.listeners.add((ANY_TOPIC,), self._changed))
        self.async_on_remove(self.coordinator.listeners.add((Topic.TICK,), self._ticked))
        self.async_on_remove(self._end_pause)

    @callback
    def async_update_token(self) -> None:
        """Home Assistant asks for this every five minutes, and each new token would be a row."""
        self._renew_token_after(IDLE_TOKEN_SECONDS)

    def _renew_token_after(self, seconds: float) -> None:
        if time.time() - self._token_made >= seconds:
            self._token_made = time.time()
            super().async_update_token()

    def _subject(self) -> object:
        offline = self.board.online is False
        if display := self.coordinator.display:
            return offline, display.composition.view, dict(display.sign.stored), display.sign.slots
        return offline, dict(self.board.panels) if isinstance(self.board, Wall) else None

    @callback
    def _ticked(self) -> None:
        if not self._changed_in_pause:
            self._seen = self._subject()

    @callback
    def _changed(self) -> None:
        if self._cancel_pause:
            self._changed_in_pause = True
        elif (subject := self._subject()) != self._seen:
            self._seen = subject
            self._attr_image_last_updated = dt_util.utcnow()
            self._renew_token_after(TOKEN_SECONDS)
            self._cancel_pause = async_call_later(self.hass, 1, self._after_pause)
            self.async_write_ha_state()

    @callback
    def _end_pause(self) -> None:
        if self._cancel_pause:
            self._cancel_pause()
            self._cancel_pause = None

    @callback
    def _after_pause(self, _now: object) -> None:
        self._end_pause()
        if self._changed_in_pause:
            self._changed_in_pause = False
            self._changed()

    async def async_image(self) -> bytes:
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "common", [DOMAIN]
        )
        caption = texts[f"component.{DOMAIN}.common.preview_caption"]
        caption = caption if self.board.has_hardware else ""
        is_away = self.board.online is False
        offline = texts[f"component.{DOMAIN}.common.offline"] if is_away else None
        await async_import_module(self.hass, f"{__package__}.render.preview")
        from .render.preview import sign_preview, wall_preview  # imported above, off the event loop

        if display := self.coordinator.display:
            draw = partial(sign_preview, display.sign, display.composition.view, dt_util.now())
        else:
            assert isinstance(self.board, Wall)
            draw = partial(wall_preview, dict(self.board.panels), tuple(self.board.sources))
        return await self.hass.async_add_executor_job(draw, caption, offline)
