"""Material Design Icons as pixels. Everything here blocks."""

import io
import json
import math
import struct
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import product
from pathlib import Path

from PIL import Image, ImageDraw, ImageFilter, ImageFont

PREFIX = "mdi:"
_FONT = "materialdesignicons-webfont"
_STANDARD_NAMES = 258  # of glyphs, which a font does not spell out
_ALL_OF_UNICODE = b"\0\3\0\x0a"  # the platform and encoding of a character map
_GRID = 24  # pixels, for which the icons were designed
_SHARPEN = ImageFilter.UnsharpMask(0.8, 250, 0)
_LIT = 0.5  # of the brightest pixel


def _asset(name: str) -> Path:
    """Find a file of the drawing library, without the cost of importing it."""
    spec = find_spec("odl_renderer")
    assert spec and spec.origin
    return Path(spec.origin).parent / "assets" / name


def _own_names(font: bytes) -> dict[str, int]:
    """Read each icon's name and code from the font's OpenType tables `post` and `cmap`."""
    (count,) = struct.unpack_from(">H", font, 4)
    entries = struct.iter_unpack(">4s4xII", font[12 : 12 + 16 * count])
    tables = {tag: font[at : at + size] for tag, at, size in entries}
    post, cmap = tables[b"post"], tables[b"cmap"]
    (glyphs,) = struct.unpack_from(">H", post, 32)
    numbers, names = struct.unpack_from(f">{glyphs}H", post, 34), [""] * _STANDARD_NAMES
    strings = io.BytesIO(post[34 + 2 * glyphs :])
    while length := strings.read(1):
        names.append(strings.read(length[0]).decode())
    (count,) = struct.unpack_from(">H", cmap, 2)
    start = dict(struct.iter_unpack(">4sI", cmap[4 : 4 + 8 * count]))[_ALL_OF_UNICODE]
    (count,) = struct.unpack_from(">I", cmap, start + 12)
    groups = struct.iter_unpack(">III", cmap[start + 16 : start + 16 + 12 * count])
    return {
        name: code
        for first, last, glyph in groups
        for code in range(first, last + 1)
        if (name := names[numbers[glyph + code - first]])
    }


@cache
def _index() -> dict[str, int]:
    """Return the code for each name and alias.

    In the library's index an alias can hide a name: its `battery` and `fire` are other icons.
    """
    listed = json.loads(_asset(f"{_FONT}_meta.json").read_bytes())
    codes = {name: int(code, 16) for name, code in listed.items()}
    return codes | _own_names(_asset(f"{_FONT}.ttf").read_bytes())


def has_icon(name: str) -> bool:
    """Tell whether a name such as `mdi:car` can be drawn."""
    return name.startswith(PREFIX) and name.removeprefix(PREFIX) in _index()


@lru_cache(maxsize=8)
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(_asset(f"{_FONT}.ttf"), size, layout_engine=ImageFont.Layout.BASIC)


def _shades(name: str, side: int) -> Image.Image:
    """Draw an icon in shades of grey, with the margin that it was designed with."""
    image, char = Image.new("L", (side, side)), chr(_index()[name.removeprefix(PREFIX)])
    ImageDraw.Draw(image).text((side / 2, side / 2), char, 255, _font(side), anchor="mm")
    return image


def _blur(image: Image.Image) -> float:
    """Tell how far the pixels are from being either lit or dark."""
    return sum(count * min(at, 255 - at) ** 2 for at, count in enumerate(image.histogram()))


def _snapped(large: Image.Image, side: int) -> Image.Image:
    """Shrink an icon to fill a square, at the nearby size where its edges fall on pixels best."""
    ink = large.crop(large.getbbox())
    scale = side / max(*ink.size, large.width * 2 // 3)  # a small dot stays small
    widths, heights = (
        {min(max(round(it * scale) + more, 1), side) for more in (-1, 0, 1)} for it in ink.size
    )
    sizes = product(sorted(widths), sorted(heights))
    tries = [ink.resize(it, Image.Resampling.BOX) for it in sizes]

    def cost(it: Image.Image) -> float:
        stretch = abs(math.log(it.width * ink.height / (it.height * ink.width)))
        shrink = 1 - max(it.size) / side
        return _blur(it) / (it.width * it.height * 128**2) + stretch / 2 + shrink / 2

    best, square = min(tries, key=cost), Image.new("L", (side, side))
    square.paste(best, ((side - best.width) // 2, (side - best.height) // 2))
    return square.filter(_SHARPEN)  # so that a thin gap stays open


@lru_cache(maxsize=64)
def icon_mask(name: str, side: int) -> Image.Image:
    """Draw an icon as a square mask in mode "1". An unknown one is empty."""
    if not has_icon(name):
        return Image.new("1", (side, side))
    shades = _shades(name, side) if side >= _GRID else _snapped(_shades(name, 4 * _GRID), side)
    # A thin line covers less than half of its pixels, so a small icon is cut at its own level.
    brightest = max(at for at, count in enumerate(shades.histogram()) if count)
    return shades.point(lambda it: 255 * (it > brightest * _LIT), "1")
