"""Turning any text into the characters that a board has."""

import codecs
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import groupby
from typing import Self

from anyascii import anyascii
from opencc import OpenCC

from ..errors import InvalidInput, quoted

_LAST_TRANSLITERATED = 0x3FFFF
_EMOJI_NAME = re.compile(r":(\w+):")
# For each group, what to show in its place: the first that the board has.
_LOOK_ALIKES = {
    char: others.split()
    for chars, others in {
        "→➡⇒⇨➔➜➝➞➤⮕⭢⟶▶►👉": "→ ->",
        "←⬅⇐⇦⭠⟵◀◄👈": "← <-",
        "↑⬆⇑⇧⭡👆🔼": "↑ ^",
        "↓⬇⇓⇩⭣👇🔽": "↓ v",
        "↔⇔⇄⇆": "←→ <->",
        "↗": "↑→ ^>",
        "↖": "←↑ <^",
        "↘": "↓→ v>",
        "↙": "←↓ <v",
        "¥": "￥ Y=",
        "£": "￡ GBP",
        "¢": "￠ c",
        "✓✔✅☑": "√ OK",
        "✗✘✕✖❌": "× x",
        "⭐🌟": "★ *",
        "⚠❗": "!",
        "🅿": "P",
        "º˚": "°",
        "µ": "μ u",
        "⁄": "/",
    }.items()
    for char in chars
}
_GERMAN = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"})


@cache
def _to_simplified() -> OpenCC:
    return OpenCC("t2s")


def preload() -> None:
    """Read the tables that would otherwise be read on first use. Blocks."""
    anyascii("".join(map(chr, range(0x80, _LAST_TRANSLITERATED, 0x100))))
    _to_simplified().convert("門")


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
    language: str = "en"  # Home Assistant's, which decides some spellings

    def __post_init__(self) -> None:
        codecs.lookup(self.encoding)  # now, since it reads a file

    def speaking(self, language: str) -> Self:
        """Return the same characters, for text in a language."""
        return self if language == self.language else replace(self, language=language)

    def simplify(self, text: str) -> str:
        """Turn Traditional Chinese into Simplified, if the board lacks some of its characters."""
        lacking = any(is_chinese(char) and not self.has(char) for char in text)
        return str(_to_simplified().convert(text)) if lacking else text

    def has(self, char: str) -> bool:
        """Tell whether the board has a character."""
        return bool(char.encode(self.encoding, "ignore"))

    def width(self, spelled: str, height: int) -> int:
        """Return the pixels that text takes. Here a byte is a cell, half as wide as it is high."""
        return len(spelled.encode(self.encoding)) * height // 2

    def lacks_letters(self, text: str) -> bool:
        """Tell whether some word of the text would be spelled differently."""
        return any(char.isalpha() and not self.has(char) for char in self.simplify(text))

    def spell(self, text: str) -> str:
        """Return a user's text in the characters that the board has."""
        text = normalize(text)
        return text if text.isascii() else transliterate(self, text)

    def to_bytes(self, spelled: str) -> bytes:
        """Return the board's codes for characters that it has."""
        return spelled.encode(self.encoding)

    def encode(self, text: str, limit: int | None = None) -> bytes:
        """Return a user's text as the board's bytes, or refuse it if it is too long."""
        data = self.to_bytes(self.spell(text))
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


def _script(char: str) -> str | None:
    """Name the script of a letter. Han and kana are one, since Japanese words mix them."""
    if (
        char in _LOOK_ALIKES
        or unicodedata.category(char)[0] not in "LM"
        or "\ufe00" <= char <= "\ufe0f"
    ):
        return None
    script = unicodedata.name(char, "CJK").split()[0]
    return "CJK" if script.startswith(("HIRAGANA", "KATAKANA")) else script


def _spell_word(charset: Charset, word: str, script: str) -> str:
    """Keep a word if the board has all its letters, and otherwise transliterate all of it."""
    own = word
    if script == "GREEK":
        bare = unicodedata.normalize("NFD", word).replace("ς", "σ")
        own = "".join(char for char in bare if not unicodedata.combining(char))
    if all(map(charset.has, own)):
        return own
    if script != "LATIN":
        return anyascii("".join(char for char in word if ord(char) <= _LAST_TRANSLITERATED))
    # ASCII is Latin too, so here single letters can be replaced.
    letters = (it if charset.has(it) else _spell_latin(it, charset.language) for it in word)
    return "".join(letters).upper() if len(word) > 1 and word.isupper() else "".join(letters)


def _spell_latin(letter: str, language: str) -> str:
    return anyascii(letter.translate(_GERMAN) if language.startswith(("de", "gsw")) else letter)


def _spell_symbol(charset: Charset, char: str) -> str:
    if charset.has(char):
        return char
    own = (it for it in _LOOK_ALIKES.get(char, ()) if all(map(charset.has, it)))
    silent = char in "¿¡" or ord(char) > _LAST_TRANSLITERATED
    return next(own, "" if silent else anyascii(char))


@lru_cache(maxsize=256)
def transliterate(charset: Charset, text: str) -> str:
    """Replace the characters that a board lacks."""
    text = re.sub(r"(?<=\d)[⁰¹²³⁴-⁹]+", r"^\g<0>", charset.simplify(text))
    pieces: list[str] = []
    emoji: list[str] = []
    for script, group in groupby(text, _script):
        if script:
            pieces.append(_spell_word(charset, "".join(group), script))
            continue
        for char in group:
            spelled = _spell_symbol(charset, char)
            if name := _EMOJI_NAME.fullmatch(spelled):
                emoji.append(name[1].replace("_", " "))
                spelled = "\0"
            elif (
                spelled[:1].isdigit()
                and unicodedata.category(char) == "No"
                and char not in "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉"
            ):
                spelled = f"\0{spelled}\0"
            pieces.append(spelled)
    # Emoji are ornaments and go, unless they are all there is. They and fractions, marked with a
    # NUL above, must not join their neighbours: 1½ is not 11/2.
    result = re.sub(r"(?<=[A-Za-z0-9])\0+(?=[A-Za-z0-9])", " ", "".join(pieces)).replace("\0", "")
    return (result.strip() or " ".join(emoji)) if emoji else result
