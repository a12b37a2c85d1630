"""What a QYLED card says of itself, and the login of one that dials in."""

from collections.abc import Callable

from ...boards.board import Report
from ...boards.controls import Reading
from ...content.values import LINE_HEIGHT
from ...link.listener import Login
from . import protocol
from .framing import PacketParser
from .protocol import Status

KEY = "qyled"
READINGS = (
    Reading(key="screen_size", visible=False),
    Reading(key="colors", options=("1", "2", "3"), enabled=False),
    Reading(key="display_state", options=("ok", "fault"), visible=False),
    Reading(key="template_state", options=protocol.CONDITIONS),
    Reading(key="material_state", options=protocol.CONDITIONS, enabled=False),
    Reading(key="bad_blocks", visible=False),
)
NO_TEMPLATE = "no_template"
MAX_SIDE = 4096
CODE_BYTES = 8


def _facts(status: Status) -> dict[str, int]:
    """Return the answers to the config flow's questions, if the card's make sense."""
    if not (8 <= status.width <= MAX_SIDE and 8 <= status.height <= MAX_SIDE):
        return {}
    return {
        "width": status.width,
        "height": status.height,
        "colors": min(max(status.colors, 1), 3),
        "lines": min(max(status.height // LINE_HEIGHT, 1), 4),
    }


def report(status: Status) -> Report:
    """Turn a status into readings, facts and problems."""
    readings = {
        "screen_size": f"{status.width} × {status.height}",
        "colors": str(status.colors) if 1 <= status.colors <= 3 else None,
        "display_state": "ok" if status.display_ok else "fault",
        "template_state": status.template,
        "material_state": status.material,
        "bad_blocks": status.bad_blocks,
    }
    problems = frozenset([NO_TEMPLATE] if status.template == "missing" else [])
    return Report(readings, _facts(status), status.software, status.code, problems)


def greeter() -> Callable[[bytes], Login | None]:
    """Make a reader that waits for a card's login."""
    parser = PacketParser()

    def read(data: bytes) -> Login | None:
        for packet in parser.feed(data):
            if packet.type == protocol.LOGIN and len(packet.content) >= CODE_BYTES:
                status = protocol.parse_status(packet.content)  # the code alone will do
                code = packet.content[:CODE_BYTES].hex().upper()
                return Login(KEY, code, _facts(status) if status else {}, packet.raw)
        return None

    return read
