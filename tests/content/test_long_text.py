"""Text as long as the limit allows is read rightly. How fast, the benchmark measures."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from opencc import OpenCC

from custom_components.signboard.content import charset
from custom_components.signboard.content.charset import ASCII, normalize
from custom_components.signboard.content.numbers import PRICE, safe_end, whole_spans
from custom_components.signboard.families.chinese import GB2312, GBK

LONG = 16000


@pytest.mark.parametrize("unit", ["1", "1,", "1.", "111 ", "1/1 ", "1-", "1:"])
def test_a_long_figure_is_one_number(unit):
    figure = unit * (LONG // len(unit)) + "111"
    figure = figure.replace("1/1 111", "1/1 1/1")
    assert whole_spans(f"at {figure} ok") == [(3, 3 + len(figure))]
    assert safe_end(f"at {figure} ok", LONG) == 3
    assert PRICE.search(figure) is None
    assert PRICE.search(f"{figure} or 2.50 €")[2] == "2.50"
    assert PRICE.search(f"at {figure} EUR")[2] == figure


def test_numbers_and_plates_are_whole():
    text = "Hi B MW 1234, pay -€12.50 by 12:30. 粤B12345"
    found = [text[start:end] for start, end in whole_spans(text)]
    assert found == ["B MW 1234", "-€12.50", "12:30", "粤B12345"]


@pytest.mark.parametrize("marks", ["\u0301\u0316", "\u0301\u200d\u0316", "\uff9e\u0301"])
def test_a_letter_keeps_thirty_marks(marks):
    text = unicodedata.normalize("NFKD", normalize(f"q{marks * 5000}z{marks}"))
    assert (text[0], text.index("z"), len(text)) == ("q", 31, 34)


def test_long_traditional_chinese_is_simplified_as_opencc_does_it():
    text = "乾隆乾燥，歡迎光臨 OK 瞭解一目瞭然"
    assert GB2312.simplify(text * 800) == OpenCC("t2s").convert(text) * 800
    assert GBK.spell(text * 800) == text * 800


def test_long_text_is_spelled_like_short_text_and_crowds_none_out():
    text = "ÜBER Łódź 1½ 10² → Καλώς 朱镕基 🚗 a"
    for letters in (ASCII, GB2312, GB2312.speaking("de")):
        short = letters.spell(text)
        charset.transliterate.cache_clear()
        assert letters.spell(" ".join([text] * 400)) == " ".join([short] * 400)
        assert charset.transliterate.cache_info().currsize == 0
    assert GB2312.speaking("de").spell("ÜB镕 Ü") == "UEBRong Ue"


def test_only_the_first_emoji_are_named():
    assert ASCII.spell("🚗" * LONG) == " ".join([ASCII.spell("🚗")] * 50)


PIECES = ["1", "23", "000", " ", " ", ",", ".", "-", "/", "€", "A", "BC", "粤", "·", "x", "，"]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_a_cut_agrees_with_the_spans(text):
    for end in range(len(text) + 1):
        split = [start for start, stop in whole_spans(text) if start < end < stop]
        assert safe_end(text, end) == (split or [end])[0]
