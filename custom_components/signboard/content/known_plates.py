"""A list of plates and their owners' names, read as people write it. Nothing here may be logged."""

import csv
import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ..link.camera.plates import LONGEST_PLATE, same_form
from .reading import as_written

LONGEST_LINE = 2000
DEEPEST_NESTING = 4
# Cyrillic and Greek capitals that are on plates, and then what cameras take for one another.
_TO_LATIN = str.maketrans("АВЕІКМНОРСТУХΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEIKMHOPCTYXABEZHIKMNOPTYX")
_TO_DIGITS = str.maketrans("OQDIZSGB", "00012568")
_PLATE_LABEL = re.compile(
    r"((licen[cs]e|number|known)[ _]?)?plates?([ _]?(number|no\.?))?|reg(istration)?"
    r"|(kfz-|auto)?kennzeichen|nummernschild|matr[ií]culas?|placas?|车牌号?码?",
    re.IGNORECASE,
)
_NAME_LABEL = re.compile(
    r"(first )?name|owner|driver|vorname|halter|fahrer|nombre|propietario|姓名|名字|名称|车主",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"^\s*(#|//|sep=.$|---$).*|\s(#(?!\d)|//).*")
_BULLET = re.compile(r"^([-*•]|\d+[.)])\s+")
_STRONG_SIGN = re.compile(r"=>|->|→|=")
_WEAK_SIGN = re.compile(r":|\s[-–—]\s")
_BETWEEN = re.compile(r"[,;、|/\t]")
_AROUND = " \t\"'“”„‘’«»[]{},;"


def exact_form(plate: str) -> str:
    """Return a plate without spaces, dashes, case or width."""
    return same_form(unicodedata.normalize("NFKC", plate))


def loose_form(plate: str) -> str:
    """Return a form that is the same for plates that look alike."""
    unaccented = same_form(unicodedata.normalize("NFKD", plate))
    return unaccented.translate(_TO_LATIN).translate(_TO_DIGITS)


def _plates_in(text: str) -> list[str]:
    return [plate for it in _BETWEEN.split(text) if (plate := it.strip(_AROUND))]


def _looks_like_plates(text: str) -> bool:
    """Tell a plate from a name: it has a digit, and no word such as `Flat` or `1号楼`."""
    plates = _plates_in(text)
    return bool(plates) and all(
        re.search(r"\d", it)
        and not re.search(r"[A-Z][a-z]{2}|[a-z]{5}|[\u4e00-\u9fff]{2}", it)
        and len(exact_form(it)) > 1
        for it in plates
    )


def _delimiter(line: str, expected: str = "") -> str:
    unquoted = re.sub(r'"[^"]*"', "", line)
    return next((it for it in expected + "\t;|,、" if it in unquoted), "\t")


def _cells(line: str, expected: str = "") -> list[str]:
    """Split a spreadsheet's row, by the expected delimiter if it has that."""
    (row,) = csv.reader([line], delimiter=_delimiter(line, expected), skipinitialspace=True)
    return [cell.strip(_AROUND) for cell in row]


def _labelled(cells: Sequence[str], label: re.Pattern[str]) -> list[int]:
    """Return the columns with such a heading, which may be numbered as in `Plate 2`."""
    return [at for at, it in enumerate(cells) if label.fullmatch(re.sub(r" ?\d$", "", it))]


class KnownPlates:
    """Takes text, a list or a mapping. What cannot be read is listed, and spoils nothing else."""

    def __init__(self, given: object) -> None:
        self.unreadable: list[str] = []
        self._exact: dict[str, dict[str, str]] = {}  # by form, the names by their lower case
        self._loose: dict[str, dict[str, str]] = {}
        self._columns: tuple[list[int], int] | None = None  # of the plates, and of the name
        self._delimiter = ""  # of the row that named the columns
        self._heading = ""  # `Anna:`, above her plates
        self._half: dict[bool, str] = {}  # `plate: AB 123` or `name: Anna`, until the other comes
        self._read(given, DEEPEST_NESTING)
        self.unreadable += self._half.values()

    def name_of(self, plate: str) -> str | None:
        """Return the name for a plate. An exact match wins, and two names are none."""
        names = self._exact.get(exact_form(plate)) or self._loose.get(loose_form(plate), {})
        return (next(iter(names.values())) or None) if len(names) == 1 else None

    def _read(self, given: object, depth: int) -> None:
        if isinstance(given, str) and given.lstrip("\ufeff \r\n").startswith(("[", "{")):
            with suppress(ValueError, RecursionError):
                given = json.loads(given.lstrip("\ufeff"))
        if isinstance(given, Mapping) and depth:
            self._read_mapping(given, depth)
        elif isinstance(given, list | tuple) and depth:
            for item in given:
                if isinstance(item, list | tuple):
                    self._check(self._read_row([_text(it) for it in item]), _text(item))
                else:
                    self._read(item, depth - 1)
        else:
            for line in _text(given).splitlines():
                self._check(len(line) <= LONGEST_LINE and self._read_line(line), line)

    def _check(self, was_read: bool, line: str) -> None:
        if not was_read:
            self.unreadable.append(line.strip())

    def _read_mapping(self, given: Mapping[object, object], depth: int) -> None:
        keys, values = [_text(it) for it in given], list(given.values())
        plates, names = _labelled(keys, _PLATE_LABEL), _labelled(keys, _NAME_LABEL)
        if plates and names:
            listed = ",".join(_text(values[at]) for at in plates)
            self._check(self._add(listed, _text(values[names[0]])), as_written(given))
            return
        for key, value in zip(keys, values, strict=True):
            if _PLATE_LABEL.fullmatch(key):
                self._read(value, depth - 1)
            elif isinstance(value, Mapping):
                inner = {_text(label): it for label, it in value.items()}
                lacking = "plate" if _labelled(list(inner), _NAME_LABEL) else "name"
                self._read({lacking: key} | inner, depth - 1)
            elif isinstance(value, list | tuple) and not _looks_like_plates(key):
                self._check(self._add(_text(value), key), f"{key}: {_text(value)}")
            else:
                self._check(self._add_pair(key, _text(value)), f"{key}: {_text(value)}")

    def _read_line(self, line: str) -> bool:
        line = _COMMENT.sub("", line).strip(" ")
        if not re.search(r"\w", line):
            return True
        if self._columns:
            return self._read_row(_cells(line, self._delimiter)) or self._read_entries(line)
        self._delimiter = _delimiter(line)
        return self._read_entries(_BULLET.sub("", line))

    def _read_entries(self, line: str) -> bool:
        """Read one entry, or several as in `AB 123 = Anna; CD 456 = Ben`."""
        sign = _STRONG_SIGN if _STRONG_SIGN.search(line) else _WEAK_SIGN
        if sign is _WEAK_SIGN and ("\t" in line.strip() or not sign.search(line)):
            return self._read_row(_cells(line))
        first, *rest = sign.split(line)
        if sign is _WEAK_SIGN and len(set(map(_looks_like_plates, _plates_in(first)))) > 1:
            return self._read_row(_cells(line))  # the colon or dash is in a later column
        if len(rest) < 2 or not all(re.search(r"[,;|\t]", it) for it in rest[:-1]):
            return self._read_sides(*sign.split(line, maxsplit=1))
        sides = [first]
        for between in rest[:-1]:
            sides += _split_entries(between, plates_come_first=_looks_like_plates(first))
        sides.append(rest[-1])
        outcomes = [self._read_sides(*it) for it in zip(sides[::2], sides[1::2], strict=True)]
        return all(outcomes)

    def _read_sides(self, left: str, right: str) -> bool:
        left, right = left.strip(_AROUND), right.strip(_AROUND)
        is_plate = bool(_PLATE_LABEL.fullmatch(left))
        if is_plate and _NAME_LABEL.fullmatch(right):
            return True
        if right and (is_plate or _NAME_LABEL.fullmatch(left)):
            earlier = self._half.get(is_plate)
            self.unreadable += [earlier] if earlier else []
            self._half[is_plate] = right
            return len(self._half) < 2 or self._add(self._half.pop(True), self._half.pop(False))
        if left and not right and not _looks_like_plates(left):
            self._heading = self._half.pop(False, "") if is_plate else left
            return True
        self._heading = ""
        return self._add_pair(left, right)

    def _read_row(self, cells: list[str]) -> bool:
        plates, names = _labelled(cells, _PLATE_LABEL), _labelled(cells, _NAME_LABEL)
        if plates and len(cells) > len(plates):
            others = (at for at in range(len(cells)) if at not in plates)
            self._columns = (plates, names[0] if names else next(others))
            return True
        if self._columns:
            plates, name = self._columns
            listed = ",".join(cells[at] for at in plates if at < len(cells))
            return name < len(cells) and self._add(listed, cells[name])
        cells = [it for it in cells if it]
        if len(cells) > 2 and re.fullmatch(r"\d{1,3}", cells[0]):  # the row's number
            del cells[0]
        are_plates = [_looks_like_plates(it) for it in cells]
        if cells and all(are_plates) and self._heading:
            return self._add(",".join(cells), self._heading)
        if len(cells) == 1:  # `AB 123 Anna`
            found = re.fullmatch(r"([^a-z]*\d[A-Z\d -]*) ([A-Z]?[^\W\dA-Z].*)", cells[0])
            return bool(found and _looks_like_plates(found[1]) and self._add(found[1], found[2]))
        if all(are_plates):
            return False
        if not any(are_plates):  # a plate with no digit has to be in capitals
            return cells[0].isupper() and self._add(cells[0], cells[1])
        name = are_plates.index(False)
        if len(cells) > 2 and are_plates == [True, False] * (len(cells) // 2):  # several entries
            outcomes = [self._add(*it) for it in zip(cells[::2], cells[1::2], strict=True)]
            return all(outcomes)
        own = cells[:name] or [it for it in cells if _looks_like_plates(it)]
        return self._add(",".join(own), cells[name])

    def _add_pair(self, left: str, right: str) -> bool:
        """The plate comes first, unless only the other side looks like one."""
        if _looks_like_plates(right) and not _looks_like_plates(left):
            if left.isupper():  # it may be a plate of letters, as in `BOSS = B2`
                self._add(left, right)
            return bool(left) and self._add(right, left)
        return self._add(left, right)

    def _add(self, listed: str, name: str) -> bool:
        """Return False if there is no plate, or if one has another name already."""
        plates = _plates_in(listed)
        if (
            not plates
            or "=" in listed
            or not all(0 < len(exact_form(it)) <= LONGEST_PLATE for it in plates)
        ):
            return False
        name = " ".join(name.split())
        for plate in plates if name else ():
            self._exact.setdefault(exact_form(plate), {}).setdefault(name.casefold(), name)
            self._loose.setdefault(loose_form(plate), {}).setdefault(name.casefold(), name)
        return bool(name) and all(len(self._exact[exact_form(it)]) == 1 for it in plates)


def _split_entries(between: str, *, plates_come_first: bool) -> list[str]:
    """Split what lies between two signs into the end of one entry and the start of the next."""
    if found := re.fullmatch(r"(.*?)[;|\t](.*)", between):
        return list(found.groups())
    parts = between.split(",")
    are_plates = [_looks_like_plates(it) for it in parts]
    starts = (at for at in range(1, len(parts)) if are_plates[at] == plates_come_first)
    start = next(starts, len(parts) - 1)
    return [",".join(parts[:start]), ",".join(parts[start:])]


def _text(value: object) -> str:
    """Return a value as text, in ordinary letters and without what cannot be seen."""
    if isinstance(value, list | tuple):
        return ", ".join(as_written(it) for it in value if it is not None)
    text = unicodedata.normalize("NFKC", "" if value is None else as_written(value))
    return re.sub(r"[\0\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]", "", text)
