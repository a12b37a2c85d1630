"""Saying a sign's speech, by whichever way it was asked for."""

from ..boards.board import Board
from ..boards.voice import unsayable
from ..content.speech import Speech
from ..content.values import Omission
from ..errors import InvalidInput, Labels, NotSent


class Speaking:
    """A board's way to speak."""

    def __init__(self, board: Board) -> None:
        self._board = board

    @property
    def is_possible(self) -> bool:
        """Whether the board has any."""
        return self._board.voice is not None

    def check(self, speech: Speech) -> None:
        """Refuse speech that cannot be said, and send nothing."""
        if self._board.voice is None:
            raise InvalidInput("unsupported", feature=Labels("speech"))
        self._board.voice.check(speech)

    def omission(self, speech: Speech, field: str = "speech") -> Omission | None:
        """Tell why a message's speech has to be left out, if that is known beforehand."""
        return unsayable(self._board.voice, speech, field)

    async def accompany(self, speech: Speech) -> Omission | None:
        """Say a message's speech while its text is being sent. Tell if it was left out."""
        if self._board.voice:
            if self._board.online is False:
                raise NotSent("speech_offline")
            await self._board.voice.speak(speech)
        return None
