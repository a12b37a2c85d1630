"""The EX-LED100, against its manual's frames."""

import asyncio
from datetime import datetime

import pytest
from homeassistant.util import dt as dt_util

from custom_components.signboard.families.ex_led100 import protocol
from tests.rig import read_vectors, refused, until

VECTORS = {row["meaning"]: row["frame"] for row in read_vectors("vectors/ex-led100.tsv")}
PAGED = {"line": 4, "text": "1234567890", "effect": "paged", "stay": 2}
CLIPS = [1, 2, 3, 4, 5, 6]
BY_ACTION = {
    'line 4 "欢迎光临"': ("set_line", {"line": 4, "text": "欢迎光临"}),
    'line 1 "12345678"': ("set_line", {"line": 1, "text": 12345678}),
    'line 4 clock "`Y-`M-`D `H:`N:`S"': (
        "set_line",
        {"line": 4, "text": "`Y-`M-`D `H:`N:`S", "clock": True},
    ),
    'line 4, red, paged, "1234567890"': ("set_line", PAGED | {"color": "red"}),
    'line 4, green, paged, "1234567890"': ("set_line", PAGED | {"color": "Green"}),
    'full-screen QR "www.baidu.com"': ("set_qr_code", {"content": "www.baidu.com"}),
    'three-line QR "www.baidu.com"': (
        "set_qr_code",
        {"content": "www.baidu.com", "mode": "three_line"},
    ),
    'store line 4, green, clock mode, "`H:`N:`S 欢迎使用"': (
        "store_text",
        {"line": 4, "color": "green", "clock": True, "text": "`H:`N:`S 欢迎使用"},
    ),
    'store line 3, red, clock mode, "请勿超速"': (
        "store_text",
        {"line": 3, "color": "red", "clock": True, "text": "请勿超速"},
    ),
    "pulse relay 2 for 1 s": ("pulse_relay", {"relay": 2, "duration": 1}),
    "queue clips 1 to 6, address 20": ("speak", {"clips": CLIPS}),
    "play clips 1 to 6 now, address 20": ("speak", {"clips": CLIPS, "interrupt": True}),
}
BY_ENTITY = {
    "volume 8": ("number.volume", "set_value", {"value": 8}),
    "close relay 1": ("switch.relay_1", "turn_on", {}),
    "open relay 1": ("switch.relay_1", "turn_off", {}),
}


@pytest.fixture
async def gate(site):
    return await site.add("ex_led100/pty")


async def test_the_manuals_frames_go_out(gate):
    for meaning, (action, data) in BY_ACTION.items():
        await gate.act("set_qr_code", content="")
        await gate.act(action, **data)
        await gate.hears(VECTORS[meaning])
    for meaning, (entity, action, data) in BY_ENTITY.items():
        await gate.use(entity, action, **data)
        await gate.hears(VECTORS[meaning])
    await gate.hears(VECTORS["read inputs"])


def test_all_22_frames_decode_and_are_framed_alike():
    assert len(VECTORS) == 22
    for raw in VECTORS.values():
        (frame,) = protocol.FrameParser().feed(raw)
        assert protocol.frame(frame.command, frame.data, address=raw[1]) == raw
    assert (
        protocol.clock(datetime(2016, 11, 10, 18, 21)) == VECTORS["set clock 2016-11-10 18:21:00"]
    )


async def test_the_manuals_replies_set_the_inputs(gate):
    for meaning, state in (("input 1 closed", "on"), ("no input closed", "off")):
        gate.board.reply = lambda _, meaning=meaning: gate.port.line.send(VECTORS[meaning])
        await until(lambda state=state: gate.state("binary_sensor.input_1") == state)
        assert gate.state("binary_sensor.input_2") == "off"


async def test_entities(gate, hass):
    assert {state.entity_id.replace("gate_", "") for state in hass.states.async_all()} == {
        *(f"text.line_{n}" for n in range(1, 5)),
        *(f"select.line_{n}_color" for n in range(1, 5)),
        *(f"binary_sensor.input_{n}" for n in range(1, 4)),
        *("switch.relay_1", "switch.relay_2", "button.pulse_relay_1", "button.pulse_relay_2"),
        *("text.qr_code", "notify.display", "notify.qr_code", "notify.voice", "switch.screen"),
        *("binary_sensor.connection", "number.qr_brightness", "number.volume", "image.preview"),
        *("media_player.voice", "sensor.showing", "sensor.flash_writes", "button.clear_messages"),
        "sensor.port",
    }


async def test_the_clock_is_local_and_keeps_the_slogan_away(site, hass):
    await hass.config.async_set_time_zone("Asia/Shanghai")
    gate = await site.add("ex_led100/pty", write_only=True)
    assert gate.state("binary_sensor.connection") is gate.state("binary_sensor.input_1") is None
    assert abs(gate.board.clock - dt_util.now().replace(tzinfo=None)).total_seconds() < 30
    await gate.write("line_1", "Here")
    gate.board.frames.clear()
    await site.clock.run(110, step=1)
    assert gate.board.lines[0] == "Here"
    assert [frame[2] for frame in gate.board.frames].count(0x20) in (4, 5)


async def test_a_qr_code_has_its_brightness_and_gives_the_lines_back(gate):
    await gate.write("line_1", "One")
    await gate.write("line_4", "A long fourth line")
    await gate.use("number.qr_brightness", "set_value", value=3)
    await gate.write("qr_code", "short")
    await gate.hears("FA 30 21 01 03 55 FA 30 1B 05")
    await gate.shows("", "", "", "")
    await gate.write("qr_code", "x" * 77)
    await gate.shows("", "", "", "A long")
    await gate.clock.until(lambda: gate.board.lines[3] == "fourth")
    assert gate.board.qr.style == (3, 3)
    await gate.write("qr_code", "")
    await gate.shows("One", "", "", "A long fourth line")
    assert gate.board.qr is None


async def test_a_message_has_the_boards_own_timer(gate, hass):
    await gate.act("store_text", line=1, text="Stored")
    await gate.act("show_message", lines="Hi", duration=10, color="green")
    await gate.hears("FA 30 19 07 01 32 31 30 0C 48 69")
    await hass.config_entries.async_unload(gate.entry.entry_id)
    gate.clock.skipped += 13
    assert gate.board.lines[0] == "Stored"


async def test_backticks_act_only_as_a_clock(gate):
    await gate.act("set_line", line=1, clock=True)
    await until(lambda: gate.board.lines[0].count(":") == 2 and "`" not in gate.board.lines[0])
    await gate.write("line_1", "`H")
    await gate.shows("`H")


async def test_named_clips(site):
    names = "Welcome = 1\nwelcome home = 0x02\r\n请慢行: 3"
    gate = await site.add("ex_led100/pty", options={"clip_names": names})
    await gate.use("notify.voice", "send_message", message="Welcome home! Welcome，请慢行。")
    for clip in ("welcome", "7"):
        await gate.use(
            "media_player.voice", "play_media", media_content_type="music", media_content_id=clip
        )
    await gate.act("speak", clips=[9] * 33, interrupt=True)
    await gate.hears("FA 20 A0 01 09")
    assert gate.board.spoken == [
        "clips 2 1 3",
        "clips 1",
        "clips 7",
        "clips" + " 9" * 32,
        "clips 9",
    ]


@pytest.mark.parametrize(
    ("action", "data", "key", "named"),
    [
        ("set_line", {"line": 1, "text": "欢" * 41}, "text_too_long", 80),
        ("set_line", {"line": 5, "text": "x"}, "no_such_line", "1, 2, 3, 4"),
        ("set_line", {"line": "one", "text": "x"}, "not_an_integer", "one"),
        ("set_line", {"line": 1, "text": "x", "stay": 3}, "not_allowed", "0, 2, 4, 8"),
        ("set_line", {"line": 1, "text": "x", "color": "pink"}, "not_allowed", "cyan"),
        ("set_line", {"line": 1, "text": "x", "speed": 0}, "unsupported", "Speed"),
        ("set_field", {"field": 1, "text": "x"}, "no_such_field", 1),
        ("store_text", {"line": 1, "text": "x" * 80}, "text_too_long", 79),
        ("store_text", {"line": 1, "text": "x", "effect": "paged"}, "unsupported", "Effect"),
        ("store_text", {"text": "x"}, "one_of", "Line, Data field"),
        ("set_qr_code", {"content": "x" * 78}, "qr_too_long", 77),
        ("set_qr_code", {"content": "x" * 53, "mode": "full_screen"}, "qr_too_long", 52),
        ("set_qr_code", {"content": "https://example.com/grüße"}, "qr_characters", "ü"),
        (
            "show_message",
            {"lines": "x", "qr_code": "x", "qr_mode": "full_screen"},
            "no_room_beside_qr",
            "QR",
        ),
        ("show_image", {"path": "x.png"}, "unsupported", "Show image"),
        ("pulse_relay", {"relay": 1, "duration": 25.6}, "out_of_range", 25.5),
        ("pulse_relay", {"relay": 1, "duration": 0}, "out_of_range", 0.1),
        ("pulse_relay", {"relay": 1, "duration": "nan"}, "not_seconds", "nan"),
        ("pulse_relay", {"relay": 3}, "no_such_relay", 2),
        ("speak", {"message": "hello 1"}, "unnamed_clip", "hello 1"),
        ("speak", {"clips": [256]}, "unknown_clip", 256),
        ("speak", {"clips": "bye"}, "unknown_clip", "bye"),
        ("speak", {"clips": [1] * 129}, "too_many_clips", 128),
        ("speak", {}, "nothing_to_say", "clips"),
        ("save_scene", {"scene": 1}, "unsupported", "Save"),
    ],
)
async def test_bad_input_sends_nothing_and_loses_nothing(gate, action, data, key, named):
    await gate.write("line_1", "Kept")
    await gate.shows("Kept")
    gate.board.frames.clear()
    async with refused(key, named):
        await gate.act(action, **data)
    await gate.clock.run(0.5)
    assert set(gate.board.frames) <= {VECTORS["read inputs"]}
    assert gate.state("text.line_1") == "Kept"


async def test_the_inputs_are_read_between_any_two_full_lines(gate):
    await asyncio.sleep(0.2)
    gate.board.frames.clear()
    await gate.act("show_message", lines=["x" * 80] * 4)
    await gate.shows(*["x" * 80] * 4)
    kinds = "".join("L" if len(it) > 80 else "?" for it in gate.board.frames)
    assert kinds.count("L") >= 4 and "LL" not in kinds


async def test_the_inputs_are_read_just_before_a_long_line(site):
    gate = await site.add("ex_led100/pty", options={"poll_interval": 120})
    await site.clock.run(3)
    gate.board.frames.clear()
    await until(lambda: VECTORS["read inputs"] in gate.board.frames)
    gate.board.frames.clear()  # the next poll is a whole interval away
    await gate.write("line_1", "x" * 80)
    await gate.shows("x" * 80)
    kinds = ["L" if len(it) > 80 else it for it in gate.board.frames]
    assert VECTORS["read inputs"] in kinds[: kinds.index("L")]


async def test_polls_on_a_slow_link_leave_room_for_text(site):
    gate = await site.add("ex_led100/tcp")
    await site.clock.run(3)
    gate.port.line.lateness, gate.faults["late"] = 0.1, 1  # longer than the poll interval
    await asyncio.sleep(0.3)
    gate.board.frames.clear()
    await gate.act("show_message", lines=["a", "b", "c", "d"])
    await gate.shows("a", "b", "c", "d")
    assert gate.board.frames.count(VECTORS["read inputs"]) < 10
