"""Something to say, and fitting it to a synthesizer."""

import re
from dataclasses import dataclass

from ..errors import InvalidInput
from .charset import Charset
from .numbers import read_decimal, safe_end

SPEECH_SETTINGS = ("speaker", "speed", "pitch", "volume", "language")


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


def plain_speech(message: str, charset: Charset) -> str:
    """Fit a user's text to a synthesizer, so that nothing in it acts as a tag or a tone."""

    def with_point(figure: re.Match[str]) -> str:
        """Write a decimal comma as a point, since the chip would say two numbers."""
        digits = read_decimal(figure[0], charset.language)
        if digits is None and figure[0].count(",") + figure[0].count(".") == 1:
            raise InvalidInput("unclear_number", number=figure[0])
        return ".".join(filter(None, digits)) if digits else figure[0]

    text = re.sub(r"\d+(?:[.,]\d+)+", with_point, charset.spell(message))
    text = text.replace("[", "(").replace("]", ")")
    return re.sub(r"(?i)(sound)(?=\w?\d)", r"\1 ", text).strip()


def split_sentences(text: str, limit: int, encoding: str) -> list[str]:
    """Split text into parts of at most so many bytes: at sentences, else clauses, else words."""
    parts = []
    while len(data := text.encode(encoding)) > limit:
        head = data[:limit].decode(encoding, "ignore")
        ends = (
            [match.end() for match in re.finditer(pattern, text[: len(head) + 1])]
            for pattern in (r"[.!?](?=\s)|[。！？]", r"[,;:](?=\s)|[，；：、]", r"(?=\s)")
        )
        fitting = ([end for end in found if 0 < end <= len(head)] for found in ends)
        cut = next((found[-1] for found in fitting if found), len(head))
        cut = safe_end(text, cut) or cut
        parts.append(text[:cut])
        text = text[cut:].lstrip()
    return [*parts, text] if text else parts
