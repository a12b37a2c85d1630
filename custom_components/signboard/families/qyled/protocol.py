"""What goes inside a QYLED frame. It is the same in both framings, except for the clock."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum

from ...content.values import COLORS, Picture, color_code
from ..chinese import GB2312
from .framing import xor_sum

AREA_BYTES = 1024
FIELD_BYTES = 16
FIELDS = range(1, 71)
PICTURE_PACKET_BYTES = 960
PICTURE_ID = b"\x19\x32\x5e\x00"
STAY_STEP = 5  # seconds
FOREVER = 255
FROM_TEMPLATE = 0xFF
READ_FIELDS = 0xFF
SEND_AGAIN = (0x32, 0x33, 0xFF)  # the frame was damaged on its way
SUCCESS, SPEECH_ACCEPTED, SPEECH_BUSY = 0x31, 0x4F, 0x4E

# Each in the order of its codes: effects from 1, the others from 0.
EFFECTS = (
    *("scroll_left", "scroll_right", "scroll_up", "scroll_down"),
    *("unfold_left", "unfold_right", "unfold_up", "unfold_down", "static"),
    *("open_horizontal", "close_horizontal", "open_vertical", "close_vertical"),
    *("flash", "blinds_right", "blinds_down"),
)
FONTS = ("custom", "song", "regular", "bold", "official", "running")
SIZES = (12, 16, 24, 32, 48, 64, 80, 96)
ROTATIONS = ("none", "characters", "area")
BRIGHTNESS_MODES = ("card_setting", "day_night", "manual")
ERROR_CORRECTIONS = ("low", "medium", "quartile", "high")
TIMER_COMMANDS = ("reset", "start", "pause", "resume")
CONDITIONS = ("ok", "missing", "expired")
PORTS = {"serial_port_1": 1, "serial_port_2": 2, "rs485": 3}


class Command(IntEnum):
    """The frame types on the network and RS232."""

    TEMPLATE = 0x22
    TEXT_AREAS = 0x31
    QR_CODE = 0x50
    SCREEN_ON = 0x51
    SCREEN_OFF = 0x52
    DRAW_TEXT = 0x60
    RELAYS = 0x61  # from the card, a login
    LOGIN_ANSWER = 0x62
    CLOCK = 0x63
    QUEUE_CALL = 0x64
    FIELDS = 0x65
    PAGE = 0x66
    PICTURE_GROUPS = 0x67
    FORWARD = 0x68
    TIMER = 0x6A
    PICTURE = 0x6C
    GET_STATUS = 0x71
    BRIGHTNESS = 0x76


LOGIN, STATUS, HEARTBEAT = 0x61, 0x72, 0x91
RS485_TYPES = {
    Command.DRAW_TEXT: 0x31,
    Command.RELAYS: 0x32,
    Command.TIMER: 0x33,
    Command.CLOCK: 0x34,
    Command.PICTURE_GROUPS: 0x35,
    Command.PAGE: 0x36,
    Command.FIELDS: 0x37,
    Command.QR_CODE: 0x50,
    Command.BRIGHTNESS: 0x76,
}


class Relay(IntEnum):
    """What to do with a relay. A pulse is PULSE plus its length in half seconds."""

    KEEP = 0xFF
    OPEN = 0xFD
    CLOSE = 0xFC
    PULSE = 0xAF


class VoiceCommand(IntEnum):
    """The commands of the speech chip."""

    SAY = 1
    STOP = 2
    PAUSE = 3
    RESUME = 4


def with_inverses(*values: int) -> bytes:
    """Follow each byte with its inverse, as pages, brightness and relays are sent."""
    return bytes(byte for value in values for byte in (value, 0xFF - value))


def font_byte(font: str | None, size: int | None, unset: int = 0x11) -> int:
    """Pack a font and a size. If one is given, the other is Song or 16."""
    if font is None and size is None:
        return unset
    return FONTS.index(font or "song") << 4 | SIZES.index(size or 16)


@dataclass(frozen=True, kw_only=True)
class Area:
    """A text area's content, in the manual's codes."""

    number: int
    text: bytes
    effect: int
    speed: int
    stay: int
    color: int
    font: int
    rotation: int = 0
    width: int
    height: int


AREA_OVERHEAD = 62
END_OF_MATERIALS = b"-1,"


def text_areas(
    areas: Sequence[Area], colors: int, *, store: bool = False, redraw: bool = False
) -> bytes:
    """Fill text areas. With `redraw` the whole screen starts again, and otherwise only they do."""
    content = b""
    for serial, area in enumerate(areas, 1):
        content += b"%09d," % area.number + bytes([area.effect, area.speed, area.stay])
        content += b"010101991231" + b"\x13\0\0\0" + b"\x55\xaa\0"  # plays from 2001 to 2099
        content += bytes([area.rotation]) + (b"71" if store else b"72")
        content += (b"1" if redraw else b"2") + b"1%d1\0\0" % colors
        content += struct.pack("<HHBBx", area.width // 8, area.height, area.color, area.font)
        content += struct.pack("<I", len(area.text) + 10) + area.text
        content += struct.pack("<5H", 0xFF, serial, 1, 1, 0)
    return content + END_OF_MATERIALS


def field(
    number: int, text: bytes, *, color: str | None, font: int, blink: bool, store: bool = False
) -> bytes:
    """Fill one data field. Several may be joined in a frame."""
    # The manual calls the low half reserved. In the vendor's library it colours the unit.
    color_byte = color_code(color) * 0x11 if color else FROM_TEMPLATE
    return bytes([number, 0x50 * store | 0x05 * blink, color_byte, font, len(text)]) + text


def read_fields(numbers: Sequence[int]) -> bytes:
    """Ask what data fields hold."""
    return bytes([READ_FIELDS, len(numbers), *numbers])


def parse_fields(content: bytes) -> dict[int, dict[str, object]] | None:
    """Read the answer to `read_fields`, or return None if this is not one."""
    fields: dict[int, dict[str, object]] = {}
    while content:
        if len(content) < 5 or len(content) < 5 + content[4] or content[0] not in FIELDS:
            return None
        number, special, color, _, size = content[:5]
        fields[number] = {
            "text": content[5 : 5 + size].decode(GB2312.encoding, "replace").rstrip("\0"),
            "color": COLORS[(color >> 4) - 1] if 1 <= color >> 4 <= len(COLORS) else None,
            "blink": special & 0x0F == 0x05,
        }
        content = content[5 + size :]
    return fields


def picture_groups(groups: Sequence[tuple[int, int, int, int, int, int]]) -> bytes:
    """Select pictures of the template: area, first, count, effect, speed and stay for each."""
    selections = (struct.pack("<BHHBBB", *group) for group in groups)
    return with_inverses(len(groups)) + bytes(3) + b"".join(selections)


def timer(
    command: str,
    *,
    up: bool,
    start: int,
    limit: int,
    color: int = FROM_TEMPLATE,
    font: int = FROM_TEMPLATE,
    external: bool = True,
    show_reset: bool = True,
    then_up: bool = False,
) -> bytes:
    """Control the template's first count-up or countdown timer."""
    action = TIMER_COMMANDS.index(command)
    return struct.pack(
        "<7B2I4x", up, external, action, show_reset, then_up, color, font, start, limit
    )


def _time_digits(now: datetime) -> bytes:
    return now.strftime("%Y%m%d0%w%H%M%S").encode()


def clock(now: datetime, *, read: bool = False) -> bytes:
    """Set or read the clock, on the network and RS232."""
    return (b"2#" if read else b"1#") + _time_digits(now) + b"#"


def bus_clock(now: datetime) -> bytes:
    """Return the time as RS485 carries it. Sunday is 0."""
    date = (now.year % 100, now.month, now.day, now.isoweekday() % 7)
    return bytes([*date, now.hour, now.minute, now.second])


def parse_clock(content: bytes) -> datetime | None:
    """Read the time from the answer to a clock read, in either framing."""
    try:
        status, year, month, day, _, hour, minute, second = content
        return (
            datetime(2000 + year, month, day, hour, minute, second) if status == SUCCESS else None
        )
    except ValueError:
        return None


def draw_text(
    x: int, y: int, text: bytes, *, color: int, font: int, inverse: bool = False
) -> bytes:
    """Draw text at a point. Several may be joined in a frame."""
    return struct.pack("<BHHBBBB", 0x80, x, y, inverse, color, font, len(text)) + text


def queue_call(
    window: int, stay: int, prefix: bytes, ticket: bytes, infix: bytes, counter: bytes
) -> bytes:
    """Show red text around a flashing yellow ticket, and then a green counter."""
    text = prefix + b"\x1d\x0a" + ticket + b"\x1f\x1c" + infix + (counter and b"\x1e" + counter)
    body = bytes([window, 0, len(text) + 8, 0, 0x53, 0, stay]) + text
    return body + bytes(divmod(xor_sum(body), 16))


# For red, green and blue: the binary digit that each color code gives.
_DIGITS = [bytes(b"10"[code >> plane & 1] for code in range(256)) for plane in range(3)]


def picture_packets(picture: Picture, colors: int, stay: int) -> list[bytes]:
    """Pack a picture: a byte for each colour of each 8 pixels, in which 0 is lit."""
    pixels, width = picture.pixels, picture.width
    if padding := bytes(-width % 8):
        pixels = b"".join(pixels[at : at + width] + padding for at in range(0, len(pixels), width))
    data = bytearray(len(pixels) // 8 * colors)
    for plane in range(colors):
        digits = pixels.translate(_DIGITS[plane])
        data[plane::colors] = int(digits, 2).to_bytes(len(pixels) // 8)
    pieces = [
        data[at : at + PICTURE_PACKET_BYTES] for at in range(0, len(data), PICTURE_PACKET_BYTES)
    ]
    return [
        struct.pack("<BBxxHH", 1, stay, len(pieces), index) + piece
        for index, piece in enumerate(pieces)
    ]


END_PICTURE = struct.pack("<BBxxHH", 2, 0, 1, 0)


def qr_code(content: bytes, *, x: int, y: int, color: int, version: int, level: int) -> bytes:
    """Draw a QR code. Version 0 leaves the size to the card."""
    return struct.pack("<HHxBBB8x", x, y, color << 4 | color, version, level) + content


def speech(command: VoiceCommand, text: bytes = b"") -> bytes:
    """Frame a command for the speech chip. Only text has an encoding byte: 0 is GB2312."""
    body = bytes([command]) + (text and b"\0" + text)
    return b"\xfd" + len(body).to_bytes(2) + body


def login_answer(now: datetime, heartbeat: int) -> bytes:
    """Accept a card's login, and tell it the time and how often to report."""
    return b"1#" + _time_digits(now) + b"#%03d#" % heartbeat


@dataclass(frozen=True)
class Status:
    """What a card says of itself in a login, a heartbeat or a status answer."""

    code: str
    width: int
    height: int
    colors: int
    software: str
    display_ok: bool
    template: str | None
    material: str | None
    bad_blocks: int


def parse_status(content: bytes) -> Status | None:
    """Read a status, or return None if this is not one."""
    try:
        _, *texts = content[8:].decode("latin-1").split("#")
        width, height, colors, _, display, template, material, bad = texts[:8]
        conditions = dict(zip("012", CONDITIONS, strict=True))
        return Status(
            content[:8].hex().upper(),
            int(width),
            int(height),
            int(colors),
            texts[3][:16],
            display == "1",
            conditions.get(template),
            conditions.get(material),
            int(bad),
        )
    except ValueError:
        return None
