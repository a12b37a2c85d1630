"""Frames leave as the same packets, however the system takes them."""

import errno
import random
import socket

import pytest

from custom_components.signboard.link.ddp import DdpSender
from emulator.wled import Wled
from tests.rig import until


@pytest.mark.parametrize("takes_one_write", [True, False])
async def test_the_largest_frame_arrives_whole(site, monkeypatch, takes_one_write):
    web, send = await site.wire("http", Wled(128, 128)), socket.socket.send

    def with_a_small_mtu(sock, data):
        if len(data) > 1450:
            raise OSError(errno.EINVAL, "Invalid argument")
        return send(sock, data)

    if not takes_one_write:
        monkeypatch.setattr(socket.socket, "send", with_a_small_mtu)
    sender = DdpSender()
    for seed in range(2):
        sender.send(web.host, frame := random.Random(seed).randbytes(128 * 128 * 3))
        await until(lambda frame=frame: web.device.pixels == frame)
    sender.close()
    assert len(web.device.frames) == 2 * 35
