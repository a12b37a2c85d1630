"""Pages that take turns, added through their form."""

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.setup import async_setup_component
from PIL import Image
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.rig import SIGNS, refused, until


async def page(rig, name, /, change=False, **answers):
    flows, context = rig.hass.config_entries.subentries, {"source": "user"}
    if change:
        (old,) = (it for it in rig.entry.subentries.values() if it.title == name)
        context = {"source": "reconfigure", "subentry_id": old.subentry_id}
    form = await flows.async_init((rig.entry.entry_id, "page"), context=context)
    result = await flows.async_configure(form["flow_id"], {"name": name} | answers)
    await rig.hass.async_block_till_done()
    return result.get("errors")


async def turns(rig, seconds):
    """Return what the first line shows over so long."""
    seen = []
    for _ in range(seconds * 4):
        await rig.clock.run(0.25, step=0.05)
        if seen[-1:] != rig.board.lines[:1]:
            seen.append(rig.board.lines[0])
    return seen


async def three(site, kind="fk/pty"):
    rig = await site.add(kind)
    await rig.write("line_1", "Standing")
    for name in "ABC":
        assert await page(rig, name, text=name, duration=4) is None
    await rig.shows("A")
    return rig


@pytest.mark.parametrize("kind", SIGNS)
async def test_they_rotate_without_flash_or_state_changes(site, hass, kind):
    rig = await three(site, kind)
    await rig.write("line_4", "Stays")
    await site.clock.run(1.2)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    rig.port.heard.clear()
    assert await turns(rig, 12) == list("ABCA")
    assert (changes, rig.board.flash_writes, rig.board.lines[3]) == ([], 0, "Stays")
    assert rig.port.heard.count(b"Stays") < 2  # once, if the EX-LED100's refresh is due


async def test_the_order_can_be_changed(site):
    rig = await three(site)
    await page(rig, "C", change=True, text="C", duration=4, position=2)
    await page(rig, "D", text="D", position=1)
    assert rig.attributes("select.playlist")["options"] == ["rotate", "off", *"DACB"]
    assert await turns(rig, 10) == list("ACB")


async def test_the_clock_goes_on_under_a_message_and_through_an_outage(site):
    rig = await three(site)
    await rig.act("show_message", lines="Hello", duration=5)
    assert await turns(rig, 6) == ["Hello", "B"]
    await rig.go_dark()
    await rig.come_back()
    assert set(await turns(rig, 14)) >= set("ABC")


async def test_the_playlist_stops_pins_and_survives_a_restart(site, hass):
    rig = await three(site)
    await rig.use("button.next_page", "press")
    await rig.shows("B")
    await rig.use("select.playlist", "select_option", option="B")
    await rig.use("button.next_page", "press")
    await rig.restart()
    assert (await turns(rig, 6), rig.state("select.playlist")) == (["C"], "C")
    await rig.act("show_page", page=" a ", duration=2)
    assert await turns(rig, 3) == ["A", "C"]
    await rig.use("select.playlist", "select_option", option="off")
    await rig.restart()
    assert await turns(rig, 5) == ["Standing"]
    await rig.use("select.playlist", "select_option", option="rotate")
    await rig.shows("A")
    async with refused("no_such_page", "A, B, C"):
        await rig.act("show_page", page="Z")
    for subentry_id in list(rig.entry.subentries):
        hass.config_entries.async_remove_subentry(rig.entry, subentry_id)
    await rig.shows("Standing")
    await until(lambda: rig.state("select.playlist") is None)


async def test_a_page_with_no_value_is_skipped(site, hass):
    rig = await site.add("fk/pty", lines=2)
    await rig.write("line_1", "Standing")
    await page(rig, "Outside", text="Out\nside", entity_id="sensor.out", duration=2)
    await page(rig, "Free", text="{{ states('sensor.free') | int(0) }} free", duration=2)
    await page(rig, "Empty", text="{{ '' }}")
    await page(rig, "Open", text="\nOpen", show_while="schedule.hours", duration=2)
    assert await turns(rig, 3) == ["Standing"]
    async with refused("page_is_skipped", "Open"):
        await rig.act("show_page", page="Open")
    hass.states.async_set("sensor.out", "21", {"unit_of_measurement": "C"})
    await rig.shows("Out", "side 21 C")
    hass.states.async_set("schedule.hours", "on")
    hass.states.async_set("sensor.out", "unavailable")
    await rig.shows("Standing", "Open")
    hass.states.async_set("schedule.hours", "off")
    hass.states.async_set("sensor.free", "0")
    await rig.shows("0 free", "")


async def test_a_timer_counts_down(site, hass):
    assert await async_setup_component(hass, "timer", {"timer": {"oven": {"duration": 600}}})
    rig = await site.add(
        "fk/pty", subentries=[("live", {"slot": "line_4", "entity_id": "timer.oven"})]
    )
    await page(rig, "Oven", entity_id="timer.oven")
    await rig.shows("", "", "", "--")
    await hass.services.async_call("timer", "start", {"entity_id": "timer.oven"}, True)
    await rig.shows("9:58", "", "", "9:58")
    await hass.services.async_call("timer", "cancel", {"entity_id": "timer.oven"}, True)
    await rig.shows("", "", "", "--")


async def test_an_image_and_what_the_form_refuses(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    hass.config.media_dirs = {"local": str(site.folder)}
    assert await async_setup_component(hass, "media_source", {})
    Image.new("RGB", (64, 64), "red").save(site.folder / "logo.png")
    rig = await site.add("qyled/udp")
    media = {"media_content_id": "media-source://media_source/local/logo.png"}
    assert await page(rig, "Logo", image=media | {"media_content_type": "image/png"}) is None
    await until(lambda: set(rig.board.picture or ()) == {1})
    for name, answers, error in (
        ("logo", {"text": "Hi"}, "already_added"),
        ("Off", {"text": "Hi"}, "page_name"),
        ("New", {"text": " "}, "empty_page"),
        ("New", {"clock": "soon"}, "invalid_clock"),
        ("New", {"image": "/etc/passwd"}, "page_image"),
    ):
        assert await page(rig, name, **answers) == {"base": error}
