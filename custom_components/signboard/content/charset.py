"""Turning any text into the characters that a board has.

This runs in the event loop on text of any length. So Python looks only at each different
character or word, and leaves the passes over the whole text to `str.translate` and patterns.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from importlib.resources import files
from itertools import filterfalse, islice
from typing import Self

from anyascii import anyascii

from ..errors import InvalidInput, quoted

_LAST_TRANSLITERATED = "\U0003ffff"
_LONGEST_CACHED = 512  # characters
_MOST_EMOJI_NAMED = 50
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
_BARE_GREEK = {
    code: unicodedata.normalize("NFD", chr(code))[0]
    for code in (*range(0x386, 0x3D0), *range(0x1F00, 0x2000))
    if chr(code).isalpha()
} | {ord("ς"): "σ"}
_GREEK_ALPHABET = "".join(set(_BARE_GREEK.values()))
_CHINESE = re.compile("[一-鿿]")
_LATIN_WORD = re.compile("([A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ]{2,})")
# A word in a script of which a board may have only some letters: Greek, Cyrillic, Bopomofo, or
# Han and kana, which Japanese words mix.
_OTHER_WORD = re.compile(
    f"([{''.join(map(chr, _BARE_GREEK))}]+|[Ѐ-ҁҊ-ԯ]{{2,}}|[ㄅ-ㄯ]{{2,}}"
    "|[ぁ-ゖゝ-ゟァ-ヺー-ヿ㐀-䶿一-鿿\uf900-\ufaff\U00020000-\U0003ffff]{2,})"
)
# Normalizing sorts a letter's marks, in a time that grows with the square of their number.
# No language needs more than 30, which is the limit of Unicode's stream-safe format.
_MOST_MARKS = 30
_SURPLUS_MARKS = re.compile(rb"[^\0]{%d}([^\0]+)" % _MOST_MARKS)
_BECOMES_MARK = re.compile("[\u0f73\u0f75\u0f81\uff9e\uff9f]")


def _for_each(pattern: re.Pattern[str], text: str, change: Callable[[str], str]) -> str:
    """Replace what a pattern's one group matches, with one call for each different match."""
    parts = pattern.split(text)
    changed = {it: change(it) for it in set(parts[1::2])}
    parts[1::2] = map(changed.__getitem__, parts[1::2])
    return "".join(parts)


class _Simplifier:
    """Traditional to Simplified Chinese, by OpenCC's tables. Its own converter takes seconds."""

    def __init__(self) -> None:
        self._letters = str.maketrans(self._read("TSCharacters.txt"))
        self._phrases = self._read("TSPhrases.txt")
        self._phrase = re.compile(f"({'|'.join(sorted(self._phrases, key=len, reverse=True))})")

    @staticmethod
    def _read(name: str) -> dict[str, str]:
        rows = files("opencc").joinpath("dictionary", name).read_text("utf-8").splitlines()
        return {old: new for old, new, *_ in map(str.split, rows)}

    def convert(self, text: str) -> str:
        parts = self._phrase.split(text)
        parts[::2] = (it.translate(self._letters) for it in parts[::2])
        parts[1::2] = map(self._phrases.__getitem__, parts[1::2])
        return "".join(parts)


_simplifier = cache(_Simplifier)


@cache
def _in_ascii() -> tuple[str, ...]:
    """Return anyascii's spellings of the first plane, for `str.translate`, which is much faster."""
    return tuple(map(anyascii, map(chr, range(0x10000))))


def _all_in_ascii(word: str) -> str:
    spelled = word.translate(_in_ascii())
    return spelled if spelled.isascii() else anyascii(spelled)


def preload() -> None:
    """Read the tables that would otherwise be read on first use. Blocks."""
    anyascii("".join(map(chr, range(0x80, ord(_LAST_TRANSLITERATED), 0x100))))
    _in_ascii()
    _simplifier()


def is_chinese(char: str) -> bool:
    """Tell whether a character is a Chinese one."""
    return "一" <= char <= "鿿"


def _without_surplus_marks(text: str) -> str:
    if len(text) <= _MOST_MARKS:
        return text
    classes = bytes(map(unicodedata.combining, _BECOMES_MARK.sub("\u0301", text)))
    kept, start = [], 0
    for surplus in _SURPLUS_MARKS.finditer(classes):
        kept.append(text[start : surplus.start(1)])
        start = surplus.end()
    return "".join(kept) + text[start:]


def normalize(text: str) -> str:
    """Make one line of composed characters with plain spaces, and no control codes."""
    if not text.isprintable():
        text = " ".join(text.splitlines())
        odd = {
            ord(char): " " if char.isspace() else None
            for char in filterfalse(str.isprintable, set(text))
            if unicodedata.category(char) not in ("Co", "Cn")
        }
        text = text.translate(odd)
    return text if text.isascii() else unicodedata.normalize("NFC", _without_surplus_marks(text))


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
        lacks_some = _CHINESE.search(text) and _CHINESE.search("".join(self.lacking(text)))
        return _simplifier().convert(text) if lacks_some else text

    def has(self, char: str) -> bool:
        """Tell whether the board has a character."""
        return bool(char.encode(self.encoding, "ignore"))

    def lacking(self, text: str) -> set[str]:
        """Return the characters of a text that the board does not have."""
        return set(filterfalse(self.has, set(text)))

    def width(self, spelled: str, height: int) -> int:
        """Return the pixels that text takes. Here a byte is a cell, half as wide as it is high."""
        return len(spelled.encode(self.encoding)) * height // 2

    def lacks_letters(self, text: str) -> bool:
        """Tell whether some word of the text would be spelled differently."""
        return any(map(str.isalpha, self.lacking(self.simplify(text))))

    def spell(self, text: str) -> str:
        """Return a user's text in the characters that the board has."""
        text = normalize(text)
        if text.isascii():
            return text
        return (transliterate if len(text) <= _LONGEST_CACHED else _transliterate_long)(self, text)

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
        if (size := len(content.encode(self.encoding, "replace"))) > limit:
            raise InvalidInput("qr_too_long", size=size, limit=limit)
        odd = [
            char
            for char in dict.fromkeys(content)
            if not (char.isascii() and (char.isprintable() or char in "\r\n"))
            and not (char > "　" and char.encode(self.encoding, "ignore"))
        ]
        if odd:
            raise InvalidInput("qr_characters", characters=quoted(" ".join(map(repr, odd))))
        return content.encode(self.encoding)


class _Ascii(Charset):
    def lacking(self, text: str) -> set[str]:
        return set(filterfalse(str.isascii, set(text)))


ASCII: Charset = _Ascii("ascii")


def _spell_words(charset: Charset, text: str, lacking: set[str]) -> str:
    """Respell the words in which a letter's spelling depends on its neighbours."""
    umlauts = _GERMAN if charset.language.startswith(("de", "gsw")) else {}
    umlauts = {code: it for code, it in umlauts.items() if chr(code) in lacking}
    lacking = lacking | charset.lacking(_GREEK_ALPHABET)

    def latin(word: str) -> str:
        """ASCII is Latin too, so here single letters are replaced: ÜBER is UEBER."""
        spelled = word.translate(umlauts)
        if not word.isupper():
            return spelled
        return "".join([anyascii(it) if it in lacking else it for it in spelled]).upper()

    def other(word: str) -> str:
        """Keep a word if the board has all its letters, and otherwise transliterate all of it."""
        if lacking.isdisjoint(word):
            return word
        bare = word.translate(_BARE_GREEK) if ord(word[0]) in _BARE_GREEK else word
        return bare if lacking.isdisjoint(bare) else _all_in_ascii(word)

    return _for_each(_OTHER_WORD, _for_each(_LATIN_WORD, text, latin), other).translate(umlauts)


def _spell_characters(charset: Charset, chars: set[str]) -> tuple[dict[int, str], dict[str, str]]:
    """Return what to show for each of the characters, and the names of the emoji among them."""
    table, emoji = {}, {}
    for char in chars:
        spelled = anyascii(char) if char <= _LAST_TRANSLITERATED and char not in "¿¡" else ""
        if "0" <= spelled < ";":  # it begins with a digit or a colon
            if name := _EMOJI_NAME.fullmatch(spelled):
                emoji[char], spelled = name[1].replace("_", " "), "\0"
            elif unicodedata.category(char) == "No" and char not in "⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉":
                spelled = f"\0{spelled}\0"
        table[ord(char)] = spelled
    for char in chars.intersection(_LOOK_ALIKES):
        if own := next((it for it in _LOOK_ALIKES[char] if not charset.lacking(it)), None):
            table[ord(char)] = own
            emoji.pop(char, None)
    return table, emoji


def _transliterate(charset: Charset, text: str) -> str:
    """Replace the characters that a board lacks."""
    text = re.sub(r"([⁰¹²³⁴-⁹](?<=\d.)[⁰¹²³⁴-⁹]*)", r"^\1", charset.simplify(text))
    if not (lacking := charset.lacking(text)):
        return text
    text = _spell_words(charset, text, lacking)
    table, emoji = _spell_characters(charset, lacking.intersection(text))
    # Emoji are ornaments and go, unless they are all there is. They and fractions, marked with a
    # NUL above, must not join their neighbours: 1½ is not 11/2.
    result = re.sub(r"\0(?<=[A-Za-z0-9]\0)\0*+(?=[A-Za-z0-9])", " ", text.translate(table))
    result = result.replace("\0", "")
    if not emoji:
        return result
    return result.strip() or " ".join(islice(filter(None, map(emoji.get, text)), _MOST_EMOJI_NAMED))


transliterate = lru_cache(maxsize=256)(_transliterate)
_transliterate_long = lru_cache(maxsize=2)(_transliterate)  # one call may ask several times
