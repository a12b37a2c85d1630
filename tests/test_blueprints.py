"""Each blueprint, run as an automation."""

import hashlib
import shutil

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from devtools import INTEGRATION
from tests.rig import SIGNS, until

OURS = INTEGRATION / "blueprints/automation/signboard"


@pytest.fixture
async def use(site, hass):
    shutil.copytree(INTEGRATION / "blueprints", site.folder / "blueprints")

    async def use(name, **inputs):
        blueprint = {"path": f"signboard/{name}.yaml", "input": inputs}
        assert await async_setup_component(
            hass, "automation", {"automation": {"alias": "It", "use_blueprint": blueprint}}
        )
        await hass.async_block_till_done()
        assert hass.states.get("automation.it").state == "on"

    yield use
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)


@pytest.fixture
def put(hass):
    async def put(entity_id, state, **attributes):
        hass.states.async_set(entity_id, state, attributes)
        await hass.async_block_till_done()

    return put


async def test_gate_welcome_by_plate(site, use, put):
    card = await site.add("fk/pty")
    await put("cover.gate", "unavailable")
    await put("sensor.plate", "粤B12345")
    await use(
        "gate_welcome",
        gate="cover.gate",
        signs=[card.device.id],
        visitor="sensor.plate",
        say_visitor=True,
    )
    for state in ("open", "closed", "opening", "open"):
        await put("cover.gate", state)
    await card.shows("Welcome", "粤B12345")
    assert card.board.spoken == ["粤B12345<01>"]
    await put("sensor.plate", "unknown")
    for state in ("closed", "open"):
        await put("cover.gate", state)
    await card.shows("Welcome", "")


async def test_gate_welcome_on_fresh_boards(site, use, put, issue_registry):
    signs = [
        await site.add("ex_led100/pty", "Gate", options={"clip_names": ""}),
        await site.add("fk/pty", "Entry"),
        await site.add("qyled/udp", "Shop", voice="none"),
    ]
    await put("cover.gate", "closed")
    await use("gate_welcome", gate="cover.gate", signs=[it.device.id for it in signs])
    await put("cover.gate", "opening")
    for sign in signs:
        await sign.shows("Welcome")
    await until(lambda: [it.board.spoken for it in signs] == [[], ["<01>"], []])
    assert {
        (it.translation_placeholders["name"], it.translation_key)
        for it in issue_registry.issues.values()
    } == {("Gate", "left_out_speech"), ("Shop", "left_out_voice")}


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


async def test_they_appear_with_the_first_board(site, hass, hass_ws_client):
    assert await async_setup_component(hass, "automation", {})
    await site.add("fk/pty")
    await hass.async_block_till_done()
    client = await hass_ws_client()
    await client.send_json_auto_id({"type": "blueprint/list", "domain": "automation"})
    listed = (await client.receive_json())["result"]
    assert {f"signboard/{it.name}" for it in OURS.iterdir()} < listed.keys()
    assert not [it for it in listed.values() if "error" in it]


async def test_only_those_left_alone_are_updated(site, hass, hass_storage):
    folder = site.folder / "blueprints/automation/signboard"
    folder.mkdir(parents=True)
    (folder / "queue_call.yaml").write_text("old")
    (folder / "pay_by_qr.yaml").write_text("edited")
    names = ("queue_call.yaml", "pay_by_qr.yaml", "free_spaces.yaml")  # the last was deleted
    installed = dict.fromkeys(names, hashlib.sha256(b"old").hexdigest()[:16])
    hass_storage["signboard.blueprints"] = {"version": 1, "data": installed}
    assert await async_setup_component(hass, "automation", {})
    await site.add("fk/pty")
    await hass.async_block_till_done()
    expected = {it.name: it.read_text() for it in OURS.iterdir()} | {"pay_by_qr.yaml": "edited"}
    del expected["free_spaces.yaml"]
    assert {it.name: it.read_text() for it in folder.iterdir()} == expected


async def test_gate_welcome_from_a_camera(site, use):
    card = await site.add("fk/camera", voice="synthesizer")
    known = "ab-123 = Anna\nnonsense\n京A 00000＝王先生"
    await use(
        "gate_welcome",
        gate="event.gate_plate",
        signs=[card.device.id],
        known_plates=known,
        say_visitor=True,
    )
    for plate, name in (("AB123", "Anna"), ("京A00000", "王先生"), ("0123", "0123")):
        card.port.see(plate)
        await card.shows("Welcome", name)
    await until(lambda: card.board.spoken[:1] == ["Anna, welcome"])
