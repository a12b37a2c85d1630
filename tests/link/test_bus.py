"""Many boards on one port, and the order in which commands get the wire."""

import asyncio
import os
import shutil
import socket
from pathlib import Path

import pytest
from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import async_capture_events

from devtools.processes import child, free_port
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp
from emulator.qyled import Qyled485
from tests.rig import refused, until

SER2NET = shutil.which("ser2net", path=f"{os.environ['PATH']}:/usr/sbin")


def times_open(port):
    """Count this process's descriptors of a pty. One is the emulator's own."""
    return sum(it.resolve() == port.path.resolve() for it in Path("/proc/self/fd").iterdir())


@pytest.fixture
async def car_park(site):
    boards = ExLed100(), Fk(), Fk(address=101)
    port = await site.wire("pty", *boards)
    return (
        await site.add("ex_led100/pty", on=(port, boards[0])),
        await site.add("fk/pty", "Entry", on=(port, boards[1]), device=str(port.path.resolve())),
        await site.add(
            "fk/pty",
            "Exit",
            on=(port, boards[2]),
            address=101,
            device=f"{site.folder}//./{port.path.name}",
        ),
    )


async def test_three_boards_share_one_connection(car_park, hass):
    gate, entry, exit_ = car_park
    port = gate.port
    port.heard.clear()
    for rig in car_park:
        rig.board.frames.clear()
    await asyncio.gather(
        *(rig.write(f"line_{n}", f"{rig.entry.title} {n}") for rig in car_park for n in (1, 2))
    )
    for rig in car_park:
        await rig.shows(f"{rig.entry.title} 1", f"{rig.entry.title} 2")
    # Every byte on the wire is part of a whole frame.
    assert sum(map(len, [*gate.board.frames, *entry.board.frames])) == len(port.heard)
    assert times_open(port) == 2
    for rig in (gate, entry):
        await hass.config_entries.async_remove(rig.entry.entry_id)
    await exit_.write("line_1", "Alone")
    await exit_.shows("Alone")
    await hass.config_entries.async_remove(exit_.entry.entry_id)
    assert times_open(port) == 1


async def test_a_board_that_fails_does_not_stop_the_rest(car_park, hass):
    gate, entry, exit_ = car_park
    await entry.go_dark()
    data = {"device_id": [entry.device.id, "gone", gate.device.id, exit_.device.id], "relay": 1}
    async with refused("some_failed", "2 of 4", "Entry: The board is offline"):
        await hass.services.async_call("signboard", "pulse_relay", data, True)
    await until(lambda: gate.board.closings == exit_.board.closings == [(1, 1)])
    await hass.services.async_call(
        "signboard", "show_message", {"device_id": data["device_id"][2:], "lines": "All"}, True
    )
    await exit_.shows("All")


async def test_a_dead_board_takes_little_of_the_wire(car_park, site):
    gate, entry, _ = car_park
    await entry.go_dark()
    await site.clock.run(30, step=0.25)
    entry.board.power(False)
    gate.port.heard.clear()
    await site.clock.run(30, step=0.05)
    assert gate.port.heard.count(bytes.fromhex("64 00 01 00 00")) <= 4
    assert gate.port.heard.count(bytes.fromhex("FA 30 30 00 60")) >= 80
    assert gate.state("binary_sensor.connection") == "on"


async def test_the_gap_between_frames_is_kept(site):
    wall = await site.add("video_wall/pty")
    loop = asyncio.get_running_loop()
    started = loop.time()
    await wall.act("wall_command", command="backlight", value="up", count=4)
    assert loop.time() - started >= 3 * (0.1 + 6 * 10 / 9600)


@pytest.mark.parametrize("family", ["fk", "qyled_rs485"])
async def test_one_boards_answer_is_not_credited_to_another(site, family):
    boards = [(Fk if family == "fk" else Qyled485)(address=it) for it in (1, 2)]
    port = await site.wire("pty", *boards)
    alive, dead = [
        await site.add(f"{family}/pty", f"B{it.address}", on=(port, it), address=it.address)
        for it in boards
    ]
    last = []
    alive.board.reply = lambda frame: (last.append(frame), port.line.send(frame))
    await alive.act("pulse_relay", relay=1)
    await site.clock.until(lambda: len(last) >= 2)
    port.line.on_bytes = lambda _: [port.line.send(frame) for frame in last]
    dead.board.power(False)
    if family != "fk":
        async with refused("not_repeated"):
            await dead.act("pulse_relay", relay=1)
    await dead.go_dark()


async def test_a_relay_overtakes_text_and_the_newest_text_wins(site):
    gate = await site.add("ex_led100/pty")
    gate.board.frames.clear()
    texts = [asyncio.create_task(gate.write(f"line_{n % 4 + 1}", f"{n:080}")) for n in range(300)]
    await until(lambda: any(frame[2] <= 4 for frame in gate.board.frames))
    before = len(gate.board.frames)
    await gate.act("pulse_relay", relay=1)
    await asyncio.gather(*texts)
    await gate.shows(*(f"{n:080}" for n in range(296, 300)))
    sent = [frame[2] for frame in gate.board.frames]
    assert sent.index(0x31) - before <= 1
    assert sum(command <= 4 for command in sent) <= 8


async def test_polls_and_other_lines_are_not_starved(site):
    gate = await site.add("ex_led100/pty")

    async def flood():
        for n in range(10_000):
            await gate.write("line_1", f"{n:080}")

    flooding = asyncio.create_task(flood())
    gate.board.inputs[2] = True
    await gate.write("line_2", "Me too")
    await until(
        lambda: gate.state("binary_sensor.input_3") == "on" and gate.board.lines[1] == "Me too"
    )
    assert not flooding.done()
    flooding.cancel()


async def test_one_shots_are_now_or_never_and_the_queue_is_bounded(site):
    gate = await site.add("ex_led100/pty", baudrate=2400)
    calls = [gate.act("speak", clips=[n] * 32) for n in range(80)]
    outcomes = [
        it and it.translation_key for it in await asyncio.gather(*calls, return_exceptions=True)
    ]
    assert set(outcomes) == {None, "too_late", "queue_full"}
    await site.clock.run(5)
    assert len(gate.board.spoken) == outcomes.count(None)


async def test_an_open_cancels_a_close_that_still_waits(site):
    gate = await site.add("ex_led100/pty")
    await gate.write("line_1", "x" * 80)
    close, _ = await asyncio.gather(
        gate.use("switch.relay_1", "turn_on"),
        gate.use("switch.relay_1", "turn_off"),
        return_exceptions=True,
    )
    await gate.hears("FA 30 31 03 01 00 00 65")
    assert (close.translation_key, gate.board.closings, gate.state("switch.relay_1")) == (
        "relay_cancelled",
        [],
        "off",
    )


async def test_an_open_is_retried_but_never_undoes_a_later_close(site):
    card = await site.add("qyled/udp")
    await card.use("switch.relay_1", "turn_on")
    for later_close in (False, True):
        card.faults["deaf"] = 1
        card.port.heard.clear()
        opening = asyncio.create_task(card.use("switch.relay_1", "turn_off"))
        await card.hears("FD 02")
        card.faults.clear()
        if later_close:
            await card.use("switch.relay_1", "turn_on")
        await site.clock.during(opening)
        assert card.board.closed_relays == ({1} if later_close else set())


async def test_a_pulse_is_an_event_and_not_the_switchs_on(site, hass):
    gate = await site.add("ex_led100/pty", options={"pulse_duration": 2.5})
    events = async_capture_events(hass, "signboard_relay_pulsed")
    await gate.use("button.pulse_relay_2", "press")
    await gate.act("pulse_relay", relay=1, duration=0.31)
    await until(lambda: gate.board.closings == [(2, 2.5), (1, 0.3)])
    assert gate.state("switch.relay_1") == gate.state("switch.relay_2") == "off"
    assert [it.data for it in events] == [
        {"device_id": gate.device.id, "relay": relay, "duration": seconds}
        for relay, seconds in gate.board.closings
    ]


@pytest.mark.parametrize("kind", ["ex_led100/pty", "fk/pty", "qyled/pty", "qyled_rs485/pty"])
@pytest.mark.parametrize("delay", [0, 0.03])
async def test_cancelling_and_unloading_leave_whole_frames_and_a_free_port(site, hass, kind, delay):
    rig = await site.add(kind)
    rig.board.frames.clear()
    rig.port.heard.clear()
    calls = [asyncio.create_task(rig.write(f"line_{n}", "x" * 59)) for n in range(1, 5)]
    calls += [asyncio.create_task(rig.act("pulse_relay", relay=1)) for _ in range(8)]
    await asyncio.sleep(delay)
    for call in calls[::2]:
        call.cancel()
    await hass.config_entries.async_unload(rig.entry.entry_id)
    await asyncio.gather(*calls, return_exceptions=True)
    await asyncio.sleep(0.05)
    assert b"".join(rig.board.frames) == rig.port.heard
    assert times_open(rig.port) == 1


async def test_two_spellings_of_an_unplugged_port_join_when_it_is_back(site, hass):
    boards = Fk(), Fk(address=101)
    port = await site.wire("pty", *boards)
    port.close()
    alias = site.folder / "alias"
    first = await site.add("fk/pty", on=(port, boards[0]), wait=False)
    second = await site.add(
        "fk/pty", "Exit", on=(port, boards[1]), address=101, device=str(alias), wait=False
    )
    await port.open()
    alias.symlink_to(port.path.resolve())
    await site.clock.until(
        lambda: (
            first.state("binary_sensor.connection")
            == second.state("binary_sensor.connection")
            == "on"
        )
    )
    await site.clock.run(20, step=0.5)
    await hass.async_block_till_done()
    assert times_open(port) == 2


async def test_an_entry_with_another_speed_waits(site):
    first = await site.add("fk/pty")
    with pytest.raises(AssertionError):
        await site.add("fk/pty", "Exit", on=(first.port, first.board), address=101, baudrate=19200)
    (entry,) = (
        it for it in site.hass.config_entries.async_entries("signboard") if it.title == "Exit"
    )
    assert entry.state is ConfigEntryState.SETUP_RETRY and "9600" in entry.reason
    await site.hass.config_entries.async_unload(entry.entry_id)


async def test_udp_answers_count_only_from_the_configured_host(site):
    card = await site.add("qyled/udp")
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.2", card.port.port))
        card.port.line.send = lambda data: other.sendto(data, card.port.peer)
        async with refused("not_repeated"):
            await card.act("pulse_relay", relay=1)


@pytest.mark.skipif(SER2NET is None, reason="ser2net is not installed")
async def test_through_a_real_ser2net(site):
    board, gateway = ExLed100(), Tcp(Line(), free_port())
    pty = await site.wire("pty", board)
    config = site.folder / "ser2net.yaml"
    config.write_text(
        f"connection: &sign\n  accepter: tcp,{LOOPBACK},{gateway.port}\n"
        f"  connector: serialdev,{pty.path},9600n81,local\n"
    )
    command = (SER2NET, "-n", "-u", "-c", config, "-P", site.folder / "pid")
    async with child(*command, grace=1):
        gate = await site.add("ex_led100/socket", on=(gateway, board))
        await gate.act("show_message", lines="Welcome", speech="welcome", duration=0)
        await until(lambda: board.lines[0] == "Welcome" and board.spoken == ["clips 1"])
    await gate.go_dark()
    async with child(*command, grace=1):
        await gate.come_back()
        await gate.shows("Welcome")
    assert board.spoken == ["clips 1"]
