"""What the card is sent: a board's screen and messages, as JSON."""

import base64
import io
from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util
from PIL import Image

from ..boards.sign import Sign
from ..boards.wall import Wall
from ..content.values import View
from ..coordinator import Coordinator


def _png(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _screen(sign: Sign, view: View, now: datetime) -> dict[str, Any]:
    from ..render.leds import in_color, qr_image, sign_leds  # heavy, so not before it is needed

    leds, qr = sign_leds(sign, view, now), view.qr if view.on else None
    return {
        "width": sign.width,
        "height": sign.height,
        "still": _png(in_color(leds.still)),
        "strips": [{**box._asdict(), "image": _png(in_color(strip))} for box, strip in leds.strips],
        "qr": qr and {"box": list(sign.qr_layout(qr).box), "image": _png(qr_image(sign, qr))},
    }


async def async_screen(coordinator: Coordinator, sign: Sign, view: View) -> dict[str, Any]:
    """Draw a view."""
    return await coordinator.hass.async_add_executor_job(_screen, sign, view, dt_util.now())


async def async_frame(coordinator: Coordinator) -> dict[str, Any]:
    """Describe a board as it is now."""
    board, display = coordinator.board, coordinator.display
    frame: dict[str, Any] = {"name": coordinator.name, "offline": board.online is False}
    if isinstance(board, Wall):
        frame["wall"] = [
            {"column": at.column, "row": at.row, "on": panel.on, "source": panel.source}
            | {"picture": str(panel.picture or at)}
            for at, panel in board.panels.items()
        ]
    if display:
        sign, composition = display.sign, display.composition
        frame["colors"] = sign.colors_of(sign.slots[sign.lines[0]].styles["color"])
        frame["speaks"] = display.speaking.is_possible
        frame["messages"] = [
            {"key": it.serial, "text": it.summary, "showing": it in composition.showing}
            for it in display.screen.ranked
        ]
        frame["screen"] = await async_screen(coordinator, sign, composition.view)
    return frame
