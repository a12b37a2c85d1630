"""Something to say, and fitting it to a synthesizer."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache

from ..errors import InvalidInput
from .charset import Charset
from .numbers import read_decimal, safe_end

SPEECH_SETTINGS = ("speaker", "speed", "pitch", "volume", "language")
# A clip card's whole queue is said in fewer, and piecing clips together is slow.
MAX_CLIP_TEXT = 1000  # characters
_DECIMAL = re.compile(r"(\d(?<!\d\d)\d*+(?:[.,]\d++)++)")
# Where to end a part, from the best to the worst. Each finds the last such place.
_ENDS = [
    re.compile(f"(?s).*{it}")
    for it in (r"(?:[.!?](?=\s)|[。！？](?=.))", r"(?:[,;:](?=\s)|[，；：、](?=.))", r".(?=\s)")
]
_LOOK_AHEAD = 50  # characters after a part, in which a number may go on


@dataclass(frozen=True)
class Speech:
    """Something to say: the message, then the clips. What is unset is the voice's choice."""

    message: str = ""
    clips: tuple[str, ...] = ()
    interrupt: bool | None = None
    speaker: str | None = None
    speed: int | None = None
    pitch: int | None = None
    volume: int | None = None
    language: str | None = None
    # Home Assistant's context of the call. A speaker of the house is asked in that user's name.
    context: object = field(default=None, compare=False, repr=False)


def check_clip_limits(speech: Speech, limit: int) -> None:
    """Refuse what is plainly too long for a clip card, before any work is done on it."""
    if len(speech.clips) > limit:
        raise InvalidInput("too_many_clips", count=len(speech.clips), limit=limit)
    for text in (speech.message, "".join(speech.clips)):
        # One character can stand for a whole phrase, as ㍿ does.
        if len(text) > MAX_CLIP_TEXT or len(unicodedata.normalize("NFKC", text)) > MAX_CLIP_TEXT:
            raise InvalidInput("too_much_text", limit=MAX_CLIP_TEXT)


def plain_speech(message: str, charset: Charset) -> str:
    """Fit a user's text to a synthesizer, so that nothing in it acts as a tag or a tone."""

    @cache
    def with_point(figure: str) -> str:
        """Write a decimal comma as a point, since the chip would say two numbers."""
        digits = read_decimal(figure, charset.language)
        if digits is None and figure.count(",") + figure.count(".") == 1:
            raise InvalidInput("unclear_number", number=figure)
        return ".".join(filter(None, digits)) if digits else figure

    pieces = _DECIMAL.split(charset.spell(message))
    pieces[1::2] = map(with_point, pieces[1::2])
    text = "".join(pieces)
    text = text.replace("[", "(").replace("]", ")")
    return re.sub(r"(?i)(sound)(?=\w?\d)", r"\1 ", text).strip()


def split_sentences(text: str, limit: int, encoding: str) -> list[str]:
    """Split text into parts of at most so many bytes: at sentences, else clauses, else words."""
    parts, at = [], 0
    while at < len(text):
        window = text[at : at + limit + _LOOK_AHEAD]
        cut = fitting = len(window.encode(encoding)[:limit].decode(encoding, "ignore"))
        if fitting < len(window):
            ends = (pattern.match(window, 0, fitting + 1) for pattern in _ENDS)
            cut = next((it.end() for it in ends if it), fitting)
            cut = safe_end(window, cut) or cut
        parts.append(window[:cut])
        at += cut
        while text[at : at + 1].isspace():
            at += 1
    return parts
