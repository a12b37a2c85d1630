"""Fetching an image or a font, from an entity, a media item or an allowed path."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import image, media_source
from homeassistant.core import Context, HomeAssistant

from ..errors import InvalidInput, Labels, quoted
from ..guards.callers import async_check_permission
from ..render.pictures import MAX_BYTES, check_file_size

_ENTITY_SOURCES = ("media-source://image/", "media-source://camera/")


def image_source(value: str | Mapping[str, Any]) -> dict[str, str]:
    """Tell which kind of source a single value is: a media item, an entity or a path."""
    name = (value if isinstance(value, str) else value["media_content_id"]).strip()
    if media_source.is_media_source_id(name):
        return {"media": name}
    is_entity = re.fullmatch(r"(image|camera)\.(?!(png|jpe?g|gif|bmp|webp)$)\w+", name)
    return {"source" if is_entity else "path": name}


def entity_in(given: Mapping[str, str]) -> str | None:
    """Return the entity that a source reads, if it reads one."""
    media_id = given.get("media", "")
    is_entity = media_id.startswith(_ENTITY_SOURCES)
    return media_id.rpartition("/")[2] if is_entity else given.get("source")


async def _async_file(hass: HomeAssistant, given: Mapping[str, Any]) -> Path:
    if "path" in given:
        return await hass.async_add_executor_job(allowed_file, hass, given["path"].strip())
    media_id = given["media"]
    is_media = media_source.is_media_source_id(media_id)
    path = (await media_source.async_resolve_media(hass, media_id, None)).path if is_media else None
    if path is None:
        raise InvalidInput("not_an_image", source=quoted(media_id))
    return path


async def async_image_stamp(hass: HomeAssistant, given: Mapping[str, Any]) -> object:
    """Return what changes when a source's file is written again. For an entity it is always new."""
    if entity_in(given) is None:
        with suppress(OSError):
            stat = await hass.async_add_executor_job((await _async_file(hass, given)).stat)
            return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size, stat.st_ino
    return object()


async def async_read_image(
    hass: HomeAssistant, given: Mapping[str, Any], context: Context
) -> bytes:
    """Return the bytes of the one source that was given."""
    if len(given) != 1:
        raise InvalidInput("one_of", fields=Labels("source", "media", "path"))
    if (entity_id := entity_in(given)) is not None:
        return await _async_read_entity(hass, entity_id, context)
    return await hass.async_add_executor_job(_read, await _async_file(hass, given))


async def _async_read_entity(hass: HomeAssistant, entity_id: str, context: Context) -> bytes:
    await async_check_permission(hass, context, entity_id, POLICY_READ)
    domain = state.domain if (state := hass.states.get(entity_id)) else None
    if domain == "image":
        return (await image.async_get_image(hass, entity_id)).content
    if domain == "camera":
        from homeassistant.components import camera  # heavy, and loaded once a camera exists

        return (await camera.async_get_image(hass, entity_id)).content
    raise InvalidInput("not_an_image", source=quoted(entity_id))


def allowed_file(hass: HomeAssistant, path: str) -> Path:
    """Find a file by its path, or by the address under which Home Assistant serves it. Blocks."""
    if "://" in path:
        raise InvalidInput("path_is_url", path=quoted(path))
    served = {"/local/": hass.config.path("www"), "/config/": hass.config.config_dir}
    served |= {f"/media/{name}/": folder for name, folder in hass.config.media_dirs.items()}
    file = hass.config.path(path)
    for start, folder in served.items():
        if f"/{path.lstrip('/')}".startswith(start) and not Path(file).exists():
            file = f"{folder}/{unquote(path.partition('?')[0]).lstrip('/')[len(start) - 1 :]}"
    if "\0" in file or not hass.config.is_allowed_path(file):
        raise InvalidInput("path_not_allowed", path=quoted(path))
    return Path(file)


def _read(path: Path) -> bytes:
    try:
        if path.is_file():  # and so not a pipe or a device, on which a read would hang
            check_file_size(path.stat().st_size)
            with path.open("rb") as file:
                return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InvalidInput("file_unreadable", path=quoted(path)) from error
    raise InvalidInput("file_unreadable", path=quoted(path))
