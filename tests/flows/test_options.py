"""Options, and what can be added to a board."""

import pytest

from tests.rig import until


async def test_options(site, hass):
    gate = await site.add("ex_led100/tcp")
    flows = hass.config_entries.options
    step = await flows.async_init(gate.entry.entry_id)
    for names in ("welcome", "a = 256", "a = 1\nA = 2"):
        step = await flows.async_configure(step["flow_id"], {"clip_names": names})
        assert step["errors"] == {"base": "invalid_clip_names"}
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
