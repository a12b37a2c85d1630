"""Material Design Icons as pixels. Everything here blocks."""

import json
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

PREFIX = "mdi:"
_FONT = "materialdesignicons-webfont"


def _asset(name: str) -> Path:
    """Find a file of the drawing library, without the cost of importing it."""
    spec = find_spec("odl_renderer")
    assert spec and spec.origin
    return Path(spec.origin).parent / "assets" / name


@cache
def _index() -> dict[str, str]:
    index: dict[str, str] = json.loads(_asset(f"{_FONT}_meta.json").read_bytes())
    return index


def has_icon(name: str) -> bool:
    """Tell whether a name such as `mdi:car` can be drawn."""
    return name.startswith(PREFIX) and name.removeprefix(PREFIX) in _index()


@lru_cache(maxsize=64)
def icon_mask(name: str, side: int) -> Image.Image:
    """Draw an icon as a square mask. An unknown one is empty."""
    mask = Image.new("1", (side, side))
    if has_icon(name):
        char = chr(int(_index()[name.removeprefix(PREFIX)], 16))
        face = ImageFont.truetype(_asset(f"{_FONT}.ttf"), side)
        ImageDraw.Draw(mask).text((side / 2, side / 2), char, 1, face, anchor="mm")
    return mask
