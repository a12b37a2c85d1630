"""Speech, clips, scenes and replies at and past their limits."""

import pytest
from homeassistant.setup import async_setup_component

from custom_components.signboard.content.speech import plain_speech, split_sentences
from custom_components.signboard.families.chinese import GB2312
from custom_components.signboard.families.qyled.framing import PacketParser
from tests.link.test_framing import GOOD
from tests.rig import refused, until


@pytest.mark.parametrize("unit", ["1", "12,5 ", "欢迎光临。", "Go on, please. ", "B MW 1234 or "])
def test_long_speech_loses_nothing_and_splits_no_number(unit):
    text = plain_speech(unit * (16000 // len(unit)), GB2312.speaking("de"))
    parts = split_sentences(text, 200, "gb2312")
    assert max(len(it.encode("gb2312")) for it in parts) <= 200
    assert "".join(parts).replace(" ", "") == text.replace(" ", "")
    for whole in ("12.5", "B MW 1234"):
        assert sum(it.count(whole) for it in parts) == text.count(whole)
    assert ("12.5" in text) == ("12,5" in unit)


@pytest.mark.parametrize("kind", ["fk/pty", "ex_led100/pty"])
async def test_a_clip_card_refuses_long_speech_at_once(site, kind):
    card = await site.add(kind)
    for data in ({"message": "1" * 1001}, {"message": "ﷺ" * 100}, {"clips": ["x" * 1001]}):
        async with refused("too_much_text", 1000):
            await card.act("speak", **data)
    async with refused("too_many_clips", 200):
        await card.act("speak", clips=["1"] * 200)
    assert card.board.spoken == []
    await card.act("speak", message="welcome" + " " * 900 + "welcome")
    await until(lambda: card.board.spoken)


def test_a_reply_is_found_behind_hundreds_of_long_false_frames():
    def false_header(size):
        lengths = (size.to_bytes(4, "little"), (size - 21).to_bytes(4, "little"))
        return b"\xfe\x5c\x4b\x89" + lengths[0] + bytes(5) + lengths[1]

    class Counting(PacketParser):
        checked = 0

        def decode(self, raw):
            self.checked += len(raw)
            return super().decode(raw)

    nest = b"".join(false_header(8000 - at) for at in range(0, 7000, 17)).ljust(8000, b"\xff")
    parser, good = Counting(), GOOD[PacketParser][0]
    assert [it.raw for it in parser.feed(nest * 3 + good)] == [good]
    assert parser.checked < 9 * len(nest * 3)


async def test_a_scenes_picture_that_is_larger_than_the_wall_counts_as_one_panel(site, hass):
    wall = await site.add("video_wall/pty", "Wall", columns=2, rows=1)
    huge = {"column": 1, "row": 1, "columns": 10**9, "rows": 10**9}
    panels = {f"{it},1": {"on": True, "source": "AV", "picture": huge} for it in (1, 2)}
    scene = {"media_player.wall": {"state": "on", "source": "AV", "panels": panels}}
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    await hass.services.async_call("scene", "apply", {"entities": scene}, True)
    assert (wall.state("select.layout"), wall.attributes("media_player.")["source"]) == (
        "separate",
        "AV",
    )
