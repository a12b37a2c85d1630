"""Reading and decoding image files in turn, so that memory is bounded however many ask at once."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.core import Context, HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from .images import async_read_image, entity_in

_TURN: HassKey[asyncio.Lock] = HassKey(f"{DOMAIN}_decoding")


async def async_decode[T](
    hass: HomeAssistant, source: Mapping[str, Any], context: Context, decode: Callable[[bytes], T]
) -> T:
    """Return what a blocking function makes of an image. A slow camera holds up nobody."""
    data = await async_read_image(hass, source, context) if entity_in(source) else None
    async with hass.data.setdefault(_TURN, asyncio.Lock()):
        if data is None:
            data = await async_read_image(hass, source, context)
        return await hass.async_add_executor_job(decode, data)
