"""The gate welcome, from gates and from cameras."""

import pytest
from homeassistant.util import dt as dt_util

from tests.rig import until

ANNA = ("Welcome", "Anna", "welcome")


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
    assert {it.translation_placeholders["name"] for it in issue_registry.issues.values()} == {
        "Gate",
        "Shop",
    }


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


@pytest.fixture
async def welcome(site, use):
    card = await site.add("fk/pty")

    async def welcome(gate, **inputs):
        inputs.setdefault("known_plates", "AB 1O3 = Anna")
        await use("gate_welcome", gate=gate, signs=[card.device.id], **inputs)
        return card

    return welcome


async def test_frigates_sensor(welcome, put, messages):
    await put("sensor.plate", "Unknown")
    card = await welcome("sensor.plate")
    await put("sensor.plate", "AB103")
    await card.shows("Welcome", "Anna")
    assert messages() == [ANNA]
    for state in ("ABI03", "Anna", "None"):  # it reads again, finds its own name, and is cleared
        await put("sensor.plate", state)
    assert card.board.spoken == ["<01>"] and {it[1:] for it in messages()} == {("Anna", "")}
    for state in ("AB103", "1234", "0123"):
        await put("sensor.plate", state)
    assert messages() == [ANNA, ("Welcome", "1234", "welcome"), ("Welcome", "0123", "welcome")]


async def test_an_idle_sensor_is_nobody(site, welcome, put, messages):
    await welcome("sensor.plate")
    for state in ("None", "unknown", "", "--", "unlicensed", "_无_", "No plate", "unavailable"):
        await put("sensor.plate", state)
    await put("sensor.plate", "AB103")  # it is back, with its last car
    await put("sensor.plate", "AB103", friendly_name="Renamed")
    assert messages() == []


@pytest.mark.parametrize(("state", "lines"), [("None", ["Welcome"]), ("AB103", list(ANNA[:2]))])
async def test_a_plate_sensor_beside_a_gate(welcome, put, messages, state, lines):
    await put("cover.gate", "closed")
    await put("sensor.plate", state)
    await welcome("cover.gate", visitor="sensor.plate")
    await put("cover.gate", "opening")
    await put("cover.gate", "opening", current_position=50)
    assert messages() == [(*lines, "welcome")]


async def test_unifi_protects_event(site, welcome, put, messages):
    async def vehicle(event_id, **attributes):
        now = dt_util.utcnow().isoformat()
        await put("event.vehicle", now, event_type="detected", event_id=event_id, **attributes)

    await put("event.vehicle", "unavailable")
    await welcome("event.vehicle")
    await put("event.vehicle", "2026-01-01T00:00:00+00:00", event_id="0", license_plate="XY1")
    await vehicle("a")
    await vehicle("a", license_plate="AB103", confidence=70)
    await vehicle("a", license_plate="AB103", confidence=90)
    await vehicle("b", license_plate="AB103")
    assert messages() == [ANNA]
    await vehicle("c", license_plate="AB7")
    await vehicle("c", license_plate="AB77")
    assert messages() == [("Welcome", "AB7", "welcome"), ("Welcome", "AB77", "")]
    site.clock.skipped += 31
    await vehicle("d", license_plate="AB103")
    assert messages() == [ANNA]


async def test_dahuas_sensor_keeps_its_last_plate(site, welcome, put, messages):
    await put("sensor.plate", "unknown")
    await welcome("sensor.plate")
    for second, greetings in ((1, [ANNA]), (2, []), (59, [ANNA])):
        site.clock.skipped += second
        await put("sensor.plate", "AB103", plate="AB103", updated_at=f"09:00:{second:02}")
        assert messages() == greetings


async def test_saving_starting_and_running(welcome, use, put, messages):
    await put("cover.gate", "closed")
    await welcome("cover.gate")
    assert messages() == []
    await use.run_actions()
    assert messages() == [("Welcome", "welcome")]
    await put("cover.gate", "open")
    messages()
    await welcome("cover.gate", greeting="Hello")
    await use.start()
    await use.save_another()
    assert messages() == [("Hello", "")]


async def test_a_bad_line_is_reported_on_saving(welcome, put, messages, issue_registry):
    await welcome("sensor.plate", known_plates=["CD 456", {"AB 103": "Anna"}])
    (notice,) = issue_registry.issues.values()
    assert notice.translation_key == "unreadable_plates"
    assert notice.translation_placeholders == {"name": "It", "count": "1", "lines": "- `CD 456`"}
    await put("sensor.plate", "AB103")
    assert messages() == [ANNA]
    await welcome("sensor.plate")
    assert not issue_registry.issues


async def test_the_action_by_itself(site, hass):
    await site.add("fk/pty")
    data = {"plate": "AB103", "known_plates": "AB 1O3 = Anna\n" * 2000 + "?x"}
    answer = await hass.services.async_call(
        "signboard", "identify_visitor", data, True, return_response=True
    )
    assert answer == {"visitor": "Anna", "known": True, "reading": "new", "unreadable": ["?x"]}
