"""What we send, against what the vendor's SDKs send for the same request."""

import csv
import re
from datetime import datetime
from functools import reduce
from operator import xor
from pathlib import Path

import pytest
from homeassistant.util import dt as dt_util

from emulator.device import modbus_crc

SDK = Path(__file__).parents[3] / "shared/vectors/qyled-sdk.tsv"
pytestmark = pytest.mark.skipif(not SDK.exists(), reason="the SDKs' frames are not in this project")
ROWS = list(csv.reader(SDK.open(encoding="utf-8"), delimiter="\t"))[1:] if SDK.exists() else []
TAGS = b"[m3][s5][t5][v5]"
# Where we differ on purpose: which rows, the reason, and what we send in place of their content.
DIFFERENCES = {
    "update mode": (
        r"^(two )?areas? \(",
        "3.3.1: mode 32 updates one area and does not affect the others, where 31 restarts all",
        lambda it: re.sub(rb"(\x55\xaa\0\x007[12])1", rb"\g<1>2", it),
    ),
    "terminator": (
        r"^area \(dll",
        "3.3.1: the example ends in -1, as the Java SDK and the DLL's batch call do",
        lambda it: it.removesuffix(b"-1,") + b"-1,",
    ),
    "serial number": (
        r"^two areas",
        "3.3.1: control code 2 counts the materials of a frame from 1",
        lambda it: it.replace(b"B\xff\0\x01", b"B\xff\0\x02"),
    ),
    "tags": (
        r"^voice",
        "3.16: the chip keeps its tags, so we send them all, and none from a user's text",
        lambda it: with_our_tags(it),
    ),
    "colour mark": (
        r"^queue",
        "3.12: 1F returns to red after the ticket, as in the example",
        lambda it: with_red_mark(it),
    ),
}
# Rows that Signboard has no way to ask for, or that contradict the manual outright.
NOT_SENT = {
    r"^clock \(dll2019, rs485": "3.9.2: the flag is 01 for a write; the DLL leaves it at 00",
    r"port=3": "3.16: speech for a card on RS485 is wrapped in a frame with its address",
    r"clock 7|picture 8": "only text areas and data fields are written",
    r'frame [23] .*"Hi"': "we start with a blank red item; see test_a_fields_material",
}


def with_our_tags(content):
    text = content[5 : 3 + content[2]].replace(b"[v5]", b"(v5)")
    text = TAGS + (b"[g2][h2]" if text.isascii() else b"[g1][h1]") + text
    return b"\xfd" + (len(text) + 2).to_bytes(2) + b"\1\0" + text + content[3 + content[2] :]


def with_red_mark(content):
    body = bytearray(content[:-2].replace(b"\x1c", b"\x1f\x1c"))
    body[2] += 1
    return bytes(body) + bytes(divmod(reduce(xor, body), 16))


def opened(frame):
    """Return a frame's envelope, without its lengths, checks and send ID, and its content."""
    if frame[:4] == b"\xfe\x5c\x4b\x89":
        return frame[8:10] if frame[8] == 0x68 else frame[8:9], frame[17:-2]
    if frame[5] == 0x54:
        assert frame[-3:-1] == modbus_crc(frame[1:-3]).to_bytes(2, "little")
        return frame[:2] + frame[4:18], opened(frame[18:-3])[1]
    start = 6 if frame[5] == 0x73 else 15
    return frame[:2] + frame[4:start], frame[start:-1]


async def request(site, admin, monkeypatch, what, parameters):
    """Ask for the same through Home Assistant, and return the card."""
    kind, given = what.split(" (")[0], dict(re.findall(r"([a-z ]+?)=(.*?)(?:, |$)", parameters))
    given = {key.strip(): it for key, it in given.items()}
    look = {key: given[key] for key in ("color", "font", "size") if key in given}
    data = {"colors": 1, "lines": 2, "height": 32, "subentries": [], "options": {}}
    if "area" in kind:
        lines, height = int(given["lines"]) + ("second" in given), int(given["area height"])
        data |= {"lines": lines, "height": lines * height, "width": int(given["width"])}
        data["colors"] = int(given["colors"])
        area = {"name": "A", "number": int(given["area"]), "height": height}
        data["subentries"] = [("area", area)] * (area["number"] > lines)
    elif kind == "field":
        data["subentries"] = [("field", {"name": "A", "number": int(given["field"])})]
    elif kind in ("relay", "pulse"):
        data["options"] = {"old_firmware": True}
    elif kind == "voice" and given["port"] == "1":
        data["voice"] = "serial_port_1"
    elif kind == "clock":
        monkeypatch.setattr(dt_util, "now", lambda *_: datetime.fromisoformat(given["time"]))
    if "rs485" in what:
        card = await site.add("qyled_rs485/pty", address=5, **data)
    else:
        card = await site.add("qyled/udp", **data)
    text = "x" * 1000 if given.get("text", "").startswith("1000") else given.get("text")
    stores, blinks = given.get("store") == "True", given.get("blink") == "True"
    match kind:
        case "area" | "field" if stores and not blinks:
            await card.act(
                "store_text", text=text, **{kind.replace("area", "line"): given[kind]}, **look
            )
        case "area" | "two areas":
            look |= {"effect": given["effect"], "speed": given["speed"]}
            look |= {} if given["stay"] == "forever" else {"stay": given["stay"]}
            if "second" in given:
                await card.act("show_message", lines=[text, "B"], **look)
            else:
                await card.act("set_line", line=given["area"], text=text, **look)
        case "field":
            await card.act("set_field", field=given["field"], text=text, blink=blinks, **look)
        case "page":
            await card.use("number.page", "set_value", value=given["page"])
        case "voice":
            await card.act("speak", message=text)
        case "relay":
            way = "turn_on" if given["closed"] == "True" else "turn_off"
            await card.use(f"switch.relay_{given['relay']}", way)
        case "pulse":
            await card.act("pulse_relay", relay=given["relay"], duration=given["seconds"])
        case "brightness":
            await card.use("number.brightness", "set_value", value=given["percent"])
            await card.use("select.brightness_mode", "select_option", option=given["mode"])
        case "power":
            await card.use("switch.screen", "turn_on" if given["on"] == "True" else "turn_off")
        case "pictures":
            await card.act("select_pictures", **given)
        case "queue":
            await card.act("call_queue", **given)
        case "template":
            await card.act(
                "write_template",
                admin,
                replace=True,
                **({"items": ITEMS} if "Hi" in parameters else {}),
            )
    return card


ITEMS = [
    {"number": 1, "x": 0, "y": 0, "width": 64, "height": 16},
    {"kind": "field", "number": 41, "x": 32, "y": 16, "width": 32, "height": 16},
]


SENT = [row for row in ROWS if not re.search("|".join(NOT_SENT), " ".join(row[:2]))]


def test_only_the_listed_rows_are_left_out():
    assert (len(ROWS), len(SENT)) == (89, 79)


@pytest.mark.parametrize("row", SENT, ids=lambda row: f"{ROWS.index(row) + 2} {row[0]}")
async def test_each_frame_is_identical_or_differs_for_a_reason(site, admin, monkeypatch, row):
    what, parameters, sdk = row
    envelope, content = opened(bytes.fromhex(sdk))
    for rows, _reason, ours in DIFFERENCES.values():
        content = ours(content) if re.search(rows, what) else content
    if "store=True, blink=True" in parameters:  # `store_text` has no blink, so this is not stored
        content = content.replace(b"\x55", b"\x05", 1)
    card = await request(site, admin, monkeypatch, what, parameters)
    assert (envelope, content) in map(opened, card.board.frames)


async def test_a_fields_material(site, admin):
    (row,) = (it for it in ROWS if re.search(r'frame 3 .*"Hi"', f"{it[0]} {it[1]}"))
    card = await site.add("qyled/udp", colors=1)
    await card.act("write_template", admin, replace=True, items=ITEMS)
    red = opened(bytes.fromhex(row[2]).replace(b"\x36\x22\x11", b"\x36\x11\x11"))
    assert red in map(opened, card.board.frames)
