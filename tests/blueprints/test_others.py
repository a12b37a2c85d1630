"""The blueprints for spaces, payments, queues, alarms and the night."""

from datetime import timedelta

import pytest
from homeassistant.util import dt as dt_util

from tests.rig import SIGNS, until

LINK = "https://example.com/pay"


async def test_free_spaces(site, use, put):
    card = await site.add("fk/pty")
    await use(
        "free_spaces", spaces="sensor.free", signs=[card.device.id], lights=["switch.gate_relay_1"]
    )
    for state, text, color, green in (
        ("12", "12 FREE", "green", {1}),
        ("0", "  FULL", "red", set()),
        ("1.0", " 1 FREE", "green", {1}),
        ("unavailable", "   --", "red", set()),
    ):
        await put("sensor.free", state)
        await card.shows(text)
        await until(lambda green=green: card.board.closed_relays == green)
        assert card.board.screen[0].color == color


@pytest.mark.parametrize("kind", SIGNS)
async def test_pay_by_qr(site, use, put, kind):
    sign = await site.add(kind)
    await put("sensor.due", "4.50", unit_of_measurement="EUR")
    await use("pay_by_qr", link="sensor.link", amount="sensor.due", signs=[sign.device.id])
    await put("sensor.link", "https://example.com/pay")
    await until(lambda: sign.board.qr and "4.50 EUR" in sign.board.lines)
    assert sign.board.qr.text == "https://example.com/pay"
    await put("sensor.link", "")
    await until(lambda: sign.board.qr is None and not any(sign.board.lines))


async def test_queue_call(site, use, put):
    card = await site.add("qyled/udp")
    await use("queue_call", ticket="input_number.ticket", signs=[card.device.id], speak=True)
    await put("input_number.ticket", "32.0")
    await card.shows("   32", " Desk 1")
    assert card.board.spoken[0].endswith("]32, Desk 1")


async def test_alarm_takeover(site, use, put):
    signs = [await site.add(kind, kind) for kind in SIGNS]
    await site.add("video_wall/pty")
    for sign in signs:
        await sign.write("line_4", "Usual")
    await signs[2].use("switch.screen", "turn_off")
    await use("alarm_takeover", alarm="binary_sensor.smoke")
    for state in ("on", "unavailable"):
        await put("binary_sensor.smoke", state)
    for sign in signs:
        await sign.shows(" ALARM", "LEAVE NOW", "", "")
    await put("binary_sensor.smoke", "off")
    for sign, usual in zip(signs, ("Usual", "Usual", ""), strict=True):
        await sign.shows("", "", "", usual)


async def test_night_dimming_writes_no_flash_and_moves_no_gate(site, use, hass, monkeypatch):
    card, gate = await site.add("qyled/udp", "Shop"), await site.add("ex_led100/pty")
    await gate.write("line_1", "Day")
    await use(
        "night_dimming",
        brightness=["number.shop_brightness", "number.gate_volume"],
        screens=["switch.gate_screen", "switch.gate_relay_1"],
        night_level=1,
    )
    for hour, level, line in ((23, 31, ""), (8, 0, "Day")):
        now = dt_util.now().replace(hour=hour)
        with monkeypatch.context() as patch:
            patch.setattr(dt_util, "now", lambda *_, now=now: now)
            await hass.services.async_call(
                "automation", "trigger", {"entity_id": "automation.it"}, True
            )
        await gate.shows(line)
        assert card.board.brightness == (2, level)
    assert (card.board.flash_writes, gate.board.flash_writes, gate.board.closings) == (0, 0, [])


@pytest.mark.parametrize(
    ("name", "entity", "state", "text"),
    [
        ("free_spaces", "spaces", "12", "12 FREE"),
        ("queue_call", "ticket", "007", "007"),
        ("pay_by_qr", "link", LINK, "5.50"),
        ("alarm_takeover", "alarm", "on", "ALARM"),
    ],
)
async def test_acts_when_saved_started_and_run(site, use, put, name, entity, state, text):
    sign = await site.add("qyled/udp")

    async def was_shown():
        if shown := any(text in it for it in sign.board.lines):
            await sign.act("dismiss_message")
            await sign.write("line_1", "")
            await until(lambda: not any(sign.board.lines))
        return shown

    await put("sensor.source", state)
    await put("sensor.due", "5.5")
    inputs = {entity: "sensor.source", "signs": [sign.device.id], "amount": "sensor.due"}
    await use(name, **inputs)
    assert await was_shown()
    await use.save_another()
    assert not await was_shown()
    await use.start()
    assert await was_shown()
    await use.run_actions()
    assert await was_shown()


@pytest.mark.parametrize("state", ["off", "armed_away", "unavailable"])
async def test_no_false_alarm(site, use, put, messages, state):
    await site.add("qyled/udp")
    await put("binary_sensor.smoke", state)
    await use("alarm_takeover", alarm="binary_sensor.smoke")
    await use.start()
    await use.run_actions()
    assert messages() == []


async def test_a_ticket_is_said_once_and_a_reset_calls_nobody(site, use, put, messages):
    card = await site.add("qyled/udp")
    await put("counter.ticket", "101", initial=100)
    await use("queue_call", ticket="counter.ticket", signs=[card.device.id], speak=True)
    await use.start()
    assert messages() == [("101", "Desk 1", "")] * 2
    await put("counter.ticket", "102", initial=100)
    await use.run_actions()
    assert messages() == [("102", "Desk 1", "102, Desk 1")] * 2
    for state in ("100", "0", "0.0", "000", "None", "", "unavailable", "102"):
        await put("counter.ticket", state, initial=100)
    assert messages() == []
    await card.shows("", "")


async def test_amounts(site, use, put, messages):
    sign = await site.add("qyled/udp")
    await put("sensor.link", LINK)
    await use("pay_by_qr", link="sensor.link", amount="sensor.due", signs=[sign.device.id])
    assert messages() == [("",)]
    for state, unit, text in (
        ("12.5", "EUR", "12.50 EUR"),
        ("12,5", "€", "12,50 €"),
        ("12.0", None, "12.00"),
        ("1.250", "EUR", "1.250 EUR"),
        ("0.30000000000000004", "$", "0.30 $"),
        ("1e-05", "BTC", "0.00001 BTC"),
        ("1200.0", "JPY", "1200 JPY"),
    ):
        await put("sensor.due", state, unit_of_measurement=unit)
        await use.run_actions()
        assert messages() == [(text, "")]


async def test_a_restart_brings_back_no_old_code(site, use, put, messages, monkeypatch):
    sign = await site.add("qyled/udp")
    await put("sensor.link", LINK)
    await use("pay_by_qr", link="sensor.link", signs=[sign.device.id])
    assert len(messages()) == 1
    later = dt_util.now() + timedelta(seconds=121)
    monkeypatch.setattr(dt_util, "now", lambda *_: later)
    await use.start()
    assert messages() == []


@pytest.mark.parametrize("can_dim", [True, False])
async def test_night_dimming_with_its_defaults(site, use, monkeypatch, can_dim):
    gate, wall = await site.add("ex_led100/pty"), await site.add("video_wall/pty", "Wall")
    card = await site.add("qyled/udp", "Shop") if can_dim else None
    night = dt_util.now().replace(hour=23)
    monkeypatch.setattr(dt_util, "now", lambda *_: night)
    await use("night_dimming")
    assert gate.state("switch.screen") == ("on" if can_dim else "off")
    assert not card or card.state("number.brightness") == "20"
    assert wall.state("switch.screen") != "off" and gate.board.closings == []


@pytest.mark.parametrize("kind", ["virtual/none", "wled/http"])
async def test_on_a_sign_that_is_all_pixels(site, use, put, kind):
    sign = await site.add(kind, width=64, height=48)
    await put("sensor.source", "12")
    signs = {"signs": [sign.device.id]}
    await use("free_spaces", spaces="sensor.source", **signs)
    assert sign.state("text.line_1") == "12 FREE"
    for name, entity, message_id in (
        ("gate_welcome", "gate", "gate_welcome"),
        ("queue_call", "ticket", "queue_call"),
        ("pay_by_qr", "link", "payment"),
    ):
        await use(name, **{entity: "sensor.source"}, **signs)
        await use.run_actions()
        assert sign.attributes("sensor.showing")["message_id"] == message_id
    await use("night_dimming", night_starts="00:00:00", night_ends="23:59:59")
    assert sign.state("number.brightness") == "20" or sign.state("switch.screen") == "off"
