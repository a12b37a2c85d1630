"""Getting a drawing ready: its payload, and the images, fonts and history that it names."""

import asyncio
import base64
import binascii
import io
import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

import yaml
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.core import HomeAssistant
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.recorder import get_instance
from PIL import Image

from ..boards.actions import Action, Answer
from ..content.reading import anything, boolean, check_size
from ..content.values import Picture
from ..errors import InvalidInput, Labels, quoted
from ..feeds.images import allowed_file, async_read_image, image_source
from ..guards.callers import async_check_permission
from ..render.odl_limits import LARGEST_VALUE, Element, checked, parts
from ..render.pictures import check_file_size, decode
from .call import Call, Handler
from .messages import TIMING, async_show, message_entities

BUILT_IN_FONTS = ("ppb", "rbm", "ppb.ttf", "rbm.ttf")
MAX_POINTS = 1000  # of each plotted entity; the others are passed over evenly
HISTORY_TIMEOUT = 30


def read_payload(value: Any) -> list[Element]:
    """Read a list of elements, also from JSON or YAML text."""
    if isinstance(value, str):
        for parse in (json.loads, yaml.safe_load):
            with suppress(ValueError, yaml.YAMLError, RecursionError):
                value = parse(value)
                break
        check_size([value])
    elements = [value] if isinstance(value, dict) else value
    if not (
        elements and isinstance(elements, list) and all(isinstance(it, dict) for it in elements)
    ):
        raise InvalidInput("invalid_payload")
    return elements


class _History:
    """What the renderer asks of the recorder."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass

    async def get_history(
        self, entity_ids: list[str], start: datetime, end: datetime
    ) -> dict[str, list[dict[str, Any]]]:
        async with asyncio.timeout(HISTORY_TIMEOUT):
            run = get_instance(self._hass).async_add_executor_job
            return {it: await run(self._read, it, start, end) for it in entity_ids}

    def _read(self, entity_id: str, start: datetime, end: datetime) -> list[dict[str, Any]]:
        from homeassistant.components.recorder import history  # loaded, since it is running

        found = history.state_changes_during_period(
            self._hass, start, end, entity_id, no_attributes=True
        ).get(entity_id, [])
        points = [(it.state, max(it.last_changed, start)) for it in found]
        points = points[:: len(points) // MAX_POINTS + 1]
        if now := self._hass.states.get(entity_id):  # so that the line reaches the right edge
            points.append((now.state, end))
        return [{"state": _plottable(it), "last_changed": at.isoformat()} for it, at in points]


def _plottable(state: str) -> str:
    with suppress(ValueError):
        if abs(float(state)) <= LARGEST_VALUE:
            return state
    return "unknown"


def _font_file(hass: HomeAssistant, name: str) -> str:
    file = allowed_file(hass, name if "/" in name else f"www/fonts/{name}")
    if not file.is_file():
        raise InvalidInput("file_unreadable", path=quoted(name))
    check_file_size(file.stat().st_size)
    return str(file)


async def _async_image(call: Call, url: str) -> Image.Image:
    hass, data = call.coordinator.hass, b""
    if url.startswith("data:"):
        with suppress(binascii.Error, ValueError):
            data = base64.b64decode(url.partition(",")[2])
    else:
        data = await async_read_image(hass, image_source(url), call.context)
    return await hass.async_add_executor_job(decode, data, (256, 256), "contain")


async def _async_fetch(call: Call, elements: Sequence[Element]) -> None:
    """Put each image in place of its name, find each font, and check who may see what."""
    hass = call.coordinator.hass
    for part in parts(elements):
        for key in part.keys() & {"font", "font_name"}:
            if part[key] not in BUILT_IN_FONTS:
                part[key] = await hass.async_add_executor_job(_font_file, hass, str(part[key]))
        if "entity" in part:
            await async_check_permission(hass, call.context, str(part["entity"]), POLICY_READ)
            if "recorder" not in hass.config.components:
                raise InvalidInput("no_recorder")
    for element in elements:
        if element["type"] == "dlimg" and "url" in element:
            element["url"] = await _async_image(call, str(element["url"]))


async def async_draw(call: Call) -> Picture:
    """Draw a call's payload for its board."""
    hass, sign = call.coordinator.hass, call.display.sign
    elements = checked(call.data["payload"], sign.width, sign.height)
    await async_import_module(hass, f"{__package__.rpartition('.')[0]}.render.odl")
    from ..render import odl  # heavy, and so imported above, off the event loop

    elements = [it for it in elements if odl.is_visible(it)]
    await _async_fetch(call, elements)
    return await odl.draw(sign, elements, call.data.get("background", "black"), _History(hass))


def as_png(picture: Picture) -> str:
    """Return a picture as a PNG file in base64, with a pixel for each LED."""
    image, file = (
        Image.frombytes("L", (picture.width, picture.height), picture.pixels),
        io.BytesIO(),
    )
    image.putpalette([255 * (code >> bit & 1) for code in range(8) for bit in range(3)])
    image.convert("RGB").save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


async def _draw(call: Call) -> dict[str, Any]:
    if not call.display.sign.draws_pictures:
        raise InvalidInput("unsupported", feature=Labels(call.name))
    picture = await async_draw(call)
    if call.data.get("dry_run"):
        return {"png": await call.coordinator.hass.async_add_executor_job(as_png, picture)}
    return await async_show(call, picture=picture)


_DRAW = Action(
    "draw",
    {"payload": read_payload, "background": anything, "dry_run": boolean, "speech": anything}
    | TIMING,
    ("payload",),
    answer=Answer.OPTIONAL,
    entities=message_entities,
)
HANDLERS: list[tuple[Action, Handler]] = [(_DRAW, _draw)]
