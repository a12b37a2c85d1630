"""Numbers in text: how people write them, and what must never be taken apart."""

import re

CURRENCY_SIGNS = "$€£¥￥￡₹₽₩₺₴฿¢元円"
CURRENCY_CODES = (
    "AED|ARS|AUD|BGN|BOB|BRL|CAD|CHF|CLP|CNY|COP|CRC|CZK|DKK|DOP|EGP|EUR|GBP|GTQ|HKD|HUF|IDR|ILS|"
    "INR|ISK|JPY|KES|KRW|MAD|MOP|MXN|MYR|NGN|NOK|NTD|NZD|PEN|PHP|PKR|PLN|PYG|QAR|RMB|RON|RSD|RUB|"
    "SAR|SEK|SGD|THB|TRY|TWD|UAH|USD|UYU|VND|ZAR"
)
_CURRENCY = (
    rf"[{CURRENCY_SIGNS}]|(?=[A-Z]{{3}})(?:{CURRENCY_CODES})|(?i:euros?|yuan|zł|kč|kr\.?|fr\.?)"
)
_JOINER = "[.,:/'’~–-]"
_AFTER_SPACE = r"\d{3}\b|\d/\d"  # a space joins thousands, or a fraction
# Digits with whatever joins them: an amount, a time, a date or a range.
FIGURE = rf"[-−+]?[.,]?\d+(?:(?:{_JOINER}| (?={_AFTER_SPACE}))\d+)*[½¼¾²³]?"
# A search that began again inside a figure would read all the rest of it once for each digit.
_INSIDE_FIGURE = rf"(?<=\d){_JOINER}?\d|(?<=\d{_JOINER})\d|(?<=\d )(?:{_AFTER_SPACE})"
# An amount with its currency. The amount alone is the first group, or else the second.
PRICE = re.compile(
    rf"(?<![A-Za-z])(?:{_CURRENCY}) ?({FIGURE})"
    rf"|(?=[-−+.,\d])(?!{_INSIDE_FIGURE})((?>{FIGURE})) ?(?:{_CURRENCY})(?![A-Za-z])"
)
# A figure, or a plate: capitals and digits, in groups.
_WHOLE = re.compile(
    rf"\b(?:[A-ZÄÖÜ]{{1,3}}[ ·-]){{1,2}}\d[A-Z\d]*+\b(?![.,:]\d)(?: [A-Z]{{1,3}}\b)?"
    rf"|(?:[一-鿿](?=[A-Z]))?(?:[A-Z]{{1,4}}·?)?(?:[-−+]?[{CURRENCY_SIGNS}])?{FIGURE}"
    rf"[A-Z\d]*(?:[ -][A-Z]{{1,3}}\b)?[万亿]?"
)
# Text up to its last character that is in no number or plate, whatever comes later.
_UP_TO_GAP = re.compile(rf"(?s).*(?:[a-z，。]|(?<![A-ZÄÖÜ]) (?=.{{4}})(?![A-ZÄÖÜ]|{_AFTER_SPACE}))")
_DIGIT = re.compile(r"\d")
_LOOK_AHEAD = 40  # characters after a cut that can decide whether it splits a number
# In these languages "1.205" and "1,205" can each be a thousand or a fraction, since sensors and
# templates always write a point.
_POINT_LANGUAGES = ("en", "zh", "ja", "ko", "th", "he", "hi", "ms", "ta", "te", "ur", "ar")


def uses_decimal_comma(language: str) -> bool:
    """Tell whether a language writes 12,5."""
    return language.partition("-")[0] not in _POINT_LANGUAGES and language != "es-419"


def whole_spans(text: str) -> list[tuple[int, int]]:
    """Return the start and end of each number or plate, in order. None may be split."""
    return [it.span() for it in _WHOLE.finditer(text)] if _DIGIT.search(text) else []


def safe_end(text: str, end: int) -> int:
    """Return the last place up to `end` at which text can be cut without splitting a number."""
    if not _DIGIT.search(text, 0, stop := end + _LOOK_AHEAD):
        return end
    gap = _UP_TO_GAP.match(text, 0, end)
    spans = _WHOLE.finditer(text, gap.end() if gap else 0, stop)
    return next((it.start() for it in spans if it.start() < end < it.end()), end)


def read_decimal(written: str, language: str) -> tuple[str, str] | None:
    """Return the digits before and after the decimal mark, or None if that is ambiguous."""
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", written):
        if uses_decimal_comma(language):
            return None
        return (written.replace(",", ""), "") if "," in written else (written[:-4], written[-3:])
    if simple := re.fullmatch(r"(\d*)(?:[.,](\d+))?", written):
        return simple[1] or "0", simple[2] or ""
    grouped = re.fullmatch(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", written)
    return (re.sub(r"\D", "", grouped[1]), grouped[3] or "") if grouped else None
