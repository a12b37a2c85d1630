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

import cn2an

from ...content.charset import normalize
from ...content.reading import parse_integer
from ...errors import InvalidInput, quoted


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
_LARGEST_AMOUNT_DIGITS = 8  # the card has no clip for 亿

_PLATE = re.compile(
    r"(?<![A-Za-z0-9])(?:"
    r"(?<=[^\x00-\x7f])[A-Za-z][ ·.-]?[A-Za-z0-9]{0,5}\d[A-Za-z0-9]{0,5}"  # after a province
    r"|(?:[A-Z]{1,3} ){1,2}\d{1,5}(?![.\d]*元)"
    r"|(?=[A-Za-z0-9-]{0,9}\d)(?=[A-Za-z0-9-]{0,9}[A-Za-z])[A-Za-z0-9][A-Za-z0-9-]{1,10}"
    r"|[A-Z]{1,3}"
    r")(?![A-Za-z0-9])"
)
_NUMBER = re.compile(r"([0-9]{1,3}(?:,[0-9]{3})+(?![0-9])|[0-9]+)(?:\.([0-9]+))?(年)?")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9']*|.")


def _amount(match: re.Match[str]) -> bytes:
    whole, fraction = match[1].replace(",", ""), (match[2] or "").rstrip("0")
    is_year = match[3] and len(whole) == 4
    if is_year or whole.startswith("0") or len(whole) > _LARGEST_AMOUNT_DIGITS:
        codes = whole.encode()
    else:
        codes = b"".join(_CHARACTERS[char] for char in cn2an.an2cn(whole))
    if fraction:
        codes += _CHARACTERS["点"] + fraction.encode()
    return codes + (_CHARACTERS["年"] if match[3] else b"")


class Phrasebook:
    """The catalogue, and the names that a user has added to it."""

    def __init__(self, own_names: Mapping[str, int]) -> None:
        self._phrases = {
            name.casefold(): clip.code
            for clip in reversed(CATALOGUE)  # of two clips with one name, the first wins
            for name in (clip.chinese, clip.english)
            if clip.certain and name and not (name.isascii() and len(name) == 1)
        } | {name: bytes([code]) for name, code in own_names.items()}
        self._pattern = re.compile(
            "|".join(
                re.escape(name).replace(r"\ ", " +") + (r"(?![a-z0-9])" if name.isascii() else "")
                for name in sorted(self._phrases, key=len, reverse=True)
            ),
            re.IGNORECASE | re.ASCII,
        )

    def say(self, message: str) -> bytes:
        """Return the codes for a message, or refuse it with the words that have none."""
        text = unicodedata.normalize("NFKC", normalize(message)).replace("’", "'")
        codes, unknown, at = b"", "", 0
        while at < len(text):
            known = True
            if match := self._pattern.match(text, at):
                codes += self._phrases[" ".join(match[0].casefold().split())]
            elif match := _PLATE.match(text, at):
                codes += re.sub(r"\W", "", match[0]).upper().encode("ascii", "ignore")
            elif match := _NUMBER.match(text, at):
                codes += _amount(match)
            else:
                match = _WORD.match(text, at)
                assert match is not None
                # These are punctuation to Unicode, but dropping them would change the meaning.
                known = unicodedata.category(match[0][0])[0] in "PZ" and match[0] not in "%‰"
            unknown += " " if known else match[0]
            at = match.end()
        if words := unknown.split():
            raise InvalidInput("cannot_say", words=quoted(", ".join(dict.fromkeys(words))))
        return codes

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
