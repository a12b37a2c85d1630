"""Icons: one that a user names, and an entity's own."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from homeassistant.core import Context, HomeAssistant, State
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.icon import async_get_icons

from ..boards.sign import Sign
from ..content.values import Picture
from ..errors import InvalidInput, quoted
from ..render.pictures import icon_picture
from .decoding import async_decode
from .images import image_source


def icon_name(given: str) -> str | None:
    """Return an icon's name as `mdi:name`, or None if a picture is meant."""
    found = re.fullmatch(r"(?:(?:mdi|hass)[:-] ?)?([\w -]+)|(\w+:[\w-]+)", given.strip().lower())
    return found and (found[2] or "mdi:" + re.sub("[_ ]", "-", found[1]))


def icon_side(sign: Sign) -> int:
    """Return how wide and high an icon is on a sign."""
    return box.height if (box := sign.box(sign.lines[0])) else sign.line_height


def _exists(name: str) -> bool:
    from ..render.icons import has_icon  # heavy, so not before it is needed

    return name.startswith("mdi:") and has_icon(name)


async def async_icon(
    hass: HomeAssistant, sign: Sign, given: str, context: Context
) -> str | Picture:
    """Return the icon that was asked for, or refuse it."""
    if (name := icon_name(given)) is None:
        decode = partial(icon_picture, side=icon_side(sign))
        return await async_decode(hass, image_source(given), context, decode)
    if not await hass.async_add_executor_job(_exists, name):
        raise InvalidInput("no_such_icon", value=quoted(given))
    return name


def _for_state(icons: Mapping[str, Any], state: str) -> str | None:
    icon: str | None = icons.get("state", {}).get(state)
    with suppress(ValueError):
        reached = [it for it in icons.get("range", ()) if float(it) <= float(state)]
        icon = icon or icons.get("range", {}).get(max(reached, key=float))
    return icon or icons.get("default")


async def async_entity_icon(hass: HomeAssistant, state: State) -> str | None:
    """Return the icon that a dashboard gives an entity now, if it is one of the MDI set."""
    entry, domain = er.async_get(hass).async_get(state.entity_id), state.domain
    icon = (entry and entry.icon) or state.attributes.get("icon")
    if not icon and entry and entry.translation_key and entry.platform in hass.config.components:
        own = (await async_get_icons(hass, "entity", [entry.platform])).get(entry.platform, {})
        icon = _for_state(own.get(domain, {}).get(entry.translation_key, {}), state.state)
    if not icon and domain in hass.config.components:
        usual = (await async_get_icons(hass, "entity_component", [domain])).get(domain, {})
        kind = usual.get(state.attributes.get("device_class")) or usual.get("_", {})
        icon = _for_state(kind, state.state)
    if (name := icon_name(str(icon or ""))) is None:
        return None
    exists = await hass.async_add_executor_job(_exists, name)
    return name if exists else None
