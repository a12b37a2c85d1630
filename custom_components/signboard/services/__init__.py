"""The actions. Each takes one board or several, and one that fails does not stop the rest."""

import asyncio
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
from ..coordinator import Coordinator
from ..errors import SignboardError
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
    devices = vol.All(cv.ensure_list, [cv.string], vol.Length(min=1))
    fields = {vol.Required(k) if k in action.required else k: it for k, it in action.fields.items()}
    schema = vol.Schema({vol.Required(ATTR_DEVICE_ID): devices, **fields})

    def validate(data: dict[str, Any]) -> Any:
        with translating():
            check_size(data)
            return schema(data)

    async def handle(call: ServiceCall) -> ServiceResponse:
        device_ids = list(dict.fromkeys(call.data[ATTR_DEVICE_ID]))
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
    register(DOMAIN, action.name, handle, vol.Schema(validate), SupportsResponse(action.answer))


async def _run(call: ServiceCall, action: Action, device_id: str) -> Any:
    _, entry = service.async_get_device_and_config_entry(call.hass, DOMAIN, device_id)
    data = {key: value for key, value in call.data.items() if key != ATTR_DEVICE_ID}
    await _check_permissions(call, action, entry.runtime_data)
    with translating():
        return await _HANDLERS[action.name](
            Call(call.service, entry.runtime_data, data, call.context)
        )


async def _check_permissions(call: ServiceCall, action: Action, coordinator: Coordinator) -> None:
    """Ask of the user what the matching entities would, or else the board's main entity."""
    if call.context.user_id is None:
        return
    matching = list(filter(None, map(coordinator.entity_id, action.entities(call.data))))
    main = coordinator.entity_id("notify.display" if coordinator.display else "media_player.wall")
    permission = POLICY_READ if action.answer is Answer.ONLY else POLICY_CONTROL
    for entity_id in matching or [main or ""]:
        await async_check_permission(call.hass, call.context, entity_id, permission)


async def _run_on_each(call: ServiceCall, action: Action, device_ids: list[str]) -> dict[str, Any]:
    runs = (_run(call, action, device_id) for device_id in device_ids)
    outcomes = dict(
        zip(device_ids, await asyncio.gather(*runs, return_exceptions=True), strict=True)
    )
    errors = {device_id: it for device_id, it in outcomes.items() if isinstance(it, BaseException)}
    if not errors:
        return outcomes
    details = []
    for device_id, error in errors.items():
        if not isinstance(error, HomeAssistantError) or isinstance(error, Unauthorized):
            raise error
        device = dr.async_get(call.hass).async_get(device_id)
        details.append(f"{(device.name_by_user or device.name) if device else device_id}: {error}")
    invalid = all(isinstance(error, ServiceValidationError) for error in errors.values())
    summary = SignboardError(
        "some_failed", failed=len(errors), total=len(outcomes), details="; ".join(details)
    )
    raise translated(ServiceValidationError if invalid else HomeAssistantError, summary)
