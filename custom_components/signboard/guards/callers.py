"""Who is behind a call: what they may do, and what to call them."""

from homeassistant.auth.models import User
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.trace import trace_id_get
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN


async def async_get_user(hass: HomeAssistant, context: Context | None) -> User | None:
    """Return the user in whose name a call is made. An automation has none."""
    if context is None or context.user_id is None:
        return None
    if (user := await hass.auth.async_get_user(context.user_id)) is None:
        raise UnknownUser(context=context)
    return user


def check_permission(
    user: User, entity_id: str, permission: str, context: Context | None = None
) -> None:
    """Refuse a user who lacks a permission on an entity."""
    if not (user.is_admin or user.permissions.check_entity(entity_id, permission)):
        raise Unauthorized(context=context, entity_id=entity_id, permission=permission)


async def async_check_permission(
    hass: HomeAssistant, context: Context, entity_id: str, permission: str
) -> None:
    """Do so for the user behind a call, if there is one."""
    if user := await async_get_user(hass, context):
        check_permission(user, entity_id, permission, context)


async def async_name_caller(hass: HomeAssistant, context: Context | None) -> str:
    """Name the automations and scripts that made a call, or else its user."""
    running = {
        state.entity_id: state
        for state in hass.states.async_all(("automation", "script"))
        if state.context == context
    }
    if trace := trace_id_get():  # of several runs at once, a state tells only of the latest
        domain, _, unique_id = trace[0].partition(".")
        entity_id = er.async_get(hass).async_get_entity_id(domain, domain, unique_id)
        if entity_id and (state := hass.states.get(entity_id)):
            running[entity_id] = state
    if running:
        return ", ".join(f"{state.name} ({entity_id})" for entity_id, state in running.items())
    if (user := await async_get_user(hass, context)) and user.name:
        return user.name
    texts = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
    return texts[f"component.{DOMAIN}.common.unknown_caller"]
