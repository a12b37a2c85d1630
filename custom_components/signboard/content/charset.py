"""Turning any text into the characters that a board has."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from anyascii import anyascii

from ..errors import InvalidInput, quoted

_LAST_TRANSLITERATED = 0x3FFFF
_EMOJI_NAME = re.compile(r":(\w+):")


def preload() -> None:
    """Read the tables that would otherwise be read on first use. Blocks."""
    anyascii("".join(map(chr, range(0x80, _LAST_TRANSLITERATED, 0x100))))


def is_chinese(char: str) -> bool:
    """Tell whether a character is a Chinese one."""
    return "一" <= char <= "鿿"


def normalize(text: str) -> str:
    """Make one line of composed characters with plain spaces, and no control codes."""
    if text.isascii() and text.isprintable():
        return text
    text = " ".join(unicodedata.normalize("NFC", text).splitlines())
    return "".join(
        " " if char.isspace() else char
        for char in text
        if char.isspace() or unicodedata.category(char) not in ("Cc", "Cf", "Cs")
    )


@dataclass(frozen=True)
class Charset:
    """The characters of a board's font or voice."""

    encoding: str
    qr_encoding: str = "ascii"  # the name under which a QR code's scanner knows it

    def __post_init__(self) -> None:
        codecs.lookup(self.encoding)  # now, since it reads a file

    def has(self, char: str) -> bool:
        """Tell whether the board has a character."""
        return bool(char.encode(self.encoding, "ignore"))

    def width(self, spelled: str, height: int) -> int:
        """Return the pixels that text takes. Here a byte is a cell, half as wide as it is high."""
        return len(spelled.encode(self.encoding)) * height // 2

    def lacks_letters(self, text: str) -> bool:
        """Tell whether some word of the text would be spelled differently."""
        return any(char.isalpha() and not self.has(char) for char in text)

    def spell(self, text: str) -> str:
        """Return a user's text in the characters that the board has."""
        text = normalize(text)
        return text if text.isascii() else transliterate(self, text)

    def encode(self, text: str, limit: int | None = None) -> bytes:
        """Return a user's text as the board's bytes, or refuse it if it is too long."""
        data = self.spell(text).encode(self.encoding)
        if limit is not None and len(data) > limit:
            raise InvalidInput("text_too_long", size=len(data), limit=limit)
        return data

    def encode_qr(self, content: str, limit: int) -> bytes:
        """Return a QR code's bytes. It is never cut or respelled, since it would scan wrong."""
        odd = [
            char
            for char in dict.fromkeys(content)
            if not (char.isascii() and (char.isprintable() or char in "\r\n"))
            and not (char > "　" and char.encode(self.encoding, "ignore"))
        ]
        if odd:
            raise InvalidInput("qr_characters", characters=quoted(" ".join(map(repr, odd))))
        data = content.encode(self.encoding)
        if len(data) > limit:
            raise InvalidInput("qr_too_long", size=len(data), limit=limit)
        return data


ASCII = Charset("ascii")


@lru_cache(maxsize=256)
def transliterate(charset: Charset, text: str) -> str:
    """Replace the characters that a board lacks."""
    kept, emoji = [], []
    for char in text:
        if charset.has(char):
            kept.append(char)
        elif ord(char) <= _LAST_TRANSLITERATED:
            spelled = anyascii(char)
            if name := _EMOJI_NAME.fullmatch(spelled):
                emoji.append(name[1].replace("_", " "))
            else:
                kept.append(spelled)
    result = "".join(kept)
    # Emoji are ornaments and go, unless they are all there is.
    return (result.strip() or " ".join(emoji)) if emoji else result
