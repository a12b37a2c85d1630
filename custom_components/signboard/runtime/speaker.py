"""A media player of the house, which says what a sign's own voice cannot."""

import asyncio
import logging
from dataclasses import dataclass, field
from functools import partial

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_entity_registry_updated_event
from homeassistant.util import language as language_util
from homeassistant.util.hass_dict import HassKey

from ..boards.board import Board
from ..const import DOMAIN
from ..content.speech import Speech
from ..content.values import Omission
from ..errors import InvalidInput, NotSent, SignboardError, quoted
from ..screen.speaking import Speaking
from .notices import async_drop_notice, async_raise_notice
from .translating import message_of

_LOGGER = logging.getLogger(__name__)

CONF_SPEAK_THROUGH = "speak_through"
CONF_TTS_ENGINE = "tts_engine"
NOTICE = "left_out_speaker"
# Some players return only when they have finished speaking, so the caller does not wait for that.
PATIENCE = 1.0  # seconds
DEADLINE = 300.0  # seconds, after which a player is taken to hang
MAX_UNFINISHED = 20  # announcements on one player
SHARED_FOR = 5.0  # seconds in which another sign of the same call joins an announcement
# Ends the media id of each announcement. Groups pass it on, and text-to-speech ignores it.
_MARK = "&signboard=1"


@dataclass
class _Announcement:
    """Words on their way to a player, for one sign or for several."""

    player: str
    words: tuple[str, str, str | None]  # the call's context id, the message, and its language
    task: asyncio.Task[Exception | None]
    started: float
    signs: set[str] = field(default_factory=set)  # entry ids


_ANNOUNCEMENTS: HassKey[list[_Announcement]] = HassKey(f"{DOMAIN}_announcements")


def is_announcement(media_id: str) -> bool:
    """Tell whether a sign has sent this to its speaker."""
    return media_id.endswith(_MARK)


def find_engine(hass: HomeAssistant, chosen: str | None) -> str:
    """Return the text-to-speech engine, by default Home Assistant's choice, or refuse."""
    if "tts" not in hass.config.components:
        raise NotSent("no_engine")
    from homeassistant.components import tts

    engine = chosen or tts.async_default_engine(hass)
    if engine is None:
        raise NotSent("no_engine")
    if not tts.async_resolve_engine(hass, engine) or hass.states.is_state(
        engine, STATE_UNAVAILABLE
    ):
        raise NotSent("engine_away", engine=engine)
    return engine


def _media_id(hass: HomeAssistant, chosen: str | None, speech: Speech) -> str:
    engine, language = find_engine(hass, chosen), None
    from homeassistant.components import tts
    from homeassistant.components.tts.helper import get_engine_instance

    if speech.language:
        instance = get_engine_instance(hass, engine)
        offered = (instance and instance.supported_languages) or ()
        if not (found := language_util.matches(speech.language, offered, hass.config.country)):
            raise InvalidInput("engine_language", engine=engine, value=quoted(speech.language))
        language = found[0]
    # The file cache is never emptied, and would keep every plate and amount that was ever said.
    return tts.generate_media_source_id(hass, speech.message, engine, language, cache=False) + _MARK


class HouseSpeaker:
    """Announces one sign's words, in the name of whoever asked for them."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self._hass, self._entry = hass, entry
        self._player: str = entry.options[CONF_SPEAK_THROUGH]
        self._engine: str | None = entry.options.get(CONF_TTS_ENGINE)

    async def say(self, speech: Speech) -> None:
        """Announce the words, or raise why not. A failure after `PATIENCE` gives a notice."""
        task = self._announce(speech)
        if not task.done():
            await asyncio.wait([task], timeout=PATIENCE)
        if not task.done():
            task.add_done_callback(partial(self._ended_late, speech))
        elif not task.cancelled():
            if error := task.result():
                raise error
            async_drop_notice(self._hass, self._entry, NOTICE)

    async def accompany(self, speech: Speech, field: str) -> Omission | None:
        """Announce the words, or tell that they were left out."""
        try:
            await self.say(speech)
        except (SignboardError, Unauthorized) as error:
            self._report(speech, error)
            return Omission(field, "", speech.message)  # any notice is up already
        return None

    def _announce(self, speech: Speech) -> asyncio.Task[Exception | None]:
        """Start an announcement, or join that of another sign which the same call has reached."""
        hass, sign, now = self._hass, self._entry.entry_id, self._hass.loop.time()
        context = speech.context if isinstance(speech.context, Context) else Context()
        words = (context.id, speech.message, speech.language)
        known = hass.data.setdefault(_ANNOUNCEMENTS, [])
        known[:] = [it for it in known if not it.task.done() or now - it.started < SHARED_FOR]
        own = [it for it in known if it.player == self._player]
        found = next((it for it in own if it.words == words and sign not in it.signs), None)
        if found is None:
            state = hass.states.get(self._player)
            is_stuck = sum(not it.task.done() for it in own) >= MAX_UNFINISHED
            if state is None or state.state == STATE_UNAVAILABLE or is_stuck:
                raise NotSent("speaker_away", speaker=self._name)
            task = hass.async_create_background_task(
                self._play(speech, context), "signboard speech"
            )
            known.append(found := _Announcement(self._player, words, task, now))
        found.signs.add(sign)
        return found.task

    async def _play(self, speech: Speech, context: Context) -> Exception | None:
        """Return what went wrong, since nobody may be waiting any more."""
        try:
            data = {
                "entity_id": self._player,
                "media_content_id": _media_id(self._hass, self._engine, speech),
                "media_content_type": "music",
                "announce": True,
            }
            async with asyncio.timeout(DEADLINE):
                await self._hass.services.async_call(
                    "media_player", "play_media", data, blocking=True, context=context
                )
        except (SignboardError, Unauthorized) as error:
            return error
        except TimeoutError:
            return NotSent("speaker_away", speaker=self._name)
        except Exception as error:
            reason = quoted(str(error) or type(error).__name__)
            return NotSent("speaker_failed", speaker=self._name, reason=reason)
        return None

    @property
    def _name(self) -> str:
        state = self._hass.states.get(self._player)
        return state.name if state else self._player

    def _ended_late(self, speech: Speech, task: asyncio.Task[Exception | None]) -> None:
        if task.cancelled() or self._entry.state is not ConfigEntryState.LOADED:
            return
        if error := task.result():
            self._report(speech, error)
        else:
            async_drop_notice(self._hass, self._entry, NOTICE)

    def _report(self, speech: Speech, error: Exception) -> None:
        entry = self._entry
        if isinstance(error, SignboardError):
            reason = message_of(self._hass, error, entry.title)
            async_raise_notice(
                self._hass, entry, NOTICE, value=quoted(speech.message), reason=reason
            )
        else:
            _LOGGER.warning(
                "%s: speech was left out, as its user may not control %s", entry.title, self._player
            )


@callback
def _async_follow_rename(
    hass: HomeAssistant, entry: ConfigEntry, event: Event[er.EventEntityRegistryUpdatedData]
) -> None:
    if event.data["action"] == "update" and (old := event.data.get("old_entity_id")):
        keys = [it for it in (CONF_SPEAK_THROUGH, CONF_TTS_ENGINE) if entry.options.get(it) == old]
        renamed = dict.fromkeys(keys, event.data["entity_id"])
        hass.config_entries.async_update_entry(entry, options=entry.options | renamed)


def speaking_of(hass: HomeAssistant, entry: ConfigEntry, board: Board) -> Speaking:
    """Return a board's way to speak, with the speaker of its options if they name one."""
    if not entry.options.get(CONF_SPEAK_THROUGH):
        return Speaking(board)
    chosen = filter(None, map(entry.options.get, (CONF_SPEAK_THROUGH, CONF_TTS_ENGINE)))
    follow = partial(_async_follow_rename, hass, entry)
    entry.async_on_unload(async_track_entity_registry_updated_event(hass, list(chosen), follow))
    return Speaking(board, HouseSpeaker(hass, entry))
