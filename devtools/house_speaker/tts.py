"""An engine whose audio is silence, followed by the words as text."""

from typing import Any

from homeassistant.components.tts import TextToSpeechEntity, TtsAudioType
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from . import SILENCE


async def async_setup_entry(
    hass: HomeAssistant, entry: ConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add it."""
    async_add_entities([Engine()])


class Engine(TextToSpeechEntity):
    """Needs no internet."""

    _attr_name = "Demo voice"
    _attr_unique_id = "engine"
    _attr_default_language = "en"
    _attr_supported_languages = ["en", "de", "es", "zh"]  # noqa: RUF012 - as the base class has it

    async def async_get_tts_audio(
        self, message: str, language: str, options: dict[str, Any]
    ) -> TtsAudioType:
        """Return the audio."""
        return "mp3", SILENCE + message.encode()
