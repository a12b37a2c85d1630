"""Keeping a board's screen and settings across restarts."""

import base64
import logging
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import lru_cache
from typing import Any

import voluptuous as vol
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.storage import Store

from ...boards.board import Board
from ...boards.sign import Sign
from ...const import DOMAIN
from ...content.speech import Speech
from ...content.values import Picture, QrCode, SlotId, Text
from ...errors import SignboardError
from ...screen.model import MAX_MESSAGES, PRIORITIES, ROTATE, Message, Screen
from ..tables import async_load_tables_for

_LOGGER = logging.getLogger(__name__)

VERSION = 1
SAVE_DELAY = 1.0

_TEXT = vol.Schema(
    dict.fromkeys(("text", "color", "effect", "font", "rotation", "align"), str)
    | dict.fromkeys(("stay", "speed", "size"), int)
    | dict.fromkeys(("blink", "clock", "pixels"), bool)
)
_QR = vol.Schema(
    dict.fromkeys(("content", "mode", "caption", "color", "error_correction"), str)
    | dict.fromkeys(("x", "y", "version"), int)
)
_ENDS = vol.Schema([vol.All(vol.Coerce(float), vol.Range(0.01, 10**6))])
_SPEECH = vol.Schema({"message": str})
_MESSAGE = vol.Schema(
    {"priority": vol.In(PRIORITIES), "message_id": str, "until": vol.Any(int, float)},
    extra=vol.ALLOW_EXTRA,
)
DAMAGE = (
    vol.Invalid,
    SignboardError,
    zlib.error,
    AttributeError,
    LookupError,
    TypeError,
    ValueError,
)


def dump(item: Text | QrCode | Message) -> dict[str, Any]:
    values = ((field.name, getattr(item, field.name)) for field in fields(item) if field.init)
    return {name: value for name, value in values if value is not None}


@lru_cache(maxsize=4)  # a film is saved again with every other change
def _packed(frames: tuple[bytes, ...]) -> str:
    return base64.b64encode(zlib.compress(b"".join(frames))).decode()


def _dump_message(message: Message) -> dict[str, Any]:
    data = dump(message) | {"texts": {str(slot): dump(it) for slot, it in message.texts.items()}}
    if message.qr:
        data["qr"] = dump(message.qr)
    if message.speech:
        data["speech"] = {"message": message.speech.message}
    if picture := message.picture:
        pixels = _packed(picture.frames or (picture.pixels,))
        film = {"ends": list(picture.ends)} if picture.frames else {}
        data["picture"] = {
            "width": picture.width,
            "height": picture.height,
            "pixels": pixels,
        } | film
    return data


def load_text(sign: Sign, slot: SlotId, data: Any) -> Text:
    text = Text(**_TEXT(data))
    if slot in sign.slots:  # the others wait for their line or field to come back
        sign.slots[slot].check_style(text)
    return text


def load_qr(sign: Sign, data: Any) -> QrCode | None:
    return None if data is None else sign.fit_qr(QrCode(**_QR(data)), with_text=False)


def _load_message(sign: Sign, saved: Any) -> Message:
    data = _MESSAGE(saved)
    texts = {SlotId.parse(name): it for name, it in data["texts"].items()}
    data["texts"] = {slot: load_text(sign, slot, it) for slot, it in texts.items()}
    data["qr"] = load_qr(sign, data.get("qr"))
    if "speech" in data:
        data["speech"] = Speech(**_SPEECH(data["speech"]))
    if "picture" in data:
        size = (data["picture"]["width"], data["picture"]["height"])
        pixels = zlib.decompress(base64.b64decode(data["picture"]["pixels"]))
        ends, length = tuple(_ENDS(data["picture"].get("ends", []))), sign.width * sign.height
        fits = size == (sign.width, sign.height) and len(pixels) == length * max(len(ends), 1)
        if not (fits and sign.draws_pictures):
            raise ValueError("the picture is for another screen")
        frames = tuple(pixels[at * length : (at + 1) * length] for at in range(len(ends)))
        data["picture"] = Picture(sign.width, sign.height, pixels[:length], None, frames, ends)
    return Message(**data)


class ScreenStore:
    """One board's file. What cannot be read is left out, and a copy of the whole is set aside."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        self._store = Store[dict[str, Any]](
            hass, VERSION, f"{DOMAIN}.{entry_id}", atomic_writes=True
        )
        self._damaged = Store[dict[str, Any]](hass, VERSION, f"{DOMAIN}.{entry_id}.damaged")
        self._dump: Callable[[], dict[str, Any]] = dict
        self._faults: list[Exception] = []
        self._pending = False

    @contextmanager
    def _salvaging(self) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            self._faults.append(error)

    async def async_load(self, board: Board, name: str) -> Screen:
        """Give the board back what it knew, and return its screen."""
        screen, saved = Screen(), None
        try:
            with self._salvaging():
                saved = await self._store.async_load()  # sets a file that is not JSON aside itself
        except UnsupportedStorageVersionError:
            raise  # a newer release's file is not damaged, and must not be overwritten
        except HomeAssistantError as error:
            self._faults.append(error)
        if saved is not None:
            await async_load_tables_for(self._store.hass, saved)
            self._restore(saved, board, screen)
        self._dump = lambda: self._snapshot(board, screen)
        if self._faults:
            _LOGGER.warning(
                "Part of the stored screen of %s is damaged or no longer fits it (%s), and is set "
                "aside in .storage/%s",
                name,
                type(self._faults[0]).__name__,
                self._damaged.key,
            )
            await self._damaged.async_save({"saved": saved})
            self.async_schedule_save()
        return screen

    def _restore(self, saved: Any, board: Board, screen: Screen) -> None:
        with self._salvaging():
            board.restore(saved["memory"])
        with self._salvaging():
            for key, value in saved["settings"].items():
                with self._salvaging():
                    if value is not None and (control := board.control(key)):
                        control.check(value)
                        board.settings[key] = value
        if not isinstance(board, Sign):
            return
        for part, texts in (("standing", screen.standing), ("stored", board.stored)):
            with self._salvaging():
                for name, data in saved[part].items():
                    with self._salvaging():
                        slot = SlotId.parse(name)
                        texts[slot] = load_text(board, slot, data)
        with self._salvaging():
            screen.on = vol.Schema(bool)(saved["on"])
        with self._salvaging():
            screen.qr = load_qr(board, saved["qr"])
        with self._salvaging():
            screen.playlist = vol.Schema(str)(saved.get("playlist", ROTATE))
        with self._salvaging():
            for data in saved["messages"][:MAX_MESSAGES]:
                with self._salvaging():
                    screen.messages.append(_load_message(board, data))

    def _snapshot(self, board: Board, screen: Screen) -> dict[str, Any]:
        self._pending = False
        data: dict[str, Any] = {"settings": dict(board.settings), "memory": board.snapshot()}
        if isinstance(board, Sign):
            data |= {
                "standing": {str(slot): dump(text) for slot, text in screen.standing.items()},
                "stored": {str(slot): dump(text) for slot, text in board.stored.items()},
                "on": screen.on,
                "qr": screen.qr and dump(screen.qr),
                "messages": [_dump_message(message) for message in screen.messages],
            }
            if screen.playlist != ROTATE:
                data["playlist"] = screen.playlist
        return data

    @callback
    def async_schedule_save(self) -> None:
        """Save soon. Further changes do not put the save off."""
        if not self._pending:
            self._pending = True
            self._store.async_delay_save(self._dump, SAVE_DELAY)

    async def async_flush(self) -> None:
        """Save now, if anything waits to be saved."""
        if self._pending:
            await self._store.async_save(self._dump())

    async def async_remove(self) -> None:
        """Delete the files."""
        await self._store.async_remove()
        await self._damaged.async_remove()
