"""A picture's packets follow each other's answers, and stop when one is not accepted."""

import pytest
from PIL import Image

from tests.rig import refused

PICTURE, ACCEPTED = 0x6C, 0x31


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    Image.new("RGB", (128, 64), "lime").save(site.folder / "green.png")
    return await site.add("qyled/udp", width=128, height=64)


def answer_with(card, monkeypatch, statuses):
    """Have the card give these answers to a picture's packets, and return their numbers."""
    numbers, handle, send = [], card.board.handle, card.port.line.send
    statuses = iter(statuses)

    def scripted(frame):
        if frame[8] == PICTURE and frame[17] == 1:
            numbers.append(frame[23])
            if (status := next(statuses, ACCEPTED)) != ACCEPTED:
                head = bytes.fromhex("FE 5C 4B 89 14 00 00 00 6C 19 32 5E 00 01 00 00 00")
                send(head + bytes([status]) + b"\xff\xff")
                return
        handle(frame)

    monkeypatch.setattr(card.board, "handle", scripted)
    return numbers


async def test_only_the_damaged_packet_is_sent_again(site, card, monkeypatch):
    numbers = answer_with(card, monkeypatch, [ACCEPTED, ACCEPTED, 0x32])
    await card.act("show_image", path=str(site.folder / "green.png"))
    assert (numbers, set(card.board.picture)) == ([0, 1, 2, 2, 3], {2})


@pytest.mark.parametrize(("status", "sent"), [(0x34, [0, 1]), (0x32, [0, 1, 1, 1])])
async def test_a_refusal_ends_the_picture(site, card, monkeypatch, status, sent):
    numbers = answer_with(card, monkeypatch, [ACCEPTED, *[status] * 3])
    async with refused("refused", hex(status)):
        await card.act("show_image", path=str(site.folder / "green.png"))
    assert (numbers, card.board.picture) == (sent, None)
