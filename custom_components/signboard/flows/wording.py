"""Texts that a dialog picks for itself, because they differ by family or link."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN


async def async_common_texts(hass: HomeAssistant) -> dict[str, str]:
    """Return the translations' `common` part by key, in Home Assistant's language."""
    texts = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
    return {key.rpartition(".")[2]: text for key, text in texts.items()}
