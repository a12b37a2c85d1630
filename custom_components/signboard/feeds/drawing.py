"""Getting a drawing ready: its elements, and the images, fonts and history that they name."""

import asyncio
import base64
import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import Context, HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..boards.sign import Sign
from ..const import DOMAIN
from ..content.reading import as_written, is_missing
from ..content.values import Omission, Palette, Picture, Size
from ..errors import InvalidInput, quoted
from ..guards.callers import async_check_permission
from ..render import odl, odl_reading
from ..render.colors import in_rgb
from ..render.odl_fonts import DEFAULT
from ..render.odl_limits import Element, parts
from ..render.odl_source import parse
from .decoding import async_decode
from .font_files import find_font
from .history import History
from .images import entity_in, image_source
from .templates import async_as_meant

_TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_drawing")
_FETCHED = ("dlimg", "plot")


@dataclass(frozen=True)
class Request:
    """A drawing as it was asked for."""

    payload: Any
    background: object
    rotate: int
    made_for: Size | None
    is_from_paper: bool  # it has options that only e-paper has


async def _in_turn[T](hass: HomeAssistant, work: Callable[..., T], *args: Any) -> T:
    """Work off the event loop, in one thread at a time: many would starve the loop."""
    async with hass.data.setdefault(_TURN, asyncio.Lock()):
        return await hass.async_add_executor_job(work, *args)


async def _async_elements(hass: HomeAssistant, payload: Any, placeholder: str) -> list[Element]:
    """Return the elements as they were given, without what templates have left in their texts."""
    if isinstance(payload, str):
        payload = await _in_turn(hass, parse, payload)
    given = [payload] if isinstance(payload, dict) else payload
    if not (given and isinstance(given, list) and all(isinstance(it, dict) for it in given)):
        raise InvalidInput("invalid_payload")
    texts = [
        {"value": it["value"]} if it.get("type") in odl_reading.TEXTS and "value" in it else {}
        for it in given
    ]
    meant = async_as_meant(hass, texts, placeholder)
    return [it | text for it, text in zip(given, meant, strict=True)]


def _background(value: object) -> str:
    if not (color := "#000000" if is_missing(value) else odl_reading.color(value)):
        raise InvalidInput("drawing_background", value=quoted(as_written(value)))
    return color


def _plan(
    hass: HomeAssistant, sign: Sign, request: Request, given: list[Element]
) -> tuple[odl.Drawing, list[Omission]]:
    """Read the elements, find their fonts, and fit them to the sign."""
    elements = odl_reading.read(given, sign.config.placeholder)
    found: dict[str, str | None] = {}
    for part in parts(list(elements.values())):
        for key in part.keys() & {"font", "font_name"}:
            if (name := part[key]) not in found:
                found[name] = find_font(hass, name)
            part[key] = found[name] or DEFAULT
    screen, background = Size(sign.width, sign.height), _background(request.background)
    is_guessed = request.is_from_paper or background == "#ffffff"
    drawing = odl.plan(
        elements,
        screen,
        Palette(sign.colors),
        background=background,
        rotate=request.rotate,
        made_for=request.made_for or (None if is_guessed else screen),
    )
    lacking = ", ".join(name for name, file in found.items() if not file)
    return drawing, [Omission("font", "font", lacking)] if lacking else []


async def _async_plot(hass: HomeAssistant, plot: Element, context: Context) -> Element | None:
    for series in plot["data"]:
        await async_check_permission(hass, context, series["entity"], POLICY_READ)
    if "recorder" not in hass.config.components:
        raise InvalidInput("no_recorder")
    plot = await odl.async_with_history(plot, history := History(hass))
    if not history.values:
        return None
    odl.space_ticks(plot, history.values)
    return plot


async def _async_image(hass: HomeAssistant, element: Element, context: Context) -> Element | None:
    url, read = element["url"], partial(odl.read_image, element)
    if url.startswith("data:"):
        data = b""
        with suppress(ValueError):
            data = base64.b64decode(url.partition(",")[2])
        return element | {"url": await hass.async_add_executor_job(read, data)}
    source = image_source(url)
    if (entity_id := entity_in(source)) and hass.states.is_state(entity_id, STATE_UNAVAILABLE):
        await async_check_permission(hass, context, entity_id, POLICY_READ)
        return None
    return element | {"url": await async_decode(hass, source, context, read)}


async def _async_fetch(
    hass: HomeAssistant, drawing: odl.Drawing, context: Context
) -> tuple[dict[str, Element], list[Omission]]:
    """Put in each image and each plot's history. An element that gets none is passed over."""
    ready, left_out, reasons = {}, [], []
    for label, element in drawing.layout.elements.items():
        if element["type"] not in _FETCHED:
            ready[label] = element
        elif str(url := element.get("url")).startswith(("http://", "https://")):
            left_out = [Omission("url", "url", url)]
            reasons.append(InvalidInput("path_is_url", path=quoted(url)))
        else:
            is_plot = element["type"] == "plot"
            if fetched := await (_async_plot if is_plot else _async_image)(hass, element, context):
                ready[label] = fetched
            else:
                key = "data" if is_plot else "url"
                reasons.append(InvalidInput("drawing_lacks", element=label, key=key))
    if reasons and not ready:
        raise reasons[0]
    return ready, left_out


async def async_draw(
    hass: HomeAssistant, sign: Sign, request: Request, context: Context
) -> tuple[Picture, list[Omission]]:
    """Draw for a sign, and tell what had to be left out or replaced."""
    given = await _async_elements(hass, request.payload, sign.config.placeholder)

    def begin() -> tuple[odl.Drawing, list[Omission], Picture | None]:
        drawing, replaced = _plan(hass, sign, request, given)
        elements = drawing.layout.elements
        must_wait = any(it["type"] in _FETCHED for it in elements.values())
        return drawing, replaced, None if must_wait else drawing.draw(elements)

    drawing, replaced, picture = await _in_turn(hass, begin)
    if picture:
        return picture, replaced
    elements, left_out = await _async_fetch(hass, drawing, context)
    return await _in_turn(hass, drawing.draw, elements), replaced + left_out


def as_png(picture: Picture) -> str:
    """Return a picture as a PNG file in base64, with a pixel for each LED."""
    in_rgb(picture).save(file := io.BytesIO(), "PNG")
    return base64.b64encode(file.getvalue()).decode()
