"""Letters, values and long text, as people and templates send them."""

import re
from datetime import timedelta

import pytest
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
from homeassistant.util.yaml import parse_yaml

from tests.rig import SIGNS, refused, until


@pytest.fixture(params=SIGNS)
async def sign(site, request):
    return await site.add(request.param)


async def run(sign, action, yaml):
    """Call an action from a script, whose templates turn text into other types."""
    data = parse_yaml(yaml) | {"device_id": sign.device.id}
    steps = cv.SCRIPT_SCHEMA({"action": f"signboard.{action}", "data": data})
    await Script(sign.hass, steps, "It", "signboard").async_run(context=sign.context)


async def test_letters(sign, hass):
    for typed, shown in {
        "1½ h": "1 1/2 h",
        "¾": "3/4",
        "10² m²": "10^2 m2",
        "P ➡️": "P →",
        "⬅️ 🅿️ ⬆": "← P ↑",
        "1🚗2": "1 2",
        "£5 ¥6 $7": "￡5 ￥6 $7",
        "歡迎光臨": "欢迎光临",
        "欢迎 朱镕基": "欢迎 ZhuRongJi",
        "Καλώς ήρθατε": "Καλωσ ηρθατε",
        "Привет Київ": "Привет Kiiv",
        "¿Año 1º?": "Ano 1°?",
        "Tür": "Tur",
    }.items():
        await sign.write("line_1", typed)
        await sign.shows(shown)
    await sign.write("line_2", "Öl ÜBER Straße")
    await hass.config.async_update(language="de")
    await sign.shows("Tuer", "Oel UEBER Strasse")


async def test_what_yaml_and_templates_make_of_text(sign, admin):
    sign.context = admin
    for action, yaml, lines in (
        ("show_message", """lines: "{{ '12,50' }}" """, ["12,50", ""]),
        ("show_message", """lines: "{{ '1,000' }}" """, ["1,000", ""]),
        ("show_message", "lines:\n- Temp: 21\n- Note:", ["Temp: 21", "Note:"]),
        ("show_message", """lines: "{{ ['a', '2.50'] }}" """, ["a", "2.50"]),
        ("show_message", """lines: "{{ ('a', 'b') }}" """, ["a", "b"]),
        ("set_line", "{line: 1, text: [Open]}", ["[Open]"]),
        ("set_line", "{line: 1, text: 0.00001}", ["0.00001"]),
    ):
        await sign.act("dismiss_message")
        await run(sign, action, yaml)
        await sign.shows(*lines)
    for action, field in (("set_qr_code", "content"), ("show_message", "qr_code")):
        await run(sign, action, f"{field}: >\n  https://a.b/{field}\n")
        await until(lambda f=field: sign.board.qr and sign.board.qr.text == f"https://a.b/{f}")


async def test_colours(sign):
    for number, (color, typed) in enumerate(
        (color, typed)
        for color, spellings in {
            "green": ([0, 255, 0], "#0f0", "008000", "Grün", "绿色", "rgb(20, 200, 20)"),
            "red": ([255, 0, 0], (200, 30, 30), "255,0,0", "#FF0000", " rojo "),
            "yellow": ("amber", [255, 165, 0]),
        }.items()
        for typed in spellings
    ):
        await sign.act("set_line", line=1, text=number, color=typed)
        await sign.shows(str(number))
        assert sign.board.screen[0].color == color, typed
    for typed in ([0, 0, 0], [300, 0, 0], "#12"):
        async with refused("not_allowed", "Color", "green"):
            await sign.act("set_line", line=1, text="x", color=typed)


async def test_lengths_of_time(site):
    card = await site.add("fk/pty")
    spellings = (
        *(
            "90s",
            "90 Sekunden",
            "1,5 min",
            "1m30s",
            "1 min, 30 sec",
            "0:01:30",
            "PT1M30S",
            "1分30秒",
        ),
        *({"minutes": 1.5}, timedelta(seconds=90), "９０"),
    )
    for typed in spellings:
        await card.act("pulse_relay", relay=1, duration=typed)
    await until(lambda: card.board.closings == [(1, 90)] * len(spellings))
    for typed in ("1:30", "1,000", "5 parsecs", "P1M", "", None, [1]):
        async with refused("not_seconds", "Duration"):
            await card.act("pulse_relay", relay=1, duration=typed)
    async with refused("out_of_range", "2592000"):
        await card.act("show_message", lines="x", duration="31 days")
    for start, hour, minute in (("10 pm", 22, 0), ("12:30 a.m.", 0, 30), ("21.15", 21, 15)):
        await card.act("set_quiet_hours", enabled="ja", start=start)
        await until(lambda at=[hour, minute]: card.board.settings.get(0x56, [])[2:4] == at)
    for data, key in (({"start": 1320}, "not_a_time"), ({"enabled": "maybe"}, "not_yes_or_no")):
        async with refused(key):
            await card.act("set_quiet_hours", **{"enabled": True} | data)
    shop = await site.add("qyled/udp", "Shop")
    await shop.act("control_timer", command="start", start="00:05:00")
    assert shop.board.last[0x6A][7:11] == (300).to_bytes(4, "little")


async def test_a_number_is_never_cut(site):
    gate = await site.add("ex_led100/pty")
    for typed, turns in {
        "125.55 €": ["125.55", "EUR"],
        "Total $125.55": ["Total", "$125.55"],
        "-€1234.50": ["EUR", "-1234.50"],
        "1 234,50 €": ["1 234,50", "EUR"],
        "Until 12:30": ["Until", "12:30"],
        "At 12:30:15": ["At", "12:30:15"],
        "粤B123456": ["粤B12...", "...3456"],
    }.items():
        await gate.act("show_message", lines=typed, qr_code="pay", message_id="pay")
        for shown in turns:
            await site.clock.until(lambda shown=shown: gate.board.lines[3] == shown, 4)
    await gate.act("show_message", lines="欢" * 38 + "12345.67元", full_screen=True)
    await gate.shows("欢" * 38, "12345.67元")


async def test_a_notification_wraps_and_replaces_the_last(sign):
    for message, lines in (
        ("Gate is open, go on", ["Gate is", "open, go", "on", ""]),
        ("Welcome\nAB 123", ["Welcome", "AB 123", "", ""]),
        ("No entry", ["No entry", "", "", ""]),
        ("Hi B MW 1234 Einfahrten", ["Hi", "B MW 1234", "Einfahrten", ""]),
        ("欢迎光临请慢行", ["欢迎光临", "请慢行", "", ""]),
    ):
        await sign.use("notify.display", "send_message", message=message)
        await sign.shows(*lines)
    await sign.act("show_message", lines="One two three", wrap=True)
    await sign.shows("One two", "three")


async def test_a_long_message_lasts_until_it_can_be_read(sign):
    await sign.use("notify.display", "send_message", message=(text := "Please wait. " * 4 + "Go"))
    await sign.clock.run(18, step=0.25)
    assert sign.board.lines[0] == text
    await sign.clock.until(lambda: sign.board.lines[0] == "", 6)


async def test_errors_name_the_board_and_the_labels_of_the_screen(site, hass, device_registry):
    hass.config.language = "de"
    gate = await site.add("ex_led100/pty")
    device_registry.async_update_device(gate.device.id, name_by_user="Einfahrt")
    async with refused("not_an_integer", "Einfahrt: Zeile"):
        await gate.act("set_line", line="eins")
    async with refused("field_missing", "Relais"):
        await gate.act("pulse_relay")
    for data in ({"device_id": None}, {"device_id": []}, {"device_id": "Gate"}, {}):
        async with refused("no_board", "Gate"):
            await hass.services.async_call("signboard", "show_message", data, True)


@pytest.mark.parametrize(
    ("kind", "words"),
    [("fk/pty", "plugged in"), ("fk/tcp", "refuses the connection"), ("fk/udp", "does not answer")],
)
async def test_the_log_gives_the_cause_in_words(site, caplog, kind, words):
    card = await site.add(kind)
    card.port.close()
    await card.go_dark()
    (line,) = (it.message for it in caplog.records if "is offline" in it.message)
    assert line.startswith("Gate") and words in line and not re.search(r"_|Errno", line)
