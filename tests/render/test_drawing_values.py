"""What a drawing makes of the values that people and templates give it."""

import json

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.setup import async_setup_component

from tests.rig import refused

from .drawing import BOX, TEXT, drawn, text

BAR = {
    "type": "progress_bar",
    "progress": 50,
    "y_start": 40,
    "y_end": 50,
    "x_start": 0,
    "x_end": 60,
}
ICON = {"type": "icon", "value": "car", "x": 0, "y": 30, "size": 20}


@pytest.fixture
async def card(site):
    return await site.add("qyled/udp", width=128, height=64)


async def test_a_payload_in_text_keeps_each_value_as_written(card):
    for value in ("12:30", "21,5", "007", "1.50", "1e3", "off", "2026-01-02", "0x10", "1_000"):
        expected = await drawn(card, text(value))
        for payload in (
            f"- type: text\n  value: {value}\n  x: 0\n  y: 0\n  truncate: false",
            f"[{{type: text, value: {value}, x: 0, y: 0}}]",
            json.dumps([text(value)]),
        ):
            assert await drawn(card, payload) == expected, payload
    as_number = '[{"type": "text", "value": 1.50, "x": 0, "y": 0}]'
    assert await drawn(card, as_number) == await drawn(card, text("1.50"))
    assert await drawn(card, text("1.50")) != await drawn(card, text("1.5"))


async def test_a_templates_value_is_drawn_as_rendered(card, hass):
    gap = card.entry.runtime_data.board.config.placeholder
    cases = {"{{ '21,5' }}": "21,5", "{{ none }}": gap, "Now {{ none }}": f"Now {gap}"}
    step = {"action": "signboard.draw", "target": {"device_id": card.device.id}}
    scripts = {
        f"draw_{number}": {"sequence": [step | {"data": {"payload": [text(template)]}}]}
        for number, template in enumerate(cases)
    }
    assert await async_setup_component(hass, "script", {"script": scripts})
    for name, shown in zip(scripts, cases.values(), strict=True):
        await hass.services.async_call("script", name, blocking=True)
        from_template = card.board.picture
        await card.act("draw", payload=[text(shown)])
        assert card.board.picture == from_template, shown


async def test_one_missing_value_leaves_the_rest(card, hass):
    hass.states.async_set("camera.door", "unavailable")
    image = {"type": "dlimg", "x": 0, "y": 30, "xsize": 8, "ysize": 8}
    expected = await drawn(card, TEXT)
    for missing in ("unavailable", "unknown", None, "None", ""):
        for element in (
            BAR | {"progress": missing},
            BAR | {"progress": f"{missing} %"},
            BAR | {"visible": missing},
            ICON | {"value": missing},
            ICON | {"value": f"weather-{missing}"},
            ICON | {"y": missing},
            image | {"url": missing},
            image | {"url": "camera.door"},
            {"type": "qrcode", "data": missing, "x": 0, "y": 30},
            {"type": "polygon", "points": [[0, 30], [9, missing], [9, 40]]},
        ):
            assert await drawn(card, [element, TEXT]) == expected, element
        assert await drawn(card, TEXT | {"color": missing}) == expected


async def test_bars_take_decimals_and_gaps(card):
    def diagram(values):
        bars = {"values": values, "color": "red"}
        return {"type": "diagram", "x": 0, "height": 60, "bars": bars}

    assert await drawn(card, diagram("a,1.5;b,unknown;c,3")) == await drawn(
        card, diagram("a,1;b,0;c,2")
    )


async def test_no_fill_and_no_outline(card):
    box, under = {"type": "rectangle"} | BOX, TEXT | {"color": "red"}
    for none in ("none", "None", None, "transparent"):
        assert await drawn(card, [under, box | {"fill": none, "outline": "white"}]) == await drawn(
            card, [under, box]
        )
    filled = await drawn(card, box | {"fill": "Grün", "outline": "none"})
    assert {it for _, it in filled.getcolors()} == {(0, 0, 0), (0, 255, 0)}


@pytest.mark.parametrize(
    "mistakes",
    [
        {
            "drawing_color": (TEXT | {"color": "gren"}, "2 (text)", "color", "gren"),
            "drawing_value": (BAR | {"x_end": "sixty"}, "2 (progress_bar)", "x_end", "sixty"),
            "drawing_icon": (ICON | {"value": "mdi:carr"}, "2 (icon)", "value", "mdi:carr"),
            "drawing_choice": (TEXT | {"anchor": "middle"}, "2 (text)", "anchor", "middle"),
            "drawing_lacks": ({"type": "circle", "x": 1, "y": 1}, "2 (circle)", "radius"),
            "drawing_type": ({"type": "txet"}, "2 (txet)", "multiline"),
            "drawing_form": ({"type": "polygon", "points": [1, 2]}, "2 (polygon)", "points"),
            "drawing_failed": (text("a\nb") | {"anchor": "lt"}, "2 (text)", "anchor"),
        },
        {
            "drawing_color": ({"type": "plot", "data": [{"entity": "a.b", "color": 5}]}, "color"),
            "drawing_choice": (TEXT | {"truncate": "maybe"}, "truncate", "maybe"),
            "drawing_value": (TEXT | {"y": "9000%"}, "2 (text)", "9000%"),
            "drawing_form": ({"type": "plot", "data": "sensor.a"}, "data", "sensor.a"),
        },
    ],
)
async def test_a_mistake_names_its_element_its_field_and_the_word(card, mistakes):
    for key, (element, *words) in mistakes.items():
        with pytest.raises(ServiceValidationError) as caught:
            await card.act("draw", payload=[TEXT, element])
        assert caught.value.translation_key == key
        assert [it for it in ("Gate: ", *words) if it not in str(caught.value)] == []
    async with refused("drawing_background", "blak"):
        await card.act("draw", payload=[TEXT], background="blak")
    assert card.board.picture is None


async def test_yaml_has_limits_and_its_mistakes_a_line(card):
    doubling = "- &a0 {type: text, value: a, x: 0}\n" + "".join(
        f"- &a{n + 1} {{<<: [*a{n}, *a{n}]}}\n" for n in range(20)
    )
    for payload, key, named in (
        ("- type: text\n  x: 0\n\tvalue: Hi", "drawing_syntax", "Line 3"),
        ("- type: text\n  value: Temp: 21\n  x: 0", "drawing_syntax", "Line 2"),
        ("- type: text\n  value: \x07", "drawing_syntax", "Line 2"),
        ("- x: 1\n- *nothing", "drawing_syntax", "Line 2"),
        (doubling, "drawing_aliases", 16384),
        ("- &a b\n" + "- *a\n" * 201, "drawing_aliases", 200),
        ("[" * 8000, "drawing_nesting", 8),
    ):
        async with refused(key, named):
            await card.act("draw", payload=payload)
    shared = "- &first {type: text, value: Hi, x: 0, y: 0}\n- {<<: *first, y: 30}"
    assert await drawn(card, shared) == await drawn(card, [TEXT, TEXT | {"y": 30}])
