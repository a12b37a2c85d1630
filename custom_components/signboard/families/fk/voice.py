"""The two builds of the FK card's voice."""

from collections.abc import Awaitable, Callable, Mapping

from ...boards.sign import Sign
from ...boards.voice import Synthesizer, Voice
from ...content.speech import Speech, plain_speech, split_sentences
from ...errors import InvalidInput, Labels
from ...link.channel import Request
from ...link.turns import Kind
from ..chinese import GBK
from ..clip_names import parse_clip_names
from .clips import CATALOGUE, Phrasebook
from .protocol import CLIP_BYTES, Command, synthesizer_frame

SPEECH_BYTES = 240


class ClipVoice(Voice):
    """Says what can be pieced together from the card's clips."""

    def __init__(
        self, sign: Sign, send: Callable[[Kind, Command, bytes], Awaitable[object]], clip_names: str
    ) -> None:
        self._sign = sign
        self._send = send
        self._phrasebook = Phrasebook(parse_clip_names(clip_names))

    @property
    def catalogue(self) -> Mapping[str, str]:
        return {
            f"0x{clip.code.hex().upper()}": f"{clip.chinese} {clip.english}".strip()
            + ("" if clip.certain else " *")
            for clip in CATALOGUE
            if len(clip.chinese) > 1
        }

    def parts(self, speech: Speech) -> list[bytes]:
        codes = self._phrasebook.say(speech.message, self._sign.language())
        codes += b"".join(map(self._phrasebook.clip, speech.clips))
        if len(codes) > CLIP_BYTES:
            raise InvalidInput("too_many_clips", count=len(codes), limit=CLIP_BYTES)
        return [codes] if codes else []

    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        command = Command.PLAY_CLIPS if speech.interrupt else Command.QUEUE_CLIPS
        await self._send(Kind.ONE_SHOT, command, parts[0])


class SynthesizerVoice(Synthesizer):
    """Says any text."""

    charset = GBK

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
