"""Making pictures from image files. Everything here blocks."""

import time
from collections.abc import Callable, Iterator
from itertools import accumulate

from PIL import ExifTags, Image, ImageChops, ImageFilter

from ..boards.sign import Sign
from ..content.values import Palette, Picture
from ..errors import InvalidInput
from .colors import LIT, brightness, reduce
from .image_files import MAX_BYTES, MAX_MEGAPIXELS, check_file_size, moves, opened

__all__ = ["FITS", "MAX_BYTES", "check_file_size", "decode", "dither", "icon_picture"]

type Size = tuple[int, int]

FITS = ("contain", "cover", "stretch")
MAX_FRAMES = 300
MAX_FILM_MEGAPIXELS = 4  # of all frames at the screen's size
SHORTEST_FRAME = 0.02  # seconds; as in browsers, a frame that asks for less lasts 0.1
_DARK_IN_DOTS = 140  # of 255; anything below lights fewer than a quarter of its dots
_DARK = 64  # of 255, where there are shades
_BAND = 250_000  # pixels that are converted at a time
_TURNS = {  # by EXIF orientation
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def _at_least(image: Image.Image, level: int) -> Image.Image:
    return image.point([0] * level + [255] * (256 - level))


def _count(mask: Image.Image) -> int:
    return mask.histogram()[255]


def _is_tile(opaque: Image.Image, bright: Image.Image) -> bool:
    """Tell whether the dark part is the ground of a bright mark, as in an app's icon."""
    left, top, right, bottom = opaque.getbbox() or (0, 0, 1, 1)
    filled = _count(opaque) / ((right - left) * (bottom - top))
    inside = ImageChops.darker(bright, opaque.filter(ImageFilter.MinFilter(3)))
    is_enclosed = filled > 0.6 and _count(inside) == _count(bright)
    return _count(bright) > 0.01 * _count(opaque) and (filled > 0.9 or is_enclosed)


def for_dark_ground(image: Image.Image, dark: int = _DARK) -> Image.Image:
    """Light a logo that was made for paper: one that is mostly dark, on a transparent ground."""
    opacity, value = image.getchannel("A"), brightness(image)
    opaque = _at_least(opacity, 128)
    counts = value.histogram(opaque)
    if sum(counts) == image.width * image.height or 2 * sum(counts[:dark]) <= sum(counts):
        return image
    if _is_tile(opaque, ImageChops.darker(opaque, _at_least(value, max(dark, LIT)))):
        return image
    lit = Image.composite(image, Image.new("RGBA", image.size, "white"), _at_least(value, dark))
    lit.putalpha(opacity)
    return lit


def _rgba(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # 16 bits of grey
        image = image.convert("I").point(lambda it: it / 256).convert("L")
        image.info.pop("transparency", None)
    return image.convert("RGBA")


def _resized(file: Image.Image, part: Size, size: Size) -> Image.Image:
    """Scale the middle part of a frame. It is converted in bands, so it is never copied whole."""
    left, top = (file.width - part[0]) // 2, (file.height - part[1]) // 2
    across, down = (max(have // (2 * want), 1) for have, want in zip(part, size, strict=True))
    down = min(down, max(4 * _BAND // part[0], 1))
    rows = max(_BAND // (part[0] * down), 1) * down
    small = Image.new("RGBA", (-(-part[0] // across), -(-part[1] // down)))
    for y in range(0, part[1], rows):
        band = file.crop((left, top + y, left + part[0], top + min(y + rows, part[1])))
        small.paste(_rgba(band).reduce((across, down)), (0, y // down))
    grows = size[0] >= part[0] and size[1] >= part[1]
    method = Image.Resampling.NEAREST if grows else Image.Resampling.BICUBIC
    return small.resize(size, method, (0, 0, part[0] / across, part[1] / down))


def _fitted(file: Image.Image, room: Size, fit: str, *, grows: bool = True) -> Image.Image:
    """Return a frame upright, at most this large. It grows in whole blocks, and stays sharp."""
    file.load()
    orientation = file.getexif().get(ExifTags.Base.Orientation, 1)
    width, height = room[::-1] if orientation in (5, 6, 7, 8) else room
    scales = (width / file.width, height / file.height)
    part, size = file.size, (width, height)
    if fit == "cover":
        part = (max(round(width / max(scales)), 1), max(round(height / max(scales)), 1))
    elif fit == "crop":
        part = size = (min(width, file.width), min(height, file.height))
    elif fit == "contain":
        scale = min(scales) if min(scales) < 1 else int(min(scales)) if grows else 1
        size = (max(round(file.width * scale), 1), max(round(file.height * scale), 1))
    image = _resized(file, part, size)
    return image.transpose(_TURNS[orientation]) if orientation in _TURNS else image


def decode(data: bytes, size: Size, fit: str) -> Image.Image:
    """Return a file's first frame with its transparency, fitted to at most this size."""
    with opened(data, max(size)) as file:
        return _fitted(file, size, fit, grows=False)


def _frames(file: Image.Image, size: Size, fit: str) -> Iterator[tuple[Image.Image, float]]:
    """Yield each frame with its seconds."""
    first = int(file.info.get("default_image", 0))  # a PNG's still, for viewers that play no film
    count = getattr(file, "n_frames", 1) - first if moves(file) else 1
    most = min(
        MAX_FRAMES,
        MAX_FILM_MEGAPIXELS * 10**6 // (size[0] * size[1]),
        MAX_MEGAPIXELS * 10**6 // (file.width * file.height),
    )
    if count > max(most, 1):
        raise InvalidInput("too_many_frames", count=count, limit=max(most, 1))
    for number in range(count):
        if moves(file):
            file.seek(first + number)
        if file.width * file.height * count > MAX_MEGAPIXELS * 10**6:  # a GIF's frames can grow
            raise InvalidInput("image_too_many_pixels", limit=MAX_MEGAPIXELS)
        image = _fitted(file, size, fit)
        seconds = file.info.get("duration", 0) / 1000 if count > 1 else 0
        yield image, seconds if seconds >= SHORTEST_FRAME else 0.1


def _picture(
    data: bytes, size: Size, fit: str, dark: int, pixels: Callable[[Image.Image], bytes]
) -> tuple[Picture, bool]:
    """Return a file as a picture, and whether each frame has only one color."""
    frames, times, is_plain = [], [], True
    with opened(data, max(size)) as file:
        for frame, seconds in _frames(file, size, fit):
            image, screen = for_dark_ground(frame, dark), Image.new("RGB", size)
            left, top = (size[0] - image.width) // 2, (size[1] - image.height) // 2
            screen.paste(image, (left, top), image)
            shown = screen.crop((left, top, left + image.width, top + image.height))
            is_plain &= shown.getcolors(1) is not None
            frames.append(pixels(screen))
            times.append(seconds)
    if len(frames) == 1:
        return Picture(*size, frames[0]), is_plain
    ends = tuple(accumulate(times))
    return Picture(*size, frames[0], None, tuple(frames), ends, time.time()), is_plain


def dither(sign: Sign, data: bytes, fit: str) -> Picture:
    """Fit an image file to the screen, in the sign's colors."""
    palette = Palette(sign.colors)
    dark = _DARK if palette is Palette.FULL else _DARK_IN_DOTS
    picture, is_plain = _picture(
        data, (sign.width, sign.height), fit, dark, lambda it: reduce(it, palette, shades=True)
    )
    is_dark = all(it.count(0) == len(it) for it in picture.frames or [picture.pixels])
    if is_dark and not is_plain:  # a plain black image is meant to be dark
        raise InvalidInput("image_too_dark")
    return picture


def icon_picture(data: bytes, side: int) -> Picture:
    """Make a square icon in full color of an image file. It has frames if it moves."""
    return _picture(data, (side, side), "contain", _DARK, Image.Image.tobytes)[0]
