"""Lines and fields that follow an entity or a template."""

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.rig import SIGNS, refused, until

FREE = "states('sensor.free') | int(0)"
SPACES = {
    "slot": "line_1",
    "template": f"{{{{ ({FREE}) ~ ' FREE' if {FREE} else 'FULL' }}}}",
    "color_template": f"{{{{ 'Green' if {FREE} else 'red' }}}}",
    "color": "yellow",
}


@pytest.mark.parametrize("kind", SIGNS)
async def test_text_and_colour_follow_and_never_show_an_old_value(site, hass, kind):
    sign = await site.add(kind, subentries=[("live", SPACES)])
    await sign.shows("--")
    for state, text, color in (
        ("12", "12 FREE", "green"),
        ("0", "FULL", "red"),
        ("unavailable", "--", "yellow"),
        ("0", "FULL", "red"),
    ):
        hass.states.async_set("sensor.free", state)
        await sign.shows(text)
        assert (sign.board.screen[0].color, sign.state("text.line_1")) == (color, text)
    async with refused("line_is_live"):
        await sign.write("line_1", "Mine")
    await sign.act("show_message", lines="Cover", duration=0)
    hass.states.async_set("sensor.free", "3")
    await sign.shows("Cover")
    await sign.act("dismiss_message")
    await sign.shows("3 FREE")
    hass.states.async_remove("sensor.free")
    await sign.restart()
    await sign.shows("--")


async def test_a_field_follows_an_entity_and_pages_what_is_too_long(site, hass):
    live = {"slot": "field_7", "entity_id": "sensor.heat", "align": "right"}
    field = {"name": "Heat", "number": 7}
    card = await site.add(
        "qyled/udp", subentries=[("field", field), ("live", live)], options={"placeholder": "n/a"}
    )
    for state, shown in (
        ("21.50", "21.50 °C"),
        ("unknown", "     n/a"),
        ("x" * 20, "x" * 16),
        ("x" * 20, "xxxx °C"),
    ):
        hass.states.async_set("sensor.heat", state, {"unit_of_measurement": "°C"})
        await site.clock.until(lambda shown=shown: card.board.fields.get(7) == shown)


async def test_a_line_rotates(site):
    live = {
        "slot": "line_2",
        "template": "007\n{{ 'two' }}\n\n三",
        "color_template": "red\ngreen\npink",
        "interval": 3,
    }
    sign = await site.add("fk/pty", subentries=[("live", live)])
    for shown in (("007", "red"), ("two", "green"), ("三", "red"), ("007", "red")):
        await site.clock.until(
            lambda shown=shown: (sign.board.lines[1], sign.board.screen[1].color) == shown, 4
        )


async def test_a_template_may_handle_a_missing_value_itself(site, hass):
    own = {
        "slot": "line_1",
        "template": "{{ states('sensor.a') if has_value('sensor.a') else 'Closed' }}",
    }
    sign = await site.add(
        "fk/pty",
        subentries=[("live", own), ("live", {"slot": "line_2", "template": "{{ 1 / 0 }}"})],
    )
    await sign.shows("Closed", "--")


async def test_changes_are_coalesced_to_what_the_link_carries(site, hass):
    sign = await site.add("ex_led100/pty", subentries=[("live", SPACES)])
    sign.board.frames.clear()
    for free in range(1, 501):
        hass.states.async_set("sensor.free", str(free))
        await hass.async_block_till_done()
    await sign.shows("500 FREE")
    assert len(sign.board.frames) < 250


@pytest.mark.parametrize("reads", ["itself", "its neighbour", "a copy of itself"])
async def test_a_template_that_feeds_itself_is_stopped(site, hass, caplog, reads):
    def after(entity_id):
        return f"{{{{ has_value('{entity_id}') and states('{entity_id}') | int(0) + 1 }}}}"

    source = {"itself": "text.gate_line_1", "its neighbour": "text.gate_line_2"}
    lines = [{"slot": "line_1", "template": after(source.get(reads, "sensor.copy"))}]
    if reads == "its neighbour":
        lines.append({"slot": "line_2", "template": after("text.gate_line_1")})
    elif reads == "a copy of itself":
        sensor = {"name": "Copy", "state": "{{ states('text.gate_line_1') }}"}
        assert await async_setup_component(hass, "template", {"template": {"sensor": [sensor]}})
    sign = await site.add("fk/pty", subentries=[("live", it) for it in lines])
    await until(lambda: "--" in sign.board.lines)
    await site.clock.run(3)
    assert caplog.text.count("keeps changing itself") == 1


async def test_a_template_may_keep_its_own_last_value(site, hass, caplog):
    keep = "{{ states('sensor.a' if has_value('sensor.a') else 'text.gate_line_1') }}"
    sign = await site.add("fk/pty", subentries=[("live", {"slot": "line_1", "template": keep})])
    for number in range(20):
        for state in (number, "unavailable"):
            hass.states.async_set("sensor.a", state)
            await hass.async_block_till_done()
    await sign.shows("19")
    assert "keeps changing" not in caplog.text


@pytest.mark.parametrize(
    ("language", "entity_id", "state", "attributes", "shown"),
    [
        ("en", "binary_sensor.door", "off", {"device_class": "door"}, "Closed"),
        ("de", "binary_sensor.door", "on", {"device_class": "door"}, "Geoeffnet"),
        ("en", "sensor.next", "2027-01-15T23:30:00+00:00", {}, "2027-01-16 00:30"),
        ("de", "sensor.day", "2027-01-15", {}, "15.01.2027"),
        ("en", "input_number.free", "12.0", {"step": 1.0}, "12"),
        ("en", "number.level", "12.0", {"step": 0.5}, "12.0"),
        ("de", "sensor.heat", "21.5", {"unit_of_measurement": "°C"}, "21,5 °C"),
        ("en", "sensor.damp", "45", {"unit_of_measurement": "%"}, "45%"),
        ("en", "input_number.tea", "2.5", {"unit_of_measurement": "€", "step": 0.1}, "2.50 EUR"),
        ("en", "input_number.tea", "3.0", {"unit_of_measurement": "$", "step": 1}, "3 $"),
        ("de", "sensor.figs", "3.0", {"unit_of_measurement": "CHF/kg"}, "3,00 CHF/kg"),
        ("en", "sensor.fuel", "1.759", {"unit_of_measurement": "EUR/L"}, "1.759 EUR/L"),
        ("de", "sensor.version", "1.50", {}, "1.50"),
    ],
)
async def test_an_entity_shows_as_on_a_dashboard(
    site, hass, language, entity_id, state, attributes, shown
):
    hass.config.language = language
    await hass.config.async_set_time_zone("Europe/Berlin")
    hass.states.async_set(entity_id, state, attributes)
    sign = await site.add(
        "fk/pty", subentries=[("live", {"slot": "line_1", "entity_id": entity_id})]
    )
    await sign.shows(shown)


async def test_a_renamed_source_is_followed(site, hass, entity_registry):
    entity_registry.async_get_or_create("sensor", "test", "a", suggested_object_id="old")
    live = {"slot": "line_1", "entity_id": "sensor.old"}
    sign = await site.add("fk/pty", subentries=[("live", live)])
    entity_registry.async_update_entity("sensor.old", new_entity_id="sensor.new")
    await hass.async_block_till_done()
    hass.states.async_set("sensor.new", "7")
    await sign.shows("7")
    await sign.restart()
    await sign.shows("7")


@pytest.mark.parametrize("kind", SIGNS)
async def test_prefix_suffix_and_clock(site, hass, kind):
    hass.states.async_set("sensor.free", "12")
    free = {"slot": "line_1", "entity_id": "sensor.free", "prefix": "Free:", "suffix": "cars"}
    clock = {"slot": "line_2", "clock": "time_with_seconds"}
    rig = await site.add(kind, subentries=[("live", free), ("live", clock)])
    await rig.shows("Free: 12 cars")
    first = f"{dt_util.now():%H:%M:%S}"
    await until(lambda: rig.board.lines[1] == f"{dt_util.now():%H:%M:%S}" != first)
