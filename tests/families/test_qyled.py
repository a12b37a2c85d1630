"""QYLED cards, through actions and entities, on each of their links."""

import asyncio
from datetime import datetime

import pytest
from homeassistant.util import dt as dt_util

from emulator.qyled import CODE
from tests.rig import ENGLISH, QYLED_LINKS, read_vectors, refused, until

FIELDS = [("field", {"name": "Label", "number": 41}), ("field", {"name": "Value", "number": 42})]
ATTEMPTS = 3  # the card's refusal may only mean that the frame was damaged
ROWS = read_vectors("vectors/qyled.tsv")


def content(section, index=0):
    """Return the content of a request in the network framing, from the manual."""
    frames = [
        it["frame"] for it in ROWS if (it["section"], it["direction"]) == (section, "request")
    ]
    return frames[index][17:-2]


@pytest.fixture
async def card(site):
    return await site.add("qyled/udp", subentries=FIELDS)


@pytest.mark.parametrize(
    ("kind", "data"), [*((it, {}) for it in QYLED_LINKS), ("qyled_rs485/pty", {"address": CODE})]
)
async def test_one_scenario_on_every_link(site, kind, data):
    area = ("area", {"name": "Ticker", "number": 9, "width": 32})
    card = await site.add(kind, subentries=[*FIELDS, area], **data)
    board = card.board
    assert abs(board.clock - dt_util.now().replace(tzinfo=None)).total_seconds() < 30
    await card.act(
        "set_line",
        line=1,
        text="欢迎" * 150,
        effect="Blinds down",
        speed=8,
        stay=10,
        font="bold",
        size=24,
        rotation="area",
        color="cyan",
    )
    assert (board.lines[0], board.areas[1].color) == ("欢迎" * 150, "cyan")
    assert board.areas[1].style == (16, 8, 2, 0x32, 2)
    await card.write("ticker", "Moves")
    assert (board.areas[9].text, board.areas[9].style[0]) == ("Moves", 1)
    await card.act("set_field", field=42, text=26.5, color="green", blink=True)
    assert await card.act("read_fields", response=True, fields=[42]) == {
        "42": {"text": "26.5", "color": "green", "blink": True}
    }
    assert (
        datetime.fromisoformat((await card.act("read_clock", response=True))["time"]) == board.clock
    )
    await card.act("show_message", lines=["Pay"], qr_code="https://example.com", speech="Hello")
    assert (board.lines[0], board.qr.text) == ("Pay", "https://example.com")
    assert board.spoken == ["[m3][s5][t5][v5][g2][h2]Hello"]
    await card.use("button.clear_messages", "press")
    assert (board.lines[0], board.qr) == ("欢迎" * 150, None)
    await card.act("pulse_relay", relay=4, duration=16)
    await card.use("switch.relay_2", "turn_on")
    await card.use("switch.relay_2", "turn_off")
    assert (board.closings, board.closed_relays) == ([(4, 16), (2, 0)], {4})
    await card.use("number.brightness", "set_value", value=1)
    await card.use("number.page", "set_value", value=2)
    assert (board.brightness, board.page) == ((2, 31), 2)
    await card.use("switch.screen", "turn_off")
    assert not any(board.lines)
    assert board.on == ("rs485" in kind)  # which has no command for it
    assert board.flash_writes == 0
    board.refusing = {0x61}
    async with refused("refused", "0x32"):
        await card.use("button.pulse_relay_1", "press")


async def test_actions_send_the_manuals_content(site):
    card = await site.add("qyled/udp", subentries=FIELDS, height=32, colors=1, lines=2)
    last = card.board.last
    await card.act("show_message", lines=["Hello my friend!"], effect="static")
    await card.act("set_line", line=1, text="Hello my friend!", effect="static")
    await asyncio.gather(
        card.act("dismiss_message"),
        card.act("set_line", line=2, text="Welcome to use Led control card!"),
    )
    assert sorted(card.board.areas) == [1, 2]
    await card.restart()
    # The example redraws the screen, and gives each area the screen's height.
    example = content("3.3.1").replace(b"\x00721", b"\x00722").replace(b"\x08\0\x20", b"\x08\0\x10")
    assert card.board.last[0x31] == example
    last = card.board.last
    await asyncio.gather(
        card.act("set_field", field=41, text="temperature"),
        card.act("set_field", field=42, text="26.5", color="green", font="bold"),
    )
    assert last[0x65] == content("3.1.1").replace(b"\x21\x31", b"\x22\x31")
    await card.act(
        "control_timer", command="start", direction="up", start=30, limit=180, color="red", size=16
    )
    assert last[0x6A] == content("3.8.1")
    await card.act(
        "call_queue", prefix="请", ticket="32号", infix="到", counter="01号窗口", stay=5, speak=True
    )
    assert last[0x64] == content("3.12.1")
    assert card.board.spoken == ["[m3][s5][t5][v5][g1][h1]请 32号 到 01号窗口"]
    await card.use("number.brightness", "set_value", value=90)
    assert last[0x76] == content("3.14.1")
    await card.act(
        "select_pictures", area=4, first=3, count=2, effect="scroll_left", speed=8, stay=0
    )
    assert last[0x67] == b"\x01\xfe\0\0\0" + content("3.6.1")[-8:]
    await card.act("draw_text", text="temperature", x=0, y=0)
    assert last[0x60] == content("3.10.1")[:20]


async def test_timers_on_rs485(site):
    card = await site.add("qyled_rs485/pty")
    down, then_up = (it["frame"][15:-1] for it in ROWS if it["section"] == "3.8.2")
    await card.act("control_timer", command="start", start=30)
    assert card.board.last[0x6A] == down
    await card.act("control_timer", command="start", direction="down_then_up", start=30, limit=180)
    assert [it[15:18] for it in list(card.board.frames)[-2:]] == [b"\1\1\0", b"\0\1\1"]
    assert card.board.last[0x6A] == then_up
    await card.act("control_timer", command="release")
    assert card.board.last[0x6A][1] == 0


async def test_a_long_text_and_a_stored_one_do_not_mix_their_sub_packets(site):
    card = await site.add("qyled_rs485/pty", baudrate=115200)
    await asyncio.gather(
        card.act("store_text", line=2, text="s" * 600), card.act("set_line", line=1, text="t" * 600)
    )
    await card.shows("t" * 600, "s" * 600)
    assert card.board.flash_writes == 1
    card.board.lacking = {1}
    async with refused("refused", "0x32"):
        await card.write("line_1", "No")


async def test_the_clock_can_be_set_by_hand(site, entity_registry):
    card = await site.add("qyled/udp", height=16, lines=1)
    assert card.state("text.qr_code") is None  # none fits on such a screen
    entity_registry.async_update_entity("button.gate_sync_clock", disabled_by=None)
    await card.restart()
    card.board.clock = None
    await card.use("button.sync_clock", "press")
    assert card.board.clock is not None


async def test_rs485_lacks_what_its_framing_lacks(site):
    card = await site.add("qyled_rs485/pty")
    assert card.state("sensor.template_state") is None
    for action, data in (
        ("show_image", {"path": "x"}),
        ("call_queue", {"ticket": 1}),
        ("forward_data", {"port": "rs485", "data": "01"}),
    ):
        async with refused("unsupported", ENGLISH["services"][action]["name"]):
            await card.act(action, **data)


async def test_a_qr_code_with_place_size_and_colour(card):
    await card.act("set_qr_code", content="https://www.baidu.com", x=0, y=0, version=5)
    assert card.board.last[0x50] == content("3.15.1")
    await card.write("line_1", "Redraws all")
    assert card.board.qr.text == "https://www.baidu.com"
    await card.write("qr_code", "tiny")
    assert card.board.qr.style == (41, 0, 0, 0)


async def test_a_card_that_refuses_the_redraw_is_not_asked_for_ever(card):
    await card.write("qr_code", "first")
    card.board.lacking = {1}
    await card.write("qr_code", "second")
    await card.write("qr_code", "")
    await card.clock.run(1)
    assert [frame[8] for frame in card.board.frames].count(0x31) == 2 * ATTEMPTS


async def test_what_was_never_accepted_is_not_cleared_later(card):
    card.board.lacking = {2}
    async with refused("refused"):
        await card.write("line_2", "No such area")
    await card.restart()
    assert [frame[8] for frame in card.board.frames].count(0x31) == ATTEMPTS


async def test_the_template_is_left_alone_until_asked(card):
    assert {frame[8] for frame in card.board.frames} == {0x71, 0x63, 0x51}


async def test_drawn_text_covers_the_old_tail(card):
    for text, shown in (("temperature", "temperature"), (None, "--"), ("a\nb", "a b")):
        await card.act("draw_text", text=text, x=1, y=2)
        assert card.board.drawn[1, 2].rstrip() == shown


async def test_storing(card):
    await card.act("store_text", line=1, text="Shop", color="green")
    await card.clock.run(0.2)
    await card.act("store_text", field=41, text="Temp")
    for name in ("line_1", "label"):
        await card.write(name, "Other")
        await card.write(name, "")
    assert (card.board.lines[0], card.board.fields[41], card.board.flash_writes) == (
        "Shop",
        "Temp",
        2,
    )


async def test_a_refused_change_is_taken_back_and_holds_up_no_other(card):
    await card.write("line_2", "Old")
    card.board.lacking = {2}
    good, bad = await asyncio.gather(
        card.write("line_1", "Fine"), card.write("line_2", "New"), return_exceptions=True
    )
    assert (good, bad.translation_key) == (None, "refused")
    assert (card.state("text.line_2"), card.board.lines[:2]) == ("Old", ["Fine", "Old"])
    card.board.refusing = {0x50, 0x52, 0x76}
    async with refused("refused"):
        await card.write("qr_code", "x")
    async with refused("refused"):
        await card.act("show_message", qr_code="x")
    async with refused("refused"):
        await card.use("switch.screen", "turn_off")
    async with refused("refused"):
        await card.use("select.brightness_mode", "select_option", option="day_night")
    states = [
        card.state(it)
        for it in ("text.qr_code", "sensor.showing", "switch.screen", "select.brightness_mode")
    ]
    assert states == ["", "standing", "on", "unknown"]


async def test_a_command_that_the_card_ignores_is_reported_and_tried_again(card):
    handle = card.board.handle
    card.board.handle = lambda frame: frame[8] == 0x66 or handle(frame)
    async with refused("not_acknowledged"):
        await card.clock.during(card.use("number.page", "set_value", value=3))
    card.board.handle = handle
    await card.clock.until(lambda: card.board.page == 3)


async def test_old_cards_and_automatic_brightness(site):
    card = await site.add("qyled/udp", options={"old_firmware": True})
    await card.use("number.brightness", "set_value", value=1)
    await card.use("number.page", "set_value", value=0)
    assert (card.board.brightness, card.board.page) == ((2, 7), 255)
    await card.use("select.brightness_mode", "select_option", option="day_night")
    assert card.board.brightness[0] == 1


async def test_status(card, issue_registry):
    assert (card.device.sw_version, card.device.serial_number) == ("66", CODE)
    assert [
        card.state(f"sensor.{it}") for it in ("screen_size", "display_state", "bad_blocks")
    ] == ["64 × 64", "ok", "0"]
    issue = ("signboard", f"no_template_{card.entry.entry_id}")
    for template, state in ((1, "missing"), (0, "ok")):
        card.board.template = template
        await card.clock.until(lambda state=state: card.state("sensor.template_state") == state)
        assert bool(issue_registry.async_get_issue(*issue)) == bool(template)


async def test_a_card_that_returns_no_id_and_no_status(site):
    card = await site.add("qyled/socket")
    card.board.echoes_id = False
    await card.clock.run(45, step=0.3)
    await card.write("line_1", "Zeros")
    assert card.board.lines[0] == "Zeros"
    assert [frame[8] for frame in card.board.frames].count(0x71) == 2


@pytest.mark.parametrize(("voice", "port"), [("built_in", 2), ("serial_port_1", 1), ("rs485", 3)])
async def test_the_voice_wherever_it_is(site, voice, port):
    card = await site.add("qyled/udp", voice=voice)
    await card.use("media_player.voice", "volume_set", volume_level=0.8)
    await card.use("select.speaker", "select_option", option="male_2")
    await card.act("speak", message="[v10] sound301 你好", clips=["Ring 1"], speed=3, pitch=7)
    for action in ("media_pause", "media_play", "media_stop"):
        await card.use("media_player.voice", action)
    assert card.board.spoken == [
        "[m52][s3][t7][v8][g1][h1][x1](v10) sound 301 你好 sound201",
        "(pause)",
        "(resume)",
        "(stop)",
    ]
    assert {it for it, _ in card.board.forwarded} == {port}
    assert bytes.fromhex("FD 00 01 02") in card.board.forwarded[-1][1]
    assert card.board.flash_writes == 0
    card.board.voice_busy = True
    async with refused("voice_busy"):
        await card.act("speak", message="Hi")


async def test_long_speech_is_said_in_turn(card):
    sentences = [f"Sentence {'word ' * 28}{name}." for name in ("one", "two", "three")]

    def said():
        return [it.rpartition("]")[2] for it in card.board.spoken if it[0] == "["]

    await card.act("speak", message=" ".join(sentences))
    await card.act("speak", message="Then this", interrupt=False)
    await card.use("media_player.voice", "media_pause")
    await card.clock.run(30, step=0.5)
    assert said() == sentences[:1]
    await card.use("media_player.voice", "media_play")
    await card.clock.until(lambda: len(said()) == 4)
    assert said() == [*sentences, "Then this"]
    await card.act("speak", message="欢" * 300)
    await card.use("media_player.voice", "media_stop")
    await card.clock.run(60, step=0.5)
    assert said()[4:] == ["欢" * 108]


async def test_forwarding(card):
    answer = await card.act("forward_data", response=True, port="serial_port_1", data="0x01,0x2 ff")
    assert (answer, card.board.forwarded) == ({"reply": "4F 4B"}, [(1, b"\1\2\xff")])


async def test_bad_input(card):
    sent = len(card.board.frames)
    for action, data, key, named in (
        ("set_line", {"line": 1, "text": "x" * 1025}, "text_too_long", 1024),
        ("set_line", {"line": 1, "text": "x", "stay": 7}, "not_allowed", "0, 5 ... 1270"),
        ("set_field", {"field": 41, "text": "x" * 17}, "text_too_long", 16),
        ("set_qr_code", {"content": "x" * 257}, "qr_too_long", 256),
        ("set_qr_code", {"content": "x" * 18, "version": 1}, "qr_too_long", 17),
        ("set_qr_code", {"content": "x", "x": 50}, "qr_off_screen", 23),
        ("pulse_relay", {"relay": 1, "duration": 16.5}, "out_of_range", 16),
        ("control_timer", {"command": "start", "start": 86400}, "not_allowed", 86399),
        ("draw_text", {"text": "x", "x": 64, "y": 0}, "not_allowed", 63),
        ("forward_data", {"port": "rs485", "data": ""}, "data_size", 4096),
        ("forward_data", {"port": "rs485", "data": 10}, "not_hex", "quotes"),
        ("read_fields", {"fields": "1, 71", "response": True}, "not_allowed", 70),
        ("speak", {"clips": "sound999"}, "unknown_clip", "sound999"),
    ):
        async with refused(key, named):
            await card.act(action, **data)
    assert len(card.board.frames) == sent


async def test_a_removed_field_is_emptied_and_its_entity_goes(card, hass):
    await card.write("label", "Old")
    hass.config_entries.async_remove_subentry(card.entry, next(iter(card.entry.subentries)))
    await until(lambda: card.board.fields[41] == "" and card.state("text.value") == "")
    await hass.async_block_till_done()
    assert card.state("text.label") is None
    await card.restart()
    assert card.board.fields == {}
