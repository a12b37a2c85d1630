"""The one place where full color becomes the colors that a sign has."""

from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageChops

from ..content.values import Palette, Picture
from .contrast import Color, is_photo, keep_contrast, tones_of

LIT = 96  # of 255; a color whose strongest channel is weaker leaves its LED dark
_ALIKE = 64  # of 255; shades that are closer than this look the same once they are dithered
# The eye adds up lit dots as light, so a file's values are turned into light before dithering.
_LINEAR = bytes(round(255 * (value / 255) ** 2.2) for value in range(256))
_HALF = bytes(value // 2 if value >= LIT else 255 for value in range(256))
_PURE = [255 * (code >> bit & 1) for code in range(8) for bit in range(3)]


def mapped(plane: Image.Image, table: bytes) -> Image.Image:
    """Look up each pixel of one channel. On small images, this is far quicker than `point`."""
    return Image.frombytes("L", plane.size, plane.tobytes().translate(table))


def brightness(image: Image.Image) -> Image.Image:
    """Return the strongest channel, so that pure red counts as fully lit."""
    red, green, blue = image.split()[:3]
    return ImageChops.lighter(ImageChops.lighter(red, green), blue)


@cache
def _on_palette(palette: Palette) -> bytes:
    """Return a table from the seven colors' codes to the palette's. What it lacks is red."""
    return bytes(code and (code & (1 << palette) - 1 or 1) for code in range(256))


def _joined(planes: Sequence[Image.Image]) -> bytes:
    """Make codes of planes of red, green and blue, in which all but 0 is lit."""
    codes = 0
    for bit, plane in enumerate(planes):
        codes |= int.from_bytes(plane.tobytes().translate(b"\0" + bytes([1 << bit]) * 255))
    return codes.to_bytes(planes[0].width * planes[0].height)


def _nearest(image: Image.Image, palette: Palette) -> bytes:
    """Light each channel that has over half of its pixel's strongest."""
    half = mapped(brightness(image), _HALF)
    planes = [ImageChops.subtract(plane, half) for plane in image.split()]
    return _joined(planes).translate(_on_palette(palette))


def _light(image: Image.Image, palette: Palette) -> list[Image.Image]:
    """Return how much light each of the sign's channels is to give."""
    red, green, blue = image.split()
    if palette is Palette.ONE:
        planes = [brightness(image)]
    elif palette is Palette.THREE:  # pure blue would be lost, and so is red
        planes = [ImageChops.lighter(red, ImageChops.subtract(blue, green)), green]
    else:
        planes = [red, green, blue]
    return [mapped(plane, _LINEAR) for plane in planes]


def _hue(color: Color, palette: Palette) -> int:
    """Return the code of a color at full brightness. Black is white."""
    code = sum(1 << bit for bit, it in enumerate(color) if it * 2 > max(color))
    return _on_palette(palette)[code or 7]


def reduce(image: Image.Image, palette: Palette, *, shades: bool = False) -> bytes:
    """Return the pixels of a `Picture`: a color's code for each, or exact RGB in full color.

    What differs clearly from its surroundings still does. With `shades`, as for a photo, the colors
    that the sign lacks are mixed from dots.
    """
    image = image.convert("RGB")
    if palette is Palette.FULL:
        return image.tobytes()
    if shades:
        codes = _joined([it.convert("1").convert("L") for it in _light(image, palette)])
        if is_photo(image):
            return codes
    tones = tones_of(image)
    samples = Image.frombytes("RGB", (len(tones), 1), b"".join(map(bytes, tones)))
    if shades:
        looks = list(zip(*(it.tobytes() for it in _light(samples, palette)), strict=True))
    else:
        codes = _nearest(image, palette)
        looks = [tuple(_PURE[3 * it : 3 * it + 3]) for it in _nearest(samples, palette)]
    clashes = {
        (one, other)
        for one in range(len(tones))
        for other in range(len(tones))
        if one != other
        and all(abs(a - b) < _ALIKE for a, b in zip(looks[one], looks[other], strict=True))
    }
    if not clashes:
        return codes
    opposites = [
        0 if max(look) >= _ALIKE else _hue(tone, palette)
        for tone, look in zip(tones, looks, strict=True)
    ]
    return keep_contrast(image, codes, tones, clashes, opposites)


def in_rgb(picture: Picture) -> Image.Image:
    """Return a picture's first frame in RGB, with a pixel for each LED."""
    size = (picture.width, picture.height)
    if picture.is_rgb:
        return Image.frombytes("RGB", size, picture.pixels)
    image = Image.frombytes("P", size, picture.pixels)
    image.putpalette(_PURE)
    return image.convert("RGB")
