"""What ticks by itself writes no row in a real recorder, and no file."""

from datetime import timedelta

import pytest
from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.db_schema import Events, States, StatesMeta
from homeassistant.components.recorder.util import session_scope
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.runtime.test_stored_pictures import film, writes

TICKING = [
    ("live", {"slot": "line_3", "clock": "%H:%M:%S"}),
    ("live", {"slot": "line_4", "entity_id": "timer.parking"}),
    ("page", {"name": "Left", "entity_id": "timer.parking", "duration": 20}),
    ("page", {"name": "Time", "text": "Now", "clock": "%H:%M", "duration": 20}),
]


async def rows(hass):
    """Return the entity of each row of states, and the number of events."""

    def read():
        with session_scope(hass=hass, read_only=True) as session:
            states = session.query(StatesMeta.entity_id).join(
                States, States.metadata_id == StatesMeta.metadata_id
            )
            ordered = states.order_by(States.state_id)
            return [it.entity_id for it in ordered], session.query(Events).count()

    await async_wait_recording_done(hass)
    return await get_instance(hass).async_add_executor_job(read)


@pytest.fixture
def fast_calendar(site, monkeypatch):
    """Let the clocks on the signs follow the time that is skipped."""
    now = dt_util.now
    monkeypatch.setattr(
        dt_util, "now", lambda *zone: now(*zone) + timedelta(seconds=site.clock.skipped)
    )


async def test_an_hour_of_ticking(recorder_mock, site, hass, fast_calendar):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    await async_setup_component(hass, "timer", {"timer": {"parking": {"duration": "02:00:00"}}})
    await hass.services.async_call("timer", "start", {"entity_id": "timer.parking"}, True)
    moving = ("page", {"name": "Film", "image": film(site, "red", "lime"), "duration": 20})
    pages = await site.add("qyled/udp", "Pages", subentries=[*TICKING, moving])
    cinema = await site.add("qyled/udp", "Cinema")
    ticker = await site.add("qyled/udp", "Ticker")
    await cinema.act("show_image", path=film(site, "red", "lime", "blue"), duration=0)
    await ticker.act("set_line", line=1, text="Добро пожаловать на нашу стоянку", pixels=True)
    await pages.write("line_2", "A line has been changed")
    await site.clock.run(70, step=2)  # each page has had a turn, and that has been saved
    before, written = await rows(hass), writes()
    assert "text.pages_line_2" in before[0] and written

    shown = [it.board.pictures_shown for it in (pages, cinema, ticker)]
    seen = set()
    for _ in range(60):
        await site.clock.run(60, step=3.75)
        seen.add(tuple(pages.board.lines))
    states, events = await rows(hass)
    await hass.services.async_call("timer", "cancel", {"entity_id": "timer.parking"}, True)
    assert (states[len(before[0]) :], events, writes()) == ([], before[1], written)
    assert len({it[2] for it in seen}) > 30 and len({it[3] for it in seen}) > 30
    for rig, count in zip((pages, cinema, ticker), shown, strict=True):
        assert rig.board.pictures_shown > count + 30


async def test_the_previews_token_is_renewed_with_a_change_or_after_a_day(site):
    rig = await site.add("qyled/udp")
    first = rig.attributes("image.preview")["access_token"]
    await site.clock.run(900, step=30)
    assert rig.attributes("image.preview")["access_token"] == first
    await rig.write("line_1", "Changed")
    await site.clock.run(2)
    assert (second := rig.attributes("image.preview")["access_token"]) != first
    await site.clock.run(86400 + 7200, step=3600)
    assert rig.attributes("image.preview")["access_token"] != second
