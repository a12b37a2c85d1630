"""What a sign can be asked to show, in words that no family owns."""

import math
import re
from bisect import bisect_right
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from ..errors import check_choice

# A colour's place in this list, counted from 1, has a bit each for red, green and blue.
COLORS = ("red", "green", "yellow", "blue", "purple", "cyan", "white")
ALIGNMENTS = ("left", "center", "right")
LINE_HEIGHT = 16  # pixels, on most signs

type Options = Mapping[str, Collection[object]]  # the values that each style can have

DEFAULT_CLOCK = "`H:`N:`S"

STYLES = (
    *("color", "effect", "stay", "speed", "font", "size", "rotation"),
    *("blink", "clock", "align", "pixels"),
)
QR_OPTIONS = ("mode", "caption", "color", "x", "y", "version", "error_correction")


class Palette(IntEnum):
    """The colors that a sign has. The number is the bits in a pixel."""

    ONE = 1
    THREE = 2
    SEVEN = 3
    FULL = 24


def is_mix(color: object) -> bool:
    """Tell whether a color is written `#rrggbb`, and is not black, which no LED shows."""
    return bool(re.fullmatch("#(?!000000)[0-9a-f]{6}", str(color)))


def rgb(color: str) -> tuple[int, int, int]:
    """Return the levels of a color, which is one of the seven names or `#rrggbb`."""
    if color.startswith("#"):
        red, green, blue = bytes.fromhex(color[1:])
    else:
        red, green, blue = (255 * (COLORS.index(color) + 1 >> bit & 1) for bit in range(3))
    return red, green, blue


def color_code(color: str | None, default: int = 1) -> int:
    """Return the number of the nearest of the seven colors. Its bits are red, green and blue."""
    if not color:
        return default
    levels = rgb(color)
    return sum(1 << bit for bit, it in enumerate(levels) if it * 2 > max(levels))


def lit(color: str | None, colors: int) -> int:
    """Return the code of the nearest colour on a screen with so many colours of LED."""
    return color_code(color) & (1 << colors) - 1 or 1


@dataclass(frozen=True, slots=True, order=True)
class SlotId:
    """Names a line or text area, or else a data field."""

    number: int
    is_field: bool = False

    def __str__(self) -> str:
        return f"{self.kind}_{self.number}"

    @property
    def kind(self) -> str:
        """The first half of its name in entity ids and stored files."""
        return "field" if self.is_field else "line"

    @classmethod
    def parse(cls, name: str) -> SlotId:
        """Read a name such as `line_1`, or raise ValueError."""
        kind, _, number = name.partition("_")
        return cls(int(number), bool(("line", "field").index(kind)))


@dataclass(frozen=True, slots=True)
class Text:
    """Text with its style. What is left unset is the board's choice."""

    text: str = ""
    color: str | None = None  # one of the seven names, or `#rrggbb` on a full-color sign
    effect: str | None = None
    stay: int | None = None  # seconds
    speed: int | None = None
    font: str | None = None
    size: int | None = None  # pixels
    rotation: str | None = None
    blink: bool | None = None
    clock: bool | None = None
    align: str | None = None
    pixels: bool | None = None
    # Stands still at the left: `mdi:name`, or an RGB picture as high and wide as the line is high.
    icon: str | Picture | None = None
    restless: bool | None = None  # changes faster than it could scroll past, so it is paged
    until: float | None = None  # Unix time at which a message ends


class Size(NamedTuple):
    """Pixels, or 0 for the usual."""

    width: int = 0
    height: int = 0


class Box(NamedTuple):
    """A rectangle of pixels."""

    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class Slot:
    """A place for text: its limits, and the styles that it has."""

    limit: int  # bytes
    width: int  # pixels
    styles: Options

    def check_style(self, text: Text) -> None:
        """Refuse a style that this slot lacks."""
        for name in STYLES:
            value = getattr(text, name)
            if value is not None and value is not False and not (name == "color" and is_mix(value)):
                check_choice(
                    name, value, ALIGNMENTS if name == "align" else self.styles.get(name, ())
                )


@dataclass(frozen=True, slots=True)
class QrCode:
    """A QR code. What is left unset is the board's choice."""

    content: str
    mode: str | None = None
    caption: str | None = None
    color: str | None = None
    x: int | None = None
    y: int | None = None
    version: int | None = None
    error_correction: str | None = None
    brightness: int | None = None  # filled in by a sign on which it is part of the code
    until: float | None = None


@dataclass(frozen=True, slots=True)
class Omission:
    """A part of a message that the board could not show or say as asked."""

    field: str  # of the action
    reason: str  # picks the repair notice
    value: object


@dataclass(frozen=True, slots=True)
class QrLayout:
    """Where a sign puts a QR code."""

    lines: tuple[SlotId, ...]  # text above the code on any of these hides it
    box: tuple[int, int, int]  # x, y and side, in pixels
    color: str
    clears: bool = True  # whether it takes those lines from the text under it
    text_limit: int | None = None  # bytes left to each other line


@dataclass(frozen=True, slots=True)
class Picture:
    """Pixels, row by row. Each is a byte with a color's code or 0, or else three bytes of RGB."""

    width: int
    height: int
    pixels: bytes = field(repr=False)
    until: float | None = None
    # If it moves: each frame's pixels, the seconds after which each ends, and when it began.
    frames: tuple[bytes, ...] = field(default=(), repr=False)
    ends: tuple[float, ...] = ()
    since: float = 0

    @property
    def is_rgb(self) -> bool:
        """Whether it is in full color."""
        return len(self.pixels) == 3 * self.width * self.height

    def at(self, now: float) -> tuple[Picture, float]:
        """Return the frame for a Unix time, and when the next one is due."""
        if not self.frames:
            return self, math.inf
        played = (now - self.since) % self.ends[-1]
        number = min(bisect_right(self.ends, played), len(self.ends) - 1)
        frame = Picture(self.width, self.height, self.frames[number], self.until)
        return frame, now + self.ends[number] - played


@dataclass(frozen=True, slots=True)
class View:
    """Everything that should be on a sign now, fitted to it. None shows the stored text."""

    texts: Mapping[SlotId, Text | None]
    qr: QrCode | None = None
    picture: Picture | None = None
    on: bool = True
    # The lines as they were written, when the host is to draw them instead of the board.
    drawn: Mapping[SlotId, Text] | None = None
