"""A peer that sends far more than any board does is read a little at a time, and loses nothing."""

import asyncio

import pytest

from custom_components.signboard.link.endpoint import Network, Serial
from custom_components.signboard.link.wire import Wire
from emulator.ports import LOOPBACK
from tests.rig import until

FLOOD = bytes(range(250)) * 240


async def read_all(endpoint, expected):
    """Return the pieces that a wire hands over."""
    pieces = []
    wire = Wire(lambda _, data: pieces.append(data), lambda _: None)
    await wire.open(endpoint)
    try:
        wire.write(b"?")
        await until(lambda: sum(map(len, pieces)) >= len(expected))
    finally:
        await wire.close()
    assert b"".join(pieces) == expected
    return pieces


@pytest.mark.parametrize("link", ["tcp", "socket"])
async def test_a_stream(socket_enabled, link):
    async def flood(reader, writer):
        await reader.read(1)
        writer.write(FLOOD * 10)
        await reader.read()
        writer.close()

    async with await asyncio.start_server(flood, LOOPBACK, 0) as server:
        port = server.sockets[0].getsockname()[1]
        gateway = Serial(f"socket://{LOOPBACK}:{port}", 9600)
        endpoint = Network(LOOPBACK, port, "tcp") if link == "tcp" else gateway
        assert max(map(len, await read_all(endpoint, FLOOD * 10))) == 2048


async def test_datagrams(socket_enabled):
    class Flood(asyncio.DatagramProtocol):
        def datagram_received(self, _data, address):
            for data in (FLOOD, b"end"):
                transport.sendto(data, address)

    loop = asyncio.get_running_loop()
    transport, _ = await loop.create_datagram_endpoint(Flood, local_addr=(LOOPBACK, 0))
    try:
        endpoint = Network(LOOPBACK, transport.get_extra_info("sockname")[1], "udp")
        assert max(map(len, await read_all(endpoint, FLOOD + b"end"))) == 2048
    finally:
        transport.close()
