"""Never a wrong number: what is said is right, or it is refused."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.signboard.errors import InvalidInput
from custom_components.signboard.families.fk.clips import Phrasebook
from tests.rig import refused, until

SAID = {
    "请缴费12,50元": "<0B>十2点5元",
    "请缴费，5元": "<0B>5元",
    "please pay,5元": "<0B>5元",
    "請繳費１２．５元": "<0B>十2点5元",
    "1.234,56元": "1千2百3十4点56元",
    "1\u202f234,5元": "1千2百3十4点5元",
    "1'234.50 CNY": "1千2百3十4点5元",
    "1,205": "1千2百05",
    "1.000.010": "1百万01十",
    "110": "1百1十",
    ".5元": "0点5元",
    "12,-元": "十2元",
    "05.50元": "5点5元",
    "￥12": "十2元",
    "¥ 12.00": "十2元",
    "RMB12": "十2元",
    "12 yuan": "十2元",
    "12块": "十2元",
    "30分钟": "3十分",
    "停车2个小时30分钟": "<2E>2<2F>3十分",
    "30min": "3十分",
    "2 Stunden": "2<2F>",
    "12:30": "十2点3十分",
    "8:05:09": "8点05分9秒",
    "18:00 Uhr": "十8点",
    "8:00-18:30": "8点到十8点3十分",
    "10-20元": "十到2十元",
    "8–18": "8到十8",
    "2027-01-15": "2027年1月十5日",
    "15.01.2027": "2027年1月十5日",
    "1/15/2027": "2027年1月十5日",
    "01月05号": "1月5日",
    "123 ABC": "123ABC",
    "1234 BCD welcome": "1234BCD<01>",
    "M-AB 123E": "MAB123E",
    "AB12 CDE": "AB12CDE",
    "VIP 12元": "VIP十2元",
    "1.5万元": "1点5万元",
    "13800138000": "13800138000",
}
UNCLEAR = (
    *("-12.50元", "−3", "余额 -￥5", "1.205元", "1,23,456", "20, 5", "12，50", "12 500", "25:61"),
    *("粤B12345，12元", "1:30小时", "01/02/2027", "31.02.2027", "555-1234", "3-2", "1/2", "No.5"),
    *("123456789元", "1.2.3"),
)
NO_CLIPS = ("€12", "12 €", "EUR 12", "12 USD", "12,50 EUR", "$5", "5%", "1½", "10²", "5kg", "5角")


async def test_on_a_clip_card(site):
    card = await site.add("fk/pty")
    for number, (text, said) in enumerate(SAID.items(), 1):
        await card.act("speak", message=text)
        await until(lambda number=number: len(card.board.spoken) == number)
        assert card.board.spoken[-1] == said, text
    for key, texts in (("unclear_number", UNCLEAR), ("cannot_say", NO_CLIPS)):
        for text in texts:
            with pytest.raises(Exception) as caught:
                await card.act("speak", message=text)
                pytest.fail(f"{text} was said")
            assert caught.value.translation_key == key, text
    assert len(card.board.spoken) == len(SAID)


@pytest.mark.parametrize("language", ["de", "es"])
@pytest.mark.parametrize(("kind", "voice"), [("fk/pty", "clips"), ("qyled/udp", "built_in")])
async def test_three_digits_after_a_mark_are_unclear_in_some_languages(
    site, hass, language, kind, voice
):
    hass.config.language = language
    card = await site.add(kind, voice=voice)
    for text in ("1.205", "1,205"):
        async with refused("unclear_number", text):
            await card.act("speak", message=text)


async def test_a_synthesizer_gets_a_decimal_point(site):
    card = await site.add("fk/pty", voice="synthesizer")
    await card.act("speak", message="Pay 1.234,50, on 15.01.2027")
    await until(lambda: card.board.spoken == ["Pay 1234.50, on 15.01.2027"])


async def test_named_clips_do_not_take_a_number_apart(site):
    gate = await site.add("ex_led100/pty", options={"clip_names": "12 = 1\n50 = 2\n1 = 3\n2 = 4"})
    for text in ("12,50", "-12", "12:50", "12.50", "12 €", "50%", "1½"):
        async with refused("unnamed_clip"):
            await gate.act("speak", message=text)
    await gate.act("speak", message="12, 50.")
    await until(lambda: gate.board.spoken == ["clips 1 2"])


def heard(codes):
    """Turn clips back into a number, as a listener would."""
    whole, _, fraction = codes.decode("gb2312").removesuffix("元").partition("点")
    assert not re.search(r"[1-9][0-9]|00|[百千万][1-9]$", whole), "this would be misheard"
    total = group = digit = 0
    for char in whole:
        if char == "万":
            total, group, digit = (group + digit) * 10_000, 0, 0
        elif char in "十百千":
            group, digit = group + (digit or 1) * 10 ** ("十百千".index(char) + 1), 0
        else:
            digit = int(char)
    return total + group + digit + Decimal(f"0.{fraction}0")


BOOK = Phrasebook({})


@given(
    digits=st.text("0001123456789", min_size=1, max_size=8),
    cents=st.sampled_from(["", "5", "05", "50", "99"]),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    form=st.sampled_from(["{}元", "￥{}", "{} RMB", "CNY {}"]),
    language=st.sampled_from(["en", "de", "es", "zh-Hans"]),
)
def test_the_clips_turn_back_into_the_amount(digits, cents, marks, form, language):
    written = f"{int(digits):,}".replace(",", marks[0]) + (cents and marks[1] + cents)
    try:
        codes = BOOK.say(form.format(written), language)
    except InvalidInput:
        assert re.fullmatch(r"\d{1,3}[.,]\d{3}", written)  # the one form with two readings
    else:
        assert heard(codes) == Decimal(f"{digits}.{cents}0")
    with pytest.raises(InvalidInput):
        BOOK.say("-" + form.format(written), language)
