"""The names that a user gives to a board's recorded clips, typed or pasted from a spreadsheet."""

import csv
import re
import unicodedata
from collections.abc import Iterator

from ..boards.settings import Question
from ..boards.voice import ClipsQuestion
from ..content.charset import normalize
from ..content.reading import parse_integer
from ..errors import InvalidInput, quoted

LONGEST_NAME = 100  # characters
MOST_CLIPS = 500  # that can be typed; reading more would hold up Home Assistant
_QUOTES = " \"'“”„‘’«»「」"
_NUMBER = r"\+?(?:0[xX][0-9a-fA-F]{1,8}|\d{1,9}(?:\.00?)?)"
_CODE = rf"[{_QUOTES}]{{0,3}}(?P<code>{_NUMBER})[{_QUOTES}]{{0,3}}?"
_NAME = rf"(?P<name>[^=;]{{1,{LONGEST_NAME + 10}}}?)"
_BETWEEN = r"[,;、|。][ ,;、|]*"  # two clips on one line
_COLON = rf"(?:(?<!\d):|:(?!\d)|:(?={_NUMBER}$))"  # but not that of 12:30
_SIGNS = ("=>?", "->|→", _COLON, " [-–—] ")
# Each reads one clip of a line, from where the last one ended.
_PAIRS = [
    *(re.compile(rf"{_NAME}(?:{it}){_CODE}(?:{_BETWEEN}|\.?$| (?=[^=]+=))") for it in _SIGNS),
    *(
        re.compile(rf"{_CODE}(?:{it}){_NAME}(?:{_BETWEEN}(?={_NUMBER} ?(?:{it})|$)|$)")
        for it in (*_SIGNS, r"[.)] |、")
    ),
]
_COMMENT = re.compile(r"(?:^|\s)(?:#(?!\d)|//).*")
_NO_CONTENT = re.compile(r"""(?i)[\s,;|{}\[\]"-]*|```\w*|"?sep=.?"?|clip[_ ]names:(?: ?\|-?)?""")
_HEADING = re.compile(
    r"(?i)(?:(?:clip|voice|#|names?|numbers?|n[or]|id|code|text|words?|phrase|nummer|nombre|número"
    r"|texto|de|del|名称|名字|编号|序号|片段|内容)[ ._-]{0,2}){1,3}"
)

type _Pair = tuple[str, str]  # in the order in which they were written


def _is_number(cell: str) -> bool:
    return re.fullmatch(_NUMBER, cell) is not None


def _cells(line: str, delimiter: str) -> list[str]:
    (row,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    return [it for cell in row if (it := cell.strip(_QUOTES))]


def _read_row(line: str, delimiters: str) -> list[_Pair]:
    """Read a table's row: a name and a number, in either order, or several such pairs."""
    for delimiter in delimiters:
        cells = _cells(line, delimiter)
        pairs = list(zip(cells[::2], cells[1::2], strict=False))
        if cells and len(cells) % 2 == 0 and all(any(map(_is_number, it)) for it in pairs):
            return pairs
    return []


def _read_pairs(line: str) -> list[_Pair]:
    """Read `welcome = 1, goodbye = 2`, and the same with other signs or the number first."""
    for pattern in _PAIRS:
        pairs, at = [], 0
        while found := pattern.match(line, at):
            pairs.append((found[1].strip(_QUOTES), found[2].strip(_QUOTES)))
            at = found.end()
        if at == len(line):
            return pairs
    return []


def _read_line(line: str) -> tuple[str, list[_Pair]]:
    """Return a line's form, and its clips, or none if it cannot be read."""
    if "=" not in line and (row := _read_row(line, "\t;,|")):
        return "row", row
    line = re.sub(r"^[-*•] (?!=)", "", " ".join(line.split())).strip("{}[] ")
    if "=" in line and len(cells := _cells(line, ",")) == 1 and line.startswith('"'):
        line = cells[0]  # a spreadsheet has quoted all of it
    pieces = [_read_pairs(it) for piece in line.split(";") if (it := piece.strip(" ,|"))]
    return "pairs", [pair for it in pieces for pair in it] if all(pieces) else []


def _is_heading(line: str) -> bool:
    rows = (_cells(line, delimiter) for delimiter in "\t;,|=:")
    return any(len(row) > 1 and all(map(_HEADING.fullmatch, row)) for row in rows)


def _read(typed: str) -> Iterator[tuple[str, _Pair | None]]:
    """Yield each name and number with its line, and None for a line that cannot be read."""
    lines: list[tuple[str, str, list[_Pair]]] = []
    for typed_line in unicodedata.normalize("NFKC", typed).splitlines():
        line = "\t".join(map(normalize, typed_line.split("\t"))).strip()
        if _is_heading(line):
            if not any(pairs for *_, pairs in lines):
                lines.clear()  # the table's title
        elif not _NO_CONTENT.fullmatch(content := _COMMENT.sub("", line)):
            lines.append((line, *_read_line(content)))
    # Where a name is a number too, the order is that of the other lines of the same form.
    orders = {
        (form, _is_number(first))
        for _, form, pairs in lines
        for first, second in pairs
        if _is_number(first) != _is_number(second)
    }
    for line, form, pairs in lines:
        number_leads = (form, True) in orders and (form, False) not in orders
        if not pairs:
            yield line, None
        for first, second in pairs:
            is_turned = _is_number(first) and (number_leads or not _is_number(second))
            yield line, (second, first) if is_turned else (first, second)


def parse_clip_names(typed: str, largest: int, *, strict: bool = False) -> dict[str, int]:
    """Read lines such as `welcome = 1`. One that cannot be read is skipped, or refused if `strict`.

    A board skips it, since it has to start with whatever an earlier release has saved.
    """
    names: dict[str, int] = {}
    for line, pair in _read(typed):
        if pair:
            name, number = " ".join(pair[0].casefold().split()), parse_integer(pair[1])
            is_valid = 0 < len(name) <= LONGEST_NAME and number <= largest
            if is_valid and names.setdefault(name, number) == number:
                continue
        if strict:
            raise InvalidInput("invalid_clip_names", line=quoted(line), largest=largest)
    return names


def clip_names_question(largest: int) -> Question:
    """Return the option's question, for clips with numbers up to that one."""

    def check(typed: str) -> str:
        if max(len(typed.splitlines()), len(re.findall(r"\d+", typed)) // 2) > MOST_CLIPS:
            raise InvalidInput("too_many_clips", limit=MOST_CLIPS)
        parse_clip_names(typed, largest, strict=True)
        return typed

    return ClipsQuestion(read=check, multiline=True, private=True)
