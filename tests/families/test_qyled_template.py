"""Writing a QYLED card's display template."""

import io

import pytest
from homeassistant.components.image import async_get_image
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.setup import async_setup_component
from PIL import Image

from tests.rig import refused, until

LINE = {"kind": "text", "number": 1, "x": 0, "y": 0, "width": 64, "height": 16}
FIELD = {"kind": "field", "number": 41, "x": 32, "y": 48, "width": 32, "height": 16}


@pytest.mark.parametrize("kind", ["qyled/udp", "qyled/pty", "qyled_rs485/pty"])
async def test_what_was_written_is_remembered(site, hass, admin, kind):
    card = await site.add(kind)
    await card.write("line_1", "Kept")
    await card.act("write_template", admin, replace=True, items=[LINE, FIELD])
    assert card.board.items == {1: (7, 0, 0, 64, 16), 41: (6, 32, 48, 32, 16)}
    await hass.async_block_till_done()
    await card.write("field_41", "####")
    await card.write("line_2", "Nowhere")
    await card.restart()
    await card.shows("Kept", "")
    assert card.board.fields == {41: "####"}
    assert card.state("sensor.flash_writes") == str(card.board.flash_writes) == "3"
    await card.write("line_1", "")
    png = (await async_get_image(hass, "image.gate_preview")).content
    red, green, _ = Image.open(io.BytesIO(png)).split()
    lit = Image.composite(red, green, green.point(lambda it: 255 * (it < 100)))
    left, top, right, bottom = lit.crop((16, 16, 656, 656)).point(lambda it: it > 200).getbbox()
    assert (left >= 320, top >= 480, right <= 640, bottom <= 640) == (True,) * 4


async def test_what_is_refused(site, admin):
    card = await site.add("qyled/udp")
    async with refused("admin_required"):
        await card.act("write_template", replace=True)
    for data, key in (
        ({}, "field_missing"),
        ({"replace": False}, "replace_needed"),
        *(
            ({"replace": True, "items": items}, key)
            for items, key in (
                ([LINE, FIELD | {"y": 8}], "overlap"),
                ([LINE, FIELD | {"number": 1}], "item_twice"),
                ([FIELD | {"y": 49}], "item_off_screen"),
                ([FIELD | {"x": -8}], "item_off_screen"),
                ([FIELD | {"width": 0}], "item_off_screen"),
                ([FIELD | {"width": 8}], "item_too_small"),
                ([LINE, FIELD | {"height": 15}], "item_too_small"),
                ([FIELD | {"x": 4}], "item_off_grid"),
                ([LINE | {"width": 60}], "item_off_grid"),
                ([FIELD | {"number": 71}], "not_allowed"),
                ([LINE | {"kind": "clock"}], "not_allowed"),
                ([{"number": 1}], "not_an_item"),
                ([], "out_of_range"),
            )
        ),
    ):
        async with refused(key):
            await card.act("write_template", admin, **data)
    assert (card.board.items, card.state("sensor.flash_writes")) == (None, "0")
    card.board.refusing = {0x31}
    async with refused("template_incomplete"):
        await card.act("write_template", admin, replace=True)


async def test_lines_that_are_too_low_get_no_template(site, admin):
    card = await site.add("qyled/udp", height=32)
    async with refused("item_too_small", "64 × 8", 16):
        await card.act("write_template", admin, replace=True)
    assert (card.board.items, card.board.flash_writes) == (None, 0)


async def test_the_notice_offers_it_as_its_fix(site, hass, issue_registry):
    assert await async_setup_component(hass, "repairs", {})
    card, flows = await site.add("qyled/udp"), repairs_flow_manager(hass)
    card.board.template = 1
    await card.write("line_2", "Unseen")
    await site.clock.until(lambda: issue_registry.issues)
    assert (card.board.lines[1], card.board.flash_writes) == ("", 0)
    ((_, issue_id),) = issue_registry.issues
    for refusing, ending in (({0x22}, "abort"), (set(), "create_entry")):
        card.board.refusing = refusing
        form = await flows.async_init("signboard", data={"issue_id": issue_id})
        assert (await flows.async_configure(form["flow_id"], {}))["type"] == ending
    await card.shows("", "Unseen")
    await until(lambda: card.state("sensor.template_state") == "ok")
    assert card.board.items == {n: (7, 0, 16 * n - 16, 64, 16) for n in range(1, 5)}
