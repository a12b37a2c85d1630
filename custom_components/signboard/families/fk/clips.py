"""Turning text into the codes of a clip card.

On such a card only digits, capitals and some Chinese characters stand for themselves. Spaces,
punctuation and lower case are other clips ("." says "parking"), so no text is ever passed through.
"""

import csv
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...content.charset import normalize
from ...content.numbers import CURRENCY_CODES
from ...content.reading import parse_integer
from ...errors import InvalidInput, quoted
from ..chinese import GB2312
from .figures import FIGURE, say_figure


@dataclass(frozen=True)
class Clip:
    """A row of the catalogue."""

    code: bytes
    chinese: str
    english: str
    certain: bool  # False where the code says something else on some firmware


def _read_catalogue() -> tuple[Clip, ...]:
    with Path(__file__).with_name("clips.tsv").open(encoding="utf-8") as file:
        return tuple(
            Clip(bytes.fromhex(code), chinese, english, evidence != "depends on firmware")
            for code, chinese, english, evidence in list(csv.reader(file, delimiter="\t"))[1:]
        )


CATALOGUE = _read_catalogue()
_CHARACTERS = {clip.chinese: clip.code for clip in CATALOGUE if len(clip.chinese) == 1}
_HOURS = next(clip.code for clip in CATALOGUE if clip.chinese == "小时")
_NUMERALS = "0123456789零一二三四五六七八九十百千万"

_PLATE = re.compile(
    r"(?<![A-Za-z0-9])(?:"
    r"(?<=[^\x00-\x7f])[A-Za-z][ ·.-]?[A-Za-z0-9]{0,5}\d[A-Za-z0-9]{0,5}"  # after a province
    r"|(?=[A-Z]{1,3}(?:[ -][A-Z]{1,3})?[ -]?\d|\d{1,5}[ -]?[A-Z])"  # capitals and digits, in groups
    r"[A-Z0-9]{1,10}(?:[ -](?:[A-Z]{1,3}|[A-Z]{0,3}\d[A-Z0-9]{0,5})){0,3}"
    r"|(?=[A-Za-z-]{1,9}\d)[A-Za-z][A-Za-z0-9-]{1,10}"
    r"|[A-Z]{1,3}"
    r")(?![A-Za-z0-9]|(?<=\d)(?:[.,:/]\d| ?[元块圆]))"
)
_FOREIGN_MONEY = re.compile(
    rf"(?:{CURRENCY_CODES}) ?[.,]?\d[\d.,]*|\d[\d.,]* ?(?:{CURRENCY_CODES})\b"
)
# What changes the number after it, and has no clip.
_SIGN = re.compile(r"[-−–—] ?(?:[¥￥]|(?i:rmb|cny))? ?[.,]?\d[\d.,]*|(?<=[A-Za-z0-9])[./:]\d+")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9']*|.")


def _codes(said: str) -> bytes:
    if said.endswith("小时"):
        return _codes(said.removesuffix("小时")) + _HOURS
    return b"".join(char.encode() if char.isascii() else _CHARACTERS[char] for char in said)


def syllables(codes: bytes) -> int:
    """Count the syllables of some clips. One that is not in the catalogue counts as a phrase."""
    lengths = {clip.code: len(clip.chinese) for clip in CATALOGUE}
    return sum(lengths.get(it, 4) for it in re.findall(rb"[\x7f-\xff].|.", codes, re.DOTALL))


class Phrasebook:
    """The catalogue, and the names that a user has added to it."""

    def __init__(self, own_names: Mapping[str, int]) -> None:
        self._phrases = {
            name.casefold(): clip.code
            for clip in reversed(CATALOGUE)  # of two clips with one name, the first wins
            for name in (clip.chinese, clip.english)
            if clip.certain and name and not (name.isascii() and len(name) == 1)
        } | {name: code.to_bytes(1 + (code > 0xFF)) for name, code in own_names.items()}
        self._pattern = re.compile(
            "|".join(
                re.escape(name).replace(r"\ ", " +") + (r"(?![a-z0-9])" if name.isascii() else "")
                for name in sorted(self._phrases, key=len, reverse=True)
            ),
            re.IGNORECASE | re.ASCII,
        )

    def say(self, message: str, language: str) -> bytes:
        """Return the codes for a message, or refuse it with the words that have none."""
        if odd := [char for char in message if unicodedata.category(char) == "No"]:  # ½, ², ①
            raise InvalidInput("cannot_say", words=quoted(", ".join(odd)))
        text = unicodedata.normalize(
            "NFKC", GB2312.simplify(normalize(message)).replace("，", ", ")
        )
        text = text.replace("’", "'")
        codes, unknown, at = b"", "", 0
        last_digits: re.Match[str] | None = None  # what was said last, if it ended in a numeral
        while at < len(text):
            match, said = self._next(text, at, language)
            is_figure = match.re is FIGURE and said
            if is_figure and last_digits and (last_digits.end() < at or last_digits.re is _PLATE):
                # The card makes no pause, so "20, 5" would be heard as 25.
                raise InvalidInput(
                    "unclear_number", number=quoted(text[last_digits.start() : match.end()])
                )
            if said is None and match.re in (FIGURE, _SIGN):
                raise InvalidInput("unclear_number", number=quoted(match[0]))
            if said:
                last_digits = match if match[0][-1] in _NUMERALS else None
            codes += said or b""
            unknown += match[0] if said is None else " "
            at = match.end()
        if words := unknown.split():
            raise InvalidInput("cannot_say", words=quoted(", ".join(dict.fromkeys(words))))
        return codes

    def _next(self, text: str, at: int, language: str) -> tuple[re.Match[str], bytes | None]:
        """Return the next piece of the text, and its codes, or None if it has none."""
        figure = FIGURE.match(text, at)
        if figure and text[at] == "," and text[max(at - 1, 0) : at].strip():
            figure = None  # a comma after a word is only a comma
        phrase = self._pattern.match(text, at)
        if phrase and not (figure and figure.end() > phrase.end()):
            return phrase, self._phrases[" ".join(phrase[0].casefold().split())]
        if match := _SIGN.match(text, at):
            return match, None
        if not (figure and (figure["unit"] or figure["yuan"])):
            money = _FOREIGN_MONEY.match(text, at)
            if money and not (figure and self._pattern.search(text, figure.end(), money.end())):
                return money, None
            if not money and (match := _PLATE.match(text, at)):
                return match, re.sub(r"\W", "", match[0]).upper().encode("ascii", "ignore")
        if figure:
            said = say_figure(figure, language)
            return figure, None if said is None else _codes(said)
        match = _WORD.match(text, at)
        assert match is not None
        # These are punctuation to Unicode, but dropping them would change the meaning.
        silent = unicodedata.category(match[0][0])[0] in "PZ" and match[0] not in "%‰"
        return match, b"" if silent else None

    def clip(self, clip: str) -> bytes:
        """Return the code of one clip, given by its name or its number."""
        name = " ".join(clip.casefold().split())
        by_name = (it.code for it in CATALOGUE if name == it.chinese.casefold())
        if code := self._phrases.get(name) or next(by_name, None):
            return code
        try:
            number = parse_integer(clip)
        except ValueError:
            number = -1
        for known in CATALOGUE:
            if int.from_bytes(known.code) == number:
                return known.code
        raise InvalidInput("unknown_clip", clip=quoted(clip))
