"""The port that cards dial in to."""

import asyncio
from contextlib import suppress

import pytest

from emulator.ports import LOOPBACK
from emulator.qyled import Qyled
from tests.rig import read_vectors, until

LOGIN, HEARTBEAT = (
    it["frame"] for it in read_vectors("vectors/qyled.tsv") if it["direction"] == "from card"
)


@pytest.fixture
async def card(site):
    return await site.add("qyled/dial")


@pytest.fixture
async def dial(card):
    writers = []

    async def connect(data=b""):
        reader, writer = await asyncio.open_connection(LOOPBACK, card.port.port)
        writer.write(data)
        writers.append(writer)
        return asyncio.create_task(all_it_is_told(reader))

    async def all_it_is_told(reader):
        with suppress(ConnectionError):
            return await reader.read()
        return b""

    yield connect
    for writer in writers:
        writer.close()
    await asyncio.sleep(0.02)


async def test_many_cards_on_one_port(site, card, hass):
    board = Qyled(size=(64, 64), colors=3, code="00000000000000AB")
    other = await site.add(
        "qyled/dial", "Other", on=(await site.wire("dial", board, port=card.port.port), board)
    )
    await asyncio.gather(card.write("line_1", "One"), other.write("line_1", "Two"))
    assert (card.board.lines[0], board.lines[0], board.logged_in) == ("One", "Two", True)
    await hass.config_entries.async_unload(card.entry.entry_id)
    await other.write("line_1", "Still")
    assert board.lines[0] == "Still"
    await hass.config_entries.async_unload(other.entry.entry_id)
    with pytest.raises(ConnectionRefusedError):
        await asyncio.open_connection(LOOPBACK, card.port.port)


async def test_a_card_that_dials_again_replaces_its_connection(card):
    await card.write("line_1", "Again")
    await card.use("switch.relay_1", "turn_on")
    card.board.power(True)
    card.port.half_open()
    await card.shows("Again")
    assert (card.state("switch.relay_1"), card.board.closed_relays) == ("unknown", set())
    await until(lambda: len(card.port.streams) == 1)


async def test_heartbeats_can_come_at_any_time(card):
    reply = card.board.reply
    card.board.reply = lambda frame: reply(HEARTBEAT + frame)
    card.board.refusing = {0x66}
    await card.act("pulse_relay", relay=1)
    assert card.state("sensor.screen_size") == "32 × 16"


async def test_strangers_are_told_nothing(card, dial):
    unconfirmed = await dial(LOGIN.replace(card.board.code, bytes(range(8))))
    talker = await dial(bytes(8192))
    huge = await dial(
        LOGIN[:4]
        + (9019).to_bytes(4, "little")
        + b"\x61\0\0\0\0"
        + (9000).to_bytes(4, "little")
        + LOGIN[17:-2].ljust(9000)
        + b"\xff\xff"
    )
    assert await asyncio.wait_for(asyncio.gather(unconfirmed, talker, huge), 4) == [b""] * 3
    silent = await dial(HEARTBEAT)
    await card.clock.run(2)
    assert not silent.done()
    await card.clock.run(3.5)
    assert await asyncio.wait_for(silent, 1) == b""
    assert card.port.connections == 1


async def test_at_most_64_peers_wait_and_a_card_still_gets_in(card, dial):
    peers = [await dial() for _ in range(70)]
    await until(lambda: sum(peer.done() for peer in peers) == 6)
    card.port.hang_up()
    await until(lambda: card.port.connections == 2 and card.board.logged_in)
