"""The QYLED voice: a speech chip that is steered by tags in the text."""

from collections.abc import Mapping

from ...boards.board import Board
from ...boards.controls import Choice, Level
from ...boards.voice import Synthesizer
from ...content.charset import is_chinese
from ...content.speech import Speech, plain_speech, split_sentences
from ...errors import InvalidInput, quoted
from ..chinese import GB2312
from . import protocol
from .carriers import Carrier
from .protocol import VoiceCommand
from .settings import QyledSettings

SPEECH_BYTES = 240
SPEAKERS = {"female_1": 3, "male_1": 51, "male_2": 52, "female_2": 53}
# By default the chip spells English words out, and reads numbers in Chinese.
LANGUAGES = {"en": "[g2][h2]", "zh": "[g1][h1]"}
TONES = {
    f"sound{group * 100 + number}": f"{name} {number}"
    for group, (name, count) in enumerate((("Information", 25), ("Ring", 25), ("Alarm", 30)), 1)
    for number in range(1, count + 1)
}
_TONE_BY_NAME = {
    name: tone
    for tone, title in TONES.items()
    for name in (tone, tone.removeprefix("sound"), title.casefold())
}
CONTROLS = (
    Level(key="volume", low=0, high=10, default=5, held=True),
    Choice(key="speaker", options=tuple(SPEAKERS), default="female_1", held=True),
    Level(key="speed", low=0, high=10, default=5, held=True, enabled=False),
    Level(key="pitch", low=0, high=10, default=5, held=True, enabled=False),
)


class TaggedVoice(Synthesizer):
    """Sends the full set of tags each time, since the chip keeps them until power-off."""

    charset = GB2312
    can_pause = True
    sample = Speech("Hello")

    def __init__(self, board: Board, carrier: Carrier, config: QyledSettings) -> None:
        super().__init__(board.spawn)
        self._board = board
        self._carrier = carrier
        self._route = (config.voice, config.voice_address)
        self.settings = {
            "speaker": SPEAKERS,
            "language": LANGUAGES,
            **dict.fromkeys(("speed", "pitch", "volume"), range(11)),
        }

    @property
    def catalogue(self) -> Mapping[str, str]:
        return TONES

    def _level(self, speech: Speech, name: str) -> int:
        asked = getattr(speech, name)
        return int(self._board.value(name) if asked is None else asked)

    def pace(self, speech: Speech) -> float:
        return 1 + max(5 - self._level(speech, "speed"), 0) * 0.2

    def parts(self, speech: Speech) -> list[bytes]:
        text = plain_speech(speech.message, GB2312.speaking(self._board.language()))
        language = speech.language or ("zh" if any(map(is_chinese, text)) else "en")
        speaker = SPEAKERS[speech.speaker or self._board.value("speaker")]
        speed, pitch, volume = (self._level(speech, it) for it in ("speed", "pitch", "volume"))
        tags = f"[m{speaker}][s{speed}][t{pitch}][v{volume}]{LANGUAGES[language]}"
        if speech.clips:
            tags += "[x1]"
            text = " ".join([text, *map(self._tone, speech.clips)]).strip()
        pieces = split_sentences(text, SPEECH_BYTES - len(tags), GB2312.encoding)
        return [(tags + piece).encode(GB2312.encoding) for piece in pieces]

    @staticmethod
    def _tone(clip: str) -> str:
        if tone := _TONE_BY_NAME.get(clip.strip().casefold()):
            return tone
        raise InvalidInput("unknown_clip", clip=quoted(clip))

    async def _send(self, command: VoiceCommand, text: bytes = b"") -> None:
        await self._carrier.speak(*self._route, protocol.speech(command, text))

    async def _say(self, part: bytes) -> None:
        await self._send(VoiceCommand.SAY, part)

    async def control(self, command: str) -> None:
        if command == "stop":
            self.hush()
        await self._send(VoiceCommand[command.upper()])
        self._paused = command == "pause"
