"""The FK card: its screen, its voice and its settings."""

from pathlib import Path

import pytest
from homeassistant.helpers import entity_registry as er

from custom_components.signboard.families.fk import protocol
from emulator.fk import Fk
from tests.rig import read_vectors, refused, until

FIELD_FRAMES = Path(__file__).parents[3] / "shared/vectors/fk.tsv"


@pytest.fixture
async def card(site):
    return await site.add("fk/pty")


def commands(card):
    """Return the command and data of each frame that was for this card."""
    return [(it[5], it[8:-3]) for it in card.board.frames if it[5] not in (0x01, 0x10)]


@pytest.mark.skipif(
    not FIELD_FRAMES.exists(), reason="other people's frames are not in this project"
)
async def test_frames_seen_in_the_field(card, admin):
    frames = [row["frame"] for row in read_vectors(FIELD_FRAMES)]
    for raw in frames:
        assert protocol.frame(raw[2], 100, raw[5], raw[8:-3]) == raw
        assert [it.raw for it in protocol.FrameParser().feed(raw)] == [raw]
    await card.act("speak", message="粤B12345 欢迎光临", interrupt=True)
    await card.act("speak", clips="welcome", interrupt=True)
    await card.act("pulse_relay", relay=1, duration=10)
    await card.write("line_1", "停车测试")
    await card.act("send_command", admin, command="0x11", data="04 74 65 73 74")
    assert len(card.board.violations) == 1  # the emulator knows only the manual's commands
    card.board.violations.clear()
    for raw in frames:  # but for the serial number, and so the CRC
        await card.hears(raw[3:-3])
    await card.hears(frames[2])


async def test_lines_travel_alone_or_all_four_and_are_cancelled(card):
    await card.act("store_text", line=2, text="Advert", color="yellow")
    await card.settled()
    card.board.frames.clear()
    await card.act("show_message", lines=["a", "b", "c", "d"], color="green", duration=20)
    await card.shows("a", "b", "c", "d")
    await card.act("dismiss_message")
    await card.act("set_line", line=3, text="e", color="yellow")
    await card.shows("", "Advert", "e", "")
    (four, cancel, line) = commands(card)
    assert four == (0x29, bytes.fromhex("16020161 16020162 16020163 16020164"))
    assert (cancel, line) == ((0x21, b"\x0f"), (0x27, b"\3\0\3\0e"))
    await card.act("show_message", lines=["x" * 59] * 4)
    await card.shows(*["x" * 59] * 4)


async def test_the_three_qr_modes(card):
    await card.write("line_3", "Three")
    await card.act("set_qr_code", content="pay", color="green")
    await card.act("set_qr_code", content="pay", caption="扫码")
    await card.write("qr_code", "x" * 180)
    await card.shows("", "", "", "")
    assert [data for command, data in commands(card) if command == 0x28] == [
        b"\0\0\2pay",
        b"\1\0\3pay" + "扫码    ".encode("gb2312"),
        b"\2\0\3" + b"x" * 180,
    ]
    await card.write("qr_code", "")
    await card.shows("", "", "Three", "")
    assert card.board.qr is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("请缴费12.5元", "<0B>十2点5元"),
        ("please pay 1,205.50元.", "<0B>1千2百05点5元"),
        ("0.5元", "0点5元"),
        ("粤b·12345，欢迎光临！", "粤B12345<01>"),
        ("Welcome  home, ab-123-cd", "<27>AB123CD"),
        ("B MW 1234 this vehicle's permit has expired", "BMW1234<08>"),
        ("此车已过期", "<08>"),
        ("有效期２０２７年1月15日", "<0C>2027年1月十5日"),
        ("VIP 007", "VIP007"),
        ("20000元", "2万元"),
    ],
)
async def test_text_becomes_clips(card, text, said):
    await card.use("notify.voice", "send_message", message=text)
    await until(lambda: card.board.spoken)
    assert card.board.spoken == [said]
    assert commands(card)[-1][0] == 0x22


async def test_clips_that_depend_on_the_firmware_need_asking_for(site):
    card = await site.add("fk/pty", options={"clip_names": "bon voyage = 0x5F"})
    async with refused("cannot_say", "顺风"):
        await card.act("speak", message="一路顺风")
    await card.act("speak", message="Bon voyage", clips=["一路顺风", "0x7F0A", 1])
    await until(lambda: card.board.spoken)
    assert card.board.spoken == ["<5F><5F><7F0A><01>"]


async def test_the_synthesizer(site):
    card = await site.add("fk/pty", voice="synthesizer")
    await card.act("speak", message="歡迎 [v10]")
    await card.hears(b"\xfd\x00\x0c\x01\x01" + "歡迎 (v10)".encode("gbk"))
    async with refused("unsupported", "Clips"):
        await card.act("speak", clips=[1])


async def test_settings(site, entity_registry: er.EntityRegistry):
    card = await site.add("fk/pty")
    for key in ("polarity", "color_mode"):
        entity_registry.async_update_entity(f"select.gate_{key}", disabled_by=None)
    await card.restart()
    async with refused("clock_line_unknown"):
        await card.use("select.clock_color", "select_option", option="green")
    await card.use("select.clock_line", "select_option", option="line_4")
    await card.use("select.clock_color", "select_option", option="green")
    await card.use("select.polarity", "select_option", option="constant_voltage")
    await card.use("select.color_mode", "select_option", option="one_color")
    await card.use("media_player.voice", "volume_set", volume_level=1)
    await card.act("set_quiet_hours", enabled=True, volume=2, start="22:48", end="06:30:00")
    await until(lambda: 0x56 in card.board.settings)
    assert card.board.settings == {
        0xF6: [4, 2, 0],
        0xF5: [1],
        0xF7: [0],
        0xF0: [9],
        0x56: [1, 2, 0x16, 0x30, 6, 30],
    }
    await card.restart()
    assert (card.state("number.volume"), card.state("select.clock_line")) == ("9", "line_4")
    assert card.state("sensor.flash_writes") == str(card.board.flash_writes) == "6"


@pytest.mark.parametrize(
    ("action", "key", "value", "more"),
    [
        ("set_address", "address", 7, {}),
        ("set_address", "address", 8, {"every_card": True}),
        ("set_baud_rate", "baudrate", 57600, {}),
        ("set_password", "password", 0x1234, {}),
    ],
)
async def test_the_entry_follows_the_card(card, hass, admin, action, key, value, more):
    async with refused("admin_required"):
        await card.act(action, **{key: value}, **more)
    await card.act(action, admin, **{key: value}, **more)
    await hass.async_block_till_done()
    assert card.entry.data[key] == getattr(card.board, key) == value
    await card.settled()
    await card.write("line_1", "Found")
    await card.shows("Found")
    assert card.state("sensor.flash_writes") == "1"


async def test_a_change_that_the_card_ignores_is_not_followed(card, admin):
    card.board._store = lambda command, data: None
    async with refused("change_ignored"):
        await card.act("set_address", admin, address=7)
    assert card.entry.data["address"] == 100


async def test_changes_that_would_lose_a_card_are_refused(site, hass, admin):
    boards = Fk(), Fk(address=101)
    port = await site.wire("pty", *boards)
    card = await site.add("fk/pty", on=(port, boards[0]))
    other = await site.add("fk/pty", "Exit", on=(port, boards[1]), address=101)
    await hass.config_entries.async_unload(other.entry.entry_id)  # it is still on the wire
    remote = await site.add("fk/tcp", "Remote")
    for rig, action, data, key in (
        (card, "set_address", {"address": 7, "every_card": True}, "other_cards_on_bus"),
        (card, "send_command", {"command": 0xF3, "data": "07"}, "other_cards_on_bus"),
        (card, "set_address", {"address": 101}, "address_in_use"),
        (card, "set_baud_rate", {"baudrate": 19200}, "baudrate_shared"),
        (card, "set_password", {"password": 65536}, "invalid_password"),
        (remote, "set_baud_rate", {"baudrate": 19200}, "baudrate_behind_gateway"),
    ):
        async with refused(key):
            await rig.act(action, admin, **data)
        assert rig.board.flash_writes == int(rig.state("sensor.flash_writes")) == 0


async def test_bad_input(card):
    for action, data, key, named in (
        ("set_line", {"line": 1, "text": "x" * 60}, "text_too_long", 59),
        ("set_line", {"line": 1, "text": "x", "color": "blue"}, "not_allowed", "yellow"),
        ("set_qr_code", {"content": "x" * 181}, "qr_too_long", 180),
        ("set_qr_code", {"content": "x" * 50, "caption": "Pay"}, "qr_too_long", 49),
        ("set_qr_code", {"content": "x", "caption": "Pay here!"}, "text_too_long", 8),
        ("pulse_relay", {"relay": 1, "duration": 0.4}, "out_of_range", 255),
        ("speak", {"message": "welcome, dear friend 5%"}, "cannot_say", "dear, friend, %"),
        ("speak", {"message": "谢谢" * 101}, "too_many_clips", 100),
        ("speak", {"clips": "0x40"}, "unknown_clip", "0x40"),
        ("speak", {"clips": "hello"}, "unknown_clip", "hello"),
        ("speak", {"message": "welcome", "pitch": 3}, "unsupported", "Pitch"),
    ):
        async with refused(key, named):
            await card.act(action, **data)
    assert commands(card) == [(0x21, b"\x0f")]
