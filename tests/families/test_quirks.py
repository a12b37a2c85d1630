"""Real boards may differ from our guesses. The first job has to work all the same."""

import time

import pytest

from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.qyled import Qyled
from tests.rig import refused, until

NETWORK_ONLY = {"no_id": "udp", "late_greeting": "tcp", "no_greeting": "tcp", "short_login": "dial"}
CASES = [
    *(("ex_led100/pty", it) for it in ExLed100.QUIRKS),
    *((f"fk/{link}", it) for it in Fk.QUIRKS for link in ("pty", "tcp")),
    *((f"qyled/{NETWORK_ONLY.get(it, 'udp')}", it) for it in Qyled.QUIRKS),
    *(("qyled_rs485/pty", it) for it in Qyled.QUIRKS if it not in NETWORK_ONLY),
]


def lose_one_answer(board):
    reply, lost = board.reply, []
    board.reply = lambda frame: reply(frame) if lost else lost.append(frame)


@pytest.mark.parametrize(("kind", "quirk"), CASES)
async def test_the_gate_scenario(site, kind, quirk):
    gate = await site.add(kind, quirks=[quirk], options={"old_firmware": quirk == "old"})
    await gate.write("line_1", "Standing")
    await gate.use("button.pulse_relay_1", "press")
    await gate.act("show_message", lines="Welcome", speech="welcome", duration=3)
    await gate.shows("Welcome")
    await until(lambda: len(gate.board.spoken) == 1)
    await site.clock.run(25)
    assert (gate.board.lines[0], gate.state("binary_sensor.connection")) == ("Standing", "on")
    assert (gate.board.closings, gate.board.flash_writes) == ([(1, 1)], 0)
    await gate.go_dark()
    await gate.come_back()
    await gate.shows("Standing")


async def test_a_wall_is_given_time_to_wake(site):
    wall = await site.add("video_wall/pty", quirks=["slow_to_wake"], options={"wake_time": 3})
    await wall.use("media_player.", "turn_on")
    await site.clock.during(wall.use("media_player.", "select_source", source="HDMI"))
    await until(lambda: {it.source for it in wall.board.panels.values()} == {"HDMI"})


@pytest.mark.parametrize("pause", [0.1, 0.3, 0.5, 0.7, 0.9])
async def test_a_message_that_was_sent_twice_leaves_no_blank_line(site, pause):
    gate = await site.add("ex_led100/pty", quirks=["timer_survives"])
    await gate.write("line_1", "Standing")
    await site.clock.run(3)
    await site.clock.until(lambda: 0.5 < time.time() % 1 < 0.7)  # timers count in whole seconds
    await gate.act("show_message", lines="Welcome", duration=3)
    await site.clock.run(pause)
    lose_one_answer(gate.board)
    await site.clock.run(8)
    assert sum(b"Welcome" in it for it in gate.board.frames) > 1
    assert gate.board.lines[0] == "Standing"


async def test_one_lost_poll_does_not_blank_stored_text(site):
    gate = await site.add("ex_led100/pty")
    await gate.write("line_1", "Mine")
    await site.clock.run(3)  # the line is sent again within 2.3 s, when the board's timer has ended
    gate.board.frames.clear()
    lose_one_answer(gate.board)
    await site.clock.run(3)
    assert [it[2] for it in gate.board.frames if it[2] not in (0x20, 0x30)] == [0x01]


async def test_fk_speech_queues_only_behind_our_own(site):
    card = await site.add("fk/pty", options={"clip_names": "vip = 0x7F0B"})
    for pause in (0, 0, 20):
        await site.clock.run(pause, step=0.5)
        await card.act("speak", message="VIP welcome")
    await until(lambda: card.board.spoken == ["<7F0B><01>"] * 3)
    assert [it[5] for it in card.board.frames if it[5] in (0x22, 0x32)] == [0x22, 0x32, 0x22]


async def test_a_password_after_which_the_card_is_silent_is_an_error(site, admin):
    card = await site.add("fk/pty", quirks=["other_password"], password=0)
    async with refused("password_lost"):
        await card.act("set_password", admin, password=0x1234)
    assert card.entry.data["password"] == 0


@pytest.mark.parametrize("kind", ["qyled/udp", "qyled_rs485/pty"])
async def test_a_damaged_frame_is_sent_again_but_never_a_close(site, kind):
    card = await site.add(kind)
    await card.use("switch.relay_1", "turn_on")
    for again in (card.write("line_1", "Again"), card.use("switch.relay_1", "turn_off")):
        card.board.damaged = 2
        await again
    assert (card.board.lines[0], card.board.closed_relays) == ("Again", set())
    card.board.damaged = 3
    async with refused("refused", "0xFF"):
        await card.act("pulse_relay", relay=1)
    assert (card.board.damaged, card.board.closings) == (2, [(1, 0)])


async def test_an_old_cards_relays(site):
    card = await site.add("qyled/udp", options={"old_firmware": True})
    async with refused("out_of_range", "0.5 to 8"):
        await card.act("pulse_relay", relay=1, duration=8.5)
    await card.act("pulse_relay", relay=4)
    assert card.board.closings == [(4, 1)]


async def test_one_area_changes_without_restarting_the_others(site):
    card = await site.add("qyled/udp")
    await card.write("qr_code", "code")
    await card.write("line_1", "Fast")
    assert (card.board.redraws, card.board.qr.text) == (0, "code")
    await card.write("qr_code", "")
    assert (card.board.redraws, card.board.qr) == (1, None)


@pytest.mark.parametrize(
    ("kind", "command", "data", "writes"),
    [
        ("qyled/udp", 0x31, "55 AA 00 00 38 31 32", 1),
        ("qyled/udp", 0x31, "55 AA 00 00 36 31 31", 1),
        ("qyled/udp", 0x31, "55 AA 00 00 38 32 31", 0),
        ("qyled/udp", 0x67, "01 FE 00 50 00 01 02 00 03 00 01 08 00", 1),
        ("qyled/udp", 0x67, "01 FE 00 00 00 01 02 00 03 00 01 08 00", 0),
        ("qyled_rs485/pty", 0x35, "01 FE 00 55 00 01 02 00 03 00 01 08 00", 1),
    ],
)
async def test_raw_writes_that_count_as_flash(site, admin, kind, command, data, writes):
    card = await site.add(kind)
    card.board.refusing = {0x31}  # these are only the start of a material
    await card.act("send_command", admin, command=command, data=data)
    assert card.state("sensor.flash_writes") == str(writes)
