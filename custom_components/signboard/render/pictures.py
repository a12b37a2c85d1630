"""Making pictures from image files. Everything here blocks."""

import io
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate

from PIL import Image, ImageOps

from ..boards.sign import Sign
from ..content.values import Picture
from ..errors import InvalidInput, quoted

MAX_BYTES = 20_000_000
MAX_MEGAPIXELS = 50
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF", "PPM")
MAX_FRAMES = 300
MAX_FILM_MEGAPIXELS = 4  # of all frames at the screen's size; each pixel is kept as a byte
SHORTEST_FRAME = 0.02  # seconds; as in browsers, a frame that asks for less lasts 0.1
_DARK = 140  # of 255; anything below lights fewer than a quarter of its dots
FITS = ("contain", "cover", "stretch")
# The eye adds up lit dots as light, so a file's values are turned into light before dithering.
_LINEAR = [round(255 * (value / 255) ** 2.2) for value in range(256)]


def check_file_size(size: int) -> None:
    """Refuse a file that is too large to be read at all."""
    if size > MAX_BYTES:
        raise InvalidInput("image_too_large", limit=MAX_BYTES // 10**6)


def _brightness(image: Image.Image) -> Image.Image:
    """Return the strongest channel, so that pure red counts as fully lit."""
    return image.convert("RGB").convert("HSV").getchannel("V")


def _on_black(image: Image.Image) -> Image.Image:
    """Fill the transparent ground. A logo that is mostly dark was made for paper, and is lit."""
    opacity, brightness = image.getchannel("A"), _brightness(image)
    counts = brightness.histogram(opacity.point(lambda it: 255 * (it > 127)))
    has_ground = sum(counts) < image.width * image.height
    flat = image.convert("RGB")
    if has_ground and 2 * sum(counts[:_DARK]) > sum(counts):
        flat.paste("white", None, brightness.point(lambda it: 255 * (it < _DARK)))
    return Image.composite(flat, Image.new("RGB", image.size), opacity)


@contextmanager
def _opened(data: bytes) -> Iterator[Image.Image]:
    """Read a file's header, and refuse what is too large or turns out to be unreadable."""
    check_file_size(len(data))
    too_many = InvalidInput("image_too_many_pixels", limit=MAX_MEGAPIXELS)
    try:
        image = Image.open(io.BytesIO(data), formats=FORMATS)
        if image.width * image.height > MAX_MEGAPIXELS * 10**6:
            raise too_many
        yield image
    except Image.DecompressionBombError, Image.DecompressionBombWarning:
        raise too_many from None
    except (OSError, ValueError, SyntaxError, EOFError) as err:
        raise InvalidInput("image_unreadable", formats=quoted(", ".join(FORMATS))) from err


def _upright(image: Image.Image, longest_side: int) -> Image.Image:
    """Turn a frame as its file says, with 8 bits to a colour. A large JPEG is read smaller."""
    image.draft("RGB", (longest_side * 2,) * 2)
    image = ImageOps.exif_transpose(image)
    if image.mode.startswith("I"):  # 16 bits of grey
        image = image.convert("I").point(lambda it: it / 256).convert("L")
    return image


def _flat(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    image = _upright(image, max(size))
    return _on_black(image.convert("RGBA")) if image.has_transparency_data else image.convert("RGB")


def decode(data: bytes, longest_side: int) -> Image.Image:
    """Return a file's first frame, with its transparency."""
    with _opened(data) as file:
        image = _upright(file, longest_side)
        image.thumbnail((longest_side, longest_side))
        return image.convert("RGBA")


def _fitted(image: Image.Image, size: tuple[int, int], fit: str) -> Image.Image:
    """Scale an image to the screen. One that grows does so in whole blocks, and stays sharp."""
    scales = (size[0] / image.width, size[1] / image.height)
    method = Image.Resampling.NEAREST if min(scales) >= 1 else Image.Resampling.BICUBIC
    if fit == "cover":
        return ImageOps.fit(image, size, method)
    if fit == "stretch":
        return image.resize(size, method)
    scale = int(min(scales)) or min(scales)
    inner = image.resize(
        (max(round(image.width * scale), 1), max(round(image.height * scale), 1)), method
    )
    screen = Image.new("RGB", size)
    screen.paste(inner, ((size[0] - inner.width) // 2, (size[1] - inner.height) // 2))
    return screen


def _dithered(planes: Sequence[Image.Image]) -> int:
    codes = 0
    for bit, plane in enumerate(planes):
        dots = plane.point(_LINEAR).convert("1").convert("L").tobytes()
        codes |= int.from_bytes(dots.replace(b"\xff", bytes([1 << bit])))
    return codes


def _frames(file: Image.Image, size: tuple[int, int]) -> Iterator[tuple[Image.Image, float]]:
    """Yield each frame with its seconds."""
    count = getattr(file, "n_frames", 1) if file.format in ("GIF", "WEBP") else 1
    most = min(
        MAX_FRAMES,
        MAX_FILM_MEGAPIXELS * 10**6 // (size[0] * size[1]),
        MAX_MEGAPIXELS * 10**6 // (file.width * file.height),
    )
    if count > max(most, 1):
        raise InvalidInput("too_many_frames", count=count, limit=max(most, 1))
    for number in range(count):
        file.seek(number)
        if file.width * file.height * count > MAX_MEGAPIXELS * 10**6:  # a GIF's frames can grow
            raise InvalidInput("image_too_many_pixels", limit=MAX_MEGAPIXELS)
        image = _flat(file, size)
        seconds = file.info.get("duration", 0) / 1000 if count > 1 else 0
        yield image, seconds if seconds >= SHORTEST_FRAME else 0.1


def dither(sign: Sign, data: bytes, fit: str) -> Picture:
    """Fit an image file to the screen, and dither it to the card's colours."""
    size, frames, times = (sign.width, sign.height), [], []
    is_plain = True  # a plain black image is meant to be dark
    with _opened(data) as file:
        for original, seconds in _frames(file, size):
            image = _fitted(original, size, fit)
            codes = _dithered(image.split()[: sign.colors]) if sign.colors > 1 else 0
            codes = codes or _dithered([_brightness(image)])  # one colour, or blue on red and green
            is_plain &= original.getcolors(1) is not None
            frames.append(codes.to_bytes(sign.width * sign.height))
            times.append(seconds)
    if not (is_plain or any(map(any, frames))):
        raise InvalidInput("image_too_dark")
    if len(frames) == 1:
        return Picture(*size, frames[0])
    return Picture(*size, frames[0], None, tuple(frames), tuple(accumulate(times)), time.time())
