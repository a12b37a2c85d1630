"""A board's pictures, each in a file of its own, so that saving the screen does not repeat them."""

import base64
import zlib
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import voluptuous as vol
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import STORAGE_DIR, Store

from ...content.values import Picture

VERSION = 1
_SIDE = vol.All(int, vol.Range(min=1))
_PACKED = vol.Schema(
    {
        vol.Required("width"): _SIDE,
        vol.Required("height"): _SIDE,
        vol.Required("pixels"): str,
        vol.Optional("ends", default=list): [vol.All(vol.Coerce(float), vol.Range(0.01, 10**6))],
    }
)


def _pack(picture: Picture) -> dict[str, Any]:
    """Compress all frames. Blocks."""
    pixels = zlib.compress(b"".join(picture.frames or (picture.pixels,)))
    data = {"width": picture.width, "height": picture.height}
    film = {"ends": list(picture.ends)} if picture.frames else {}
    return {**data, "pixels": base64.b64encode(pixels).decode(), **film}


def _unpack(packed: Any) -> Picture:
    """Undo `_pack`. The length tells whether a pixel has one byte or three. Blocks."""
    data = _PACKED(packed)
    width, height, ends = data["width"], data["height"], tuple(data["ends"])
    pixels = zlib.decompress(base64.b64decode(data["pixels"]))
    length, spare = divmod(len(pixels), max(len(ends), 1))
    if spare or length not in (width * height, 3 * width * height):
        raise ValueError("the pixels do not fill the picture")
    frames = tuple(pixels[at * length : (at + 1) * length] for at in range(len(ends)))
    return Picture(width, height, frames[0] if frames else pixels, None, frames, ends)


class PictureFiles:
    """The files are numbered, and the screen's file names them as `{"file": 1}`.

    A number is used again only once its file is deleted, which is after the screen's file has
    stopped naming it. So a crash at any moment leaves a screen with its own pictures.
    """

    def __init__(self, hass: HomeAssistant, screen_key: str) -> None:
        self._hass = hass
        self._prefix = f"{screen_key}.picture."
        self._taken: set[int] = set()  # each file that exists, or is about to
        self._numbers: dict[Picture, int] = {}
        self._unwritten: dict[int, Picture] = {}

    def _file(self, number: int) -> Store[dict[str, Any]]:
        key = f"{self._prefix}{number}"
        return Store(self._hass, VERSION, key, atomic_writes=True, serialize_in_event_loop=False)

    def _list(self) -> set[int]:
        files = Path(self._hass.config.path(STORAGE_DIR)).glob(f"{self._prefix}*")
        return {int(end) for it in files if (end := it.name.removeprefix(self._prefix)).isdecimal()}

    async def async_find(self, named: Iterable[int]) -> None:
        """Learn which files there are. A crash can leave one that the screen does not name."""
        self._taken = {*named, *await self._hass.async_add_executor_job(self._list)}

    async def _async_content(self, number: int) -> Any:
        try:
            return await self._file(number).async_load()
        except HomeAssistantError:
            return None

    async def async_contents(self) -> dict[str, Any]:
        """Return what each file holds."""
        return {str(it): await self._async_content(it) for it in sorted(self._taken)}

    async def async_read(self, reference: Any) -> Picture:
        """Return a picture that the screen's file names. In version 1.1 that file holds it."""
        if "file" not in reference:
            return await self._hass.async_add_executor_job(_unpack, reference)
        number = int(reference["file"])
        picture = await self._hass.async_add_executor_job(
            _unpack, await self._async_content(number)
        )
        self._taken.add(number)
        self._numbers[picture] = number
        return picture

    def refer_to(self, picture: Picture) -> dict[str, int]:
        """Return the name of a picture's file. Equal pictures share one."""
        picture = replace(picture, until=None, since=0)
        if (number := self._numbers.get(picture)) is None:
            number = self._numbers[picture] = next(it for it in count(1) if it not in self._taken)
            self._taken.add(number)
            self._unwritten[number] = picture
        return {"file": number}

    async def async_write(self) -> None:
        """Write the pictures that were referred to for the first time."""
        for number, picture in list(self._unwritten.items()):
            packed = await self._hass.async_add_executor_job(_pack, picture)
            await self._file(number).async_save(packed)
            del self._unwritten[number]

    async def async_keep_only(self, numbers: set[int]) -> None:
        """Delete all other files."""
        self._numbers = {picture: it for picture, it in self._numbers.items() if it in numbers}
        for number in self._taken - numbers:
            await self._file(number).async_remove()
            self._taken.discard(number)


def files_named_in(data: object) -> set[int]:
    """Return the numbers of the picture files that a screen's data names, whatever its shape."""
    if isinstance(data, dict):
        if data.keys() == {"file"} and isinstance(data["file"], int):
            return {data["file"]}
        data = [value for key, value in data.items() if key != "memory"]  # large, and has none
    return set().union(*map(files_named_in, data)) if isinstance(data, list) else set()
