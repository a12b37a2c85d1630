"""For any text and sign, each word and each digit appears, in order, and in the time allowed."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from custom_components.signboard.content.charset import normalize
from custom_components.signboard.content.drawn import DRAWN
from custom_components.signboard.content.layout import Row, arrange, fit, pieces, reading_time
from custom_components.signboard.content.values import Text
from custom_components.signboard.families.alpha.letters import LETTERS
from custom_components.signboard.families.chinese import GB2312

NUMBERS = ["7", "21,5", "12:30", "-3.5", "125.55", "1 234,50", "2027-01-15"]
WORDS = ["a", "Gate", "Einfahrt", "Свободно", "欢迎光临", "Größe", "€", "$9.99", "AB 123", "..."]
TOKEN = st.one_of(
    st.sampled_from(NUMBERS + WORDS),
    st.text("0123456789", min_size=1, max_size=90),
    st.text("abcW欢迎ё.,:-$1 ", max_size=120),
)
LINES = st.lists(st.lists(TOKEN, max_size=12).map(" ".join), min_size=1, max_size=7)
ROW = st.builds(
    Row,
    charset=st.sampled_from([GB2312, LETTERS, DRAWN]),
    limit=st.sampled_from([8, 16, 48, 59, 80, 256, 1024]),
    width=st.integers(8, 200),
    height=st.sampled_from([8, 16]),
    speed=st.just(24),
)


def shown(lines, row, rows, wrap, restless):
    laid = arrange([normalize(it) for it in lines], [row] * rows, wrap=wrap)
    assert len(laid) <= rows
    return [(text := Text(it, restless=restless), list(pieces(text, row))) for it in laid]


def substance(text):
    return re.sub(r"\W", "", text)


@settings(max_examples=600)
@given(LINES, ROW, st.integers(1, 4), st.booleans(), st.booleans())
def test_nothing_is_lost_and_all_has_its_time(lines, row, rows, wrap, restless):
    laid = shown(lines, row, rows, wrap, restless)
    assert substance("".join(it for _, turns in laid for it in turns)) == substance("".join(lines))
    for text, turns in laid:
        assert all(row.size(it) <= row.limit for it in turns)
        assert all(fit(Text(it), row).text == (row.charset.spell(it) or " ") for it in turns)
        if len(turns) > 1:
            assert reading_time(text, row) >= sum(map(row.turn_time, turns))


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.sampled_from(WORDS[:4]), st.sampled_from(NUMBERS)), max_size=30),
    ROW.filter(lambda it: it.limit >= 16),
    st.integers(1, 4),
    st.booleans(),
    st.booleans(),
)
def test_a_word_or_number_that_a_line_holds_stays_whole(pairs, row, rows, wrap, restless):
    tokens = [it for pair in pairs for it in pair]
    laid = shown([" ".join(tokens)], row, rows, wrap, restless)
    seen = " | ".join(it for _, turns in laid for it in turns)
    assert re.search(".*?".join(map(re.escape, tokens)), seen)
