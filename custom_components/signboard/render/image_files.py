"""Opening an image file within a bound on memory, which is known from its header. It blocks."""

import io
import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, JpegImagePlugin, TiffImagePlugin

from ..errors import InvalidInput, quoted

MAX_BYTES = 20_000_000
MAX_MEGAPIXELS = 50
MAX_SIDE = 30_000  # pixels; each row and column takes memory too
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF", "PPM")
_DECODER_MEGABYTES = 200
# What a decoder holds for each pixel, in bytes. Some keep several copies of the image.
_BYTES_PER_PIXEL = {"WEBP": 20, "TIFF": 16}
_BYTES_PER_MOVING_PIXEL = 24
_LONGEST_GIF_NOTE = 1000  # blocks; Pillow takes quadratic time to join them
_one_at_a_time = threading.Lock()


def check_file_size(size: int) -> None:
    """Refuse a file that is too large to be read at all."""
    if size > MAX_BYTES:
        raise InvalidInput("image_too_large", limit=MAX_BYTES // 10**6)


def _check_pixels(width: int, height: int, bytes_each: float = 1) -> None:
    most = min(int(_DECODER_MEGABYTES / bytes_each), MAX_MEGAPIXELS)
    if width * height > most * 10**6:
        raise InvalidInput("image_too_many_pixels", limit=most)
    if max(width, height) > MAX_SIDE:
        raise InvalidInput("image_too_long", limit=MAX_SIDE)


def _gif_size(data: bytes) -> tuple[int, int]:
    """Return the size that holds all of a GIF's frames, which may be more than its header says."""

    def color_table(flags: int) -> int:
        return 3 << (flags & 7) + 1 if flags & 0x80 else 0

    width, height, flags = struct.unpack_from("<HHB", data, 6)
    at, note_blocks = 13 + color_table(flags), 0
    while at + 10 < len(data) and (kind := data[at : at + 1]) != b";":
        is_note = data[at : at + 2] == b"!\xfe"
        if kind == b",":
            x, y, across, down, flags = struct.unpack_from("<HHHHB", data, at + 1)
            width, height = max(width, x + across), max(height, y + down)
            at += 11 + color_table(flags)
        elif kind == b"!":
            at += 2
        while kind in b",!" and at < len(data) and data[at]:
            at += data[at] + 1
            note_blocks += is_note
        at += 1
    if note_blocks > _LONGEST_GIF_NOTE:
        raise ValueError("the comments are too long")
    return width, height


def _jpeg_bytes(file: JpegImagePlugin.JpegImageFile, header: bytes) -> float:
    """Return the bytes for each pixel that a JPEG in several scans needs to collect them."""
    samples = [across * down for _, across, down, _ in file.layer]
    is_one_scan = header[-8 - 2 * len(samples) :].startswith(b"\xff\xda")
    if is_one_scan and not file.info.get("progressive"):
        return 0
    return 2 * sum(samples) / max(*samples, 1)


def moves(file: Image.Image) -> bool:
    """Tell whether a file's frames are a film. Those of a TIFF or a JPEG are pages."""
    return file.format in ("GIF", "PNG", "WEBP") and getattr(file, "is_animated", False)


def _open(data: bytes, longest_side: int) -> Image.Image:
    # Pillow fills a canvas for these two as soon as it opens them.
    largest = _gif_size(data) if data.startswith(b"GIF8") else None
    if largest:
        _check_pixels(*largest)
    elif data[12:16] == b"IHDR":
        width, height = struct.unpack_from(">II", data, 16)
        _check_pixels(width, height)
    stream = io.BytesIO(data)
    file = Image.open(stream, formats=FORMATS)
    width, height = largest or file.size
    bytes_each: float = _BYTES_PER_PIXEL.get(file.format or "", 4)
    if isinstance(file, JpegImagePlugin.JpegImageFile):
        bytes_each = _jpeg_bytes(file, data[max(stream.tell() - 16, 0) : stream.tell()])
        file.draft("RGB", (2 * longest_side,) * 2)  # it can be read at down to an eighth
        bytes_each += 4 * file.width * file.height / (width * height)
    elif isinstance(file, TiffImagePlugin.TiffImageFile):
        tile = (
            file.tag_v2.get(it, 1) for it in (TiffImagePlugin.TILEWIDTH, TiffImagePlugin.TILELENGTH)
        )
        _check_pixels(int(next(tile)), int(next(tile)), bytes_each)
    elif moves(file) or (file.format == "PNG" and "disposal" in file.info):
        bytes_each = _BYTES_PER_MOVING_PIXEL
    _check_pixels(width, height, bytes_each)
    if file.format != "TIFF" and file.mode in ("RGB", "RGBA", "LA", "CMYK") and not moves(file):
        # Pillow would clear this canvas while it holds the GIL, which stops the event loop too.
        file.im = Image.new(file.mode, file.size, 0).im
    return file


@contextmanager
def opened(data: bytes, longest_side: int) -> Iterator[Image.Image]:
    """Open a file that will be shrunk to about this size, or refuse it.

    Only one is open at a time, so that the bound holds however many signs want a picture.
    """
    check_file_size(len(data))
    try:
        with _one_at_a_time:
            file = _open(data, longest_side)
            try:
                yield file
            finally:
                file.close()  # frees its pixels before the next file is opened
    except Image.DecompressionBombError, Image.DecompressionBombWarning:
        raise InvalidInput("image_too_many_pixels", limit=MAX_MEGAPIXELS) from None
    except (OSError, ValueError, TypeError, SyntaxError, EOFError, IndexError, struct.error) as err:
        raise InvalidInput("image_unreadable", formats=quoted(", ".join(FORMATS))) from err
