"""Video walls."""

import pytest
import yaml

from custom_components.signboard.families.video_wall.commands import BY_SOURCE, COMMANDS
from devtools import INTEGRATION
from emulator.wall import ALLOWED
from tests.rig import ENGLISH, refused, until

# Written from the manual: each name, a value, and the code and argument that it has to send.
TABLE = """
power on 1001, source SDI 2008, av_contrast up 3001, av_brightness down 3100, saturation up 3201,
sharpness up 3401, red_dark_balance up 3501, green_dark_balance up 3601, blue_dark_balance up 3701,
av_horizontal_position up 3801, av_vertical_position up 3901, rgb_contrast up 4001,
rgb_brightness up 4101, vga_red_dark_balance up 4801, vga_green_dark_balance up 4901,
vga_blue_dark_balance up 4A01, vga_red_balance up 4B01, vga_green_balance up 4C01,
vga_blue_balance up 4D01, auto_adjust - 4E01, rgb_horizontal_position up 4F01,
rgb_vertical_position up 5001, vga_auto_color - 5101, vga_clock up 5201, vga_phase down 5300,
horizontal_bezel 100 5A64, vertical_bezel 7 5B07, freeze - 5C01, reset - 6001, aging_mode on 6301,
factory_menu factory_reset 6410, red_bright_balance up 6501, green_bright_balance up 6601,
blue_bright_balance up 6701, wide_screen on 6801, expiry_reminder off 6900,
power_on_interval_low 255 6AFF, power_on_interval_high 1 6B01, single_screen - 6C00,
hdmi_mode dvd 6D01, resolution up 6E01, save_settings - 7001, fan_mode manual 7603,
fan_on_temperature 45 772D, fan_off_temperature 40 7828, ti_parameter up 8001, ti_mode memory 8101,
show_version - 8201, no_signal black 8501, backlight up 9001, set_red_dark_balance 1 9701,
set_green_dark_balance 2 9802, set_blue_dark_balance 3 9903, set_red_bright_balance 4 9A04,
set_green_bright_balance 5 9B05, set_blue_bright_balance 6 9C06, id_lock on 9D01,
save_scene 16 A010, recall_scene 1 A101, noise_reduction up A401, vga_filter up A701,
horizontal_edge up B801, vertical_edge up B901, window_left 20 C214, window_top 0 C300,
window_width 25 C419, window_height 5 C605, logo on C701, vga_auto_adjust_at_power_on on C801,
fan_at_power_on on D401, no_signal_logo off D700
"""
BY_ID = {
    "set_id": "D8 00 FF A8 05 EE",
    "query_id": "D8 05 FF A9 00 EE",
    "assign_position": "D8 05 FF A6 11 EE",
}


@pytest.fixture
async def wall(site):
    return await site.add("video_wall/pty", "Wall", options={"gap": 10})


async def frames(wall, count):
    """Wait for so many frames, and take them."""
    await until(lambda: len(wall.board.frames) >= count)
    taken = [frame.hex(" ").upper() for frame in wall.board.frames]
    wall.board.frames.clear()
    return taken


async def test_every_row_of_the_table(wall, admin):
    rows = [row.split() for row in TABLE.split(",")]
    assert {name for name, *_ in rows} | set(BY_ID) == set(COMMANDS)
    assert {row.code for row in COMMANDS.values()} == set(ALLOWED)
    assert len(COMMANDS) == 74
    for name, value, sent in rows:
        await wall.act(
            "wall_command", admin, command=name, **({} if value == "-" else {"value": value})
        )
        assert await frames(wall, 1) == [f"D8 11 32 {sent[:2]} {sent[2:]} EE"]
    for name, frame in BY_ID.items():
        place = {} if name == "set_id" else {"column": 1, "row": 1}
        await wall.act("wall_command", admin, command=name, value=5, **place)
        assert await frames(wall, 1) == [frame]


def test_the_form_offers_every_command():
    form = yaml.safe_load((INTEGRATION / "services.yaml").read_text())["wall_command"]["fields"]
    assert set(form["command"]["selector"]["select"]["options"]) == {*COMMANDS, *BY_SOURCE}


async def test_the_manuals_examples(site, wall):
    await wall.use("switch.screen", "turn_off")
    assert await frames(wall, 1) == ["D8 11 32 10 00 EE"]
    small = await site.add("video_wall/tcp", "Small", columns=2)
    async with refused("source_unknown"):
        await small.use("select.layout", "select_option", option="separate")
    await small.use("media_player.", "select_source", source="AV")
    await small.use("select.layout", "select_option", option="separate")
    assert await frames(small, 5) == [
        f"D8 {it} 20 00 EE" for it in ("11 22", "11 11", "21 21", "12 12", "22 22")
    ]


async def test_states_agree_and_survive_a_restart_unsent(wall):
    def states():
        source = wall.attributes("media_player.").get("source")
        names = ("media_player.", "switch.screen", "select.layout", "media_player.panel_3_2")
        return [
            *map(wall.state, names),
            source,
            wall.attributes("media_player.panel_3_2").get("source"),
        ]

    assert states() == ["unknown"] * 4 + [None, None]
    assert not wall.port.heard
    await wall.use("media_player.", "turn_on")
    await wall.use("media_player.", "select_source", source="HDMI")
    assert states() == ["on", "on", "one_picture", "on", "HDMI", "HDMI"]
    await wall.act("save_scene", scene=2)
    await wall.use("media_player.panel_3_2", "select_source", source="VGA")
    await wall.use("media_player.panel_3_2", "turn_off")
    await wall.use("number.horizontal_bezel", "set_value", value=12)
    await wall.use("select.fan_mode", "select_option", option="off")
    await frames(wall, 7)
    await wall.restart()
    await wall.clock.run(700, step=5)
    assert states() == ["on", "on", "unknown", "off", None, None]
    assert (wall.state("number.horizontal_bezel"), wall.state("select.fan_mode")) == ("12", "off")
    assert not wall.board.frames
    await wall.act("recall_scene", scene=2)
    assert states() == ["on", "on", "one_picture", "off", "HDMI", None]
    await wall.act("recall_scene", scene=3)
    assert states()[2:] == ["unknown", "off", None, None]


async def test_a_layout(wall):
    left = {"column": 1, "row": 1, "columns": 2, "rows": 2, "source": "hdmi"}
    for rectangles, key, named in (
        ([left, {"column": 2, "row": 2, "source": "VGA"}], "overlap", "1×1 @ 2,2"),
        ([left, {"column": 3, "row": 1, "rows": 3, "source": "VGA"}], "outside_wall", "2 rows"),
        ([left | {"column": 0}], "outside_wall", "3 columns"),
        ([left | {"source": "USB"}], "not_allowed", "SDI"),
    ):
        async with refused(key, named):
            await wall.act("set_wall_layout", rectangles=rectangles)
    await wall.act("set_wall_layout", rectangles=[left, {"column": 3, "source": "VGA"}])
    assert await frames(wall, 2) == ["D8 11 22 20 05 EE", "D8 31 32 20 02 EE"]
    await wall.act("set_wall_layout", rectangles=left, rest="AV")
    assert (await frames(wall, 3))[1:] == ["D8 31 31 20 00 EE", "D8 32 32 20 00 EE"]


async def test_steps_use_the_code_of_each_panels_source(wall):
    await wall.act("wall_command", command="contrast", value="up", count=3)
    assert await frames(wall, 3) == ["D8 11 32 40 01 EE"] * 3
    await wall.act("wall_command", command="source", value="AV", column=1, row=1)
    await wall.act("wall_command", command="brightness", value="down", column=1)
    assert (await frames(wall, 3))[1:] == ["D8 11 11 31 00 EE", "D8 12 12 41 00 EE"]
    await wall.use("button.backlight_down", "press")
    await wall.use("button.freeze", "press")
    await wall.act("wall_command", command="logo", value=False)
    assert await frames(wall, 3) == ["D8 11 32 90 00 EE", "D8 11 32 5C 01 EE", "D8 11 32 C7 00 EE"]


async def test_refusals(wall, admin):
    for data, key in (
        ({"command": "reset"}, "admin_required"),
        ({"command": "set_id", "value": 1}, "admin_required"),
        ({"command": "factory_menu", "value": "usb_update"}, "admin_required"),
        ({"command": "factory_menu", "value": 16}, "admin_required"),
        ({"command": "set_id", "value": 1, "column": 1, "row": 1}, "set_id_reaches_all"),
        ({"command": "dance"}, "unknown_wall_command"),
        ({"command": "backlight"}, "not_allowed"),
        ({"command": "freeze", "value": 0}, "not_allowed"),
        ({"command": "save_scene", "value": 1, "count": 5}, "not_allowed"),
        ({"command": "horizontal_bezel", "value": 101}, "not_allowed"),
        ({"command": "assign_position", "value": 1}, "one_panel_only"),
    ):
        async with refused(key):
            await wall.act("wall_command", **data)
    for action, data in (
        ("show_message", {"lines": "x"}),
        ("speak", {"message": "x"}),
        ("pulse_relay", {"relay": 1}),
    ):
        async with refused("unsupported", ENGLISH["services"][action]["name"]):
            await wall.act(action, **data)
    async with refused("wall_data"):
        await wall.act("send_command", admin, command=0x10)
    assert not wall.port.heard


async def test_displax_and_the_largest_wall(site, entity_registry):
    wall = await site.add("video_wall/udp", "Wall", columns=15, rows=15, displax=True)
    await wall.use("media_player.", "select_source", source="DisplayPort")
    assert await frames(wall, 1) == ["D5 11 FF 20 08 AA"]
    assert entity_registry.async_get("media_player.wall_panel_15_15").disabled
