"""The preview of a page or a live line while its form is filled in, in a dialog or the card."""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import voluptuous as vol
from aiohttp import web
from homeassistant.components import websocket_api as ws
from homeassistant.components.http import KEY_HASS, HomeAssistantView
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant, callback
from homeassistant.data_entry_flow import UnknownFlow
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.importlib import async_import_module
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from ..const import CONF_SLOT, DOMAIN, SUBENTRY_LIVE, SUBENTRY_PAGE
from ..content.reading import check_size
from ..content.values import View
from ..coordinator import Coordinator
from ..errors import InvalidInput
from ..feeds.preview import async_preview
from ..flows.pages import PageFlow
from ..flows.subentries import FeedForm, LiveFlow
from ..runtime.translating import translated, translating
from .frames import async_screen

# A dialog shows its preview as an entity, and fetches an image entity's picture by that id.
# No real entity can have this one.
_DRAFT = "image.___signboard_draft___"
_DRAFTS: HassKey[dict[str, bytes]] = HassKey(f"{DOMAIN}_drafts")  # by their secret tokens
_FORMS: dict[str, type[FeedForm]] = {SUBENTRY_PAGE: PageFlow, SUBENTRY_LIVE: LiveFlow}


@callback
def async_register_previews(hass: HomeAssistant) -> None:
    """Register the command, and the address of its pictures."""
    hass.data[_DRAFTS] = {}
    ws.async_register_command(hass, _start_preview)
    hass.http.register_view(_DraftView)


class _DraftView(HomeAssistantView):
    """Serves a picture to whoever has its token, for as long as the dialog shows it."""

    url = f"/api/image_proxy/{_DRAFT}"
    name = f"api:{DOMAIN}:draft"
    requires_auth = False  # an img element sends no login

    async def get(self, request: web.Request) -> web.Response:
        """Return the picture."""
        if picture := request.app[KEY_HASS].data[_DRAFTS].get(request.query.get("token", "")):
            return web.Response(body=picture, content_type="image/png")
        raise web.HTTPNotFound


def _form_of(hass: HomeAssistant, flow_id: str) -> tuple[Coordinator, str]:
    """Return the board of an open form, and what the form adds."""
    try:
        entry_id, kind = hass.config_entries.subentries.async_get(flow_id)["handler"]
    except UnknownFlow:
        entry_id = kind = ""
    entry = hass.config_entries.async_get_entry(entry_id)
    if (
        entry
        and (entry.domain, entry.state) == (DOMAIN, ConfigEntryState.LOADED)
        and kind in _FORMS
    ):
        return entry.runtime_data, kind
    raise translated(hass, ServiceValidationError, InvalidInput("form_is_closed"), "Signboard")


def _readable(fields: Mapping[Any, Any], typed: Mapping[str, Any]) -> dict[str, Any]:
    """Return the answers that are valid so far. A template is often half written."""
    answers = {}
    for marker, check in fields.items():
        with suppress(vol.Invalid, KeyError):
            answers[str(marker)] = check(typed[str(marker)])
    return answers


async def _async_as_entity(coordinator: Coordinator, view: View, caption: str) -> bytes:
    await async_import_module(coordinator.hass, f"{__package__.rpartition('.')[0]}.render.preview")
    from ..render.preview import sign_preview  # imported above, off the event loop

    assert coordinator.display is not None
    draw = partial(sign_preview, coordinator.display.sign, view, dt_util.now(), caption, None)
    return await coordinator.hass.async_add_executor_job(draw)


@ws.require_admin
@ws.websocket_command(
    {
        "type": "signboard/start_preview",
        vol.Required("flow_id"): str,
        vol.Required("flow_type"): str,
        vol.Required("user_input"): dict,
    }
)
@ws.async_response
async def _start_preview(
    hass: HomeAssistant, connection: ws.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Draw the sign with what a form holds so far, and send nothing to the board."""
    coordinator, kind = _form_of(hass, msg["flow_id"])
    display, token = coordinator.display, secrets.token_hex(16)
    assert display is not None
    with translating(hass, coordinator.name):
        check_size(msg["user_input"])
        answers = _readable(_FORMS[kind].content_fields(display.sign), msg["user_input"])
        slots = {str(it) for it in display.sign.slots}
        slot = str(msg["user_input"].get(CONF_SLOT))
        answers[CONF_SLOT] = slot if slot in slots else str(display.sign.lines[0])
        view = await async_preview(hass, display, kind, answers)
    texts = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
    event: dict[str, Any] = {"error": texts[f"component.{DOMAIN}.common.card_nothing_yet"]}
    if view and msg["flow_type"] == "card":
        event = {"screen": await async_screen(coordinator, display.sign, view)}
    elif view:
        caption = texts[f"component.{DOMAIN}.common.card_preview"]
        hass.data[_DRAFTS][token] = await _async_as_entity(coordinator, view, caption)
        attributes = {"friendly_name": coordinator.name, "access_token": token}
        event = {
            "entity_id": _DRAFT,
            "state": dt_util.utcnow().isoformat(),
            "attributes": attributes,
        }
    connection.subscriptions[msg["id"]] = partial(hass.data[_DRAFTS].pop, token, None)
    connection.send_result(msg["id"])
    connection.send_event(msg["id"], event)
