"""Clip names, as people type them and as spreadsheets save them."""

import pytest

from custom_components.signboard.errors import InvalidInput
from custom_components.signboard.families.clip_names import parse_clip_names
from tests.rig import until


@pytest.mark.parametrize(
    "typed",
    [
        "welcome = 1, good bye = 2",
        "welcome=1 good bye=2",
        "Welcome: 1; Good  Bye: 0x02;",
        "welcome: 1, good bye: 2",
        "\ufeffwelcome = 1\r\n\r\ngood\xa0bye = 02\r\n",
        "ｗｅｌｃｏｍｅ＝１，good bye＝２",
        "welcome = 1、good bye = 2",
        "- welcome: 1\n- 'good bye': \"2\"",
        '{"welcome": 1, "good bye": 2}',
        '{\n  "welcome": 1,\n  "good bye": 2\n}',
        "# the gate\nwelcome = 1  # loud\ngood bye -> 2",
        "1 = welcome, 2 = good bye",
        "1. welcome\n2) good bye",
        "welcome - 1\ngood bye => 2",
        "Name\tNumber\nwelcome\t1\ngood bye\t2.0\t\t",
        'sep=;\nOur clips;\n;\nNr.;Name\n1;"welcome"\n2;good bye',
        "welcome,1,good bye,2",
        "```csv\nwelcome,1\ngood bye,2\n```",
        '"welcome = 1"\n"good bye = 2",,',
        "| Clip | Name |\n|---|---|\n| 1 | welcome |\n| 2 | good bye |",
    ],
)
def test_usual_spellings(typed):
    assert parse_clip_names(typed, 255, strict=True) == {"welcome": 1, "good bye": 2}


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("hello, friend = 3", {"hello, friend": 3}),
        ('"hello, friend",3', {"hello, friend": 3}),
        ("5 = 12\n-12.5 = 3\n12,50 = 4\n#1 = 5", {"5": 12, "-12.5": 3, "12,50": 4, "#1": 5}),
        ("12:30 = 4, gate 2 = 5", {"12:30": 4, "gate 2": 5}),
        ("open 12:30: 4, bye: 5", {"open 12:30": 4, "bye": 5}),
        ("1\twelcome\n2\t50", {"welcome": 1, "50": 2}),
        ("欢迎：1，再见：2", {"欢迎": 1, "再见": 2}),
    ],
)
def test_names_with_signs_and_numbers(typed, names):
    assert parse_clip_names(typed, 255, strict=True) == names


@pytest.mark.parametrize(
    "line",
    [
        *("welcome", "gate 1", "a = 1, b", "a = 1, b =", "a = 256", "= 1", "a = -1", "a = 1.5"),
        *("a = 1, 2", "a = b = 1", "a,1,note", "x" * 101 + " = 1", "ok = 8"),
    ],
)
def test_what_cannot_be_read_is_refused(line):
    with pytest.raises(InvalidInput) as caught:
        parse_clip_names(f"ok = 7\n{line}", 255, strict=True)
    assert caught.value.placeholders["line"] == line


async def test_a_board_starts_with_what_an_earlier_release_took(site):
    sign = await site.add("ex_led100/pty", options={"clip_names": "a = 1, a = 2\nbye = 3"})
    await sign.act("speak", message="bye")
    await until(lambda: sign.board.spoken == ["clips 3"])
