"""The action that draws, and its fields."""

import re
from typing import Any

from homeassistant.helpers.importlib import async_import_module

from ..boards.actions import Action, Answer
from ..content.reading import anything, as_written, boolean, integer, words
from ..content.values import Size
from ..errors import InvalidInput, Labels, check_choice, quoted
from ..render.odl_limits import LONGEST
from .call import Call, Handler
from .messages import TIMING, async_show, message_entities

# Options of OpenEPaperLink's `drawcustom`, in any of its releases, that mean nothing on LEDs.
_E_PAPER = (
    *("ttl", "dither", "refresh_type", "lut", "mac", "backgroundcolor"),
    *("preload_type", "preload_lut", "preloadtype", "preloadlut"),
)


def _size(value: object) -> Size:
    """Read 296x128, 296 × 128 or a list of the two."""
    numbers = [int(it) for it in re.findall(r"-?\d{1,9}", words(value))]
    if len(numbers) != 2 or not all(0 < it <= LONGEST for it in numbers):
        raise InvalidInput("not_a_size", value=quoted(as_written(value)), limit=LONGEST)
    return Size(*numbers)


def _angle(value: object) -> int:
    angle = integer(words(value).removesuffix("°") if value else 0)
    check_choice("rotate", angle % 360 if angle % 90 == 0 else angle, (0, 90, 180, 270))
    return angle % 360


async def _draw(call: Call) -> dict[str, Any]:
    hass, data = call.coordinator.hass, call.data
    if not call.display.sign.draws_pictures:
        raise InvalidInput("unsupported", feature=Labels(call.name))
    await async_import_module(hass, f"{__package__.rpartition('.')[0]}.feeds.drawing")
    from ..feeds import drawing  # heavy, and so imported above, off the event loop

    made_for = data.get("layout_size")
    if not made_for and "width" in data and "height" in data:
        made_for = _size([data["width"], data["height"]])
    request = drawing.Request(
        data["payload"],
        data.get("background"),
        data.get("rotate", 0),
        made_for,
        is_from_paper=not data.keys().isdisjoint(_DRAW.unlisted),
    )
    picture, left_out = await drawing.async_draw(hass, call.display.sign, request, call.context)
    if data.get("dry_run") or data.get("dry-run"):
        png = await hass.async_add_executor_job(drawing.as_png, picture)
        return {"png": png, "left_out": [it.field for it in left_out]}
    return await async_show(call, picture=picture, left_out=left_out)


_DRAW = Action(
    "draw",
    {"payload": anything, "background": anything, "layout_size": _size, "rotate": _angle}
    | {"dry_run": boolean, "speech": anything}
    | TIMING,
    ("payload",),
    answer=Answer.OPTIONAL,
    unlisted={"dry-run": boolean, "width": integer, "height": integer}
    | dict.fromkeys(_E_PAPER, anything),
    entities=message_entities,
)
HANDLERS: list[tuple[Action, Handler]] = [(_DRAW, _draw)]
