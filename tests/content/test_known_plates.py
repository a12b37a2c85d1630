"""Lists of plates, as people write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.signboard.content.known_plates import KnownPlates

SEPARATORS = (" = ", "=", ": ", ";", ",", ", ", "\t", " -> ", " => ", " → ", " - ", " | ", " ")
SPELLINGS = [
    *(f"AB 123{it}Anna\nCD-456{it}Ben\nEF 789{it}Ben" for it in SEPARATORS),
    *(f"Anna{it}AB 123\nBen{it}CD 456, EF 789" for it in (" = ", ": ", "\t", ";", ",")),
    *(f"AB 123 = Anna{it}CD 456, EF 789 = Ben" for it in ("\n", "; ", ", ", " | ", "\r", "\r\n")),
    "Anna: AB 123, Ben: CD 456, EF 789",
    "AB 123, Anna, CD 456, Ben, EF 789, Ben",
    "\ufeff# Family\r\n\r\nab123 = Anna  # mother\r\n// old\r\nCD 456 / EF 789 = Ben\r\n",
    "ＡＢ　１２３＝Anna\nＣＤ４５６、ＥＦ７８９：Ben",
    "- AB\u00a0123 = “Anna”\n* 'CD 456' = Ben\n3. EF\u200b789 = Ben",
    'sep=;\n"Plate";"Name";"Flat"\n"AB 123";"Anna";"B2"\n;;\nCD 456;Ben;\nEF 789;Ben;12:30',
    "Nr\tName\tKennzeichen 1\tKennzeichen 2\n1\tAnna\tAB 123\t\n2\tBen\tCD 456\tEF 789",
    "1,AB 123,Anna,08:00\n2,CD 456,EF 789,Ben,Flat 3",
    "| Plate | Name |\n|---|---|\n| AB 123 | Anna |\n| CD 456, EF 789 | Ben |",
    "Anna:\n  - AB 123\nBen:\n  - CD 456\n  - EF 789",
    "- plate: AB 123\n  name: Anna\n- name: Ben\n  plates:\n  - CD 456\n  - EF 789",
    '{"AB 123": "Anna", "Ben": ["CD 456", "EF 789"]}',
    "{AB 123: Anna, CD 456: Ben, EF 789: Ben}",
    ["AB 123 = Anna", {"CD 456": "Ben"}, ["EF 789", "Ben"]],
    [{"plate": "AB 123", "name": "Anna"}, {"Name": "Ben", "plates": ["CD 456", "EF 789"]}],
    {"AB 123": "Anna", "Ben": ["CD 456", "EF 789"]},
    {"known_plates": {"AB 123": {"name": "Anna"}, "Ben": {"plates": ["CD 456", "EF 789"]}}},
]


@pytest.mark.parametrize("spelling", SPELLINGS, ids=range(len(SPELLINGS)))
def test_spellings(spelling):
    known = KnownPlates(spelling)
    names = [known.name_of(it) for it in ("AB123", "CD456", "ef 789", "XY1", "Anna", "")]
    assert (names, known.unreadable) == (["Anna", "Ben", "Ben", None, None, None], [])


@pytest.mark.parametrize(
    ("line", "plate", "name"),
    [
        ("AB 123 = Smith, Anna", "AB123", "Smith, Anna"),
        ('AB 123,"Smith, Anna"', "AB123", "Smith, Anna"),
        ("Plate,Name,Flat\nAB 123,Anna; Ben,1", "AB123", "Anna; Ben"),
        ("Plate,Name\nAB 123 = Smith, Anna", "AB123", "Smith, Anna"),
        ("AB 123 = Van #2", "AB123", "Van #2"),
        ("AB 123 = A=B", "AB123", "A=B"),
        ("AB 123 = DHL 2", "AB123", "DHL 2"),
        ("BOSS = Flat 12", "BOSS", "Flat 12"),
        ("BOSS = B2", "BOSS", "B2"),
        ("batman = Bruce", "BATMAN", "Bruce"),
        ("BOSS;Bruce", "BOSS", "Bruce"),
        ("京A·00000 王先生", "京A00000", "王先生"),
        ("王先生，京A00000", "京A00000", "王先生"),
        ("京AD0000学 = 1号楼", "京AD0000学", "1号楼"),
        ({1234: "Anna"}, "1234", "Anna"),
        ("AB 1O3 = Anna", "A8I03", "Anna"),
        ("А123ВС = Анна", "A123BC", "Анна"),
        ("TÖL A 1 = Anna", "TOLA1", "Anna"),
        ("AB 1O3 = Anna\nAB 103 = Ben", "AB103", "Ben"),
        ("AB 1O3 = Anna\nAB 103 = Ben", "ABI03", None),
        ("AB 1O3 = Anna\nAB 103 = anna", "ABI03", "Anna"),
        ("AB 123 = Anna", "AB124", None),
    ],
)
def test_names(line, plate, name):
    known = KnownPlates(line)
    assert (known.name_of(plate), known.unreadable) == (name, [])


@pytest.mark.parametrize(
    "line",
    ["CD 456", "just words", "= Ben", "CD 456 =", "CD 456, EF 789", "hello, world", "x" * 3000],
    ids=lambda it: it[:20],
)
def test_a_bad_line_spoils_no_other(line):
    known = KnownPlates(f"{line}\nAB 123 = Anna")
    assert (known.name_of("AB123"), known.name_of("CD456")) == ("Anna", None)
    assert known.unreadable == [line]


def test_one_plate_with_two_names_has_none():
    known = KnownPlates("AB 123 = Anna\nAB-123 = Ben")
    assert (known.name_of("AB123"), known.unreadable) == (None, ["AB-123 = Ben"])


PIECES = st.sampled_from([*SEPARATORS, "AB 1", "Anna", "plate", "name", '"', "\n", "[", "#"])
TEXTS = st.lists(PIECES | st.text(max_size=2), max_size=10).map("".join)


@given(
    st.recursive(
        TEXTS | st.none() | st.integers(),
        lambda it: st.lists(it, max_size=3) | st.dictionaries(TEXTS, it, max_size=3),
    )
)
def test_nothing_makes_it_raise(value):
    assert KnownPlates(value).name_of("") is None
