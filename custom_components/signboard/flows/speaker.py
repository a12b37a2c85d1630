"""The fields that choose a sign's speaker, in its options and in the Fix of a notice."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector

from ..const import DOMAIN
from ..errors import InvalidInput
from ..guards.gesture import group_members
from ..runtime.speaker import CONF_SPEAK_THROUGH, CONF_TTS_ENGINE

SPEAKER_OPTIONS = (CONF_SPEAK_THROUGH, CONF_TTS_ENGINE)
# The frontend sends nothing for a picker that was emptied, and neither does a program that knows
# of no speaker. It does send this switch, which tells the two apart.
USE_SPEAKER = "use_speaker"
_PLAYS_MEDIA = "media_player.MediaPlayerEntityFeature.PLAY_MEDIA"


class _Entity(selector.EntitySelector):
    """An entity picker that also takes an empty answer, from a program."""

    def __call__(self, data: Any) -> Any:
        return super().__call__(data) if data else ""


def _own_players(hass: HomeAssistant) -> list[str]:
    entries = er.async_get(hass).entities.values()
    return [it.entity_id for it in entries if it.platform == DOMAIN and it.domain == "media_player"]


def speaker_fields(hass: HomeAssistant, values: Mapping[str, Any]) -> dict[Any, Any]:
    """Return the fields, filled in with those values."""
    player = selector.EntitySelectorConfig(
        domain="media_player",
        filter={"domain": "media_player", "supported_features": [_PLAYS_MEDIA]},
        exclude_entities=_own_players(hass),
    )
    fields: dict[str, Any] = {
        CONF_SPEAK_THROUGH: _Entity(player),
        CONF_TTS_ENGINE: _Entity({"domain": "tts"}),
    }
    if values.get(CONF_SPEAK_THROUGH):
        fields[USE_SPEAKER] = selector.BooleanSelector()
    shown = {USE_SPEAKER: True, **values}
    return {
        vol.Optional(key, description={"suggested_value": shown.get(key)}): it
        for key, it in fields.items()
    }


def read_speaker(
    hass: HomeAssistant, saved: Mapping[str, Any], typed: Mapping[str, Any]
) -> dict[str, str]:
    """Return the speaker's options after those answers, or refuse the speaker."""
    answers = typed if USE_SPEAKER in typed else {**saved, **typed}
    registry = er.async_get(hass)
    chosen = {
        key: er.async_resolve_entity_id(registry, answers[key]) or answers[key]
        for key in SPEAKER_OPTIONS
        if answers.get(key)
    }
    player = chosen.get(CONF_SPEAK_THROUGH)
    if not (player and typed.get(USE_SPEAKER, True)):
        return {}
    if own := {player, *group_members(hass, [player])}.intersection(_own_players(hass)):
        raise InvalidInput("own_player", player=min(own))
    return chosen
