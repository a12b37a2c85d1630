"""The two builds of the FK card's voice."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping

from ...boards.sign import Sign
from ...boards.voice import Synthesizer, Voice
from ...content.speech import Speech, check_clip_limits, plain_speech, split_sentences
from ...errors import InvalidInput, Labels, NotSent
from ...link.channel import Request
from ...link.turns import Kind
from ..chinese import GBK
from ..clip_names import parse_clip_names
from .clips import CATALOGUE, Phrasebook, syllables
from .protocol import CLIP_BYTES, LARGEST_CLIP, Command, synthesizer_frame

SPEECH_BYTES = 240
# The card never says when it has finished, so this is an estimate, on the generous side.
SECONDS_PER_SYLLABLE = 0.4
SECONDS_BETWEEN = 1.0


class ClipVoice(Voice):
    """Says what can be pieced together from the card's clips."""

    def __init__(
        self, sign: Sign, send: Callable[[Kind, Command, bytes], Awaitable[object]], clip_names: str
    ) -> None:
        self._sign = sign
        self._send = send
        self._phrasebook = Phrasebook(parse_clip_names(clip_names, LARGEST_CLIP))
        self._quiet_at = 0.0  # when all that we have sent should have been played

    @property
    def catalogue(self) -> Mapping[str, str]:
        return {
            f"0x{clip.code.hex().upper()}": f"{clip.chinese} {clip.english}".strip()
            + ("" if clip.certain else " *")
            for clip in CATALOGUE
            if len(clip.chinese) > 1
        }

    def parts(self, speech: Speech) -> list[bytes]:
        check_clip_limits(speech, CLIP_BYTES)
        codes = self._phrasebook.say(speech.message, self._sign.language())
        codes += b"".join(map(self._phrasebook.clip, speech.clips))
        if len(codes) > CLIP_BYTES:
            raise InvalidInput("too_many_clips", count=len(codes), limit=CLIP_BYTES)
        return [codes] if codes else []

    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        # Old firmware may lack the queue, so it is used only while something of ours is playing.
        now, before = asyncio.get_running_loop().time(), self._quiet_at
        queues = now < before and not speech.interrupt
        seconds = syllables(parts[0]) * SECONDS_PER_SYLLABLE + SECONDS_BETWEEN
        self._quiet_at = (before if queues else now) + seconds
        try:
            command = Command.QUEUE_CLIPS if queues else Command.PLAY_CLIPS
            await self._send(Kind.ONE_SHOT, command, parts[0])
        except NotSent:
            self._quiet_at -= seconds
            raise

    def hush(self) -> None:
        if not self._sign.online:  # it has lost power, and its queue with it
            self._quiet_at = 0.0


class SynthesizerVoice(Synthesizer):
    """Says any text."""

    charset = GBK
    sample = Speech("你好")
    seconds_per_letter = 0.3  # the chip may spell English out, letter by letter

    def __init__(self, sign: Sign) -> None:
        super().__init__(sign.spawn)
        self._sign = sign

    @property
    def catalogue(self) -> Mapping[str, str]:
        return {}

    def parts(self, speech: Speech) -> list[bytes]:
        if speech.clips:
            raise InvalidInput("unsupported", feature=Labels("clips"))
        text = plain_speech(speech.message, GBK.speaking(self._sign.language()))
        return [it.encode(GBK.encoding) for it in split_sentences(text, SPEECH_BYTES, GBK.encoding)]

    async def _say(self, part: bytes) -> None:
        await self._sign.channel.send(Kind.ONE_SHOT, Request("speech", synthesizer_frame(part)))
