"""The action that finds the name for a plate. It needs no board."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import voluptuous as vol
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.service import async_register_admin_service

from ..boards.actions import Action, Answer
from ..const import DOMAIN
from ..content.known_plates import KnownPlates
from ..content.reading import anything, check_size, words
from ..content.visitors import Reading, RecentCars, Sighting, is_nobody
from ..errors import quoted
from ..runtime.translating import translating

ACTION = Action(
    "identify_visitor",
    dict.fromkeys(("plate", "known_plates", "automation", "once", "event_id"), anything),
    answer=Answer.ONLY,
    admin=True,
)
NOTICE = "unreadable_plates"
LINES_IN_NOTICE = 10
LONGEST_LIST = 500_000  # characters; a car park's is longer than any other text


@callback
def async_register(hass: HomeAssistant) -> None:
    """Register the action."""
    checked = {"automation": cv.entity_id, "once": cv.boolean}
    schema = vol.Schema({**dict.fromkeys(ACTION.fields, object), **checked})
    handle = partial(_identify, defaultdict(RecentCars))
    async_register_admin_service(hass, DOMAIN, ACTION.name, handle, schema, SupportsResponse.ONLY)


async def _identify(cars: defaultdict[str, RecentCars], call: ServiceCall) -> ServiceResponse:
    hass, given = call.hass, dict(call.data)
    listed = given.pop("known_plates", None)
    with translating(hass, "Signboard", ACTION.name):
        check_size(given)
        check_size([listed], LONGEST_LIST)
    known = await hass.async_add_executor_job(KnownPlates, listed)
    plate = words(given.get("plate", "")).strip()
    plate = "" if is_nobody(plate) else plate
    name = known.name_of(plate)
    reading = Reading.NEW if plate else Reading.NOBODY
    if automation := given.get("automation"):
        _async_report(hass, automation, known.unreadable)
    if automation and given.get("once"):
        event_id = words(given.get("event_id") or "")
        reading = cars[automation].take(Sighting(plate, name, event_id, hass.loop.time()))
    return {
        "visitor": name or plate,
        "known": name is not None,
        "reading": reading.value,
        "unreadable": list(known.unreadable),
    }


@callback
def _async_report(hass: HomeAssistant, automation: str, unreadable: Sequence[str]) -> None:
    """Show the notice for an automation's list, or take it down."""
    if not unreadable:
        ir.async_delete_issue(hass, DOMAIN, f"{NOTICE}_{automation}")
        return
    state = hass.states.get(automation)
    lines = (quoted(it).replace("`", "'") for it in unreadable[:LINES_IN_NOTICE])
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{NOTICE}_{automation}",
        is_fixable=False,
        severity=ir.IssueSeverity.WARNING,
        translation_key=NOTICE,
        translation_placeholders={
            "name": state.name if state else automation,
            "count": str(len(unreadable)),
            "lines": "\n".join(f"- `{it}`" for it in lines),
        },
    )
