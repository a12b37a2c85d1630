"""Detection on the network: the roll call, and which link is kept."""

import asyncio
from itertools import pairwise

import pytest

from emulator.alpha import Alpha
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.ports import LOOPBACK
from emulator.qyled import Qyled485
from emulator.wall import Wall
from tests.flows.dialog import Dialog


@pytest.fixture
async def dialog(site, hass):
    return await Dialog(hass).start("network")


async def test_no_two_questions_meet_on_a_wire_that_both_protocols_reach(site, dialog, hass):
    tcp = await site.wire("tcp")
    udp, sent = await site.wire("udp", port=tcp.port), []
    for port in (tcp, udp):
        port.line.on_bytes = lambda data, link=port.link: (
            data and sent.append((hass.loop.time(), link, len(data)))
        )
    await dialog.answer(host=LOOPBACK, port=tcp.port)
    assert (dialog.error, dialog.defaults["protocol"]) == ("silent_board", "tcp")
    links = [link for _, link, _ in sent]
    assert links.count("tcp") == 2 * links.count("udp") == 16 and tcp.connections == 1
    assert all(then - at > size / 960 for (at, _, size), (then, *_) in pairwise(sent))


@pytest.mark.parametrize(
    ("make", "family", "lateness"),
    [
        (ExLed100, "ex_led100", 0.45),
        (lambda: Fk(address=1), "fk", 0.6),
        (Qyled485, "qyled_rs485", 0.2),
        (Alpha, "alpha", 1.4),
    ],
)
async def test_a_board_that_answers_slowly_is_found(site, dialog, make, family, lateness):
    port = await site.wire("tcp", make())
    port.line.baudrate, port.line.faults["late"], port.line.lateness = 9600, 1, lateness
    await site.clock.during(dialog.answer(host=LOOPBACK, port=port.port, protocol="tcp"))
    assert dialog.defaults["family"] == family


async def test_an_answer_that_was_cut_into_still_counts(site, dialog):
    port = await site.wire("udp", card := Fk())
    reply = card.reply

    def garbled(frame):
        card.reply = reply
        reply(frame[3:7])

    card.reply = garbled
    await dialog.answer(host=LOOPBACK, port=port.port)
    assert dialog.defaults["family"] == "fk"


async def test_a_host_that_never_takes_the_connection(site, dialog, hass, monkeypatch):
    monkeypatch.setattr(hass.loop, "create_connection", lambda *_: asyncio.Event().wait())
    port = await site.wire("udp")
    await site.clock.during(dialog.answer(host=LOOPBACK, port=port.port))
    assert dialog.error == "no_host"


@pytest.mark.parametrize("host", ["{host}:{port}", "udp://{host}:{port}", "{host}"])
@pytest.mark.parametrize("drops_udp", [False, True])
async def test_a_wall_keeps_the_link_that_was_found_open(site, dialog, host, drops_udp):
    gateway = await site.wire("tcp", Wall())
    if drops_udp:  # without a word, as many gateways do
        await site.wire("udp", port=gateway.port)
    port = {} if "port" in host else {"port": gateway.port}
    await site.clock.during(
        dialog.answer(host=host.format(host=LOOPBACK, port=gateway.port), **port)
    )
    await dialog.answer(family="video_wall", **port)
    assert ((await dialog.answer()).data["protocol"], dialog.data["port"]) == ("tcp", gateway.port)
    await dialog.hass.services.async_call(
        "media_player", "turn_off", {"entity_id": "media_player.wall"}, True
    )
    await site.clock.until(lambda: gateway.heard)


@pytest.mark.parametrize("link", ["tcp", "udp", None])
async def test_a_family_chosen_by_hand_leaves_a_refused_udp_port_for_tcp(site, dialog, link):
    port = await site.wire(link or "udp", Wall())
    if link is None:  # a gateway that is off for now
        port.close()
    await dialog.answer(host=LOOPBACK, port=port.port, protocol="udp", family="video_wall")
    assert (await dialog.answer()).data["protocol"] == (link or "udp")
