"""A board's voice, and a video wall with its panels."""

from dataclasses import replace
from typing import Any

from homeassistant.components.media_player import (
    BrowseMedia,
    MediaClass,
    MediaPlayerDeviceClass,
    MediaPlayerEntity,
    MediaPlayerState,
    MediaType,
)
from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from yarl import URL

from .boards.board import Topic
from .boards.controls import Level
from .boards.wall import Rectangle, Wall, dump_panels
from .content.reading import as_speech
from .content.speech import Speech
from .coordinator import Coordinator, SignboardEntry
from .entity import SignboardEntity, entity_action
from .errors import InvalidInput
from .runtime.speaker import is_announcement
from .runtime.tables import async_load_tables_for
from .wall_scenes import ATTR_PANELS, async_restore_wall

PARALLEL_UPDATES = 0  # the bus takes turns
MOST_ENABLED_PANELS = 9


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    board = coordinator.board
    if coordinator.speaking.is_possible:
        async_add_entities([VoicePlayer(coordinator)])
    if isinstance(board, Wall):
        async_add_entities(WallPlayer(coordinator, board, it) for it in (None, *board.panels))


class VoicePlayer(SignboardEntity, MediaPlayerEntity):
    """Says the text of `tts.speak`, and plays clips and tones. It plays no audio."""

    _attr_assumed_state = True
    _attr_device_class = MediaPlayerDeviceClass.SPEAKER
    # Out of areas and voice assistants: it plays no music, and its volume may write flash.
    _attr_entity_category = EntityCategory.CONFIG
    _attr_state = MediaPlayerState.IDLE  # no board tells when it is speaking
    topics = (Topic.SETTINGS,)

    def __init__(self, coordinator: Coordinator) -> None:
        super().__init__(coordinator, "voice")
        self.needs_board = not coordinator.speaking.has_speaker
        self._voice = voice = self.board.voice
        volume = self.board.control("volume")
        self._volume = volume if isinstance(volume, Level) else None
        features = Feature.PLAY_MEDIA | Feature.MEDIA_ANNOUNCE
        if self._volume:
            self._attr_volume_step = 1 / self._volume.high
            features |= Feature.VOLUME_SET | Feature.VOLUME_STEP
        features |= Feature.TURN_ON | Feature.TURN_OFF  # or "turn off" for a label would fail
        if voice and voice.catalogue:
            features |= Feature.BROWSE_MEDIA
        if voice and voice.can_pause:
            features |= Feature.STOP | Feature.PAUSE | Feature.PLAY
        self._attr_supported_features = features

    @property
    def volume_level(self) -> float | None:
        """No board tells its volume, so one that was never set is taken to be in the middle."""
        if self._volume is None:
            return None
        level: int | None = self.board.value(self._volume.key)
        return (self._volume.high // 2 if level is None else level) / self._volume.high

    @entity_action
    async def async_set_volume_level(self, volume: float) -> None:
        if self._volume and not (self._volume.flash and self.must_be_named("writes flash")):
            level = round(volume * self._volume.high)
            await self.coordinator.commands.async_set_control(self._volume, level, self._context)

    async def async_turn_on(self) -> None:
        """The voice is always ready."""

    @entity_action
    async def async_turn_off(self) -> None:
        """Stop speaking, as far as the board can."""
        if self._voice:
            self._voice.hush()
            if self._voice.can_pause and self.board.online is not False:
                await self._voice.control("stop")

    @entity_action
    async def async_play_media(self, media_type: str, media_id: str, **kwargs: Any) -> None:
        if is_announcement(media_id):  # a sign's own speech, come back through a group
            return
        context = self._context
        if media_id.startswith("media-source://tts/") and "message" in URL(media_id).query:
            speech = as_speech(URL(media_id).query["message"])
        elif media_type in ("text", "tts"):
            speech = as_speech(media_id)
        elif "/" in media_id or media_type.startswith("audio/"):
            raise InvalidInput("no_audio")
        else:
            speech = Speech(clips=(media_id,))
        await async_load_tables_for(self.hass, speech)  # a URL hides its letters
        await self.coordinator.speaking.say(replace(speech, context=context))

    async def _async_control(self, command: str) -> None:
        assert self._voice is not None  # only a board's own voice offers these
        self.coordinator.commands.check_online()
        await self._voice.control(command)

    @entity_action
    async def async_media_stop(self) -> None:
        await self._async_control("stop")

    @entity_action
    async def async_media_pause(self) -> None:
        await self._async_control("pause")

    @entity_action
    async def async_media_play(self) -> None:
        await self._async_control("resume")

    async def async_browse_media(
        self, media_content_type: str | None = None, media_content_id: str | None = None
    ) -> BrowseMedia:
        clips = [
            BrowseMedia(
                media_class=MediaClass.TRACK,
                media_content_id=clip,
                media_content_type=MediaType.MUSIC,
                title=title,
                can_play=True,
                can_expand=False,
            )
            for clip, title in (self._voice.catalogue if self._voice else {}).items()
        ]
        return BrowseMedia(
            media_class=MediaClass.DIRECTORY,
            media_content_id="",
            media_content_type=MediaType.PLAYLIST,
            title=self.coordinator.entry.title,
            can_play=False,
            can_expand=True,
            children=clips,
        )


class WallPlayer(SignboardEntity, MediaPlayerEntity):
    """The power and source of a whole wall, or of one panel."""

    _attr_assumed_state = True
    _attr_device_class = MediaPlayerDeviceClass.TV
    _attr_supported_features = Feature.TURN_ON | Feature.TURN_OFF | Feature.SELECT_SOURCE
    _unrecorded_attributes = frozenset({ATTR_PANELS})
    topics = (Topic.MEMORY,)

    def __init__(self, coordinator: Coordinator, wall: Wall, panel: Rectangle | None) -> None:
        if panel:
            super().__init__(
                coordinator, "panel_{column}_{row}", column=panel.column, row=panel.row
            )
            self._attr_entity_registry_enabled_default = len(wall.panels) <= MOST_ENABLED_PANELS
        else:
            super().__init__(coordinator, "wall")
            self._attr_name = None
        self._wall = wall
        self._area = panel or wall.whole
        self._attr_source_list = list(wall.sources)

    @property
    def state(self) -> MediaPlayerState | None:
        on = self._wall.is_on(self._area)
        return None if on is None else MediaPlayerState.ON if on else MediaPlayerState.OFF

    @property
    def source(self) -> str | None:
        return self._wall.source(self._area)

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        """What a scene needs to bring the pictures back."""
        return {ATTR_PANELS: dump_panels({it: self._wall.panels[it] for it in self._area.panels})}

    async def _async_is_served(self) -> bool:
        """Tell whether the call is carried out for the whole wall instead."""
        is_panel = self._key != "wall"
        return await async_restore_wall(self) or (
            is_panel and not self.saved and self.reached_with("media_player.wall")
        )

    @entity_action
    async def async_turn_on(self) -> None:
        if not await self._async_is_served():
            await self._wall.set_power(self._area, True)

    @entity_action
    async def async_turn_off(self) -> None:
        if not await self._async_is_served():
            await self._wall.set_power(self._area, False)

    @entity_action
    async def async_select_source(self, source: str) -> None:
        if not await self._async_is_served():
            await self._wall.set_source(self._area, source)
