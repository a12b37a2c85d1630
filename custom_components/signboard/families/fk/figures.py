"""Reading amounts, times, dates and ranges the way a clip card can say them.

The card says each digit singly, so 十, 百, 千, 万 and 点 have to be put in.
It has no clip for minus.
"""

import re
from contextlib import suppress
from datetime import date

from ...content.numbers import read_decimal

LONGEST_AMOUNT = 8  # digits; the card has no clip for 亿
_YUAN = r"元|圆|块钱?|(?i:rmb|cny|yuan)(?![A-Za-z])"
_UNITS = {
    "元": _YUAN,
    "小时": r"个?小时|(?i:hours?|hrs?|h|stunden?|std|horas?)(?![A-Za-z])",
    "分": r"分钟?|(?i:minut(?:es?|en|os?)|mins?)(?![A-Za-z])",
    "秒": r"秒钟?|(?:seconds?|sekunden?|segundos?|secs?|s)(?![A-Za-z])",
    "天": r"天|(?i:days?|tage?|días?)(?![A-Za-z])",
    "年": "年",
    "月": "个?月",
    "日": "[日号]",
    "点": "点钟?|时|(?i:uhr)(?![A-Za-z])",
}
_DIGITS = r"[0-9]+(?:(?:[.,:/']| (?=[0-9]{3}(?![0-9])))[0-9]+)*"
_ONE = rf"[.,]?{_DIGITS}"
FIGURE = re.compile(
    rf"(?P<yuan>(?:[¥￥]|(?i:rmb|cny)) ?)?(?P<first>{_ONE})"
    rf"(?P<rest>(?: ?[-–—~至到] ?[¥￥]?{_ONE})*)(?:[.,]-)?"
    rf"(?: ?(?P<unit>{'|'.join(_UNITS.values())}))?"
)


def _spell(number: int) -> str:
    """Write a whole number as it is said in Chinese, in the card's own digits."""
    if number < 10:
        return str(number)
    size, word = next(
        it for it in ((10**4, "万"), (1000, "千"), (100, "百"), (10, "十")) if number >= it[0]
    )
    count, rest = divmod(number, size)
    head = word if number < 20 else _spell(count) + word
    if not rest:
        return head
    tail = ("1" if str(rest)[0] == "1" and len(str(rest)) == 2 else "") + _spell(rest)
    return head + ("0" if rest * 10 < size else "") + tail


def _amount(written: str, unit: str, language: str) -> str | None:
    if " " in written and not (unit == "元" or re.search("[.,]", written)):
        return None  # "12 500" may be two numbers
    if (digits := read_decimal(written, language)) is None:
        return None
    whole, fraction = digits
    if unit == "元" and len(fraction) == 3 and whole != "0":
        return None  # money has no third decimal, so that may be a thousands mark
    is_code = written.isdigit() and (len(whole) > LONGEST_AMOUNT or whole[0] == "0") and not unit
    if is_code or (unit == "年" and len(written) == 4):
        return written if written.isdigit() else None
    if len(whole.lstrip("0")) > LONGEST_AMOUNT:
        return None
    return _spell(int(whole[-LONGEST_AMOUNT:])) + ("点" + fraction).rstrip("0").removesuffix("点")


def _time(written: str) -> str | None:
    parts = re.fullmatch(r"([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d))?", written)
    if parts is None:
        return None
    hour, minute, second = (int(it or 0) for it in parts.groups())
    said = _spell(hour) + "点"
    if minute or second:
        said += "0" * (0 < minute < 10) + _spell(minute) + "分"
    return said + (_spell(second) + "秒" if second else "")


def _date(written: str) -> str | None:
    if found := re.fullmatch(r"(\d{4})([-./])(\d\d?)\2(\d\d?)", written):
        year, month, day = map(int, found.group(1, 3, 4))
    elif found := re.fullmatch(r"(\d\d?)([-./])(\d\d?)\2(\d{4})", written):
        day, month, year = map(int, found.group(1, 3, 4))
        if found[2] != "." and day != month and max(day, month) <= 12:
            return None  # 01/02/2027 is in January in some countries
        if found[2] != "." and month > 12:
            day, month = month, day
    else:
        return None
    with suppress(ValueError):
        date(year, month, day)
        return f"{year}年{_spell(month)}月{_spell(day)}日"
    return None


def say_figure(match: re.Match[str], language: str) -> str | None:
    """Return a match of FIGURE in the card's characters, or None if it is ambiguous."""
    typed_unit = match["unit"] or ""
    unit = next((it for it, typed in _UNITS.items() if re.fullmatch(typed, typed_unit)), "")
    if match["yuan"] and unit not in ("", "元"):
        return None
    unit = "元" if match["yuan"] else unit
    if not unit and (day := _date(match["first"] + match["rest"])):
        return day
    ends = [match["first"], *re.findall(_ONE, match["rest"])]
    if any(":" in it for it in ends):
        said = [_time(it) if unit in ("", "点") else None for it in ends]
        unit = ""
    else:
        said = [(not unit and _date(it)) or _amount(it, unit, language) for it in ends]
        # With a plain hyphen and no unit it may be a phone number, a score or a subtraction.
        if "-" in match["rest"] and not unit:
            if not all(re.fullmatch(r"[1-9]?\d", it) for it in ends):
                return None
            if int(ends[0]) >= int(ends[-1]):
                return None
        if unit == "点" and not all(it.isdigit() for it in ends):
            return None
    if len(said) > 2 or not all(said):
        return None
    return "到".join(map(str, said)) + unit
