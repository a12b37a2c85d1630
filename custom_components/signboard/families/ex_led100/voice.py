"""The EX-LED100's voice: numbered clips, which the user gives names."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from ...boards.voice import Voice
from ...content.charset import is_chinese, normalize
from ...content.numbers import CURRENCY_SIGNS, FIGURE
from ...content.reading import parse_integer
from ...content.speech import Speech, check_clip_limits
from ...errors import InvalidInput, quoted
from ...link.channel import Channel, Request
from ...link.turns import Kind
from ..chinese import GB2312
from ..clip_names import parse_clip_names
from .protocol import CLIPS_PER_FRAME, VOICE_ADDRESS, Command, Frame, frame

LARGEST_CLIP = 255
MAX_CLIPS = 4 * CLIPS_PER_FRAME


def _words(text: str) -> tuple[str, ...]:
    """Split into words, and Chinese into characters. Case and punctuation do not count.

    A figure is one word with its sign and marks, or -12.5 would be said as the clips 12 and 5.
    """
    text = re.sub("[½¼¾²³]", r" \g<0> ", GB2312.simplify(normalize(text))).replace("，", ", ")
    text = unicodedata.normalize("NFKC", text).casefold()
    spaced = "".join(f" {char} " if is_chinese(char) else char for char in text)
    return tuple(re.findall(rf"(?<!\w){FIGURE}(?!\w)|\w+|[{CURRENCY_SIGNS}%°⁄]", spaced))


def name_clip(config: Any, name: str, number: int) -> dict[str, str]:
    """Return the option with one more name in it, or refuse the name."""
    names = f"{config.clip_names.rstrip()}\n{name} = {number}".lstrip()
    parse_clip_names(names, LARGEST_CLIP, strict=True)
    return {"clip_names": names}


class NamedClips(Voice):
    """Says the clips whose names make up a message."""

    def __init__(self, channel: Channel[Frame], clip_names: str) -> None:
        self._channel = channel
        self._names = parse_clip_names(clip_names, LARGEST_CLIP)
        self._phrases = {_words(name): code for name, code in self._names.items() if _words(name)}

    @property
    def catalogue(self) -> Mapping[str, str]:
        return {str(code): name for name, code in self._names.items()}

    def parts(self, speech: Speech) -> list[bytes]:
        check_clip_limits(speech, MAX_CLIPS)
        codes = bytes([*self._match(_words(speech.message)), *map(self._clip, speech.clips)])
        if len(codes) > MAX_CLIPS:
            raise InvalidInput("too_many_clips", count=len(codes), limit=MAX_CLIPS)
        return [codes[at : at + CLIPS_PER_FRAME] for at in range(0, len(codes), CLIPS_PER_FRAME)]

    def _match(self, words: tuple[str, ...]) -> list[int]:
        codes, unknown, at = [], [], 0
        lengths = sorted({len(phrase) for phrase in self._phrases}, reverse=True)
        while at < len(words):
            candidates = (words[at : at + length] for length in lengths)
            if phrase := next((it for it in candidates if it in self._phrases), None):
                codes.append(self._phrases[phrase])
            else:
                unknown.append(words[at])
            at += len(phrase) if phrase else 1
        if unknown:
            names = quoted(", ".join(self._names) or "-")
            raise InvalidInput("unnamed_clip", words=quoted(" ".join(unknown)), names=names)
        return codes

    def _clip(self, clip: str) -> int:
        try:
            code = parse_integer(clip)
        except ValueError:
            code = self._phrases.get(_words(clip), -1)
        if not 0 <= code <= LARGEST_CLIP:
            raise InvalidInput("unknown_clip", clip=quoted(clip))
        return code

    async def _play(self, parts: list[bytes], speech: Speech) -> None:
        command = Command.PLAY_CLIPS if speech.interrupt else Command.QUEUE_CLIPS
        for part in parts:
            request = Request[Frame]("clips", frame(command, part, VOICE_ADDRESS))
            await self._channel.send(Kind.ONE_SHOT, request)
            command = Command.QUEUE_CLIPS
