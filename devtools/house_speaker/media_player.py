"""A speaker that fetches the engine's audio, and writes down the words in it."""

from typing import Any

from homeassistant.components import tts
from homeassistant.components.media_player import MediaPlayerEntity, MediaPlayerState
from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from . import BROKEN, SILENCE

REMEMBERED = 100


async def async_setup_entry(
    hass: HomeAssistant, entry: ConfigEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add it."""
    async_add_entities([Speaker()])


class Speaker(MediaPlayerEntity):
    """Its attribute `said` has the latest words, and `count` how many there were in all."""

    _attr_name = "House speaker"
    _attr_unique_id = "speaker"
    _attr_icon = "mdi:speaker"
    _attr_should_poll = False
    _attr_state = MediaPlayerState.IDLE
    _attr_supported_features = Feature.PLAY_MEDIA | Feature.MEDIA_ANNOUNCE | Feature.TURN_ON

    def __init__(self) -> None:
        self._attr_extra_state_attributes = {"said": [], "count": 0}

    def _check(self) -> None:
        if self.hass.states.is_state(BROKEN, "on"):
            raise HomeAssistantError("it is broken on purpose")

    async def async_turn_on(self) -> None:
        """It is always on, but fails if it is broken."""
        self._check()

    async def async_play_media(self, media_type: str, media_id: str, **kwargs: Any) -> None:
        """Take speech, and nothing else."""
        self._check()
        _, audio = await tts.async_get_media_source_audio(self.hass, media_id)
        words = audio.rpartition(SILENCE)[2].decode()
        before = self._attr_extra_state_attributes
        self._attr_extra_state_attributes = {
            "said": [*before["said"], words][-REMEMBERED:],
            "count": before["count"] + 1,
        }
        self.async_write_ha_state()
