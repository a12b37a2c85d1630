"""Options, and what can be added to a board."""

import pytest
from homeassistant.data_entry_flow import InvalidData

from tests.rig import until
from tests.speaker import PLAYER, THROUGH


async def test_options(site, hass):
    gate = await site.add("ex_led100/tcp")
    flows = hass.config_entries.options
    step = await flows.async_init(gate.entry.entry_id)
    for names in ("welcome", "a = 256", "a = 1\nA = 2"):
        step = await flows.async_configure(step["flow_id"], {"clip_names": names})
        assert step["errors"] == {"base": "invalid_clip_names"}
    step = await flows.async_configure(step["flow_id"], {"clip_names": "a = 1\n" * 501})
    assert step["errors"] == {"base": "too_many_clips"}
    await flows.async_configure(
        step["flow_id"], {"clip_names": "\ufeffhello＝3", "poll_interval": 5000, "baudrate": 19200}
    )
    await hass.async_block_till_done()
    await gate.settled()
    gate.board.frames.clear()
    await gate.act("speak", message="Hello")
    await site.clock.run(8)
    assert gate.board.spoken == ["clips 3"]
    assert [frame[2] for frame in gate.board.frames].count(0x30) in (1, 2)


@pytest.mark.parametrize(
    ("kind", "option", "types"),
    [
        ("video_wall/pty", "displax", set()),
        ("fk/pty", "clip_names", {"live", "page"}),
        ("qyled/dial", "old_firmware", {"live", "page", "area", "field"}),
    ],
)
async def test_each_family_has_its_own(site, hass, kind, option, types):
    rig = await site.add(kind)
    fields = (await hass.config_entries.options.async_init(rig.entry.entry_id))[
        "data_schema"
    ].schema
    assert option in fields and "baudrate" not in fields and "poll_interval" not in fields
    assert set(rig.entry.supported_subentry_types) == types


async def test_sub_entries(site, hass):
    card = await site.add("qyled/udp")
    flows = hass.config_entries.subentries

    async def fill(kind, context=None, **answers):
        step = await flows.async_init(
            (card.entry.entry_id, kind), context=context or {"source": "user"}
        )
        if step["type"] == "form":
            step = await flows.async_configure(step["flow_id"], answers)
        await hass.async_block_till_done()
        return step.get("reason") or (step.get("errors") or {}).get("base")

    assert await fill("area", name="Low", number=4) == "area_is_line"
    assert await fill("area", name="Ticker", number=5, height=24) is None
    assert await fill("field", name="Price", number=5) is None
    assert await fill("field", name="Again", number=5) == "already_added"
    assert await fill("live", slot="field_5") == "one_source"
    assert await fill("live", slot="field_5", template="{{ 2 * 3 }}") is None
    await card.write("ticker", "News")
    await until(lambda: card.board.fields == {5: "6"} and card.board.areas[5].text == "News")
    hass.states.async_set("sensor.price", "7")
    again = {"source": "reconfigure", "subentry_id": list(card.entry.subentries)[-1]}
    assert (
        await fill("live", again, slot="field_5", entity_id="sensor.price")
        == "reconfigure_successful"
    )
    await until(lambda: card.board.fields == {5: "7"})
    await hass.config_entries.async_unload(card.entry.entry_id)
    assert await fill("live") == "not_loaded"


async def test_a_speaker_comes_stays_and_goes(site, hass, entity_registry):
    sign = await site.add("virtual/none")
    flows = hass.config_entries.options

    async def save(**answers):
        step = await flows.async_init(sign.entry.entry_id)
        assert "test_board" not in step["data_schema"].schema
        step = await flows.async_configure(step["flow_id"], answers)
        await hass.async_block_till_done()
        voices = [it for it in entity_registry.entities if it.endswith("_voice")]
        assert len(voices) == 2 * ("speak_through" in sign.entry.options)
        return step.get("errors") or [sign.entry.options.get(it) for it in both]

    both = THROUGH | {"tts_engine": "tts.piper"}
    assert await save(**both) == await save(message_duration=5) == [PLAYER, "tts.piper"]
    assert await save(**THROUGH, use_speaker=True) == [PLAYER, None]
    hass.states.async_set("media_player.all", "on", {"entity_id": ["media_player.gate_voice"]})
    assert await save(speak_through="media_player.all") == {"base": "own_player"}
    with pytest.raises(InvalidData):
        await save(speak_through="media_player.gate_voice")
    for removal in ({"use_speaker": True}, THROUGH | {"use_speaker": False}, {"speak_through": ""}):
        await save(**both)
        assert (await save(**removal), sign.state("notify.voice")) == ([None, None], None)


async def test_the_guided_test_keeps_the_speaker(site, hass):
    sign = await site.add("fk/pty", voice="none", options=THROUGH)
    flows = hass.config_entries.options
    step = await flows.async_init(sign.entry.entry_id)
    step = await flows.async_configure(step["flow_id"], {"test_board": True})
    while step["type"] == "form":
        answers = {"seen": "as_described"} if "seen" in step["data_schema"].schema else {}
        step = await flows.async_configure(step["flow_id"], answers)
    await hass.async_block_till_done()
    assert sign.entry.options["speak_through"] == PLAYER and "test_results" in sign.entry.options
