"""Finding a drawing's font, in the places where OpenEPaperLink looks for it. It blocks."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePath

from homeassistant.core import HomeAssistant

from ..errors import InvalidInput
from ..render.image_files import MAX_BYTES
from ..render.odl_fonts import BUILT_IN, is_font
from .images import allowed_file

_SUFFIXES = (".ttf", ".otf", ".ttc", ".woff", ".woff2")


def _places(hass: HomeAssistant, name: str) -> Iterator[Path]:
    """Yield where a font may be. Only the name of its file is used outside the allowed paths."""
    for path in (name, f"www/fonts/{name}"):
        with suppress(InvalidInput):
            yield allowed_file(hass, path)
    file = PurePath(name).name
    file += "" if file.lower().endswith(_SUFFIXES) else ".ttf"
    media = (hass.config.path("media"), *hass.config.media_dirs.values(), "/media")
    for folder in (hass.config.path("www"), *media):
        yield from (Path(folder, "fonts", file), Path(folder, file))


def find_font(hass: HomeAssistant, name: str) -> str | None:
    """Return a built-in font's name or a font's path, or None if there is no such font."""
    if (built_in := f"{name.removesuffix('.ttf')}.ttf") in BUILT_IN:
        return built_in
    for file in _places(hass, name):
        with suppress(OSError, ValueError):
            if file.is_file() and file.stat().st_size <= MAX_BYTES and is_font(file):
                return str(file)
    return None
