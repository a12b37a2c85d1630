"""A board's voice, and synthesizers that take text in parts."""

import asyncio
import re
import unicodedata
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Collection, Coroutine, Mapping, Sequence

from ..content.charset import Charset, is_chinese
from ..content.speech import SPEECH_SETTINGS, Speech
from ..errors import InvalidInput, Labels, NotSent, check_choice
from .settings import Question

MAX_WAITING_PARTS = 100
# No synthesizer says when it has finished, so the time is estimated, on the generous side.
SECONDS_PER_CHINESE_CHARACTER = 0.3  # digits count as much: each is a word
SECONDS_PER_PART = 0.5
# How their names in Unicode begin. The last three are º, ª and µ.
_KNOWN_LETTERS = ("CJK", "LATIN", "FULLWIDTH LATIN", "MASCULINE", "FEMININE", "MICRO")


class ClipsQuestion(Question):
    """The option in which a user names the board's clips."""


class Voice(ABC):
    """A board's voice."""

    settings: Mapping[str, Collection[object]] = {}
    can_pause = False
    notice = "speech"  # picks the repair notice for speech that it cannot say
    sample = Speech(clips=("1",))  # what the guided test plays

    @property
    @abstractmethod
    def catalogue(self) -> Mapping[str, str]:
        """The titles of the clips or tones, by what `clips` takes."""

    @abstractmethod
    def parts(self, speech: Speech) -> list[bytes]:
        """Return what goes into each frame, or refuse what the voice cannot say."""

    @abstractmethod
    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        """Send the parts, each once."""

    def check(self, speech: Speech) -> list[bytes]:
        """Refuse speech that the voice cannot say, without sending anything."""
        for name in SPEECH_SETTINGS:
            if (value := getattr(speech, name)) is not None:
                check_choice(name, value, self.settings.get(name, ()))
        if not (parts := self.parts(speech)):
            raise InvalidInput("nothing_to_say")
        return parts

    def knows(self, message: str) -> bool:
        """Tell whether it would say these words as they are meant, if it takes them at all."""
        return True

    async def speak(self, speech: Speech, parts: Sequence[bytes] = ()) -> None:
        """Say it, once. The parts are those that `check` has returned, if it was called."""
        await self._play(list(parts) or self.check(speech), speech)

    async def control(self, command: str) -> None:
        """Stop, pause or resume."""
        raise InvalidInput("unsupported", feature=Labels(command))

    def hush(self) -> None:  # noqa: B027 - a clip card keeps its own queue
        """Drop whatever has not been sent yet."""


class Synthesizer(Voice):
    """A voice in which new text cuts the old short, so that parts have to be sent in turn."""

    charset: Charset
    notice = "wording"
    seconds_per_letter = 0.085

    def __init__(self, spawn: Callable[[Coroutine[None, None, None]], asyncio.Task[None]]) -> None:
        self._spawn = spawn
        self._waiting: deque[tuple[bytes, float]] = deque()
        self._speaking: asyncio.Task[None] | None = None
        self._paused = False

    @abstractmethod
    async def _say(self, part: bytes) -> None:
        """Send one part."""

    def knows(self, message: str) -> bool:
        """The chips speak Chinese and English. Other scripts would be respelled, or dropped."""
        return all(
            char.isascii() or unicodedata.name(char, "").startswith(_KNOWN_LETTERS)
            for char in set(message)
            if char.isalpha()
        )

    def pace(self, speech: Speech) -> float:
        """Return how many times longer than usual this speech takes."""
        return 1.0

    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        timed = [(part, self._seconds(part) * self.pace(speech)) for part in parts]
        if speech.interrupt is False and self._speaking and not self._speaking.done():
            if len(self._waiting) + len(timed) > MAX_WAITING_PARTS:
                raise NotSent("queue_full", limit=MAX_WAITING_PARTS)
            self._waiting += timed
            return
        self.hush()
        self._waiting += timed[1:]
        accepted = asyncio.Event()
        self._speaking = speaking = self._spawn(self._go_on(accepted, timed[0][1]))
        try:
            await self._say(parts[0])
        except BaseException:
            if self._speaking is speaking:
                self.hush()
            raise
        accepted.set()

    async def _go_on(self, accepted: asyncio.Event, seconds: float) -> None:
        await accepted.wait()
        while True:
            while seconds > 0:
                await asyncio.sleep(step := min(seconds, 0.5))
                seconds -= 0 if self._paused else step
            if not self._waiting:
                return
            part, seconds = self._waiting.popleft()
            await self._say(part)

    def _seconds(self, part: bytes) -> float:
        text = re.sub(r"\[\w+\]", "", part.decode(self.charset.encoding))
        words = sum(map(is_chinese, text)) + sum(map(str.isdigit, text))
        letters = (len(text) - words) * self.seconds_per_letter
        return SECONDS_PER_PART + words * SECONDS_PER_CHINESE_CHARACTER + letters

    def hush(self) -> None:
        self._waiting.clear()
        self._paused = False
        if self._speaking:
            self._speaking.cancel()
            self._speaking = None
