"""A text, a QR code or a message as plain data, and back."""

import asyncio
import zlib
from dataclasses import fields
from typing import Any

import voluptuous as vol

from ...boards.sign import Sign
from ...content.speech import Speech
from ...content.values import Palette, Picture, QrCode, SlotId, Text
from ...errors import SignboardError
from ...render.scaling import scaled
from ...screen.model import PRIORITIES, Message
from .pictures import PictureFiles

_TEXT = vol.Schema(
    dict.fromkeys(("text", "color", "effect", "font", "rotation", "align"), str)
    | dict.fromkeys(("stay", "speed", "size"), int)
    | dict.fromkeys(("blink", "clock", "pixels"), bool)
    | {"icon": vol.Any(str, Picture)}
)
_QR = vol.Schema(
    dict.fromkeys(("content", "mode", "caption", "color", "error_correction"), str)
    | dict.fromkeys(("x", "y", "version"), int)
)
_SPEECH = vol.Schema({"message": str})
_MESSAGE = vol.Schema(
    {"priority": vol.In(PRIORITIES), "message_id": str, "until": vol.Any(int, float)},
    extra=vol.ALLOW_EXTRA,
)
# What reading data of the wrong shape can raise.
DAMAGE = (
    vol.Invalid,
    SignboardError,
    zlib.error,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
)


def dump(item: Text | QrCode | Message, files: PictureFiles | None = None) -> dict[str, Any]:
    """Return the fields that are set. A picture is named by its file, or else left out."""
    data = {}
    for field in fields(item):
        value = getattr(item, field.name) if field.init else None
        if isinstance(value, Picture):
            value = files.refer_to(value) if files else None
        if value is not None:
            data[field.name] = value
    return data


def dump_message(message: Message, files: PictureFiles) -> dict[str, Any]:
    """Return a message with all its parts."""
    data = dump(message, files)
    data["texts"] = {str(slot): dump(it, files) for slot, it in message.texts.items()}
    if message.qr:
        data["qr"] = dump(message.qr)
    if message.speech:
        data["speech"] = {"message": message.speech.message}
    return data


def load_text(sign: Sign, slot: SlotId, data: Any) -> Text:
    """Read a text, and refuse a style that its slot lacks."""
    text = Text(**_TEXT(data))
    if slot in sign.slots:  # the others wait for their line or field to come back
        sign.slots[slot].check_style(text)
    return text


def load_qr(sign: Sign, data: Any) -> QrCode | None:
    """Read a QR code, and refuse one that the sign cannot show."""
    return None if data is None else sign.fit_qr(QrCode(**_QR(data)), with_text=False)


async def _async_in_size(picture: Picture, width: int, height: int) -> Picture:
    """Scale a picture in full color, since a sign that shows those can change its size."""
    if picture.is_rgb and (picture.width, picture.height) != (width, height):
        return await asyncio.to_thread(scaled, picture, width, height)
    return picture


async def async_load_text(sign: Sign, slot: SlotId, data: Any, files: PictureFiles) -> Text:
    """Read a text whose icon may be in a file."""
    if isinstance(icon := data.get("icon"), dict):
        picture = await files.async_read(icon)
        if sign.draws_everything:
            picture = await _async_in_size(picture, sign.line_height, sign.line_height)
        data = data | {"icon": picture}
    return load_text(sign, slot, data)


async def async_load_message(sign: Sign, saved: Any, files: PictureFiles) -> Message:
    """Read a message, and refuse one that the sign cannot show."""
    data = _MESSAGE(saved)
    texts = {SlotId.parse(name): it for name, it in data["texts"].items()}
    data["texts"] = {
        slot: await async_load_text(sign, slot, it, files) for slot, it in texts.items()
    }
    data["qr"] = load_qr(sign, data.get("qr"))
    if "speech" in data:
        data["speech"] = Speech(**_SPEECH(data["speech"]))
    if "picture" in data:
        stored = await files.async_read(data["picture"])
        data["picture"] = picture = await _async_in_size(stored, sign.width, sign.height)
        if (
            not sign.draws_pictures
            or (picture.width, picture.height) != (sign.width, sign.height)
            or (picture.is_rgb and sign.colors is not Palette.FULL)
        ):
            raise ValueError("the picture is for another screen")
    return Message(**data)
