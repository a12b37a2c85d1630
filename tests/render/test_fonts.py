"""The pixel font, Noto beside it, and the widths that the layout takes them to have."""

import random
import string
import unicodedata
from collections import defaultdict
from zipfile import ZipFile

import pytest

from custom_components.signboard.content.drawn import DRAWN, PIXEL_HEIGHTS, WIDTHS, drawable
from custom_components.signboard.render.fonts import lettering, natural_line, text_width
from custom_components.signboard.render.glyphs import LINES, glyph
from devtools import font as tool
from devtools import release_zip

ALPHABETS = {
    "Latin": string.ascii_lowercase
    + "àáâãäåāăąæçćĉċčďđðèéêëēėęěəĝğġģĥħìíîïīįıĵķĺļľłñńņňŋòóôõöøōőœŕřśŝşșšßţțťŧþ"
    + "ùúûüūŭůűųŵẁẃẅýÿŷỳźżž",
    "Greek": "αβγδεζηθικλμνξοπρστυφχψωάέήίόύώϊϋ",
    "Cyrillic": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяђѓєѕіїјљњћќўџґѐѝ",
}
SIGNS = string.digits + string.punctuation + " °€£¥²³µ←↑→↓ςΐΰİẞ¡¿«»„“”–…"
SENTENCES = [
    "Zwölf Boxkämpfer grüßen, 21.5°C um 12:34",
    "Zażółć gęślą jaźń",
    "Καλώς ήρθατε, η έξοδος είναι δεξιά",
    "Съешь же ещё этих мягких булок",
    "Parking 12 ← 欢迎光临",
]
NO_LIMIT = 10**6
every_height = pytest.mark.parametrize("height", PIXEL_HEIGHTS)


def capitals(letters):
    return "".join(it.upper() for it in letters if it not in "ßı")


def drawn(text, height):
    mask = natural_line(text, height, NO_LIMIT)
    return mask.size, mask.tobytes()


def lit(mask):
    return mask.convert("L").histogram()[255]


@every_height
def test_every_letter_is_there_and_whole_within_its_line(height):
    letters = "".join(ALPHABETS.values())
    for char in letters + capitals(letters) + SIGNS:
        own, mask = glyph(char, height), natural_line(char, height, NO_LIMIT)
        assert own and -LINES[height][1] <= own.top <= own.bottom <= height - LINES[height][1], char
        assert (mask.height, lit(mask)) == (height, len(own.dots)), char
        assert own.dots or char == " "


@every_height
@pytest.mark.parametrize("script", ALPHABETS)
def test_no_two_letters_look_alike_so_none_loses_its_accent(script, height):
    small = ALPHABETS[script]
    alike = defaultdict(str)
    for char in capitals(small) + (small if height >= 7 else "") + string.digits:
        alike[drawn(char, height)] += char
    # The two are one shape in any font.
    assert [it for it in alike.values() if len(it) > 1 and it != "ĐÐ"] == []


@every_height
def test_letters_are_proportional_and_digits_are_not(height):
    assert len({text_width(it, height) for it in string.digits}) == 1
    assert text_width("I", height) < text_width("M", height)
    assert len({drawn(it, height) for it in "O0B8gqIl1"}) == 9


@every_height
@pytest.mark.parametrize("mark", ".,:")
def test_a_point_stands_apart(height, mark):
    for other in string.digits + string.ascii_letters:
        mask, side = natural_line(other + mark + other, height, NO_LIMIT), text_width(other, height)
        before, middle, after = (
            mask.crop((left, 0, right, height)).getbbox()
            for left, right in (
                (side, side + 1),
                (side + 1, mask.width - side - 1),
                (mask.width - side - 1, mask.width - side),
            )
        )
        assert middle and not before and not after, other
    assert len({drawn(f"21{it}5", height) for it in ".,: "}) == 4


@pytest.mark.parametrize("size", [5, 8, 11, 12, 16, 32])
def test_no_letter_is_a_box_and_an_emoji_costs_no_accent(size):
    def ink(text):
        return lettering(text, size).mask.tobytes()

    assert len({ink(it) for it in ("↑", "↓", "В", "ъ", "Қ", "Ԛ", "ἀ", "门", "한", "ก", "ب")}) == 11
    assert ink("Έξοδος 🚗") == ink("Έξοδος") != ink("Εξοδος")
    assert ink("Go ⚡") == ink("Go") and ink("שלום") == ink("slvm")
    assert ink("за\u0301мок") != ink("замок") and ink("e\u0301") == ink("é")


@pytest.mark.parametrize("height", [12, 13, 14, 16])
def test_capitals_keep_their_accents_on_the_lowest_lines_of_noto(height):
    assert len({drawn(f"{it}rger", height) for it in "AÄÁÀÅÂ"}) == 6


def test_the_table_of_widths_is_that_of_the_pixel_font():
    rows = [it for it in WIDTHS.read_text("utf-8").split("\n") if it.startswith("pixel")]
    assert rows == tool.pixel_rows(), "run python -m devtools.font"


@pytest.mark.parametrize("height", [*PIXEL_HEIGHTS, 12, 13, 14, 16, 21, 32, 64, 85])
def test_the_layout_never_takes_text_for_narrower_than_it_is(height):
    chance = random.Random(height)
    rows = (it.split("\t") for it in WIDTHS.read_text("utf-8").split("\n"))
    known = "".join(it[2] for it in rows if it[0] == "noto large")
    texts = [
        *SENTENCES,
        "مرحبا بك في 12",
        "สวัสดี น้ำป่า",
        "👍",
        "1½ ©",
        "за\u0301мок",
        "jf",
        "W" * 256,
    ]
    for chars in (known, string.printable, "".join(ALPHABETS.values()) + SIGNS):
        texts += ["".join(chance.choices(chars, k=chance.randint(1, 9))) for _ in range(30)]
    for text in texts:
        width, mask = DRAWN.width(text, height), natural_line(text, height, NO_LIMIT)
        assert mask.height == height
        assert mask.width <= width or not mask.getbbox(), ascii(text)


def test_the_layout_is_close():
    for text in SENTENCES[:4]:
        for height in PIXEL_HEIGHTS:
            assert DRAWN.width(text, height) == drawn(text, height)[0][0]
        for height in (16, 32, 64):
            assert DRAWN.width(text, height) < 1.2 * drawn(text, height)[0][0]
    assert DRAWN.width("21.5°C", 8) <= 32 and DRAWN.width("12:34", 8) <= 32 - 9  # with an icon


def test_what_the_table_lists_is_in_noto():
    chars = [it for it in map(chr, range(0x20, 0x10000, 61)) if unicodedata.category(it) != "Cs"]
    kept = [it for it in chars if drawable(it, is_small=False) == it]
    assert len(kept) > 500 and [it for it in kept if not tool.is_in_noto(it)] == []


def test_a_long_line_is_never_cut():
    assert lit(natural_line("W" * 256, 64, 128)) == 256 * lit(natural_line("W", 64, 128))


def test_the_zip_has_the_font(tmp_path):
    with ZipFile(release_zip.build(tmp_path / "signboard.zip")) as archive:
        sheets = {f"render/pixel_font/{size}.txt" for size, _ in LINES.values()}
        assert sheets | {"content/widths.tsv"} <= set(archive.namelist())
