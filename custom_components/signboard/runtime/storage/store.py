"""One board's file: reading what can be read of it, and writing it when it has changed."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import voluptuous as vol
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store

from ...boards.board import Board
from ...boards.sign import Sign
from ...const import DOMAIN
from ...content.values import SlotId
from ...screen.model import MAX_MESSAGES, ROTATE, Screen
from ..tables import async_load_tables_for
from .items import DAMAGE, async_load_message, async_load_text, dump, dump_message, load_qr
from .pictures import PictureFiles, files_named_in

_LOGGER = logging.getLogger(__name__)

VERSION = 1
MINOR_VERSION = 2  # 1.1 has each picture inside its message; the first save moves them out
SAVE_DELAY = 1.0


class ScreenStore:
    """What cannot be read is left out, and a copy of the whole is set aside."""

    def __init__(self, hass: HomeAssistant, entry_id: str) -> None:
        key = f"{DOMAIN}.{entry_id}"
        self._hass = hass
        self._store = Store[dict[str, Any]](
            hass, VERSION, key, atomic_writes=True, minor_version=MINOR_VERSION
        )
        self._damaged = Store[dict[str, Any]](
            hass, VERSION, f"{key}.damaged", serialize_in_event_loop=False
        )
        self._files = PictureFiles(hass, key)
        self._subject: tuple[Board, Screen] | None = None  # from loading until closing
        self._saved = b""  # what the file holds
        self._faults: list[Exception] = []
        self._saving = asyncio.Lock()
        self._cancel_timer: Callable[[], None] | None = None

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
        await self._files.async_find(files_named_in(saved))
        if saved is not None:
            await async_load_tables_for(self._hass, saved)
            self._restore_board(saved, board)
            if isinstance(board, Sign):
                await self._async_restore_screen(saved, board, screen)
        if self._faults:
            await self._async_set_aside(saved, name)
        is_new = saved is None and not self._faults
        self._saved = json_bytes(self._snapshot(board, screen) if is_new else saved)
        self._subject = (board, screen)
        self.async_schedule_save()  # for what was damaged, is in an old form, or has expired
        return screen

    async def _async_set_aside(self, saved: object, name: str) -> None:
        _LOGGER.warning(
            "Part of the stored screen of %s is damaged or no longer fits it (%s), and is set "
            "aside in .storage/%s",
            name,
            type(self._faults[0]).__name__,
            self._damaged.key,
        )
        pictures = await self._files.async_contents()
        await self._damaged.async_save(
            {"saved": saved} | ({"pictures": pictures} if pictures else {})
        )

    def _restore_board(self, saved: Any, board: Board) -> None:
        with self._salvaging():
            board.restore(saved["memory"])
        with self._salvaging():
            for key, value in saved["settings"].items():
                with self._salvaging():
                    if value is not None and (control := board.control(key)):
                        control.check(value)
                        board.settings[key] = value

    async def _async_restore_screen(self, saved: Any, sign: Sign, screen: Screen) -> None:
        for part, texts in (("standing", screen.standing), ("stored", sign.stored)):
            with self._salvaging():
                for name, data in saved[part].items():
                    with self._salvaging():
                        slot = SlotId.parse(name)
                        texts[slot] = await async_load_text(sign, slot, data, self._files)
        with self._salvaging():
            screen.on = vol.Schema(bool)(saved["on"])
        with self._salvaging():
            screen.qr = load_qr(sign, saved["qr"])
        with self._salvaging():
            screen.playlist = vol.Schema(str)(saved.get("playlist", ROTATE))
        with self._salvaging():
            for data in saved["messages"][:MAX_MESSAGES]:
                with self._salvaging():
                    screen.messages.append(await async_load_message(sign, data, self._files))

    def _snapshot(self, board: Board, screen: Screen) -> dict[str, Any]:
        data: dict[str, Any] = {"settings": dict(board.settings), "memory": board.snapshot()}
        if isinstance(board, Sign):
            files = self._files
            data |= {
                "standing": {str(slot): dump(it, files) for slot, it in screen.standing.items()},
                "stored": {str(slot): dump(it, files) for slot, it in board.stored.items()},
                "on": screen.on,
                "qr": screen.qr and dump(screen.qr),
                "messages": [dump_message(message, files) for message in screen.messages],
            }
            if screen.playlist != ROTATE:
                data["playlist"] = screen.playlist
        return data

    @callback
    def async_schedule_save(self) -> None:
        """Save soon. Further changes do not put the save off."""
        if self._subject and self._cancel_timer is None:
            self._cancel_timer = async_call_later(self._hass, SAVE_DELAY, self._async_save_late)

    async def _async_save_late(self, _now: object) -> None:
        self._cancel_timer = None
        await self._async_save(self._subject)

    async def async_flush(self) -> None:
        """Save now, and for the last time."""
        subject, self._subject = self._subject, None
        if self._cancel_timer:
            self._cancel_timer()
        await self._async_save(subject)

    async def _async_save(self, subject: tuple[Board, Screen] | None) -> None:
        """Write new pictures, then the screen if it differs, and then delete unused pictures."""
        if subject is None:
            return
        async with self._saving:
            data = self._snapshot(*subject)
            content = json_bytes(data)
            await self._files.async_write()
            if content != self._saved:
                await self._store.async_save(data)
                self._saved = content
            # While it stops, Home Assistant puts writes off, so the file may still name them.
            if not self._hass.is_stopping:
                await self._files.async_keep_only(files_named_in(data))

    async def async_remove(self) -> None:
        """Delete the files."""
        saved = None
        with suppress(HomeAssistantError, *DAMAGE):
            saved = await self._store.async_load()
        await self._files.async_find(files_named_in(saved))
        await self._store.async_remove()
        await self._damaged.async_remove()
        await self._files.async_keep_only(set())
