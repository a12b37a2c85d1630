"""The preview of what a board should be showing."""

from collections.abc import Callable
from functools import partial

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util

from .boards.wall import Wall
from .const import DOMAIN
from .coordinator import Coordinator, SignboardEntry
from .entity import SignboardEntity
from .runtime.listeners import ANY_TOPIC

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    async_add_entities([Preview(coordinator)])


class Preview(SignboardEntity, ImageEntity):
    """Drawn only when it is asked for. Its state changes at most once a second."""

    _attr_content_type = "image/png"
    needs_board = False

    def __init__(self, coordinator: Coordinator) -> None:
        SignboardEntity.__init__(self, coordinator, "preview")
        ImageEntity.__init__(self, coordinator.hass)
        self._attr_image_last_updated = dt_util.utcnow()
        self._announced = self._subject()
        self._cancel_pause: Callable[[], None] | None = None

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.listeners.add((ANY_TOPIC,), self._changed))
        self.async_on_remove(self._end_pause)

    def _subject(self) -> object:
        offline = self.board.online is False
        if display := self.coordinator.display:
            return offline, display.composition.view, dict(display.sign.stored), display.sign.slots
        return offline, dict(self.board.panels) if isinstance(self.board, Wall) else None

    @callback
    def _changed(self) -> None:
        if self._cancel_pause is None and (subject := self._subject()) != self._announced:
            self._announced = subject
            self._attr_image_last_updated = dt_util.utcnow()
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
        self._changed()

    async def async_image(self) -> bytes:
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "common", [DOMAIN]
        )
        caption = texts[f"component.{DOMAIN}.common.preview_caption"]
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
