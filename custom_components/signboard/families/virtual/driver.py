"""A sign that is only ever looked at. The card and the preview draw it when they are asked."""

from dataclasses import dataclass

from ...boards.drawn import LINES, DrawnSettings, DrawnSign
from ...boards.settings import Question, question
from ...boards.sign import Paints

MAX_WIDTH, MAX_HEIGHT = 512, 256


@dataclass(frozen=True, kw_only=True)
class VirtualSettings(DrawnSettings):
    """Its size. The usual one has two lines of 16 pixels, and room for a QR code beside them."""

    width: int = question(128, Question((8, MAX_WIDTH), "px"))
    height: int = question(32, Question((8, MAX_HEIGHT), "px"))
    lines: int = question(0, LINES)


class Virtual(DrawnSign):
    """Holds a screen, and has no LEDs to keep in step with it."""

    has_hardware = False

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        self.shown.update(changes)
