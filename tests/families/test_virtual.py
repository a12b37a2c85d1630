"""A sign with no hardware, and what all signs that are drawn whole have in common."""

import asyncio
import os

import pytest
import zxingcpp
from homeassistant.helpers import entity_registry as er
from PIL import Image, ImageOps

from custom_components.signboard.diagnostics import async_get_config_entry_diagnostics
from custom_components.signboard.render import leds
from tests.rig import refused


async def picture(rig):
    size = (rig.entry.data["width"], rig.entry.data["height"])
    return Image.frombytes("RGB", size, await rig.preview())


async def test_it_has_only_the_entities_and_options_that_mean_something(site, hass):
    rig = await site.add("virtual/none")
    entities = er.async_entries_for_config_entry(er.async_get(hass), rig.entry.entry_id)
    names = {it.entity_id.replace("gate_", "") for it in entities}
    assert {"text.line_1", "text.line_2", "switch.screen", "image.preview"} <= names
    assert [it for it in names if it.startswith(("sensor.", "binary_sensor.", "number."))] == [
        "sensor.showing"
    ]
    assert not [it for it in names if "stored" in it]
    assert "assumed_state" not in rig.attributes("switch.screen")
    form = await hass.config_entries.options.async_init(rig.entry.entry_id)
    asked = set(map(str, form["data_schema"].schema))
    assert {"message_duration", "speak_through"} <= asked
    assert asked.isdisjoint({"baudrate", "refresh_interval", "write_only", "test_board"})
    assert (await async_get_config_entry_diagnostics(hass, rig.entry))["board"]["online"]


async def test_it_opens_nothing_and_draws_nothing_while_nobody_looks(site, monkeypatch):
    await site.add("virtual/none", "First")
    drawn = []
    monkeypatch.setattr(leds, "draw_lines", lambda *given: drawn.append(given))
    before = (len(os.listdir("/proc/self/fd")), len(asyncio.all_tasks()))  # noqa: PTH208
    rig = await site.add("virtual/none")
    await rig.act("show_message", lines="A text that is far too wide to stand still", duration=0)
    await site.clock.run(15, step=1)
    assert rig.state("sensor.showing").startswith("A text")
    assert (len(os.listdir("/proc/self/fd")), len(asyncio.all_tasks())) == before  # noqa: PTH208
    assert drawn == []


async def test_it_keeps_a_color_exactly_and_its_screen_over_a_restart(site):
    rig = await site.add("virtual/none")
    await rig.act("set_line", line=2, text="Open", color="#12c4a7")
    shown = await picture(rig)
    assert {it for _, it in shown.getcolors()} == {(0, 0, 0), (0x12, 0xC4, 0xA7)}
    assert shown.getbbox()[1] >= 16
    await rig.restart()
    assert await picture(rig) == shown


@pytest.mark.parametrize(
    ("size", "asked", "lines"),
    [
        *(((32, 8), 0, 1), ((16, 16), 0, 2), ((40, 12), 0, 1), ((64, 32), 0, 4)),
        *(((128, 32), 0, 2), ((128, 8), 0, 1), ((512, 256), 0, 4)),
        *(((128, 64), 8, 8), ((32, 12), 4, 2)),
    ],
)
async def test_the_lines_follow_from_the_size(site, size, asked, lines):
    rig = await site.add("virtual/none", width=size[0], height=size[1], lines=asked)
    assert rig.state(f"text.line_{lines}") == ""
    assert rig.state(f"text.line_{lines + 1}") is None


@pytest.mark.parametrize(
    ("size", "content", "has_text"),
    [
        ((128, 32), "https://example.com/pay/1234", True),
        ((128, 32), "Grüße €" * 4 + "!" * 8, True),  # the most that version 3 holds of UTF-8
        ((64, 64), "1234567890" * 4, True),
        ((512, 256), "https://example.com/" + "x" * 251, True),
        ((32, 32), "WIFI:S:guest;P:secret;;", False),
        ((24, 64), "Signboard", False),
    ],
)
async def test_a_qr_code_scans_beside_the_lines_or_in_their_place(site, size, content, has_text):
    rig = await site.add("virtual/none", width=size[0], height=size[1])
    answer = await rig.act("show_message", response=True, lines="Pay", color="red", qr_code=content)
    assert list(answer["left_out"]) == ([] if has_text else ["lines"])
    shown = await picture(rig)
    assert ((255, 0, 0) in {it for _, it in shown.getcolors()}) == has_text
    large = ImageOps.expand(shown, 4).convert("L")
    large = large.resize((large.width * 4, large.height * 4), Image.Resampling.NEAREST)
    assert [it.text for it in zxingcpp.read_barcodes(large)] == [content]


async def test_a_qr_code_that_does_not_fit_is_refused_or_left_out(site):
    rig, small = await site.add("virtual/none"), await site.add("virtual/none", "Small", height=16)
    async with refused("qr_too_long", 54, 53):
        await rig.act("show_message", qr_code="x" * 54)
    async with refused("qr_too_long", 53, 52):
        await rig.act("show_message", qr_code="ü" + "x" * 51)
    answer = await small.act("show_message", response=True, lines="Pay", qr_code="12")
    assert list(answer["left_out"]) == ["qr_code"]
