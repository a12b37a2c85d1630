"""The demo's speaker and text-to-speech engine, as an integration. They make no sound."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant

DOMAIN = "house_speaker"
BROKEN = "switch.house_speaker_broken"
# A frame of silence. Home Assistant wants MP3, and would need ffmpeg for anything else.
SILENCE = bytes.fromhex("fffb9064").ljust(417, b"\0")


async def async_setup_entry(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Add the engine, the speaker, and the switch that breaks it."""
    platforms = [Platform.MEDIA_PLAYER, Platform.SWITCH, Platform.TTS]
    await hass.config_entries.async_forward_entry_setups(entry, platforms)
    return True
