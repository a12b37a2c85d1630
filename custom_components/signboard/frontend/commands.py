"""The card's WebSocket commands. Each needs the permission of the entity that does the same."""

import asyncio
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.components import websocket_api as ws
from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry, ConfigEntryState
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..boards.board import Topic
from ..const import DOMAIN
from ..content.reading import as_lines, check_size, exact_color
from ..content.values import Text
from ..coordinator import Coordinator
from ..errors import InvalidInput, Labels, quoted
from ..families import KNOWN_STYLES
from ..feeds.playlist import async_place_page, pages_of
from ..guards.callers import check_permission
from ..runtime.listeners import ANY_TOPIC
from ..runtime.tables import async_load_tables_for
from ..runtime.translating import translated, translating
from ..screen.display import Display
from ..screen.draft import Draft, adapt
from .frames import async_frame, async_screen

FRAME_TIME = 0.08  # seconds between frames, at the least


@callback
def async_register_commands(hass: HomeAssistant) -> None:
    """Register them."""
    for command in (_watch, _preview, _dismiss, _move_page):
        ws.async_register_command(hass, command)


def _board(
    hass: HomeAssistant,
    connection: ws.ActiveConnection,
    msg: Mapping[str, Any],
    needs: str,
    permission: str,
) -> Coordinator:
    """Return the board of the message's entity, if the user may use its entity `needs` so."""
    entity = er.async_get(hass).async_get(msg[ATTR_ENTITY_ID])
    entries = hass.config_entries.async_loaded_entries(DOMAIN)
    entry = next((it for it in entries if entity and it.entry_id == entity.config_entry_id), None)
    if entry is None:
        raise translated(
            hass, ServiceValidationError, InvalidInput("not_a_board"), msg[ATTR_ENTITY_ID]
        )
    coordinator: Coordinator = entry.runtime_data
    check_permission(connection.user, coordinator.roster.entity_id(needs) or "", permission)
    return coordinator


def _display(coordinator: Coordinator) -> Display:
    if coordinator.display is None:
        raise InvalidInput("unsupported", feature=Labels("show_message"))
    return coordinator.display


def _next_move(display: Display | None) -> float | None:
    """Return the seconds until a moving picture or the board's own clock changes."""
    if display is None or not (view := display.composition.view).on:
        return None
    now = time.time()
    if view.picture and view.picture.frames:
        return view.picture.at(now)[1] - now
    texts = (*view.texts.values(), *display.sign.stored.values())
    return 1 - now % 1 if any(text and text.clock for text in texts) else None


async def _stream(coordinator: Coordinator, send: Callable[[dict[str, Any]], None]) -> None:
    """Send a frame whenever the board's changes, until this is cancelled."""
    changed, last = asyncio.Event(), None
    unlisten = coordinator.listeners.add((ANY_TOPIC, Topic.TICK), changed.set)
    try:
        while True:
            changed.clear()
            if (frame := await async_frame(coordinator)) != last:
                last = frame
                send(frame | {"now": time.time()})
            await asyncio.sleep(FRAME_TIME)
            with suppress(TimeoutError):
                async with asyncio.timeout(_next_move(coordinator.display)):
                    await changed.wait()
    finally:
        unlisten()


@ws.websocket_command({"type": "signboard/watch", vol.Required(ATTR_ENTITY_ID): cv.entity_id})
@callback
def _watch(hass: HomeAssistant, connection: ws.ActiveConnection, msg: dict[str, Any]) -> None:
    """Send a board's frames for as long as the card is subscribed. Only then are any drawn."""
    entry = _board(hass, connection, msg, "image.preview", POLICY_READ).entry
    task: asyncio.Task[None] | None = None

    @callback
    def follow(_change: object = None, changed: ConfigEntry | None = entry) -> None:
        """Start again after a reload."""
        nonlocal task
        if task and (changed is None or entry.state is not ConfigEntryState.LOADED):
            task.cancel()
            task = None
        if changed is entry and task is None and entry.state is ConfigEntryState.LOADED:
            stream = _stream(entry.runtime_data, partial(connection.send_event, msg["id"]))
            task = hass.async_create_background_task(stream, "signboard card")

    disconnect = async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, follow)

    def end() -> None:
        disconnect()
        follow(changed=None)

    connection.subscriptions[msg["id"]] = end
    connection.send_result(msg["id"])
    follow()


@ws.websocket_command(
    {
        "type": "signboard/preview",
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
        vol.Required("lines"): str,
        vol.Optional("color"): str,
    }
)
@ws.async_response
async def _preview(
    hass: HomeAssistant, connection: ws.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Draw the screen as it would be with a message, and send nothing to the board."""
    coordinator = _board(hass, connection, msg, "image.preview", POLICY_READ)
    with translating(hass, coordinator.name):
        check_size(msg)
        await async_load_tables_for(hass, msg)
        display = _display(coordinator)
        lines = as_lines(msg["lines"], display.sign.config.placeholder)
        asked = Draft(
            lines=lines, style=Text(color=exact_color(msg.get("color", "")) or None), wrap=True
        )
        view = display.preview(adapt(display.sign, display.speaking, asked, KNOWN_STYLES)[0])
    connection.send_result(msg["id"], await async_screen(coordinator, display.sign, view))


@ws.websocket_command(
    {
        "type": "signboard/dismiss",
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
        vol.Required("key"): int,
    }
)
@ws.async_response
async def _dismiss(
    hass: HomeAssistant, connection: ws.ActiveConnection, msg: dict[str, Any]
) -> None:
    """End one message, whether or not it has an id."""
    coordinator = _board(hass, connection, msg, "button.clear_messages", POLICY_CONTROL)
    with translating(hass, coordinator.name):
        display = _display(coordinator)
        await display.take_down([it for it in display.screen.messages if it.serial == msg["key"]])
    connection.send_result(msg["id"])


@ws.require_admin
@ws.websocket_command(
    {
        "type": "signboard/move_page",
        vol.Required(ATTR_ENTITY_ID): cv.entity_id,
        vol.Required("page"): str,
        vol.Required("position"): int,
    }
)
@callback
def _move_page(hass: HomeAssistant, connection: ws.ActiveConnection, msg: dict[str, Any]) -> None:
    """Give a page another place in the order. Adding and changing one is the dialog's flow."""
    coordinator = _board(hass, connection, msg, "image.preview", POLICY_READ)
    entry = coordinator.entry
    pages = {it.subentry_id: it for it in pages_of(entry)}
    with translating(hass, coordinator.name):
        if (page := pages.get(msg["page"])) is None:
            names = ", ".join(it.title for it in pages.values()) or "-"
            raise InvalidInput("no_such_page", value=quoted(msg["page"]), pages=quoted(names))
    place = async_place_page(hass, entry, page.subentry_id, msg["position"])
    hass.config_entries.async_update_subentry(entry, page, data={**page.data, "position": place})
    connection.send_result(msg["id"])
