"""What the one reader makes of attributes, clocks, templates and the words around a value."""

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.rig import until


async def live(site, **data):
    return await site.add("fk/udp", subentries=[("live", {"slot": "line_1"} | data)])


ATTRIBUTES = [
    ("climate.hall", {"current_temperature": 21.0}, "21 °C", "21 °C"),
    ("climate.hall", {"target_temp_low": 19.456}, "19.46 °C", "19,46 °C"),
    ("climate.hall", {"hvac_action": "heating"}, "Heating", "Heizbetrieb"),
    ("climate.hall", {"current_humidity": 45}, "45%", "45 %"),
    ("weather.home", {"wind_gust_speed": 9.5, "wind_speed_unit": "m/s"}, "9.5 m/s", "9,5 m/s"),
    ("weather.home", {"dew_point": -0.001, "temperature_unit": "°F"}, "0 °F", "0 °F"),
    ("light.desk", {"brightness": 128}, "50%", "50 %"),
    ("media_player.tv", {"media_duration": 3725}, "1:02:05", "1:02:05"),
    (
        "calendar.hall",
        {"start_time": "2027-01-15 14:30:00"},
        "2027-01-15 14:30",
        "15.01.2027 14:30",
    ),
    (
        "calendar.hall",
        {"end_time": "2027-01-15 00:00:00", "all_day": True},
        "2027-01-15",
        "15.01.2027",
    ),
    ("sensor.bins", {"next": ["paper", None, 2.5]}, "paper, 2.5", "paper; 2,5"),
    ("sensor.bins", {"next": {"paper": 1, "glass": None}}, "paper: 1", "paper: 1"),
    ("sensor.bins", {"code": "007.50"}, "007.50", "007.50"),
    ("sensor.bins", {"next": []}, "--", "--"),
    ("sensor.bins", {"next": float("nan")}, "--", "--"),
]


@pytest.mark.parametrize("language", ["en", "de"])
async def test_an_attribute_shows_as_on_a_dashboard(site, hass, language):
    hass.config.language = language
    assert await async_setup_component(hass, "climate", {})
    sign = await live(site, template="x")
    (subentry,) = sign.entry.subentries.values()
    for entity_id, attributes, *shown in ATTRIBUTES:
        hass.states.async_set(entity_id, "on", attributes)
        data = {"slot": "line_1", "entity_id": entity_id, "attribute": next(iter(attributes))}
        hass.config_entries.async_update_subentry(sign.entry, subentry, data=data)
        await hass.async_block_till_done()
        await sign.shows(shown[language == "de"])


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("Wind bearing", "90°"), (" WIND_BEARING ", "90°"), ("Own Name", "a"), ("own name", "b")],
)
async def test_an_attribute_can_be_typed_as_it_is_labelled(site, hass, typed, shown):
    hass.states.async_set(
        "sensor.mast", "1", {"wind_bearing": 90, "Own Name": "a", "own_name": "b"}
    )
    sign = await live(site, entity_id="sensor.mast", attribute=typed)
    await sign.shows(shown)


async def test_the_words_around_a_value_are_spaced_as_their_script_wants(site, hass):
    hass.states.async_set("sensor.free", "7")
    sign = await live(site, template="x")
    (subentry,) = sign.entry.subentries.values()
    for prefix, suffix, shown in (
        ("Свободно", "мест", "Свободно 7 мест"),
        ("Θέσεις:", "", "Θέσεις: 7"),
        ("खाली", "", "खाली 7"),
        ("剩余", "个", "剩余7个"),
        ("ว่าง", "คัน", "ว่าง7คัน"),
        ("빈자리", "대", "빈자리 7대"),
        ("$", "°", "$7°"),
        ("Free ", " cars", "Free 7 cars"),
    ):
        data = {"slot": "line_1", "entity_id": "sensor.free", "prefix": prefix, "suffix": suffix}
        hass.config_entries.async_update_subentry(sign.entry, subentry, data=data)
        await until(lambda shown=shown: sign.state("text.line_1") == shown)


async def test_days_and_months_follow_the_language(site, hass, monkeypatch):
    thursday = dt_util.parse_datetime("2027-03-04T09:00:00+00:00")
    monkeypatch.setattr(dt_util, "now", lambda *_: thursday)
    sign = await live(site, clock="%A %-d %B %%A")
    alpha = await site.add("alpha/tcp", "Hall", lines=1)
    await sign.shows("Thursday 4 March %A")
    for language, shown in (
        ("de", "Donnerstag 4 Maerz %A"),
        ("ru", "четверг 4 марта %A"),
        ("zh-Hans", "星期四 4 三月 %A"),
        ("es", "jueves 4 marzo %A"),
    ):
        await hass.config.async_update(language=language)
        await sign.shows(shown)
    await site.clock.during(alpha.act("set_line", line=1, text="`W `D", clock=True))
    await site.clock.until(lambda: alpha.board.lines == ["jue 04"])


async def test_what_somebody_wrote_is_not_taken_for_a_gap(site, hass):
    hass.states.async_set("sensor.film", "Second to None")
    sign = await site.add(
        "fk/udp",
        subentries=[
            ("live", {"slot": f"line_{number}", "template": it})
            for number, it in enumerate(
                ("Nuts: None {{ 1 }}", "On: {{ states('sensor.film') }}", "{{ 1 / 100000 }} g"), 2
            )
        ],
    )
    await sign.act("set_line", line=1, text="Nuts: None ['a']")
    await sign.shows("Nuts: None ['a']", "Nuts: None 1", "On: Second to None", "0.00001 g")
    scripts = {
        name: {"sequence": {"action": "signboard.show_message", "data": data | {"lines": lines}}}
        for name, lines in (("typed", "Milk: None"), ("gap", "Milk: {{ none if 1 != None }}"))
        for data in [{"device_id": sign.device.id}]
    }
    assert await async_setup_component(hass, "script", {"script": scripts})
    for name, shown in (("typed", "Milk: None"), ("gap", "Milk: --")):
        await hass.services.async_call("script", name, {}, True)
        await sign.shows(shown)


async def test_a_list_is_lines_but_for_a_color_it_is_one_color(site):
    sign = await live(site, template="{{ ['a', 'b'] }}", color_template="{{ [0, 200, 0] }}")
    await sign.shows("a")
    await site.clock.until(lambda: sign.board.lines[0] == "b", 6)
    assert sign.board.screen[0].color == "green"
