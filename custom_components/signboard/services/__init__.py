"""The actions. Each takes one board or several, and one that fails does not stop the rest."""

import asyncio
from collections.abc import Mapping
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import service

from ..boards.actions import Action, Answer
from ..const import DOMAIN
from ..content.reading import check_size
from ..errors import InvalidInput, Labels, SignboardError
from ..runtime.callers import async_check_permission
from ..runtime.translating import translated, translating
from . import board, screen
from .call import Call

ACTIONS = {action.name: action for action, _ in screen.HANDLERS + board.HANDLERS}
_HANDLERS = {action.name: handler for action, handler in screen.HANDLERS + board.HANDLERS}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register every action."""
    for action in ACTIONS.values():
        _register(hass, action)


def _register(hass: HomeAssistant, action: Action) -> None:
    # The values are read for each board, so that an error can name it.
    schema = vol.Schema(dict.fromkeys((ATTR_DEVICE_ID, *action.fields), object))

    async def handle(call: ServiceCall) -> ServiceResponse:
        device_ids = list(dict.fromkeys(map(str, cv.ensure_list(call.data.get(ATTR_DEVICE_ID)))))
        device_ids = device_ids or [""]
        if len(device_ids) == 1:
            answers = {device_ids[0]: await _run(call, action, device_ids[0])}
        else:
            answers = await _run_on_each(call, action, device_ids)
        return answers if call.return_response else None

    register = (
        partial(service.async_register_admin_service, hass)
        if action.admin
        else hass.services.async_register
    )
    register(DOMAIN, action.name, handle, schema, SupportsResponse(action.answer))


def _read(action: Action, given: Mapping[str, Any]) -> dict[str, Any]:
    check_size(dict(given))
    if missing := [key for key in action.required if key not in given]:
        raise InvalidInput("field_missing", field=Labels(*missing))
    data = {}
    for key in given.keys() & action.fields.keys():
        try:
            data[key] = action.fields[key](given[key])
        except InvalidInput as error:
            error.placeholders.setdefault("field", Labels(key))
            raise
    return data


async def _run(call: ServiceCall, action: Action, device_id: str) -> Any:
    hass = call.hass
    if dr.async_get(hass).async_get(device_id) is None:
        names = ", ".join(it.title for it in hass.config_entries.async_entries(DOMAIN))
        with translating(hass, ""):
            raise InvalidInput("no_board", boards=names or "-")
    _, entry = service.async_get_device_and_config_entry(hass, DOMAIN, device_id)
    with translating(hass, entry.runtime_data.name, action.name):
        own = Call(action.name, entry.runtime_data, _read(action, call.data), call.context)
        await _check_permissions(own, action)
        return await _HANDLERS[action.name](own)


async def _check_permissions(call: Call, action: Action) -> None:
    """Ask of the user what the matching entities would, or else the board's main entity."""
    if call.context.user_id is None:
        return
    coordinator = call.coordinator
    matching = list(filter(None, map(coordinator.entity_id, action.entities(call.data))))
    main = coordinator.entity_id("notify.display" if coordinator.display else "media_player.wall")
    permission = POLICY_READ if action.answer is Answer.ONLY else POLICY_CONTROL
    for entity_id in matching or [main or ""]:
        await async_check_permission(coordinator.hass, call.context, entity_id, permission)


async def _run_on_each(call: ServiceCall, action: Action, device_ids: list[str]) -> dict[str, Any]:
    runs = (_run(call, action, device_id) for device_id in device_ids)
    outcomes = dict(
        zip(device_ids, await asyncio.gather(*runs, return_exceptions=True), strict=True)
    )
    errors = {device_id: it for device_id, it in outcomes.items() if isinstance(it, BaseException)}
    if not errors:
        return outcomes
    details = []
    for error in errors.values():
        if not isinstance(error, HomeAssistantError) or isinstance(error, Unauthorized):
            raise error
        details.append(f"{error}.")
    invalid = all(isinstance(error, ServiceValidationError) for error in errors.values())
    summary = SignboardError(
        "some_failed", failed=len(errors), total=len(outcomes), details=" ".join(details)
    )
    raise translated(
        call.hass, ServiceValidationError if invalid else HomeAssistantError, summary, ""
    )
