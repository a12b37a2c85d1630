"""Making pictures for a card that takes pixels. Everything here blocks."""

import io
from collections.abc import Sequence

import segno
from PIL import Image, ImageOps

from ..boards.sign import Sign
from ..content.values import Picture, QrCode, Text, View, lit
from ..errors import InvalidInput, quoted
from .fonts import natural_line

MAX_BYTES = 20_000_000
MAX_MEGAPIXELS = 50
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF", "PPM")
_DARK = 140  # of 255; anything below lights fewer than a quarter of its dots
FITS = ("contain", "cover", "stretch")
# The eye adds up lit dots as light, so a file's values are turned into light before dithering.
_LINEAR = [round(255 * (value / 255) ** 2.2) for value in range(256)]


def qr_modules(sign: Sign, qr: QrCode) -> Sequence[Sequence[int]]:
    """Return the modules of a QR code, without a border. 1 is dark."""
    level, eci = (qr.error_correction or "low")[0], not qr.content.isascii()
    encoding = sign.charset.qr_encoding
    return segno.make_qr(qr.content, level, encoding=encoding, eci=eci, boost_error=False).matrix


def qr_mask(modules: Sequence[Sequence[int]], border: int) -> Image.Image:
    """Return a mask of what is lit in a QR code: the light modules and the border."""
    pixels = bytes(0 if module else 255 for row in modules for module in row)
    return ImageOps.expand(Image.frombytes("L", (len(modules),) * 2, pixels), border, 255)


def draw_lines(sign: Sign, view: View) -> Picture:
    """Draw a view's lines and QR code, for text that the card's font lacks."""
    assert view.drawn is not None
    canvas = Image.new("L", (sign.width, sign.height))
    for slot in sign.lines:
        if box := sign.box(slot):
            text = view.drawn.get(slot) or sign.stored.get(slot) or Text()
            mask = natural_line(text.text, box.height, box.width)
            spare = box.width - mask.width
            x = {"center": spare // 2, "right": spare}.get(text.align or "left", 0)
            canvas.paste(lit(text.color, sign.colors), (box.x + x, box.y), mask)
    if view.qr:
        layout = sign.qr_layout(view.qr)
        code = qr_mask(qr_modules(sign, view.qr), 1)
        color = lit(layout.color, sign.colors)
        canvas.paste(code.point(lambda it: color * bool(it)), layout.box[:2])
    ends = [text.until for text in view.drawn.values() if text.until]
    return Picture(sign.width, sign.height, canvas.tobytes(), min(ends, default=None))


def check_file_size(size: int) -> None:
    """Refuse a file that is too large to be read at all."""
    if size > MAX_BYTES:
        raise InvalidInput("image_too_large", limit=MAX_BYTES // 10**6)


def _brightness(image: Image.Image) -> Image.Image:
    """Return the strongest channel, so that pure red counts as fully lit."""
    return image.convert("RGB").convert("HSV").getchannel("V")


def _on_black(image: Image.Image) -> Image.Image:
    """Fill the transparent ground. A logo that is mostly dark was made for paper, and is lit."""
    alpha, brightness = image.getchannel("A"), _brightness(image)
    counts = brightness.histogram(alpha.point(lambda it: 255 * (it > 127)))
    has_ground = sum(counts) < image.width * image.height
    flat = image.convert("RGB")
    if has_ground and 2 * sum(counts[:_DARK]) > sum(counts):
        flat.paste("white", None, brightness.point(lambda it: 255 * (it < _DARK)))
    return Image.composite(flat, Image.new("RGB", image.size), alpha)


def _decode(data: bytes, size: tuple[int, int]) -> Image.Image:
    too_many = InvalidInput("image_too_many_pixels", limit=MAX_MEGAPIXELS)
    try:
        image: Image.Image = Image.open(io.BytesIO(data), formats=FORMATS)  # reads the header only
        if image.width * image.height > MAX_MEGAPIXELS * 10**6:
            raise too_many
        image.draft("RGB", (max(size) * 2,) * 2)
        image = ImageOps.exif_transpose(image)
        if image.mode.startswith("I"):  # 16 bits of grey
            image = image.convert("I").point(lambda it: it / 256).convert("L")
        if not image.has_transparency_data:
            return image.convert("RGB")
        return _on_black(image.convert("RGBA"))
    except Image.DecompressionBombError, Image.DecompressionBombWarning:
        raise too_many from None
    except (OSError, ValueError, SyntaxError, EOFError) as err:
        raise InvalidInput("image_unreadable", formats=quoted(", ".join(FORMATS))) from err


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


def dither(sign: Sign, data: bytes, fit: str) -> Picture:
    """Fit an image file to the screen, and dither it to the card's colours."""
    check_file_size(len(data))
    size = (sign.width, sign.height)
    image = _fitted(original := _decode(data, size), size, fit)
    codes = _dithered(image.split()[: sign.colors]) if sign.colors > 1 else 0
    codes = codes or _dithered([_brightness(image)])  # one colour, or blue on red and green
    if not codes and original.getcolors(1) is None:  # a plain black image is meant to be dark
        raise InvalidInput("image_too_dark")
    return Picture(*size, codes.to_bytes(sign.width * sign.height))
