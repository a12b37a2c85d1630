"""A display template: its items, and the frames that write it, as the vendor's SDK sends them."""

import struct
from collections.abc import Mapping
from itertools import combinations
from typing import Any

from ...content.reading import as_written, integer, name
from ...content.values import Box, SlotId
from ...errors import InvalidInput, check_choice, check_range, quoted
from . import protocol
from .protocol import Command

GRID = 8  # pixels; for x and the width
SMALLEST = 16  # pixels each way, by one owner's notes. A template cannot be undone.
MAX_ITEMS = 35  # more would not fit in one datagram
LARGEST = 999  # the frame has three digits for each measure
_HEAD = b"999999999,00:00-23:59."  # the program's ID, and when it plays
_TAIL = b"1000000000#01#10;"  # of each item; its meaning is not known
_RED, _SONG_16, _STATIC = 1, 0x11, protocol.EFFECTS.index("static") + 1

type Template = Mapping[SlotId, Box]


def read_items(value: Any) -> dict[SlotId, Box]:
    """Read the action's `items`. A number may be used once, whatever its kind."""
    items: dict[SlotId, Box] = {}
    for item in value if isinstance(value, list) else [value]:
        if not (isinstance(item, dict) and item.keys() - {"kind"} == {"number", *Box._fields}):
            raise InvalidInput("not_an_item", item=quoted(as_written(item)))
        check_choice("kind", kind := name(item.get("kind", "text")), ("text", "field"))
        slot = SlotId(integer(item["number"]), is_field=kind == "field")
        if slot.number in (other.number for other in items):
            raise InvalidInput("item_twice", number=slot.number)
        items[slot] = Box(*(integer(item[key]) for key in Box._fields))
    return items


def dump_items(template: Template) -> list[dict[str, Any]]:
    """Return what `read_items` reads."""
    return [
        {"kind": "field" if slot.is_field else "text", "number": slot.number, **box._asdict()}
        for slot, box in template.items()
    ]


def check(template: Template, width: int, height: int) -> None:
    """Refuse items that overlap, leave the screen, are off the grid or are too small."""
    check_range("items", len(template), 1, MAX_ITEMS)
    for slot, box in template.items():
        check_choice("number", slot.number, protocol.FIELDS if slot.is_field else range(1, 10**9))
        inside = box.x + box.width <= width and box.y + box.height <= height
        if not (inside and min(box) >= 0 and box.width and 0 < box.height <= LARGEST >= box.y):
            raise InvalidInput("item_off_screen", number=slot.number, width=width, height=height)
        if box.x % GRID or box.width % GRID:
            raise InvalidInput("item_off_grid", number=slot.number, grid=GRID)
        if min(box.width, box.height) < SMALLEST:
            size = f"{box.width} × {box.height}"
            raise InvalidInput("item_too_small", number=slot.number, size=size, least=SMALLEST)
    for (first, a), (second, b) in combinations(template.items(), 2):
        if max(a.x, b.x) < min(a.x + a.width, b.x + b.width) and max(a.y, b.y) < min(
            a.y + a.height, b.y + b.height
        ):
            raise InvalidInput("overlap", first=first.number, second=second.number)


def _material(slot: SlotId, box: Box, colors: int) -> bytes:
    """Return an item's first content, which goes to flash: for text, one space."""
    if not slot.is_field:
        look = {"effect": _STATIC, "speed": 1, "stay": protocol.FOREVER, "color": _RED}
        area = protocol.Area(
            number=slot.number, text=b" ", font=_SONG_16, width=box.width, height=box.height, **look
        )
        content = protocol.text_areas([area], colors, store=True, redraw=True)
        return content.removesuffix(protocol.END_OF_MATERIALS)
    field = bytes([0x31, slot.number, 1, 0x36, _RED * 0x11, _SONG_16]) + bytes(11)
    head = b"%09d,\0\0\0" % slot.number + b"010101991231" + struct.pack("<I", 14)
    attributes = b"\x55\xaa\0\0" + b"6111%d1" % colors + struct.pack("<II", 1, len(field) + 10)
    tail = struct.pack("<5H", 0xFF, 1, 1, 1, 0)
    return head + attributes + field + tail + protocol.END_OF_MATERIALS


def frames(template: Template, colors: int) -> list[tuple[Command, bytes]]:
    """Return the list of items, and then each item's material."""
    listing = b"".join(
        b"%09d%d%03d%03d%03d%03d"
        % (
            slot.number,
            6 if slot.is_field else 7,
            box.x // GRID,
            box.y,
            box.width // GRID,
            box.height,
        )
        + _TAIL
        for slot, box in template.items()
    )
    materials = (_material(slot, box, colors) for slot, box in template.items())
    return [(Command.TEMPLATE, _HEAD + listing), *((Command.TEXT_AREAS, it) for it in materials)]
