"""Adding and reconfiguring a board, and finding out which it is."""

import asyncio
import socket

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er

from devtools.processes import free_port
from emulator.alpha import Alpha
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.ports import LOOPBACK
from emulator.qyled import CODE, Qyled, Qyled485
from emulator.wall import Wall
from tests.flows.dialog import Dialog
from tests.rig import Rig, until


@pytest.fixture
def dialog(site, hass):
    return Dialog(hass)


@pytest.mark.parametrize(
    ("make", "family", "baudrate"),
    [
        (ExLed100, "ex_led100", 9600),
        (Fk, "fk", 9600),
        (Fk, "fk", 56000),
        (Alpha, "alpha", 9600),
        (lambda: Fk(address=1), "fk", 9600),
        (lambda: Qyled(rs232=True), "qyled", 19200),
        (lambda: Qyled485(address=9), "qyled_rs485", 115200),
    ],
)
async def test_detection_on_serial(site, dialog, make, family, baudrate):
    board = make()
    board.baudrate = baudrate
    port = await site.wire("pty", board)
    await dialog.start("serial")
    assert dialog.menu[:4] == ["serial", "network", "listen", "camera"]
    await dialog.answer(device=str(port.path))
    assert (dialog.progress, dialog.step["step_id"]) == (["detect"], "board")
    await dialog.answer(name="Gate", **({"address": " 0x09 "} if "485" in family else {}))
    assert (dialog.data["family"], dialog.data["baudrate"]) == (family, baudrate)
    rig = Rig(site, dialog.step["result"], port, board)
    await rig.write("line_1", "Added")
    await rig.shows("Added")


async def test_no_probe_is_a_command_to_any_family_and_nothing_is_preselected(site, dialog):
    boards = [
        ExLed100(),
        Fk(synthesizer=True),
        Qyled(rs232=True),
        Qyled485(),
        Alpha(),
        Wall(),
        Wall(displax=True),
    ]
    port = await site.wire("pty", *boards)
    port.line.faults["lost"] = 1
    await dialog.start("serial")
    await dialog.answer(device=str(port.path))
    assert (dialog.error, dialog.defaults["family"]) == ("silent_board", "auto")
    assert str(port.path) in dialog.told["tried"]
    ex, fk, rs232, rs485, alpha, *walls = ({frame.hex(" ") for frame in it.frames} for it in boards)
    assert (ex, walls) == ({"fa 30 30 00 60"}, [set(), set()])
    assert {it[15:17] for it in fk} == {"01"} and {it[45:47] for it in rs485} == {"ff"}
    assert {(it[24:26], it[51:53]) for it in rs232} == {("71", "30"), ("65", "ff")}
    assert alpha == {"00 00 00 00 00 01 5a 30 30 02 46 26 03 30 30 37 31 04"}
    assert sum(len(frame) for it in boards for frame in it.frames) == len(port.heard)
    port.heard.clear()
    await dialog.answer(family="video_wall")
    await dialog.answer(name="Wall", columns=3)
    await site.clock.run(1)
    assert (dialog.data["columns"], port.heard) == (3, b"")


async def test_a_wall_can_be_blinked(site, dialog):
    port = await site.wire("tcp", Wall())
    await dialog.start("network")
    await dialog.answer(host=LOOPBACK, port=port.port, protocol="tcp", family="video_wall")
    await site.clock.during(dialog.answer(name=" ", test=True))
    assert port.heard.hex(" ") == "d8 11 22 10 00 ee d8 11 22 10 01 ee"
    assert dialog.step["title"] == "Wall" and "test" not in dialog.data


@pytest.mark.parametrize(
    ("link", "typed", "family"),
    [
        ("udp", lambda port: {"host": f" {LOOPBACK} ", "port": port}, "auto"),
        ("udp", lambda port: {"host": f"{LOOPBACK}:{port}"}, "qyled"),
        ("tcp", lambda port: {"host": f"TCP://{LOOPBACK}:{port}/", "port": port}, "auto"),
    ],
)
async def test_a_card_on_the_network_tells_its_size(site, dialog, link, typed, family):
    port = await site.wire(link, Qyled(size=(128, 48), colors=3))
    await dialog.start("network")
    await dialog.answer(**typed(port.port), family=family)
    await dialog.answer(name="Shop")
    assert dialog.data == {
        "family": "qyled",
        "host": LOOPBACK,
        "port": port.port,
        "protocol": link,
    } | {
        "width": 128,
        "height": 48,
        "colors": 3,
        "lines": 3,
        "voice": "none",
        "write_only": False,
    }


async def test_what_cannot_be_reached_is_named(site, dialog):
    await dialog.start("network")
    for host in ("", "two words", "ftp://sign", "sign:99999", "192.0.2.300", "sign/path"):
        assert (await dialog.answer(host=host)).error == "invalid_host"
    assert (await dialog.answer(host=f"{LOOPBACK}:1", port=2)).error == "two_ports"
    closed = {"host": LOOPBACK, "port": free_port(), "protocol": "tcp"}
    assert (await dialog.answer(**closed)).error == "wrong_port"
    assert dialog.told["tried"].lower().count(str(closed["port"])) == 2
    assert (await dialog.answer(**closed, family="fk")).error == "cannot_connect"
    await dialog.start("serial")
    assert (await dialog.answer(device=str(site.folder / "none"))).error == "cannot_connect"
    assert (await dialog.answer(device="socket://sign")).error == "invalid_host"
    for baudrate in ("fast", 1):
        assert (await dialog.answer(device="x", baudrate=baudrate)).error == "invalid_baudrate"


async def test_a_port_that_goes_away_during_detection(site, dialog):
    port = await site.wire("pty")
    port.line.on_bytes = lambda _: asyncio.get_running_loop().call_soon(port.close)
    await dialog.start("serial")
    await dialog.answer(device=str(port.path))
    assert (dialog.step["step_id"], dialog.error) == ("serial", "cannot_connect")


async def test_a_silent_board_is_offered_write_only(site, dialog):
    port = await site.wire("tcp", ExLed100())
    port.line.faults |= {"lost": 1, "echo": 1}
    await dialog.start("serial")
    await dialog.answer(device=f" SOCKET://{LOOPBACK}:{port.port}", family="ex_led100")
    assert (await dialog.answer(name="Gate")).error == "no_answer"
    assert (await dialog.answer(name="Gate", write_only=True)).data["write_only"]
    await dialog.start("network")
    await dialog.answer(host="localhost", port=port.port, protocol="tcp", family="ex_led100")
    assert dialog.step["reason"] == "already_configured"


async def test_bytes_that_cannot_be_read_do_not_blame_the_wiring(site, dialog):
    port = await site.wire("udp", Fk())
    port.line.devices[0].reply = lambda frame: port.line.send(b"\xf0\xf1")
    await dialog.start("network")
    await dialog.answer(host=LOOPBACK, port=port.port)
    assert (dialog.step["step_id"], dialog.error) == ("network", "unreadable")
    await dialog.answer(port=port.port, family="fk")
    assert (await dialog.answer(name="Gate")).step["menu_options"] == ["go_on", "board"]
    assert (await dialog.answer(next_step_id="go_on")).data["write_only"]


async def test_two_dialogs_cannot_add_one_board(site, dialog, hass):
    port = await site.wire("pty", ExLed100())
    dialogs = [dialog, Dialog(hass)]
    for each in dialogs:
        await each.start("serial")
        await each.answer(device=str(port.path), family="ex_led100")
    for each in dialogs:
        await each.answer(name="Gate")
    assert dialogs[1].step["reason"] == "already_configured"


async def test_a_port_in_use_keeps_its_speed_and_its_addresses(site, dialog):
    boards = ExLed100(), Fk(), Fk(address=101)
    port = await site.wire("pty", *boards)
    await site.add("ex_led100/pty", on=(port, boards[0]))
    await site.add("fk/pty", "Entry", on=(port, boards[1]))
    speeds, node = set(), str(port.path.resolve())
    port.line.on_bytes = lambda _: speeds.add(port.line.port_speed())
    await dialog.start("serial")
    assert (await dialog.answer(device=node, baudrate="19200")).error == "baudrate_conflict"
    await dialog.answer(device=node, baudrate="9600")
    assert dialog.defaults["address"] == "101"
    for typed, error in (
        ({"address": 100}, "address_in_use"),
        ({"address": "256"}, "invalid_address"),
        ({"address": "x"}, "invalid_address"),
        ({"password": "-1"}, "invalid_password"),
    ):
        assert (await dialog.answer(name="Exit", **typed)).error == error
    assert (await dialog.answer(name="Exit", address=101)).data["address"] == 101
    assert speeds == {9600}


async def test_an_internal_code_for_an_address(site, dialog):
    port = await site.wire("udp", Qyled485(address=77))
    await dialog.start("network")
    await dialog.answer(host=LOOPBACK, port=port.port, family="qyled_rs485")
    assert (await dialog.answer(name="Gate", address="05 00 00 08 00 05 03 09", colors=2)).data[
        "address"
    ] == CODE


async def test_a_card_that_dials_in(site, dialog):
    with socket.create_server((LOOPBACK, 0)) as taken:
        await dialog.start("listen")
        assert (
            await dialog.answer(host=LOOPBACK, port=taken.getsockname()[1])
        ).error == "cannot_listen"
    number = free_port()
    waiting = asyncio.create_task(dialog.answer(host=LOOPBACK, port=number))
    await site.clock.run(95, step=5)
    assert (await waiting).error == "no_card"
    board = Qyled(size=(96, 32))
    port = await site.wire("dial", board, port=number)
    await dialog.answer(host=LOOPBACK, port=number)
    assert (dialog.defaults, port.heard) == ({"internal_code": CODE}, b"")
    await dialog.answer()
    assert (await dialog.answer(name="Gate")).data["width"] == 96
    entry = dialog.step["result"]
    await until(lambda: board.logged_in)
    await dialog.start("listen", entry)
    await dialog.answer(host=LOOPBACK, port=number)
    await dialog.answer()
    await dialog.answer(name="Gate", voice="built_in")
    assert (dialog.step["reason"], entry.data["voice"]) == ("reconfigure_successful", "built_in")


@pytest.mark.parametrize("change", ["port", "speed", "network", "unloaded"])
async def test_reconfigure_keeps_the_entities_and_the_screen(
    site, dialog, hass, entity_registry, change
):
    rig = await site.add("fk/pty", options={"message_duration": 5})
    await rig.write("line_1", "Kept")
    before = {
        (it.id, it.entity_id)
        for it in er.async_entries_for_config_entry(entity_registry, rig.entry.entry_id)
    }
    if change == "speed":
        rig.board.baudrate = 19200
        typed = {"device": str(rig.port.path), "baudrate": "19200"}
    else:
        rig.port.close()
        port = await site.wire("tcp" if change == "network" else "pty", rig.board)
        typed = (
            {"host": LOOPBACK, "port": port.port, "protocol": "tcp"}
            if change == "network"
            else {"device": str(port.path)}
        )
    if change == "unloaded":
        await hass.config_entries.async_unload(rig.entry.entry_id)
    rig.board.power(True)
    await dialog.start("network" if change == "network" else "serial", rig.entry)
    assert dialog.menu == ["serial", "network", "camera"]
    await dialog.answer(**typed)
    await dialog.answer()
    assert (dialog.step["reason"], rig.entry.state) == (
        "reconfigure_successful",
        ConfigEntryState.LOADED,
    )
    assert typed.keys() <= rig.entry.data.keys() and rig.entry.options == {"message_duration": 5}
    await rig.shows("Kept")
    assert before == {
        (it.id, it.entity_id)
        for it in er.async_entries_for_config_entry(entity_registry, rig.entry.entry_id)
    }


@pytest.mark.parametrize(("link", "typed"), [("tcp", "udp"), ("udp", "tcp")])
async def test_the_other_protocol_is_tried(site, dialog, link, typed):
    port = await site.wire(link, Fk())
    await dialog.start("network")
    await dialog.answer(host=LOOPBACK, port=port.port, protocol=typed)
    assert (await dialog.answer(name="Gate")).data["protocol"] == link


@pytest.mark.parametrize("host", [LOOPBACK, "localhost"])
async def test_a_board_that_is_there_already_is_named(site, dialog, host):
    rig = await site.add("ex_led100/tcp", "North gate")
    await dialog.start("network")
    await dialog.answer(host=host, port=rig.port.port, protocol="tcp")
    assert (dialog.error, dialog.told["names"]) == ("only_known_boards", "North gate")
    await dialog.answer(port=rig.port.port, family="ex_led100")
    assert (dialog.step["reason"], dialog.told["name"]) == ("already_configured", "North gate")


async def test_a_wrong_family_can_be_changed(site, dialog):
    port = await site.wire("tcp", Fk())
    await dialog.start("network")
    await dialog.answer(host=LOOPBACK, port=port.port, protocol="tcp", family="video_wall")
    await dialog.answer(name="Gate", family="fk")
    assert (dialog.step["step_id"], dialog.defaults["address"]) == ("board", "100")
    assert (await dialog.answer(name="Gate")).data["family"] == "fk"


async def test_detection_keeps_one_connection_and_asks_twice(site, dialog):
    """As a forking gateway needs, where an ended connection steals the next one's answer."""
    card, connections = Fk(), []
    port = await site.wire("tcp", card)
    reply, card.reply = card.reply, lambda _: setattr(card, "reply", reply)

    async def forward(reader, writer):
        while data := await reader.read(999):
            writer.write(data)
        writer.close()

    async def gateway(reader, writer):
        connections.append(writer)
        far = await asyncio.open_connection(LOOPBACK, port.port)
        await asyncio.gather(forward(reader, far[1]), forward(far[0], writer))

    async with await asyncio.start_server(gateway, LOOPBACK, 0) as server:
        await dialog.start("network")
        await dialog.answer(host=LOOPBACK, port=server.sockets[0].getsockname()[1], protocol="tcp")
        assert (dialog.defaults["family"], len(connections)) == ("fk", 1)
        server.abort_clients()


async def test_a_few_cards_that_dial_in_are_discovered(site, dialog, hass):
    rig = await site.add("qyled/dial")
    cards = [Qyled(size=(96, 32)) for _ in range(8)]
    for number, card in enumerate(cards):
        card.code = bytes([9] * 7 + [number])
        await site.wire("dial", card, port=rig.port.port)
    await site.clock.run(20, step=0.5)
    found = dialog.flows.async_progress_by_handler("signboard")
    assert len(found) == 5 and not any(it.frames for it in cards)
    dialog.step = found[0]
    await dialog.answer()
    assert (await dialog.answer(name="Shop")).data["width"] == 96
    await site.clock.until(lambda: any(it.logged_in for it in cards))


async def test_an_ignored_card_is_not_offered_again_and_can_be_added_by_hand(site, dialog):
    rig, card = await site.add("qyled/dial"), Qyled()
    card.code = bytes([9] * 8)
    await site.wire("dial", card, port=rig.port.port)
    await site.clock.until(lambda: dialog.flows.async_progress())
    ignored = {"unique_id": card.code.hex(), "title": "Stranger"}
    await dialog.flows.async_init("signboard", context={"source": "ignore"}, data=ignored)
    await site.clock.run(60, step=0.5)
    assert not dialog.flows.async_progress() and not card.logged_in
    await dialog.start("listen")
    await site.clock.during(dialog.answer(host=LOOPBACK, port=rig.port.port))
    await dialog.answer()
    await dialog.answer(name="Shop")
    await site.clock.until(lambda: card.logged_in)


@pytest.mark.parametrize(
    ("make", "answers", "is_old", "family"),
    [(ExLed100, True, True, "ex_led100"), (Fk, False, False, "fk"), (Fk, False, True, None)],
)
async def test_behind_a_camera(site, dialog, make, answers, is_old, family):
    camera = await site.wire("camera", board := make())
    camera.returns_answers, camera.is_old, camera.drives_card = answers, is_old, not answers
    await dialog.start("camera")
    await dialog.answer(host=LOOPBACK, port=camera.port)
    assert camera.connections == 1
    if family is None:
        assert dialog.error == "camera_unknown_card"
        await dialog.answer(port=camera.port, family="fk")
    await dialog.answer(name="Gate")
    assert (dialog.data["family"], dialog.data["channel"]) == (family or "fk", "rs485-1")
    rig = Rig(site, dialog.step["result"], camera, board)
    await rig.write("line_1", "Added")
    await rig.shows("Added")


async def test_what_a_camera_refuses(site, dialog):
    camera, gateway = await site.wire("camera", Fk()), await site.wire("tcp")
    await dialog.start("camera")
    assert (await dialog.answer(host=LOOPBACK, port=gateway.port)).error == "camera_silent"
    assert (await dialog.answer(port=camera.port, channel="rs485-2")).error == "camera_port"
    camera.wants_login = True
    assert (await dialog.answer(port=camera.port, channel="rs485-1")).error == "camera_login"


@pytest.mark.parametrize(
    ("error", "key"), [(TimeoutError(), "no_host"), (socket.gaierror(), "cannot_connect")]
)
async def test_a_host_that_is_off_or_has_no_such_name(dialog, hass, monkeypatch, error, key):
    async def fail(*_):
        raise error

    monkeypatch.setattr(hass.loop, "create_connection", fail)
    await dialog.start("network")
    assert (await dialog.answer(host=LOOPBACK, port=free_port())).error == key
