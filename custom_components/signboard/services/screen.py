"""The actions that change what a sign shows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import voluptuous as vol
from homeassistant.core import SupportsResponse
from homeassistant.helpers import config_validation as cv

from ..boards.content import DEFAULT_CLOCK, STYLES, Text, field_slot, line_slot
from ..boards.families import KNOWN_STYLES
from ..errors import InvalidInput, check_choice
from ..screen.draft import Draft, adapt
from ..screen.drawing import FITS, dither
from ..screen.fitting import as_lines, as_qr_code, as_speech, as_text
from ..screen.model import PRIORITIES
from .action import LOOK, Action, Call, anything, integer, name, required, seconds, words
from .images import async_read_image

_MOTION = {"effect": name, "stay": integer, "speed": integer, "rotation": name}
_LAYOUT = {"align": name, "pixels": cv.boolean}
_TIMING = {"duration": seconds, "priority": name, "message_id": words}
_QR = {
    "mode": name,
    "caption": words,
    "color": name,
    "x": integer,
    "y": integer,
    "version": integer,
    "error_correction": name,
}


def _slot(call: Call) -> str:
    if len(given := call.pick("line", "field")) != 1:
        raise InvalidInput("one_of", fields="line, field")
    return line_slot(given["line"]) if "line" in given else field_slot(given["field"])


def _text(call: Call) -> Text:
    text = as_text(call.data.get("text", ""), call.display.sign.config.placeholder)
    return Text(text or (DEFAULT_CLOCK if call.data.get("clock") else ""), **call.pick(*STYLES))


def _slot_entities(data: Mapping[str, Any]) -> list[str]:
    return [f"text.{kind}_{data[kind]}" for kind in ("line", "field") if kind in data]


def _message_entities(data: Mapping[str, Any]) -> list[str]:
    parts = {"speech": "notify.voice", "qr_code": "notify.qr_code"}
    return ["notify.display", *(it for key, it in parts.items() if data.get(key, "") != "")]


async def _show(call: Call, **content: Any) -> dict[str, Any]:
    check_choice("priority", call.data.get("priority", "normal"), PRIORITIES)
    if str(call.data.get("speech", "")).strip():
        content["speech"] = as_speech(call.data["speech"])
    asked = Draft(**content, **call.pick(*_TIMING, "full_screen"))
    draft, left_out = adapt(call.display.sign, asked, KNOWN_STYLES)
    await call.display.show(draft)
    return call.report(left_out)


async def _show_message(call: Call) -> dict[str, Any]:
    options = {key: call.data[f"qr_{key}"] for key in _QR if f"qr_{key}" in call.data}
    return await _show(
        call,
        lines=as_lines(call.data.get("lines", []), call.display.sign.config.placeholder),
        style=Text(**call.pick(*STYLES)),
        qr=as_qr_code(call.data.get("qr_code", ""), **options),
    )


async def _show_image(call: Call) -> dict[str, Any]:
    sign, hass = call.display.sign, call.coordinator.hass
    if not sign.draws_pictures:
        raise InvalidInput("unsupported", feature=call.name)
    check_choice("fit", fit := call.data.get("fit", FITS[0]), FITS)
    data = await async_read_image(hass, call.pick("entity_id", "media", "path"), call.context)
    return await _show(call, picture=await hass.async_add_executor_job(dither, sign, data, fit))


async def _dismiss_message(call: Call) -> None:
    await call.display.dismiss(call.data.get("message_id"))


async def _set_text(call: Call) -> None:
    await call.display.set_text(_slot(call), _text(call))


async def _set_qr_code(call: Call) -> None:
    await call.display.set_qr(as_qr_code(call.data.get("content", ""), **call.pick(*_QR)))


async def _store_text(call: Call) -> None:
    operation = call.display.sign.plan(call.name, slot=_slot(call), text=_text(call))
    assert operation.flash is not None
    write = replace(operation.flash, force=call.data.get("force", False))
    await call.coordinator.async_execute(replace(operation, flash=write), call.context)


ACTIONS = {
    "show_message": Action(
        _show_message,
        {"lines": anything, "speech": anything, "qr_code": anything, "full_screen": cv.boolean}
        | _TIMING
        | LOOK
        | _MOTION
        | _LAYOUT
        | {f"qr_{key}": reader for key, reader in _QR.items()},
        SupportsResponse.OPTIONAL,
        entities=_message_entities,
    ),
    "dismiss_message": Action(
        _dismiss_message, {"message_id": words}, entities=lambda data: ["button.clear_messages"]
    ),
    "set_line": Action(
        _set_text,
        required(line=integer) | {"text": anything, "clock": cv.boolean} | LOOK | _MOTION | _LAYOUT,
        entities=_slot_entities,
    ),
    "set_field": Action(
        _set_text,
        required(field=integer) | {"text": anything, "blink": cv.boolean, "align": name} | LOOK,
        entities=_slot_entities,
    ),
    "set_qr_code": Action(
        _set_qr_code, {"content": anything} | _QR, entities=lambda data: ["text.qr_code"]
    ),
    "store_text": Action(
        _store_text,
        required(text=anything)
        | {"line": integer, "field": integer, "clock": cv.boolean, "effect": name}
        | {"force": cv.boolean}
        | LOOK,
        entities=_slot_entities,
    ),
    "show_image": Action(
        _show_image,
        {
            "entity_id": vol.All(cv.entity_ids, vol.Length(min=1, max=1)),
            "media": vol.Any(
                cv.string, vol.Schema(required(media_content_id=cv.string), extra=vol.ALLOW_EXTRA)
            ),
            "path": cv.string,
            "fit": name,
            "speech": anything,
        }
        | _TIMING,
        SupportsResponse.OPTIONAL,
        entities=_message_entities,
    ),
}
