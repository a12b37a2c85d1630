"""Turning any text into what the boards' fonts and voices have: ASCII and GB2312."""

import re
import unicodedata
from functools import lru_cache

from anyascii import anyascii

from ..errors import InvalidInput, quoted

ENCODING = "gb2312"
_LAST_TRANSLITERATED = 0x3FFFF
_EMOJI_NAME = re.compile(r":(\w+):")


def preload() -> None:
    """Read the tables that would otherwise be read on first use. Blocks."""
    anyascii("".join(map(chr, range(0x80, _LAST_TRANSLITERATED, 0x100))))
    for encoding in (ENCODING, "gbk"):
        "中".encode(encoding)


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


def _in_font(char: str, encoding: str) -> bool:
    if char.isascii():
        return True
    # GB2312 has a few accented letters and curly quotes, but twice as wide as their neighbours.
    if char in "“”‘’…" or unicodedata.name(char, "").startswith("LATIN"):
        return False
    return bool(char.encode(encoding, "ignore"))


def lacks_letters(text: str) -> bool:
    """Tell whether the font would spell some word of the text differently."""
    return any(char.isalpha() and not _in_font(char, ENCODING) for char in text)


@lru_cache(maxsize=256)
def transliterate(text: str, encoding: str = ENCODING) -> str:
    """Spell normalized text with the characters that the board has."""
    if text.isascii():
        return text
    kept, emoji = [], []
    for char in text:
        if _in_font(char, encoding):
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


def encode(text: str, limit: int | None = None) -> bytes:
    """Return a user's text as the board's bytes, or refuse it if it is too long."""
    data = transliterate(normalize(text)).encode(ENCODING)
    if limit is not None and len(data) > limit:
        raise InvalidInput("text_too_long", size=len(data), limit=limit)
    return data


def encode_qr(content: str, limit: int) -> bytes:
    """Return a QR code's bytes. It is never cut or respelled, since it would then scan wrong."""
    odd = [
        char
        for char in dict.fromkeys(content)
        if not (char.isascii() and (char.isprintable() or char in "\r\n"))
        and not (char > "　" and char.encode(ENCODING, "ignore"))
    ]
    if odd:
        raise InvalidInput("qr_characters", characters=quoted(" ".join(map(repr, odd))))
    data = content.encode(ENCODING)
    if len(data) > limit:
        raise InvalidInput("qr_too_long", size=len(data), limit=limit)
    return data
