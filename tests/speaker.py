"""A speaker and a text-to-speech engine of the house."""

import asyncio

from homeassistant.components import media_player, tts
from homeassistant.components.media_player import MediaPlayerEntity, MediaPlayerEntityFeature
from homeassistant.components.tts.media_source import parse_media_source_id
from homeassistant.setup import async_setup_component

PLAYER = "media_player.hall"
THROUGH = {"speak_through": PLAYER}


class Engine(tts.TextToSpeechEntity):
    _attr_default_language = "en-US"
    _attr_supported_languages = ("en-US", "de-DE")

    def __init__(self, name):
        self._attr_name = name

    def get_tts_audio(self, message, language, options):
        raise AssertionError("no audio is to be made")


class Player(MediaPlayerEntity):
    """Notes what it is asked. It waits while `free` is clear, and then raises `error`."""

    _attr_name = _attr_unique_id = "Hall"
    _attr_state = "idle"
    _attr_supported_features = MediaPlayerEntityFeature.PLAY_MEDIA

    def __init__(self):
        self.said, self.options, self.error, self.free = [], None, None, asyncio.Event()
        self.free.set()

    async def async_play_media(self, media_type, media_id, **kwargs):
        await self.free.wait()
        if self.error:
            raise self.error
        assert kwargs["announce"]
        parsed = parse_media_source_id(media_id.removeprefix("media-source://tts/"))
        self.said.append(parsed["message"])
        self.options = parsed["options"]


async def add_speaker(hass, monkeypatch, engines=("First", "Second")):
    monkeypatch.setattr(
        "homeassistant.components.ffmpeg.FFmpegManager.async_get_version",
        lambda self: asyncio.sleep(0),
    )
    for domain in ("media_player", "tts"):
        assert await async_setup_component(hass, domain, {})
    await hass.data[tts.DATA_COMPONENT].async_add_entities(map(Engine, engines))
    await hass.data[media_player.DATA_COMPONENT].async_add_entities([player := Player()])
    return player
