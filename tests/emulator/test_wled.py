"""The emulated matrix has to notice a bad guest."""

import json

import pytest

from emulator.wled import Wled

ALONE = {"udpn": {"nn": True}}


@pytest.mark.parametrize(
    "post",
    [
        *({key: 1} | ALONE for key in ("seg", "ps", "psave", "pdel", "rb", "lor", "transition")),
        *({"live": True} | ALONE, {"bri": 0} | ALONE, {"on": "t"} | ALONE, {"on": True}, []),
    ],
)
def test_it_rejects_any_post_but_a_guest_s(post):
    matrix = Wled()
    assert matrix.answer("POST", "/json/state", "application/json", json.dumps(post))[0] == 400
    assert len(matrix.violations) == 1


@pytest.mark.parametrize("request_line", ["POST /json/cfg", "POST /upload", "GET /reset"])
def test_it_rejects_what_writes_flash_or_restarts(request_line):
    (matrix := Wled()).answer(*request_line.split(), "application/json", b"{}")
    assert len(matrix.violations) == 1


@pytest.mark.parametrize(
    "packet",
    ["42 01 0B 01 00000000 0000", "41 01 0B FB 00000000 0000", "41 01 0B 01 00000000 0003"],
)
def test_it_rejects_queries_and_wrong_lengths(packet):
    (matrix := Wled()).feed(bytes.fromhex(packet))
    assert (len(matrix.violations), matrix.live) == (1, False)


def test_only_a_push_shows_and_a_stream_lights_a_matrix_that_is_off():
    matrix = Wled(2, 1)
    matrix.switch_light(False)
    matrix.feed(bytes.fromhex("40 01 0B 01 00000000 0003 FF0000"))
    assert matrix.pixels == bytes(6)
    matrix.feed(bytes.fromhex("41 01 0B 01 00000003 0003 00FF00"))
    assert matrix.pixels == bytes.fromhex("FF0000 00FF00")
    assert matrix.draw()[1] == "│\x1b[91m▀\x1b[0m\x1b[92m▀\x1b[0m│"
