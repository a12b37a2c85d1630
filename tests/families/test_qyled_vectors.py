"""All 49 frames of the QYLED manual: each request is built anew, and each reply is read."""

from datetime import datetime

from custom_components.signboard.content.values import Picture
from custom_components.signboard.families.qyled import framing, protocol
from custom_components.signboard.families.qyled.protocol import Command, VoiceCommand
from tests.rig import read_vectors

ROWS = read_vectors("vectors/qyled.tsv")
EVERY_CARD = bytes(8)
# The manual gives this Tuesday a Friday's weekday, so the day is put in afterwards.
FRIDAY = datetime(2022, 11, 4, 16, 30, 20)


def gb(text):
    return text.encode("gb2312")


def areas(first_stay):
    common = {
        "speed": 1,
        "color": 1,
        "font": protocol.font_byte("song", 16),
        "width": 64,
        "height": 32,
    }
    return protocol.text_areas(
        [
            protocol.Area(number=1, text=b"Hello my friend!", effect=9, stay=first_stay, **common),
            protocol.Area(
                number=2, text=b"Welcome to use Led control card!", effect=1, stay=0, **common
            ),
        ],
        colors=1,
        redraw=True,
    )


def bus(command, content, flag=0):
    return framing.bus_frame(protocol.RS485_TYPES[command], EVERY_CARD, content, flag)


def both(command, content):
    return [framing.packet(command, content), bus(command, content)]


def forward(port, data):
    return framing.packet(Command.FORWARD, data, bytes([port, 0, 0, 0]))


def requests():
    """Return every request, in the manual's order."""
    fields = protocol.field(41, b"temperature", color=None, font=0xFF, blink=False)
    fields += protocol.field(
        42, b"26.5", color="green", font=protocol.font_byte("bold", 16), blink=False
    )
    fields = fields.replace(b"\x22\x31", b"\x21\x31")  # as the SDKs do, we colour both halves
    tagged = protocol.speech(VoiceCommand.SAY, gb("[m52][s5][v10]语音测试abc123"))
    english = protocol.speech(VoiceCommand.SAY, b"[m52][s5][h2]voice test[sound201]")
    drawn = protocol.draw_text(0, 0, b"temperature", color=1, font=0x11)
    drawn += protocol.draw_text(0, 16, b"26.5", color=1, font=0x11)
    bus_time = protocol.bus_clock(FRIDAY).replace(b"\x0b\x04", b"\x0b\x01")
    (picture,) = protocol.picture_packets(Picture(64, 32, b"\1" + bytes(2046) + b"\2"), 2, 255)
    return [
        *both(Command.FIELDS, fields),
        *both(Command.FIELDS, protocol.read_fields([41, 42])),
        framing.packet(Command.TEXT_AREAS, areas(255)),
        *framing.sub_packets(EVERY_CARD, framing.packet(Command.TEXT_AREAS, areas(0))),
        framing.packet(Command.SCREEN_ON),
        framing.packet(Command.SCREEN_OFF),
        framing.packet(Command.PAGE, protocol.with_inverses(2), bytes.fromhex("92799572")),
        bus(Command.PAGE, protocol.with_inverses(2)),
        *both(
            Command.PICTURE_GROUPS,
            protocol.picture_groups([(1, 0, 3, 0, 1, 1), (4, 3, 2, 1, 8, 0)]),
        ),
        forward(1, tagged + bytes(2)),
        forward(3, framing.voice_frame(0, tagged)[1:] + bytes(2)),
        framing.packet(
            Command.TIMER,
            protocol.timer("start", up=True, start=30, limit=180, color=0x11, font=0x11),
        ),
        bus(Command.TIMER, protocol.timer("start", up=False, start=30, limit=30)),
        bus(
            Command.TIMER,
            protocol.timer("start", up=False, start=30, limit=180, show_reset=False, then_up=True),
        ),
        *(
            framing.packet(
                Command.CLOCK, protocol.clock(FRIDAY, read=read).replace(b"1104", b"1101")
            )
            for read in (False, True)
        ),
        bus(Command.CLOCK, bus_time, 1),
        bus(Command.CLOCK, bus_time, 2),
        *both(Command.DRAW_TEXT, drawn),
        *both(
            Command.RELAYS,
            protocol.with_inverses(
                protocol.Relay.KEEP,
                protocol.Relay.CLOSE,
                protocol.Relay.OPEN,
                protocol.Relay.PULSE + 2,
            ),
        ),
        framing.packet(
            Command.QUEUE_CALL,
            protocol.queue_call(1, 1, *map(gb, ("请", "32号", "到", "01号窗口"))),
        ),
        framing.packet(Command.PICTURE, picture, protocol.PICTURE_ID),
        *both(Command.BRIGHTNESS, protocol.with_inverses(2, 3)),
        *both(
            Command.QR_CODE,
            protocol.qr_code(b"https://www.baidu.com", x=0, y=0, color=7, version=5, level=0),
        ),
        forward(2, english),
        framing.voice_frame(0, english),
        forward(3, framing.voice_frame(0, english)[1:]),
        framing.packet(
            Command.LOGIN_ANSWER, protocol.login_answer(datetime(2008, 2, 29, 11, 4, 15), 50)
        ),
        framing.packet(Command.GET_STATUS, b"0"),
    ]


def test_every_request_is_reproduced():
    expected = [row["frame"].hex(" ") for row in ROWS if row["direction"] == "request"]
    assert [frame.hex(" ") for frame in requests()] == expected
    assert (len(expected), len(ROWS)) == (36, 49)


def test_every_reply_is_decoded():
    frames = []
    for row in (row for row in ROWS if row["direction"] != "request"):
        parser = framing.BusParser() if row["link"] == "rs485" else framing.PacketParser()
        frames += parser.feed(row["frame"])
    fields, bus_fields, piece, whole, ack, time, bus_time, *speech, login, beat, status = frames
    green = {"text": "26.5", "color": "green", "blink": False}
    plain = {"color": None, "blink": False}
    assert fields.has_crc
    assert protocol.parse_fields(fields.content) == {41: {"text": "温度"} | plain, 42: green}
    assert protocol.parse_fields(bus_fields.content[1:]) == {
        41: {"text": "temperature"} | plain,
        42: green,
    }
    assert (piece.type, piece.content[:9].hex()) == (0x54, "000500000616071e01")
    assert (whole.type, whole.content[12:], ack.content) == (0x55, ack.raw, b"1#")
    assert protocol.parse_clock(time.content) == datetime(2022, 11, 1, 16, 31, 51)
    assert protocol.parse_clock(bus_time.content) == datetime(2022, 11, 1, 16, 32, 22)
    assert [it.content for it in speech] == [b"O", b"O", speech[1].raw[1:]]
    card = protocol.Status("0500000800050309", 32, 16, 1, "66", True, "ok", "ok", 0)
    assert protocol.parse_status(login.content) == protocol.parse_status(beat.content) == card
    assert protocol.parse_status(status.content) == protocol.Status(
        "05000005000003F8", 64, 96, 2, "66", True, "ok", "ok", 0
    )


def test_the_three_colour_example():
    (packet,) = protocol.picture_packets(Picture(8, 1, bytes([1, 2, 4, 3, 5, 6, 7, 0])), 3, 255)
    assert packet[8:] == bytes.fromhex("65 A9 D1")
