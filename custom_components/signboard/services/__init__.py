"""The actions. Each acts once on each board of its target, and one that fails stops no other."""

import asyncio
import re
from collections.abc import Awaitable, Collection, Mapping
from functools import partial
from itertools import starmap
from typing import Any

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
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
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import service
from homeassistant.helpers.target import TargetSelection

from ..boards.actions import Action, Answer
from ..const import DOMAIN
from ..content.reading import check_size, integer, listed
from ..errors import InvalidInput, Labels, SignboardError
from ..guards.callers import async_check_permission
from ..guards.targets import async_named_devices, async_reached_boards
from ..runtime.tables import async_load_tables_for
from ..runtime.translating import translated, translating
from . import board, drawing, screen, visitor
from .call import Call

_ALL = screen.HANDLERS + drawing.HANDLERS + board.HANDLERS
ACTIONS = {action.name: action for action, _ in _ALL} | {visitor.ACTION.name: visitor.ACTION}
_HANDLERS = {action.name: handler for action, handler in _ALL}
_TARGET_KEYS = ("entity_id", "device_id", "area_id", "floor_id", "label_id")
# Newer releases of Home Assistant let a target leave things out.
_EXCLUDE = ["exclude"] * ("exclude" in cv.TARGET_SERVICE_FIELDS)
_LACKS_THE_FEATURE = ("unsupported", "no_voice", "no_such_line", "no_such_field", "no_such_page")


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register every action."""
    visitor.async_register(hass)  # it has no board for a target
    for action, _ in _ALL:
        # The values are read for each board, so that an error can name it.
        schema = vol.Schema(
            dict.fromkeys(
                (*_TARGET_KEYS, *_EXCLUDE, "metadata", *action.fields, *action.unlisted), object
            )
        )
        register = (
            partial(service.async_register_admin_service, hass)
            if action.admin
            else hass.services.async_register
        )
        handle = partial(_handle, action)
        register(DOMAIN, action.name, handle, schema, SupportsResponse(action.answer))


def _split(action: Action, given: Mapping[str, Any]) -> tuple[TargetSelection, dict[str, Any]]:
    """Return the target, and the fields."""
    check_size(fields := dict(given))
    target = {key: list(listed(fields.pop(key, None) or [])) for key in _TARGET_KEYS}
    entity_ids = [it.lower() for it in target["entity_id"] if it != "none"]
    sources = [it for it in entity_ids if it.startswith(("image.", "camera."))]
    if (
        sources
        and "source" in action.fields
        and fields.keys().isdisjoint(("source", "media", "path"))
    ):
        fields["source"] = sources  # it was called entity_id before there were targets
        entity_ids = [it for it in entity_ids if it not in sources]
    more = {"entity_id": entity_ids, "exclude": fields.pop("exclude", None)}
    return TargetSelection(target | more), fields


def _check_named(hass: HomeAssistant, target: TargetSelection, relay: object) -> None:
    """Refuse a target that takes in more than it names, or names another relay."""
    entries = [er.async_get(hass).async_get(it) for it in target.entity_ids]
    if (
        target.area_ids
        or target.floor_ids
        or target.label_ids
        or not all(it and it.platform == DOMAIN for it in entries)
    ):
        raise InvalidInput("name_the_board")
    relays = {
        found[1] for it in entries if it and (found := re.search(r"_relay_(\d+)$", it.unique_id))
    }
    if relay is not None and relays - {str(integer(relay))}:
        raise InvalidInput("other_relay", relay=relay)


async def _handle(action: Action, call: ServiceCall) -> ServiceResponse:
    hass = call.hass
    with translating(hass, "Signboard", action.name):
        target, fields = _split(action, call.data)
        if action.admin or action.named_only:
            _check_named(hass, target, fields.get("relay"))
        named = async_named_devices(hass, target)
        only_devices = not (
            target.entity_ids or target.area_ids or target.floor_ids or target.label_ids
        )
        device_ids = sorted(
            named if only_devices else named | async_reached_boards(hass, target).keys()
        )
        if not device_ids:
            raise _no_board(hass)
    await async_load_tables_for(hass, fields)
    runs = [_run(call, action, fields, it, named=it in named) for it in device_ids]
    if len(runs) == 1 and named:
        answers = {device_ids[0]: await runs[0]}
    else:
        outcomes = await asyncio.gather(*starmap(_in_turn, enumerate(runs)), return_exceptions=True)
        answers = _sum_up(hass, dict(zip(device_ids, outcomes, strict=True)), named)
    return answers if call.return_response else None


async def _in_turn(place: int, run: Awaitable[Any]) -> Any:
    """Start one turn of the event loop after the board before, or their work is one long stall."""
    for _ in range(place):
        await asyncio.sleep(0)
    return await run


def _no_board(hass: HomeAssistant) -> InvalidInput:
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    return InvalidInput("no_board", boards=", ".join(it.title for it in entries) or "-")


def _read(action: Action, given: Mapping[str, Any]) -> dict[str, Any]:
    if missing := [key for key in action.required if key not in given]:
        raise InvalidInput("field_missing", field=Labels(*missing))
    data, readers = {}, {**action.fields, **action.unlisted}
    for key in given.keys() & readers.keys():
        try:
            data[key] = readers[key](given[key])
        except InvalidInput as error:
            error.placeholders.setdefault("field", Labels(key))
            raise
    return data


async def _run(
    call: ServiceCall, action: Action, fields: Mapping[str, Any], device_id: str, *, named: bool
) -> Any:
    hass = call.hass
    if dr.async_get(hass).async_get(device_id) is None:
        raise translated(hass, ServiceValidationError, _no_board(hass), "")
    _, entry = service.async_get_device_and_config_entry(hass, DOMAIN, device_id)
    with translating(hass, entry.runtime_data.name, action.name):
        own = Call(action.name, entry.runtime_data, _read(action, fields), call.context, named)
        await _check_permissions(own, action)
        return await _HANDLERS[action.name](own)


async def _check_permissions(call: Call, action: Action) -> None:
    """Ask of the user what the matching entities would, or else the board's main entity."""
    if call.context.user_id is None:
        return
    coordinator = call.coordinator
    matching = list(filter(None, map(coordinator.roster.entity_id, action.entities(call.data))))
    main = coordinator.roster.entity_id(
        "notify.display" if coordinator.display else "media_player.wall"
    )
    permission = POLICY_READ if action.answer is Answer.ONLY else POLICY_CONTROL
    for entity_id in matching or [main or ""]:
        await async_check_permission(coordinator.hass, call.context, entity_id, permission)


def _sum_up(
    hass: HomeAssistant, outcomes: dict[str, Any], named: Collection[str]
) -> dict[str, Any]:
    """Return the answers, or raise the errors. A board that was not named may lack the feature."""
    kept = {
        device_id: it
        for device_id, it in outcomes.items()
        if device_id in named or getattr(it, "translation_key", None) not in _LACKS_THE_FEATURE
    }
    errors = [it for it in kept.values() if isinstance(it, BaseException)]
    if kept and not errors:
        return kept
    for error in errors:
        if (
            len(kept) == 1
            or isinstance(error, Unauthorized)
            or not isinstance(error, HomeAssistantError)
        ):
            raise error
    details = " ".join(f"{it}." for it in errors or outcomes.values())
    summary = SignboardError("some_failed", failed=len(errors), total=len(kept), details=details)
    if not kept:
        summary = SignboardError("no_board_can", details=details)
    invalid = all(isinstance(error, ServiceValidationError) for error in errors)
    raise translated(hass, ServiceValidationError if invalid else HomeAssistantError, summary, "")
