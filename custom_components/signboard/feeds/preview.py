"""What a page or a live line would look like, before it is saved."""

from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant

from ..const import SUBENTRY_PAGE
from ..content.values import View
from ..screen.display import Display
from .board import async_load_words
from .live import live_layer
from .page import Page


async def async_preview(
    hass: HomeAssistant, display: Display, kind: str, data: Mapping[str, Any]
) -> View | None:
    """Return the sign with a sub-entry of that type on it, or None if that would show nothing.

    It reads any entity and file that the data name, so it is for administrators only.
    """
    await async_load_words(hass, [data])
    page = Page(hass, display.sign, "", data.get("name", ""), data, lambda _: None)
    try:
        await page.feed.async_fetched()
        layer = page.layer
        if kind != SUBENTRY_PAGE and page.feed.sources:
            layer = live_layer(page.feed, display.sign)[0]
    finally:
        page.feed.stop()
    return display.preview_layer(layer) if layer else None
