"""The actions that change what a sign shows."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..boards.actions import Action, Answer
from ..content.reading import (
    LOOK,
    Reader,
    anything,
    as_lines,
    as_qr_code,
    as_text,
    boolean,
    color,
    exact_color,
    integer,
    is_missing,
    listed,
    name,
    seconds,
    whole_seconds,
    words,
)
from ..content.values import DEFAULT_CLOCK, STYLES, Omission, SlotId, Text
from ..errors import InvalidInput, Labels, check_choice
from ..feeds.decoding import async_decode
from ..feeds.icons import async_icon
from ..render.pictures import FITS, dither
from .call import Call, Handler
from .messages import TIMING, async_show, message_entities

_MOTION: dict[str, Reader] = {
    "effect": name,
    "stay": whole_seconds,
    "speed": integer,
    "rotation": name,
    "blink": boolean,
}
_LAYOUT: dict[str, Reader] = {"align": name, "pixels": boolean}
_QR: dict[str, Reader] = {
    "mode": name,
    "caption": words,
    "color": color,
    "x": integer,
    "y": integer,
    "version": integer,
    "error_correction": name,
}


def _slot(call: Call) -> SlotId:
    if len(given := call.pick("line", "field")) != 1:
        raise InvalidInput("one_of", fields=Labels("line", "field"))
    return SlotId(given["line"]) if "line" in given else SlotId(given["field"], is_field=True)


def _text(call: Call) -> Text:
    text = as_text(call.text("text"), call.display.sign.config.placeholder)
    return Text(text or (DEFAULT_CLOCK if call.data.get("clock") else ""), **call.pick(*STYLES))


def _slot_entities(data: Mapping[str, Any]) -> list[str]:
    return [f"text.{kind}_{data[kind]}" for kind in ("line", "field") if kind in data]


async def _show_message(call: Call) -> dict[str, Any]:
    options = {key: call.data[f"qr_{key}"] for key in _QR if f"qr_{key}" in call.data}
    sign, icon, left_out = call.display.sign, None, []
    if (given := call.data.get("icon", "").strip()) and not is_missing(given):
        if sign.draws_pictures:
            icon = await async_icon(call.coordinator.hass, sign, given, call.context)
        else:
            left_out.append(Omission("icon", "icon", given))
    return await async_show(
        call,
        left_out=left_out,
        lines=as_lines(call.text("lines"), sign.config.placeholder),
        style=Text(**call.pick(*STYLES), icon=icon),
        qr=as_qr_code(call.data.get("qr_code", ""), **options),
    )


async def _show_image(call: Call) -> dict[str, Any]:
    sign, hass = call.display.sign, call.coordinator.hass
    if not sign.draws_pictures:
        raise InvalidInput("unsupported", feature=Labels(call.name))
    check_choice("fit", fit := call.data.get("fit", FITS[0]), FITS)
    decode = partial(dither, sign, fit=fit)
    return await async_show(
        call, picture=await async_decode(hass, call.pick(*_SOURCES), call.context, decode)
    )


async def _show_page(call: Call) -> None:
    if call.coordinator.playlist is None:
        raise InvalidInput("unsupported", feature=Labels(call.name))
    await call.coordinator.playlist.async_show(call.data["page"], call.data.get("duration"))


async def _dismiss_message(call: Call) -> None:
    await call.display.dismiss(**call.pick("message_id", "keep_critical"))


async def _set_text(call: Call) -> None:
    await call.display.set_text(_slot(call), _text(call))


async def _set_qr_code(call: Call) -> None:
    await call.display.set_qr(as_qr_code(call.data.get("content", ""), **call.pick(*_QR)))


async def _store_text(call: Call) -> None:
    operation = call.display.sign.plan_store(_slot(call), _text(call))
    assert operation.flash is not None
    write = replace(operation.flash, force=call.data.get("force", False))
    await call.coordinator.commands.async_execute(replace(operation, flash=write), call.context)


_STYLE = LOOK | {"color": exact_color} | _MOTION | _LAYOUT
_SOURCES: dict[str, Reader] = {
    "source": lambda it: ", ".join(listed(it)).lower(),
    "media": lambda it: words(it.get("media_content_id") if isinstance(it, dict) else it),
    "path": words,
}
_SHOW_MESSAGE = Action(
    "show_message",
    {"lines": anything, "speech": anything, "qr_code": anything, "full_screen": boolean}
    | {"wrap": boolean, "icon": words, **TIMING, **_STYLE}
    | {f"qr_{key}": reader for key, reader in _QR.items()},
    answer=Answer.OPTIONAL,
    entities=message_entities,
)
_SHOW_IMAGE = Action(
    "show_image",
    {**_SOURCES, "fit": name, "speech": anything, **TIMING},
    answer=Answer.OPTIONAL,
    entities=message_entities,
)
_SHOW_PAGE = Action("show_page", {"page": words, "duration": seconds}, ("page",))
_DISMISS = Action(
    "dismiss_message",
    {"message_id": words, "keep_critical": boolean},
    entities=lambda data: ["button.clear_messages"],
)
_SET_LINE = Action(
    "set_line",
    {"line": integer, "text": anything, "clock": boolean} | _STYLE,
    ("line",),
    entities=_slot_entities,
)
_SET_FIELD = Action(
    "set_field",
    {"field": integer, "text": anything, "blink": boolean, "align": name} | LOOK,
    ("field",),
    entities=_slot_entities,
)
_SET_QR = Action("set_qr_code", {"content": anything} | _QR, entities=lambda data: ["text.qr_code"])
_STORE_TEXT = Action(
    "store_text",
    {"text": anything, "line": integer, "field": integer, "clock": boolean, "effect": name}
    | {"force": boolean, **LOOK},
    ("text",),
    named_only=True,
    entities=_slot_entities,
)
HANDLERS: list[tuple[Action, Handler]] = [
    (_SHOW_MESSAGE, _show_message),
    (_SHOW_IMAGE, _show_image),
    (_SHOW_PAGE, _show_page),
    (_DISMISS, _dismiss_message),
    (_SET_LINE, _set_text),
    (_SET_FIELD, _set_text),
    (_SET_QR, _set_qr_code),
    (_STORE_TEXT, _store_text),
]
