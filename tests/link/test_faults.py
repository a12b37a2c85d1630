"""What goes wrong on real wires, on each family and link that it can go wrong on."""

import asyncio
import logging
import sys
import threading

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.rig import EVERY_SIGN, QYLED_LINKS, SIGNS, refused, until

CONNECTED = [kind for kind in EVERY_SIGN if kind.endswith(("tcp", "socket", "dial"))]
SERIAL = [kind for kind in EVERY_SIGN if kind.endswith("pty")]


@pytest.mark.parametrize("kind", [*CONNECTED, "fk/camera", "alpha/tcp"])
async def test_a_half_open_connection(site, kind):
    rig = await site.add(kind)
    await rig.write("line_1", "Back")
    await rig.shows("Back")
    rig.board.power(False)
    rig.port.half_open()
    channel = rig.entry.runtime_data.board.channel
    await site.clock.until(lambda: rig.state("binary_sensor.connection") == "off")
    assert ("camera" not in kind) <= channel.counters["no_reply"] <= 3
    await rig.come_back()
    await rig.shows("Back")
    assert rig.port.connections >= 2


@pytest.mark.parametrize("kind", [*CONNECTED[:-1], "qyled/tcp", "fk/camera", "video_wall/tcp"])
async def test_a_gateway_closes_an_idle_connection(site, hass, caplog, kind):
    rig = await site.add(kind)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    rig.port.hang_up()
    await until(lambda: not rig.port.streams or rig.port.connections > 1)
    await asyncio.sleep(0.02)
    rig.port.heard.clear()
    if "wall" in kind:
        await rig.use("switch.screen", "turn_on")
        await rig.hears("D8 11 32 10 01 EE")
    else:
        await rig.act("pulse_relay", relay=1)
        await until(lambda: rig.board.closings == [(1, 1)])
    assert "unavailable" not in [it.data["new_state"].state for it in changes]
    assert "offline" not in caplog.text


@pytest.mark.parametrize("when", ["at once", "on the first byte"])
@pytest.mark.parametrize("kind", [*CONNECTED[:-1], "qyled/tcp", "fk/camera", "video_wall/tcp"])
async def test_a_gateway_accepts_and_closes(site, caplog, kind, when):
    rig = await site.add(kind, write_only=True)
    when = "at once" if "camera" in kind else when  # its first bytes are the camera's own
    if when == "at once":
        rig.port.turns_away = True
    else:
        rig.port.line.receive = lambda data: rig.port.hang_up()
    rig.port.hang_up()
    await asyncio.sleep(0.02)
    act = ("switch.screen", "turn_on") if "wall" in kind else ("button.pulse_relay_1", "press")
    with pytest.raises(HomeAssistantError) as caught:
        await site.clock.during(rig.use(*act))
    assert caught.value.translation_key in ("hangs_up", "not_repeated", "no_reply")
    await site.clock.run(60, step=0.25)
    assert rig.port.connections < 20
    if when == "at once":
        assert rig.state(act[0]) == "unavailable"
        assert caplog.text.count("Gate is offline") == 1
        rig.port.turns_away = False
        await site.clock.until(lambda: rig.state(act[0]) != "unavailable")
    assert rig.board.closings == []


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("kind", ["ex_led100/tcp", "ex_led100/socket"])
async def test_an_old_answer_on_reconnecting_turns_no_input_on(site, hass, kind, late):
    gate = await site.add(kind)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    closed = [bytes.fromhex("FA 30 30 03 01 00 00 64")]
    if late:  # only once the first question has come
        gate.port.line.on_bytes = lambda _: (
            gate.port.connections > 1 and closed and gate.port.line.send(closed.pop())
        )
    else:
        gate.port.kept = closed[0] * 3
    gate.port.hang_up()
    await until(lambda: gate.port.connections == 2)
    await asyncio.sleep(0.7)
    assert [it for it in changes if it.data["entity_id"].startswith("binary_sensor")] == []


@pytest.mark.parametrize("kind", ["qyled/tcp", "qyled_rs485/tcp"])
async def test_an_old_acknowledgement_on_reconnecting_confirms_no_pulse(site, kind):
    card = await site.add(kind)
    card.board.echoes_id, answers, reply = False, [], card.board.reply
    card.board.reply = lambda frame: (answers.append(frame), reply(frame))
    await card.act("pulse_relay", relay=1)
    card.port.kept, card.faults["deaf"] = answers[-1], 1
    card.port.hang_up()
    await asyncio.sleep(0.02)
    with pytest.raises(HomeAssistantError):
        await card.act("pulse_relay", relay=1)


@pytest.mark.parametrize("kind", [*SERIAL, "alpha/pty", "video_wall/pty"])
async def test_an_adapter_comes_back_as_another_node(site, caplog, kind):
    caplog.set_level(logging.INFO)
    rig = await site.add(kind)
    needs_board = {"vi": "switch.screen", "al": "notify.voice"}.get(kind[:2], "switch.relay_1")
    node = rig.port.path.resolve()
    rig.port.close()
    await site.clock.until(lambda: rig.state(needs_board) == "unavailable")
    squatters = [await site.wire("pty") for _ in range(2)]
    await site.clock.run(20, step=0.5)
    await rig.port.open()
    await site.clock.until(lambda: rig.state(needs_board) == "unknown")
    assert not any(port.heard for port in squatters), f"{node} was opened again"
    lines = [it.message for it in caplog.records if it.name.startswith("custom_components")]
    assert [line.split(":")[0] for line in lines] == ["Gate is offline", "Gate is back online"]


@pytest.mark.parametrize("fault", ["echo", "partial_echo"])
@pytest.mark.parametrize("kind", [it for it in (*EVERY_SIGN, "alpha/pty") if "dial" not in it])
async def test_an_echo_is_no_answer(site, kind, fault):
    rig = await site.add(kind)
    rig.faults[fault] = 1
    await rig.write("line_1", "Echo")
    await rig.shows("Echo")
    await rig.go_dark()
    await site.clock.run(10, step=0.2)
    assert rig.state("binary_sensor.connection") == "off"
    await rig.come_back()


@pytest.mark.parametrize("fault", ["split", "doubled", "noise"])
@pytest.mark.parametrize("kind", EVERY_SIGN)
async def test_mangled_answers_are_all_read(site, kind, fault):
    rig = await site.add(kind)
    rig.faults[fault] = 1
    counters = rig.entry.runtime_data.board.channel.counters
    counters.clear()
    await rig.write("line_1", "Read")
    for _ in range(2):
        answered = counters["answered"]
        rig.entry.runtime_data.board.channel.on_doubt()
        await until(lambda answered=answered: counters["answered"] > answered)
    await rig.shows("Read")
    assert counters["no_reply"] == 0


# An FK card's answer is not promised a right check, so a corrupt one proves life there.
@pytest.mark.parametrize("kind", [it for it in SERIAL if it != "fk/pty"])
async def test_corrupt_answers_are_not_believed(site, kind):
    rig = await site.add(kind)
    rig.faults["corrupt"] = 1
    await site.clock.until(lambda: rig.state("binary_sensor.connection") == "off")
    assert rig.state("binary_sensor.input_1") in (None, "unavailable")


@pytest.mark.parametrize("echoes_id", [True, False])
@pytest.mark.parametrize("kind", QYLED_LINKS)
async def test_a_late_acknowledgement_is_not_credited_to_the_next_command(site, kind, echoes_id):
    rig = await site.add(kind)
    rig.board.echoes_id = echoes_id
    await rig.write("line_1", "Answered")
    rig.port.line.lateness = rig.entry.runtime_data.board.channel.patience + 0.25
    rig.faults["late"] = 1
    async with refused("not_repeated"):
        await rig.act("pulse_relay", relay=1)
    rig.faults["deaf"] = 1
    async with refused("not_repeated"):
        await rig.act("pulse_relay", relay=2)
    assert rig.board.closings == [(1, 1)]


@pytest.mark.parametrize("kind", ["ex_led100/pty", "fk/pty"])
async def test_a_board_that_only_answers_late_is_offline(site, kind):
    rig = await site.add(kind)
    rig.port.line.lateness = 0.5
    rig.faults["late"] = 1
    rig.entry.runtime_data.board.channel.on_doubt()
    await until(lambda: rig.state("binary_sensor.connection") == "off")


@pytest.mark.parametrize("kind", QYLED_LINKS)
async def test_a_lost_acknowledgement_repeats_no_pulse_and_no_speech(site, kind):
    rig = await site.add(kind)
    rig.faults["lost"] = 1
    pulse, speech = await site.clock.during(
        asyncio.gather(
            rig.act("pulse_relay", relay=1), rig.act("speak", message="Hi"), return_exceptions=True
        )
    )
    assert pulse.translation_key == "not_repeated" and isinstance(speech, HomeAssistantError)
    assert rig.state("switch.relay_1") == "unknown"
    rig.faults.clear()
    await site.clock.run(15, step=0.2)
    assert rig.board.closings == [(1, 1)] and len(rig.board.spoken) <= 1


@pytest.mark.parametrize("kind", EVERY_SIGN)
async def test_a_board_that_is_off_at_start_up(site, hass, kind):
    rig = await site.add(kind)
    await hass.config_entries.async_unload(rig.entry.entry_id)
    rig.board.power(False)
    assert await hass.config_entries.async_setup(rig.entry.entry_id)
    assert rig.state("binary_sensor.connection") != "on"
    await site.clock.during(rig.write("line_1", "Later"))
    assert rig.state("switch.relay_1") == rig.state("notify.voice") == "unavailable"
    async with refused("offline"):
        await rig.act("pulse_relay", relay=1)
    await rig.come_back()
    await rig.shows("Later")
    assert rig.board.closings == []


@pytest.mark.parametrize("kind", EVERY_SIGN)
async def test_a_power_cut(site, kind):
    rig = await site.add(kind)
    level = {"ex": "qr_brightness", "qy": "brightness"}.get(kind[:2])
    if level:
        await rig.use(f"number.{level}", "set_value", value=1)
    await rig.write("line_4", "Four")
    await rig.write("qr_code", "x" * 60)
    await rig.use("switch.relay_1", "turn_on")
    await until(lambda: rig.board.closings)
    await rig.go_dark()
    await rig.come_back()
    await until(lambda: rig.board.qr and rig.board.lines[3] == "Four")
    assert rig.board.clock is not None
    assert not level or getattr(rig.board, level) in (1, (2, 31))
    assert (rig.state("switch.relay_1"), len(rig.board.closings)) == ("unknown", 1)


@pytest.mark.parametrize("kind", [*SIGNS, "alpha/pty"])
async def test_a_power_cut_that_goes_unseen_is_mended_by_the_refresh(site, kind):
    rig = await site.add(kind, options={"refresh_interval": 30})
    await rig.write("line_1", "Again")
    await rig.shows("Again")
    rig.board.power(True)
    await site.clock.until(lambda: rig.board.lines[0] == "Again", 35)


@pytest.mark.parametrize("kind", [*SIGNS, "qyled/dial", "qyled_rs485/pty"])
async def test_a_month_of_heartbeats_changes_no_state(site, hass, kind):
    rig = await site.add(kind)
    await rig.write("line_1", "Still")
    await site.clock.run(2)
    changes = async_capture_events(hass, EVENT_STATE_CHANGED)
    channel = rig.entry.runtime_data.board.channel
    for _ in range(30):
        answered = channel.counters["answered"]
        await until(lambda: channel._pending is None)
        site.clock.skipped += 86400
        await until(lambda answered=answered: channel.counters["answered"] > answered)
        await asyncio.sleep(0.1)
    # Heartbeats or not, Home Assistant itself renews each image's access token.
    assert [it for it in changes if it.data["old_state"].state != it.data["new_state"].state] == []
    assert {it.data["entity_id"] for it in changes} <= {"image.gate_preview"}


async def test_a_matrix_that_is_off_at_start_up(site, hass):
    rig = await site.add("wled/http")
    await hass.config_entries.async_unload(rig.entry.entry_id)
    rig.board.power(False)
    assert await hass.config_entries.async_setup(rig.entry.entry_id)
    await site.clock.during(rig.write("line_1", "Later"))
    assert (rig.state("binary_sensor.connection"), rig.port.heard) == ("off", b"")
    await rig.come_back()
    wanted = await rig.preview()
    await until(lambda: rig.board.pixels == wanted)


async def test_polling_a_matrix_and_scrolling_on_it_change_no_state(site, hass):
    rig = await site.add("wled/http")
    await rig.write("line_1", "A line that is too wide to stand still")
    await site.clock.run(2)
    changes, asked = async_capture_events(hass, EVENT_STATE_CHANGED), rig.board.requests
    await site.clock.until(lambda: rig.board.requests > asked + 10)
    assert changes == []


async def test_nothing_blocks_the_event_loop(site, hass, monkeypatch):
    from homeassistant.components.image import async_get_image
    from PIL import Image

    await site.add("fk/pty", "First")  # so that Python has imported all that it will
    loop_thread, caught = threading.get_ident(), []

    def watch(event, args):
        if (
            caught is not None
            and event in ("open", "draw")
            and threading.get_ident() == loop_thread
        ):
            frame = sys._getframe(1)
            while frame and "importlib._bootstrap" not in frame.f_code.co_filename:
                if "custom_components/signboard" in frame.f_code.co_filename:
                    caught.append((event, args[:1], frame.f_code.co_name))
                frame = frame.f_back

    new = Image.new
    monkeypatch.setattr(Image, "new", lambda *it: sys.audit("draw") or new(*it))
    sys.addaudithook(watch)
    try:
        for kind in ("ex_led100/pty", "qyled/socket"):
            rig = await site.add(kind, kind, options={"draw_missing": True})
            await rig.write("line_1", "Zażółć สวัสดี ☃ 𠀀")
            await rig.write("qr_code", "x")
            assert (await async_get_image(hass, rig.entity_id("image.preview"))).content
        rig = await site.add("wled/http")
        await rig.write("line_1", "Zażółć สวัสดี ☃ 𠀀")
        assert caught == []
    finally:
        caught = None  # an audit hook cannot be removed
