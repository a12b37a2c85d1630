"""Saying a sign's speech, by whichever way it was asked for.

What the board can say whole, the board says. All other words go to a speaker of the house, if the
sign has one. Clips and tones exist only on the board.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Protocol

from ..boards.board import Board
from ..boards.sign import Sign
from ..content.speech import SPEECH_SETTINGS, Speech
from ..content.values import Omission
from ..errors import InvalidInput, Labels, NotSent, check_choice

# A speaker has no such settings. The language is not among them: its engine takes that.
_BOARD_SETTINGS = tuple(it for it in SPEECH_SETTINGS if it != "language")


class Speaker(Protocol):
    """A media player of the house. Neither method waits long for it."""

    async def say(self, speech: Speech) -> None:
        """Announce the words, or raise why not."""

    async def accompany(self, speech: Speech, field: str) -> Omission | None:
        """Announce the words, or tell that they were left out."""


@dataclass(frozen=True)
class _Plan:
    """Who says what. The speaker comes first, as the words come before the clips."""

    for_speaker: Speech | None = None
    for_board: Speech | None = None
    parts: tuple[bytes, ...] = ()  # of the board's share


class Speaking:
    """A board's way to speak."""

    def __init__(self, board: Board, speaker: Speaker | None = None) -> None:
        self._board = board
        self._speaker = speaker

    @property
    def is_possible(self) -> bool:
        """Whether the board has any."""
        return self._board.voice is not None or self.has_speaker

    @property
    def has_speaker(self) -> bool:
        """Whether it can speak while the board is away."""
        return self._speaker is not None

    def check(self, speech: Speech) -> None:
        """Refuse speech that cannot be said, and send nothing."""
        self._plan(speech)

    def omission(self, speech: Speech, field: str = "speech") -> Omission | None:
        """Tell why a message's speech has to be left out, if that is known beforehand."""
        if self._suits_speaker(speech):
            return None
        try:
            self.check(speech)
        except InvalidInput:
            voice = self._board.voice
            return Omission(field, voice.notice if voice else "voice", speech.message)
        return None

    async def say(self, speech: Speech) -> None:
        """Say it once, or raise why not."""
        plan = self._plan(speech)
        if plan.for_board and self._board.online is False:
            raise NotSent("offline")
        if self._speaker and plan.for_speaker:
            await self._speaker.say(plan.for_speaker)
        if not await self._say_on_board(plan) and self._speaker:
            await self._speaker.say(speech)

    async def accompany(self, speech: Speech, field: str = "speech") -> Omission | None:
        """Say a message's speech while its text is being sent. Tell if it was left out."""
        plan = self._plan(speech)
        if plan.for_board and self._board.online is False:
            raise NotSent("speech_offline")
        is_said = not plan.for_speaker and await self._say_on_board(plan)
        if is_said or self._speaker is None:
            return None
        return await self._speaker.accompany(speech, field)

    async def _say_on_board(self, plan: _Plan) -> bool:
        """Return False if the board was not reached, and the speaker can stand in."""
        if self._board.voice and plan.for_board:
            try:
                await self._board.voice.speak(plan.for_board, plan.parts)
            except NotSent:  # after any other failure, the board may have spoken
                if self._suits_speaker(plan.for_board):
                    return False
                raise
        return True

    def _suits_speaker(self, speech: Speech) -> bool:
        return self.has_speaker and _has_words(speech) and not speech.clips

    def _plan(self, speech: Speech) -> _Plan:
        voice = self._board.voice
        if not (self._speaker and _has_words(speech)):
            if voice:
                return _Plan(None, speech, tuple(voice.check(speech)))
            if self._speaker and not speech.clips:
                raise InvalidInput("nothing_to_say")
            if not speech.clips and isinstance(self._board, Sign):
                raise InvalidInput("no_voice")
            raise InvalidInput("unsupported", feature=Labels("clips" if speech.clips else "speak"))
        if voice is None:
            if speech.clips:
                raise InvalidInput("unsupported", feature=Labels("clips"))
            return _Plan(speech)
        for name in _BOARD_SETTINGS:
            if name not in voice.settings:
                speech = replace(speech, **{name: None})  # type: ignore[arg-type]
            elif (value := getattr(speech, name)) is not None:
                check_choice(name, value, voice.settings[name])  # a typing error, whoever speaks
        if voice.knows(speech.message) and (speech.clips or self._board.online is not False):
            with suppress(InvalidInput):
                return _Plan(None, speech, tuple(voice.check(speech)))
        if not speech.clips:
            return _Plan(speech)
        clips = replace(speech, message="", language=None)
        return _Plan(replace(speech, clips=()), clips, tuple(voice.check(clips)))


def _has_words(speech: Speech) -> bool:
    return any(map(str.isalnum, speech.message))
