"""The sign's beeper, as a voice with two tones."""

import asyncio
from collections.abc import Mapping

from ...boards.voice import Voice
from ...content.speech import Speech
from ...errors import InvalidInput, TooLate, quoted
from ...link.turns import Kind
from . import protocol
from .port import Port

DEAF_SECONDS = 3.2
LONGEST_WAIT = 5  # enough for the tone before it to end
HEAD_START = 0.05  # for the text of the same message, which a tone would hold up
_CODES = {"beeps": b"1", "beep": b"1", "1": b"1", "tone": b"0", "0": b"0"}


class Beeper(Voice):
    """Plays a tone by its name, as a message or as a clip."""

    notice = "tones"
    sample = Speech(clips=("beeps",))

    def __init__(self, port: Port) -> None:
        self._port = port
        self._is_switched_on = False

    @property
    def catalogue(self) -> Mapping[str, str]:
        return {"beeps": "Three beeps", "tone": "Tone of 2 s"}

    def knows(self, message: str) -> bool:
        return not message.strip().isdigit()  # a number is a tone's code, and no word

    def parts(self, speech: Speech) -> list[bytes]:
        names = [it for name in (speech.message, *speech.clips) if (it := name.strip().lower())]
        if len(names) > 1 or (names and names[0] not in _CODES):
            raise InvalidInput("only_tones", value=quoted(" ".join(names)))
        return [protocol.TONE + _CODES[name] for name in names]

    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        await asyncio.sleep(HEAD_START)
        try:
            async with asyncio.timeout(LONGEST_WAIT):
                if not self._is_switched_on:
                    await self._port.write(Kind.STATE, "speaker_on", protocol.SPEAKER_ON)
                    self._is_switched_on = True
                await self._port.write(Kind.STATE, "tone", parts[0], deaf=DEAF_SECONDS)
        except TimeoutError:
            raise TooLate("too_late", seconds=LONGEST_WAIT) from None
