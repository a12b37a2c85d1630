"""The splicing board's frames: D8, first panel, last panel, command, argument, EE."""

from ...boards.wall import Rectangle

EVERY_ID = 0xFF
MAX_PANELS = 15  # each way: an address holds a column and a row in one byte


def corners(area: Rectangle) -> tuple[int, int]:
    """Return the addresses of the first and the last panel."""
    last_column, last_row = area.column + area.columns - 1, area.row + area.rows - 1
    return area.column << 4 | area.row, last_column << 4 | last_row


def frame(first: int, last: int, code: int, argument: int, *, displax: bool = False) -> bytes:
    """Frame any command. There is no checksum."""
    start, end = (0xD5, 0xAA) if displax else (0xD8, 0xEE)
    return bytes([start, first, last, code, argument, end])
