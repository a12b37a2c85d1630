"""Signs behind a plate camera, and its plates."""

import json
import logging
from itertools import pairwise

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.setup import async_setup_component
from hypothesis import given
from hypothesis import strategies as st
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.signboard.diagnostics import async_get_config_entry_diagnostics
from custom_components.signboard.families import FAMILIES
from custom_components.signboard.flows.search import async_search
from custom_components.signboard.link import endpoint
from custom_components.signboard.link.camera import protocol
from custom_components.signboard.link.camera.plates import Arrivals
from emulator.camera import HEARTBEAT, Camera
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK
from tests.rig import DEFAULTS, make_device, until

PLATE = "京A00000"


def framed(body):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return b"VZ\0\0" + len(body).to_bytes(4) + body


async def behind(site, family="fk", **camera_is):
    board = make_device(family, "camera", DEFAULTS[family])
    vars(camera := await site.wire("camera", board)).update(camera_is)
    return await site.add(f"{family}/camera", on=(camera, board))


def plates(hass):
    events = async_capture_events(hass, EVENT_STATE_CHANGED)
    return lambda: [
        it.data["new_state"].attributes["plate"]
        for it in events
        if it.data["entity_id"] == "event.gate_plate"
    ]


async def test_the_sheets_packets_and_nothing_but_the_allowed(site):
    rig = await behind(site)
    assert list(rig.port.packets)[:2] == [
        bytes.fromhex("56 5A 00 01 00 00 00 18") + b'{"cmd":"getsn","id":"1"}',
        bytes.fromhex("56 5A 00 02 00 00 00 4D")
        + b'{"cmd":"ttransmission","id":"2","subcmd":"init","data":"rs485-1","datalen":7}',
    ]
    await rig.act("pulse_relay", relay=1)
    await site.clock.until(lambda: HEARTBEAT in rig.port.packets)
    sent = {json.loads(it[8:])["cmd"] for it in rig.port.packets if it != HEARTBEAT}
    harmless = {"getsn", "ttransmission", "ivsresult", "get_serial_para", "get_led_show"}
    harmless.add("get_led_serial_port")
    assert sent == protocol.ALLOWED == harmless and rig.board.closings == [(1, 1)]
    for cmd in (
        "ioctl",
        "ioctl_resp",
        "trigger",
        "set_time",
        "set_serial_para",
        "reg_offline_check",
    ):
        with pytest.raises(ValueError, match=cmd):
            protocol.packet(1, cmd)


@pytest.mark.parametrize("family", ["ex_led100", "fk", "qyled_rs485"])
async def test_an_old_camera_that_returns_nothing(site, family):
    rig = await behind(site, family, is_old=True, returns_answers=False, echoes_heartbeats=False)
    await rig.act("show_message", lines="Hello", duration=0)
    await rig.act("pulse_relay", relay=1)
    await site.clock.run(40, step=0.2)
    assert (rig.board.lines[0], rig.board.closings) == ("Hello", [(1, 1)])
    assert (rig.state("binary_sensor.connection"), rig.port.connections) == ("on", 1)


async def test_answers_are_used_while_they_come(site):
    rig = await behind(site, "ex_led100")
    await rig.write("line_1", "Back")
    rig.board.inputs[0] = True
    await until(lambda: rig.state("binary_sensor.input_1") == "on")
    rig.faults["deaf"] = 1
    await site.clock.until(lambda: rig.state("binary_sensor.input_1") == "unknown")
    rig.board.power(True)
    rig.faults.clear()
    await site.clock.until(lambda: rig.board.lines[0] == "Back", 10)
    assert rig.state("binary_sensor.connection") == "on"


async def test_frames_keep_the_cameras_pace(site, hass):
    rig, times = await behind(site, baudrate=2400), []
    rig.port.line.on_bytes = lambda data: times.append((hass.loop.time(), len(data)))
    await rig.act("show_message", lines=["x" * 50] * 3)
    await rig.shows(*["x" * 50] * 3)
    assert times[-1][0] - times[0][0] > 0.7 * sum(size for _, size in times[:-1]) * 10 / 2400 > 0.3


async def test_signs_on_both_ports_share_the_connection(site, hass):
    boards = Fk(), Fk(address=101), Fk()
    await (camera := Camera(Line(*boards[:2]), second=Line(boards[2]))).open()
    site.ports.append(camera)
    rigs = [
        await site.add(
            "fk/camera", name, on=(camera, board), address=board.address, channel=channel
        )
        for name, board, channel in zip(
            "ABC", boards, ("rs485-1", "rs485-1", "rs485-2"), strict=True
        )
    ]
    for rig in rigs:
        await rig.write("line_1", rig.entry.title)
    for rig in rigs:
        await rig.shows(rig.entry.title)
        await hass.config_entries.async_unload(rig.entry.entry_id)
    await until(lambda: not camera.streams)
    assert camera.connections == 1


async def test_only_arrivals_fire(site, hass, issue_registry):
    rig = await behind(site)
    camera, seen = rig.port, plates(hass)
    camera.see(PLATE, framed({"cmd": "ivs_result", "PlateResult": {"license": "X"}}) * 9000, id=7)
    await until(seen)
    assert {"confidence": 99, "color": "blue", "direction": "down"}.items() <= rig.attributes(
        "event.plate"
    ).items()
    camera.hang_up()
    await until(lambda: camera.connections == 2 and camera.streams[-1].wants_plates)
    camera.see(PLATE, id=7)
    for trigger in (4, 64, 65):
        camera.see(PLATE, trigger=trigger)
    for unread in ("_无_", " ", "A\0", 5, None):
        camera.see(unread)
    for junk in (b"{", b"[]", b"\xff", b"[" * 99999, {"cmd": "ivs_result", "PlateResult": 1}):
        camera.streams[-1].write(framed(junk))
    camera.streams[-1].write(framed({"cmd": "ttransmission", "subcmd": "send", "data": "a"}))
    camera.see("c2VjcmV0", active_id=1)
    await until(lambda: issue_registry.issues)
    camera.see(PLATE, id=8)
    await until(lambda: not issue_registry.issues and len(seen()) > 1)
    assert (seen(), camera.connections) == ([PLATE, PLATE], 2)


async def test_the_trigger_filters_and_no_plate_is_logged(site, hass, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.signboard")
    rig, other = await behind(site), await site.add("ex_led100/pty", "Other")
    rig.faults["echo"] = 1
    trigger = {"trigger": "signboard.plate_seen", "target": {"device_id": rig.device.id}}
    data = {"device_id": [rig.device.id, other.device.id], "lines": "{{ trigger.plate }}"}
    automation = {
        "triggers": trigger | {"options": {"plates": ["zz 1", "ab-12345"]}},
        "actions": {
            "action": "signboard.show_message",
            "data": data | {"speech": "{{ trigger.plate }} x"},
        },
    }
    assert await async_setup_component(hass, "automation", {"automation": automation})
    rig.port.see("CD678")
    rig.port.see("AB12345")
    await other.shows("AB12345")
    await rig.shows("AB12345")
    assert b"CD678" not in rig.port.heard
    told = [it.getMessage() for it in caplog.records if it.name.startswith("custom_components")]
    told += [await async_get_config_entry_diagnostics(hass, it.entry) for it in (rig, other)]
    assert "Sent" in str(told) and "AB123" not in str(told)
    assert b"AB12345".hex(" ").upper() not in str(told)


async def test_notices(site, issue_registry):
    def notices():
        return {it.translation_key for it in issue_registry.issues.values()}

    rig = await behind(site, drives_card=True)
    assert notices() == {"camera_drives_card"}
    rig.port.drives_card, rig.port.wants_login = False, True
    rig.port.hang_up()
    await site.clock.run(30, step=0.25)
    assert "camera_login" in notices() and rig.port.connections == 2
    assert rig.state("binary_sensor.connection") == "off"
    rig.port.wants_login = False
    await site.clock.until(lambda: rig.state("binary_sensor.connection") == "on")
    assert notices() == set()


@pytest.mark.parametrize(
    ("drives_card", "driven_port", "counts"),
    [(True, 1, True), (True, "1", True), (False, 1, False), (True, 2, False), (True, 0, False)],
)
async def test_the_cameras_card_counts_only_on_the_port_that_it_drives(
    site, hass, issue_registry, drives_card, driven_port, counts
):
    camera = await site.wire("camera", board := Fk())
    vars(camera).update(drives_card=drives_card, driven_port=driven_port, returns_answers=False)
    search = async_search(hass, endpoint.Camera(LOOPBACK, camera.port, "rs485-1"), lambda _: None)
    found = await site.clock.during(search)
    assert found.family is FAMILIES["fk"] if counts else found.error.key == "camera_unknown_card"
    await site.add("fk/camera", on=(camera, board))
    notices = [it.translation_key for it in issue_registry.issues.values()]
    assert notices == ["camera_drives_card"] * counts


GOOD = framed({"cmd": " getsn "})
HUGE = b"VZ\0\0\xff\xff\xff\xff"
PIECES = st.sampled_from([GOOD, GOOD[:9], HEARTBEAT, HUGE, b"V", framed(b"{")]) | st.binary()
STREAMS = st.lists(PIECES, max_size=12).map(b"".join)
KEYS = st.sampled_from(["PlateResult", "license", "id", "colorType", "triggerType"])
JSON = st.recursive(
    st.none() | st.integers() | st.text() | st.floats(),
    lambda it: st.lists(it, max_size=2) | st.dictionaries(KEYS, it),
)


@given(stream=STREAMS, cuts=st.lists(st.integers(0, 400)))
def test_the_split_does_not_matter(stream, cuts):
    whole = protocol.PacketParser().feed(stream)
    for edges in (sorted({0, *cuts, len(stream)}), range(len(stream) + 1)):
        reader = protocol.PacketParser()
        assert [it for a, b in pairwise(edges) for it in reader.feed(stream[a:b])] == whole


@given(STREAMS)
def test_the_buffer_is_bounded_and_the_next_good_packet_is_found(garbage):
    reader = protocol.PacketParser()
    reader.feed(garbage + b"VZ\0\0\0\x10\0\0" + bytes(2**20 - 1))
    assert reader.buffered <= 2**20 + 8
    reader.feed(bytes(2**20))
    assert [it.cmd for it in reader.feed(HUGE + GOOD)] == ["getsn"]


@given(JSON)
def test_no_result_makes_the_reader_raise(value):
    arrival = Arrivals().read({"PlateResult": value, "id": value})
    assert arrival is None or arrival.plate.isprintable()
