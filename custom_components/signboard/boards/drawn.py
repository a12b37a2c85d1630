"""A full-color sign with no font of its own: Signboard draws all that it shows."""

from dataclasses import dataclass, replace

from ..content.drawn import DRAWN
from ..content.qr import CAPACITY, side_of, version_for, versions_within
from ..content.values import COLORS, LINE_HEIGHT, Options, Palette, QrCode, QrLayout, Slot, View
from ..errors import InvalidInput
from ..link.link import Link
from .board import Host
from .settings import Question, SignSettings
from .sign import Layer, Paints, Sign

LOWEST_LINE = 5  # pixels, for the smallest font
SMALL_LINE = 8  # pixels, on a sign too narrow for lines of the usual height
NARROW = 128  # pixels across
USUAL_LINES = 4  # a taller sign gets taller lines, unless it is told otherwise
LINE_BYTES = 1024
ROOM_FOR_TEXT = 24  # pixels beside a QR code, at the least
LINES = Question((0, 16))  # 0 follows from the size

STYLES: Options = {"color": COLORS, "pixels": (True,)}
QR_OPTIONS: Options = {"color": COLORS, "error_correction": tuple(CAPACITY)}


@dataclass(frozen=True, kw_only=True)
class DrawnSettings(SignSettings):
    """The size. What concerns a wire is not asked."""

    width: int = 32
    height: int = 8
    lines: int = 0
    write_only: bool = False
    baudrate: int = 0
    refresh_interval: int = 0

    @property
    def most_lines(self) -> int:
        """How many lines can still be read."""
        return max(self.height // LOWEST_LINE, 1)

    @property
    def line_count(self) -> int:
        """The lines that were asked for, as far as they fit, or else those that suit the size."""
        usual = SMALL_LINE if self.width < NARROW else LINE_HEIGHT
        return min(self.lines or min(self.height // usual, USUAL_LINES) or 1, self.most_lines)


class DrawnSign(Sign):
    """Its only paint is the picture, which is None while there is nothing to show."""

    config: DrawnSettings
    font = DRAWN
    colors = Palette.FULL
    draws_pictures = draws_everything = True
    writes_flash = False
    tells_settings = True

    def __init__(self, link: Link, config: DrawnSettings, host: Host) -> None:
        super().__init__(link, replace(config, lines=config.line_count), host, None)
        self.height = config.height
        self.line_height = config.height // len(self.lines)
        self.pixels_per_second *= max(self.line_height // LINE_HEIGHT, 1)
        self.slots = dict.fromkeys(self.lines, Slot(LINE_BYTES, self.width, STYLES))
        self._qr_versions = versions_within(min(self.width, self.height))
        self.qr_options = QR_OPTIONS if self._qr_versions else None

    def wanted(self, view: View) -> Paints:
        return {Layer.PICTURE: view.picture if view.on else None}

    def _fit_qr(self, qr: QrCode, /, *, with_text: bool) -> QrCode:
        holds = CAPACITY[qr.error_correction or "low"][self._qr_versions[-1] - 1]
        if (size := len(qr.content.encode(errors="replace"))) > (limit := holds - _marking(qr)):
            raise InvalidInput("qr_too_long", size=size, limit=limit)
        return qr

    def qr_layout(self, qr: QrCode, /) -> QrLayout:
        """Enlarge the code by a whole factor. It goes right of the lines, or takes their place."""
        size = len(qr.content.encode(errors="replace")) + _marking(qr)
        modules = side_of(version_for(size, qr.error_correction))
        beside = min(self.height, self.width - max(ROOM_FOR_TEXT, self.width // 3))
        is_alone = beside < modules
        side = (min(self.width, self.height) if is_alone else beside) // modules * modules
        y = (self.height - side) // 2
        x = (self.width - side) // 2 if is_alone else self.width - side
        return QrLayout(self.lines, (x, y, side), qr.color or "white", clears=is_alone)


def _marking(qr: QrCode) -> int:
    """Return the bytes that a code loses by saying that it holds UTF-8."""
    return 0 if qr.content.isascii() else 1
