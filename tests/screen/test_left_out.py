"""A message shows what the board can, and tells what it left out."""

import pytest

from tests.rig import refused, until

FRESH = {"options": {"clip_names": ""}}


@pytest.mark.parametrize(
    ("kind", "board", "asked", "left_out", "notice", "color"),
    [
        ("ex_led100/pty", FRESH, {"speech": "welcome"}, "speech", "speech", "red"),
        ("fk/pty", {}, {"speech": "dear friend"}, "speech", "speech", "red"),
        ("fk/pty", {}, {"speech": "谢谢" * 101}, "speech", "speech", "red"),
        ("fk/pty", {"voice": "none"}, {"speech": "welcome"}, "speech", "voice", "red"),
        ("qyled/udp", {"voice": "none"}, {"speech": "welcome"}, "speech", "voice", "red"),
        ("fk/pty", {}, {"color": "blue"}, "color", "color", "red"),
        ("fk/pty", {}, {"color": "cyan"}, "color", "color", "green"),
        ("fk/pty", {}, {"color": "white"}, "color", "color", "yellow"),
        ("qyled/udp", {"colors": 1}, {"color": "green"}, "color", "color", "red"),
        ("qyled_rs485/pty", {"colors": 2}, {"color": "white"}, "color", "color", "yellow"),
        ("ex_led100/pty", {"lines": 2}, {"qr_code": "x", "qr_x": 1}, "qr_code", "qr_code", "red"),
        ("fk/pty", {"lines": 1}, {"qr_code": "x"}, "qr_code", "qr_code", "red"),
        ("qyled/udp", {"height": 16, "lines": 1}, {"qr_code": "x"}, "qr_code", "qr_code", "red"),
        ("fk/pty", {}, {"effect": "flash"}, "effect", "style", "red"),
        ("qyled/udp", {}, {"effect": "paged"}, "effect", "style", "red"),
        ("ex_led100/pty", {}, {"stay": 5}, "stay", "style", "red"),
        ("ex_led100/pty", {}, {"font": "bold"}, "font", "style", "red"),
        ("qyled_rs485/pty", {}, {"pixels": True}, "pixels", "style", "red"),
    ],
)
async def test_the_rest_shows(site, issue_registry, kind, board, asked, left_out, notice, color):
    sign = await site.add(kind, **board)
    for _ in range(2):
        answer = await sign.act("show_message", response=True, lines="Hi", **asked)
        assert answer == {"left_out": [left_out]}
    await sign.shows("Hi")
    assert (sign.board.screen[0].color, sign.board.spoken) == (color, [])
    (issue,) = issue_registry.issues.values()
    assert issue.translation_key.removesuffix("_setting") == f"left_out_{notice}"
    assert issue.translation_placeholders["name"] == "Gate"


@pytest.mark.parametrize(
    ("kind", "board", "asked", "left_out"),
    [
        ("ex_led100/pty", {}, {"qr_mode": "two_line", "qr_caption": "Pay"}, "qr_mode qr_caption"),
        ("ex_led100/pty", {}, {"qr_color": "red"}, "qr_color"),
        ("fk/pty", {}, {"qr_color": "white", "qr_version": 2}, "qr_color qr_version"),
        ("fk/pty", {"lines": 2}, {"lines": "5 EUR"}, "lines"),
        ("qyled/udp", {}, {}, ""),
    ],
)
async def test_a_qr_code_still_shows(site, kind, board, asked, left_out):
    sign = await site.add(kind, **board)
    answer = await sign.act("show_message", response=True, qr_code="pay", **asked)
    await until(lambda: sign.board.qr)
    assert (answer["left_out"], sign.board.qr.text) == (left_out.split(), "pay")


async def test_a_queue_call_with_no_voice(site):
    card = await site.add("qyled/udp", voice="none")
    assert await card.act("call_queue", response=True, ticket=7, speak=True) == {
        "left_out": ["speak"]
    }
    assert 0x64 in card.board.last


async def test_typing_errors_and_calls_that_leave_nothing_are_refused(site, issue_registry):
    sign = await site.add("ex_led100/pty", lines=2, **FRESH)
    mute = await site.add("fk/pty", "Mute", voice="none")
    for rig, data, key in (
        (sign, {"lines": "x", "color": "gren"}, "not_allowed"),
        (sign, {"lines": "x", "effect": "sparkel"}, "not_allowed"),
        (sign, {"lines": "x", "size": 17}, "not_allowed"),
        (sign, {"lines": "x", "align": "middle"}, "not_allowed"),
        (sign, {"lines": "x", "qr_code": "x", "qr_mode": "huge"}, "not_allowed"),
        (sign, {"speech": "welcome"}, "unnamed_clip"),
        (sign, {"qr_code": "x", "full_screen": True}, "unsupported"),
        (mute, {"speech": "welcome"}, "no_voice"),
    ):
        async with refused(key):
            await rig.act("show_message", **data)
    assert (sign.state("sensor.showing"), issue_registry.issues) == ("standing", {})


async def test_the_notice_ends_with_its_remedy(site, hass, issue_registry):
    sign = await site.add("ex_led100/pty", **FRESH)
    await sign.act("show_message", lines="Hi", speech="welcome")
    hass.config_entries.async_update_entry(sign.entry, options={"clip_names": "welcome = 4"})
    await hass.async_block_till_done()
    await sign.act("show_message", lines="Hi", speech="welcome")
    await until(lambda: sign.board.spoken == ["clips 4"])
    assert issue_registry.issues == {}
