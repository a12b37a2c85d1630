"""Changing an entry while its board is at work."""

import pytest
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.rig import SIGNS, until


def subentry(kind, **data):
    return ConfigSubentry(data=data, subentry_type=kind, title=data.get("name", ""), unique_id=None)


@pytest.mark.parametrize("kind", [*SIGNS, "qyled/dial", "qyled_rs485/pty"])
async def test_a_new_name_or_sub_entry_loses_no_state(site, hass, kind):
    sign, entries = await site.add(kind), hass.config_entries
    await sign.write("line_1", "Mine")
    await sign.use("switch.relay_1", "turn_on")
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    entries.async_add_subentry(sign.entry, live := subentry("live", slot="line_1", template="A"))
    await sign.shows("A")
    assert sign.state("select.line_1_color") is None
    entries.async_update_subentry(sign.entry, live, data={"slot": "line_1", "template": "B"})
    await sign.shows("B")
    entries.async_remove_subentry(sign.entry, live.subentry_id)
    await sign.shows("Mine")
    await until(lambda: sign.state("select.line_1_color") == "red")
    if "qyled" in kind:
        entries.async_add_subentry(sign.entry, field := subentry("field", name="Price", number=7))
        await hass.async_block_till_done()
        entries.async_update_subentry(sign.entry, field, title="Cost")
        await hass.async_block_till_done()
        await sign.write("price", "9")
        assert (sign.board.fields, sign.attributes("text.price")["friendly_name"]) == (
            {7: "9"},
            "Gate Cost",
        )
    entries.async_update_entry(sign.entry, title="Drive")
    await hass.async_block_till_done()
    relay = hass.states.get("switch.gate_relay_1")
    assert (relay.state, relay.name, sign.board.closings) == ("on", "Drive Relay 1", [(1, 0)])
    lost = {
        it.data["entity_id"]
        for it in changes
        if it.data["new_state"] and it.data["new_state"].state in ("unknown", "unavailable")
        if it.data["old_state"] and it.data["old_state"].state != it.data["new_state"].state
    }
    assert lost <= {"select.gate_line_1_color"}  # which was removed for a while


@pytest.mark.parametrize("kind", SIGNS)
async def test_new_options_keep_a_held_relay_known(site, hass, kind):
    sign = await site.add(kind)
    await sign.use("switch.relay_1", "turn_on")
    hass.config_entries.async_update_entry(sign.entry, options={"placeholder": "?"})
    await hass.async_block_till_done()
    await sign.act("set_line", line=1, text=None)
    await sign.shows("?")
    assert (sign.state("switch.relay_1"), sign.board.closings) == ("on", [(1, 0)])


@pytest.mark.parametrize("kind", [*SIGNS, "qyled_rs485/pty"])
async def test_a_new_time_zone_sets_the_clock_at_once(site, hass, kind):
    sign = await site.add(kind)
    await hass.config.async_update(time_zone="Asia/Kathmandu")
    await until(lambda: abs(sign.board.clock - dt_util.now().replace(tzinfo=None)).seconds < 9, 3)
