"""What the card is sent: a board's screen and messages, as JSON."""

import base64
import io
import zlib
from dataclasses import asdict
from datetime import datetime
from typing import Any

from homeassistant.util import dt as dt_util
from PIL import Image

from ..boards.sign import Sign
from ..boards.wall import Wall
from ..content.values import Box, Palette, Picture, Text, View
from ..coordinator import Coordinator
from ..feeds.playlist import Playlist
from ..screen.display import Display

# What the card works. No relay is among them.
_ENTITIES = ("switch.screen", "number.brightness", "select.playlist", "button.next_page")


def _png(image: Image.Image) -> str:
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=1)
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _film(icon: Picture) -> Image.Image:
    """Return an icon's frames, one under the other."""
    size = (icon.width, icon.height * len(icon.frames))
    return Image.frombytes("RGB" if icon.is_rgb else "L", size, b"".join(icon.frames))


def _scroll_key(box: Box, strip: Image.Image, text: Text | None) -> str:
    """Drawn text scrolls on while only its figures change. A board starts again at any change."""
    said = "".join(filter(str.isalpha, text.text)).encode() if text else strip.tobytes()
    return f"{box.x},{box.y},{zlib.crc32(said)}"


def _screen(sign: Sign, view: View, now: datetime) -> dict[str, Any]:
    from ..render.leds import in_color, qr_image, sign_leds  # heavy, so not before it is needed

    leds, qr = sign_leds(sign, view, now), view.qr if view.on else None
    return {
        "width": sign.width,
        "height": sign.height,
        "speed": sign.pixels_per_second,
        "still": _png(in_color(leds.still)),
        "strips": [
            {
                **box._asdict(),
                "image": _png(in_color(it)),
                "key": _scroll_key(box, it, leds.texts.get(box)),
            }
            for box, it in leds.strips
        ],
        "icons": [
            {**box._asdict(), "image": _png(in_color(_film(it))), "ends": it.ends}
            for box, it in leds.icons
        ],
        "qr": qr and {"box": list(sign.qr_layout(qr).box), "image": _png(qr_image(sign, qr))},
    }


async def async_screen(coordinator: Coordinator, sign: Sign, view: View) -> dict[str, Any]:
    """Draw a view."""
    return await coordinator.hass.async_add_executor_job(_screen, sign, view, dt_util.now())


def _wall(wall: Wall) -> dict[str, Any]:
    panels = [
        {"column": at.column, "row": at.row, "on": panel.on, "source": panel.source}
        | {"picture": str(panel.picture or at), "joined": asdict(panel.picture or at)}
        for at, panel in wall.panels.items()
    ]
    return {"wall": panels, "sources": list(wall.sources)}


def _sign(display: Display, playlist: Playlist) -> dict[str, Any]:
    sign, composition = display.sign, display.composition
    colors = sign.colors_of(sign.slots[sign.lines[0]].styles["color"])
    return {
        "colors": colors[::-1] if sign.colors is Palette.FULL else colors,  # the usual one first
        "speaks": display.speaking.is_possible,
        "lit": composition.view.on,
        "messages": [
            {"key": it.serial, "text": it.summary, "showing": it in composition.showing}
            | {"priority": it.priority, "until": it.until}
            for it in display.screen.ranked
        ],
        "pages": [{"id": it.id, "name": it.name} for it in playlist.pages],
        "page": playlist.current.id if playlist.current and display.screen.page else None,
    }


async def async_frame(coordinator: Coordinator) -> dict[str, Any]:
    """Describe a board as it is now."""
    board, display = coordinator.board, coordinator.display
    frame: dict[str, Any] = {
        "name": coordinator.name,
        "entry_id": coordinator.entry.entry_id,
        "offline": board.online is False,
        "entities": {it.partition(".")[2]: coordinator.roster.entity_id(it) for it in _ENTITIES},
    }
    if isinstance(board, Wall):
        frame |= _wall(board)
    if display and coordinator.playlist:
        frame |= _sign(display, coordinator.playlist)
        frame["screen"] = await async_screen(coordinator, display.sign, display.composition.view)
    return frame
