"""Every command of the splicing board's manual, declared once."""

from collections.abc import Mapping
from dataclasses import dataclass

STEP = {"down": 0, "up": 1}
SWITCH = {"off": 0, "on": 1}
BYTE = range(256)
SOURCES = {"AV": 0, "VGA": 2, "DVI": 3, "HDMI": 5, "SDI": 8}
DISPLAX_SOURCES = {"AV": 0, "VGA": 2, "DVI": 3, "HDMI": 5, "DisplayPort": 8}
SCENES = range(1, 17)
FAN_MODES = {"temperature": 0, "on": 1, "off": 2, "manual": 3}
NO_SIGNAL = {"blue": 0, "black": 1}
MENU_KEYS = {
    "close": 0,
    "open": 1,
    "up": 2,
    "down": 3,
    "left": 4,
    "right": 5,
    "menu": 6,
    "source": 7,
    "select": 8,
    "play": 9,
    "pause": 0x0A,
    "stop": 0x0B,
    "usb_update": 0x0C,
    "factory_reset": 0x10,
}


@dataclass(frozen=True)
class Command:
    """A code, and what its argument can be: names, a range, or one fixed byte."""

    code: int
    values: Mapping[str, int] | range | int
    flash: bool = False
    admin: bool | tuple[str, ...] = False  # for all values, or for those named


COMMANDS: Mapping[str, Command] = {
    "power": Command(0x10, SWITCH),
    "source": Command(0x20, SOURCES),
    "av_contrast": Command(0x30, STEP),
    "av_brightness": Command(0x31, STEP),
    "saturation": Command(0x32, STEP),
    "sharpness": Command(0x34, STEP),
    "red_dark_balance": Command(0x35, STEP),
    "green_dark_balance": Command(0x36, STEP),
    "blue_dark_balance": Command(0x37, STEP),
    "av_horizontal_position": Command(0x38, STEP),
    "av_vertical_position": Command(0x39, STEP),
    "rgb_contrast": Command(0x40, STEP),
    "rgb_brightness": Command(0x41, STEP),
    "vga_red_dark_balance": Command(0x48, STEP),
    "vga_green_dark_balance": Command(0x49, STEP),
    "vga_blue_dark_balance": Command(0x4A, STEP),
    "vga_red_balance": Command(0x4B, STEP),
    "vga_green_balance": Command(0x4C, STEP),
    "vga_blue_balance": Command(0x4D, STEP),
    "auto_adjust": Command(0x4E, 1),
    "rgb_horizontal_position": Command(0x4F, STEP),
    "rgb_vertical_position": Command(0x50, STEP),
    "vga_auto_color": Command(0x51, 1),
    "vga_clock": Command(0x52, STEP),
    "vga_phase": Command(0x53, STEP),
    "horizontal_bezel": Command(0x5A, range(101)),
    "vertical_bezel": Command(0x5B, range(101)),
    "freeze": Command(0x5C, 1),
    "reset": Command(0x60, 1, flash=True, admin=True),
    "aging_mode": Command(0x63, SWITCH),
    # The manual's reset is "10". Should that be decimal, it is the same byte as pause.
    "factory_menu": Command(0x64, MENU_KEYS, admin=("usb_update", "factory_reset", "pause")),
    "red_bright_balance": Command(0x65, STEP),
    "green_bright_balance": Command(0x66, STEP),
    "blue_bright_balance": Command(0x67, STEP),
    "wide_screen": Command(0x68, SWITCH),
    "expiry_reminder": Command(0x69, SWITCH),
    "power_on_interval_low": Command(0x6A, BYTE),
    "power_on_interval_high": Command(0x6B, BYTE),
    "single_screen": Command(0x6C, 0),
    "hdmi_mode": Command(0x6D, {"pc": 0, "dvd": 1}),
    "resolution": Command(0x6E, STEP),
    "save_settings": Command(0x70, 1, flash=True),
    "fan_mode": Command(0x76, FAN_MODES),
    "fan_on_temperature": Command(0x77, BYTE),
    "fan_off_temperature": Command(0x78, BYTE),
    "ti_parameter": Command(0x80, STEP),
    "ti_mode": Command(0x81, {"normal": 0, "memory": 1}),
    "show_version": Command(0x82, 1),
    "no_signal": Command(0x85, NO_SIGNAL),
    "backlight": Command(0x90, STEP),
    "set_red_dark_balance": Command(0x97, BYTE),
    "set_green_dark_balance": Command(0x98, BYTE),
    "set_blue_dark_balance": Command(0x99, BYTE),
    "set_red_bright_balance": Command(0x9A, BYTE),
    "set_green_bright_balance": Command(0x9B, BYTE),
    "set_blue_bright_balance": Command(0x9C, BYTE),
    "id_lock": Command(0x9D, SWITCH),
    "save_scene": Command(0xA0, SCENES, flash=True),
    "recall_scene": Command(0xA1, SCENES),
    "noise_reduction": Command(0xA4, STEP),
    "assign_position": Command(0xA6, BYTE, flash=True, admin=True),
    "vga_filter": Command(0xA7, STEP),
    "set_id": Command(0xA8, BYTE, flash=True, admin=True),
    "query_id": Command(0xA9, BYTE),
    "horizontal_edge": Command(0xB8, STEP),
    "vertical_edge": Command(0xB9, STEP),
    "window_left": Command(0xC2, range(21)),
    "window_top": Command(0xC3, range(21)),
    "window_width": Command(0xC4, range(5, 26)),
    "window_height": Command(0xC6, range(5, 26)),
    "logo": Command(0xC7, SWITCH),
    "vga_auto_adjust_at_power_on": Command(0xC8, SWITCH),
    "fan_at_power_on": Command(0xD4, SWITCH),
    "no_signal_logo": Command(0xD7, SWITCH),
}

# These two stand for the av_ or the rgb_ command, whichever fits each panel's source.
BY_SOURCE = ("brightness", "contrast")
