"""The actions that change what a sign shows."""

from typing import Any

import voluptuous as vol
from homeassistant.helpers import config_validation as cv

from ..boards.content import DEFAULT_CLOCK, STYLES, Text, field_slot, line_slot
from ..errors import InvalidInput, check_choice
from ..screen.display import Draft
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


async def _show(call: Call, **content: Any) -> None:
    check_choice("priority", call.data.get("priority", "normal"), PRIORITIES)
    if "speech" in call.data and call.data["speech"] != "":
        content["speech"] = as_speech(call.data["speech"])
    await call.display.show(Draft(**content, **call.pick(*_TIMING, "full_screen")))


async def _show_message(call: Call) -> None:
    options = {key: call.data[f"qr_{key}"] for key in _QR if f"qr_{key}" in call.data}
    await _show(
        call,
        lines=as_lines(call.data.get("lines", []), call.display.sign.config.placeholder),
        style=Text(**call.pick(*STYLES)),
        qr=as_qr_code(call.data.get("qr_code", ""), **options),
    )


async def _show_image(call: Call) -> None:
    sign, hass = call.display.sign, call.coordinator.hass
    if not sign.draws_pictures:
        raise InvalidInput("unsupported", feature=call.name)
    check_choice("fit", fit := call.data.get("fit", FITS[0]), FITS)
    data = await async_read_image(hass, call.pick("entity_id", "media", "path"), call.context)
    await _show(call, picture=await hass.async_add_executor_job(dither, sign, data, fit))


async def _dismiss_message(call: Call) -> None:
    await call.display.dismiss(call.data.get("message_id"))


async def _set_text(call: Call) -> None:
    await call.display.set_text(_slot(call), _text(call))


async def _set_qr_code(call: Call) -> None:
    await call.display.set_qr(as_qr_code(call.data.get("content", ""), **call.pick(*_QR)))


async def _store_text(call: Call) -> None:
    operation = call.display.sign.plan(call.name, slot=_slot(call), text=_text(call))
    await call.coordinator.async_execute(operation, call.context)


ACTIONS = {
    "show_message": Action(
        _show_message,
        {"lines": anything, "speech": anything, "qr_code": anything, "full_screen": cv.boolean}
        | _TIMING
        | LOOK
        | _MOTION
        | _LAYOUT
        | {f"qr_{key}": reader for key, reader in _QR.items()},
    ),
    "dismiss_message": Action(_dismiss_message, {"message_id": words}),
    "set_line": Action(
        _set_text,
        required(line=integer) | {"text": anything, "clock": cv.boolean} | LOOK | _MOTION | _LAYOUT,
    ),
    "set_field": Action(
        _set_text,
        required(field=integer) | {"text": anything, "blink": cv.boolean, "align": name} | LOOK,
    ),
    "set_qr_code": Action(_set_qr_code, {"content": anything} | _QR),
    "store_text": Action(
        _store_text,
        required(text=anything)
        | {"line": integer, "field": integer, "clock": cv.boolean, "effect": name}
        | LOOK,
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
    ),
}
