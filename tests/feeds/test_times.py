"""A time that the user gave is kept, one that was left alone stretches, and changes can be read."""

import time

import pytest

from .test_pages import page, turns

LONG = "Please wait here until the barrier is fully open, then go 7"


async def lasts(rig, text):
    await rig.shows(text)
    start = time.time()
    while rig.board.lines[0] == text:
        await rig.clock.run(0.5, step=0.5)
    return time.time() - start


@pytest.mark.parametrize(
    ("given", "seconds"), [({}, 23), ({"duration": 10}, 10), ({"duration": 4}, 4)]
)
async def test_a_page(site, given, seconds):
    rig = await site.add("fk/udp")
    await page(rig, "Long", text=LONG, **given)
    await page(rig, "Next", text="Next")
    assert await lasts(rig, LONG) == pytest.approx(seconds, abs=2.5)


async def test_the_time_that_an_earlier_form_filled_in_stretches_and_is_not_suggested(site, hass):
    pages = [{"name": "Long", "text": LONG, "duration": 10}, {"name": "Next", "text": "Next"}]
    rig = await site.add("fk/udp", subentries=[("page", it) for it in pages])
    assert await lasts(rig, LONG) > 19
    context = {"source": "reconfigure", "subentry_id": next(iter(rig.entry.subentries))}
    form = await hass.config_entries.subentries.async_init(
        (rig.entry.entry_id, "page"), context=context
    )
    (duration,) = (it for it in form["data_schema"].schema if it == "duration")
    assert not duration.description


async def test_a_page_whose_text_grows_stays_longer(site, hass):
    hass.states.async_set("sensor.note", "Hi")
    rig = await site.add("fk/udp")
    await page(rig, "Note", entity_id="sensor.note")
    await page(rig, "Next", text="Next")
    hass.states.async_set("sensor.note", LONG)
    assert await lasts(rig, LONG) > 19


@pytest.mark.parametrize(("given", "seconds"), [({"interval": 5}, 23), ({"interval": 3}, 3)])
async def test_the_texts_of_a_live_line(site, given, seconds):
    live = {"slot": "line_1", "template": f"{LONG}\nNext"} | given
    rig = await site.add("fk/udp", subentries=[("live", live)])
    assert await lasts(rig, LONG) == pytest.approx(seconds, abs=2.5)


@pytest.mark.parametrize("way", ["sensor", "set_line", "show_message"])
async def test_a_figure_that_keeps_changing_is_paged_and_then_calms_down(site, hass, way):
    live = {"slot": "line_1", "entity_id": "sensor.sun"}
    rig = await site.add("fk/udp", subentries=[("live", live)] * (way == "sensor"))
    seen = []
    for watts in range(100, 114):
        text = f"Solar power now {watts} W"
        if way == "sensor":
            hass.states.async_set("sensor.sun", text)
        elif way == "set_line":
            await rig.act(way, line=1, text=text)
        else:
            await rig.act(way, lines=text, message_id="sun", duration=0)
        seen += await turns(rig, 1)
    assert {"Solar", "power"} <= set(seen) and any(
        it.endswith(" W") and len(it) <= 8 for it in seen
    )
    await site.clock.until(lambda: rig.board.lines[0] == text, 5)


async def test_a_changing_figure_that_is_wider_than_the_sign_scrolls_past_whole(site):
    live = {"slot": "line_1", "clock": "%s"}
    rig = await site.add("fk/udp", subentries=[("live", live)])
    assert await lasts(rig, rig.board.lines[0]) > 4


async def test_figures_that_belong_together_are_not_mixed(site):
    rig = await site.add("fk/udp")
    for number in range(1, 5):
        await rig.act("show_message", lines=(text := f"Ticket {number}0 to desk {number}"))
        assert (await turns(rig, 4))[-1:] == [text]


async def test_a_long_code_that_keeps_changing_is_sent_each_time(site):
    rig = await site.add("fk/udp")
    for number in range(5):
        await rig.act("set_line", line=1, text=(text := f"{number:040}"))
        assert (await turns(rig, 1))[-1:] == [text]
