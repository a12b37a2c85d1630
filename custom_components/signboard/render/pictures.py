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
    height = max(sign.height // len(sign.lines), 1)
    for row, slot in enumerate(sign.lines):
        text = view.drawn.get(slot) or sign.stored.get(slot) or Text()
        mask = natural_line(text.text, height, sign.width)
        spare = sign.width - mask.width
        x = {"center": spare // 2, "right": spare}.get(text.align or "left", 0)
        canvas.paste(lit(text.color, sign.colors), (x, row * height), mask)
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
        return Image.alpha_composite(
            Image.new("RGBA", image.size, "black"), image.convert("RGBA")
        ).convert("RGB")
    except Image.DecompressionBombError, Image.DecompressionBombWarning:
        raise too_many from None
    except (OSError, ValueError, SyntaxError, EOFError) as err:
        raise InvalidInput("image_unreadable", formats=quoted(", ".join(FORMATS))) from err


def dither(sign: Sign, data: bytes, fit: str) -> Picture:
    """Fit an image file to the screen, and dither it to the card's colours."""
    check_file_size(len(data))
    size = (sign.width, sign.height)
    image = _decode(data, size)
    if fit == "cover":
        image = ImageOps.fit(image, size)
    elif fit == "stretch":
        image = image.resize(size)
    else:
        scale = min(sign.width / image.width, sign.height / image.height)
        inner = image.resize(
            (max(round(image.width * scale), 1), max(round(image.height * scale), 1))
        )
        image = Image.new("RGB", size)
        image.paste(inner, ((sign.width - inner.width) // 2, (sign.height - inner.height) // 2))
    # On a one-colour screen, pure red has to be fully lit, so brightness is the strongest channel.
    planes = [image.convert("HSV").getchannel("V")] if sign.colors == 1 else image.split()
    codes = 0
    for bit, plane in enumerate(planes[: sign.colors]):
        dots = plane.point(_LINEAR).convert("1").convert("L").tobytes()
        codes |= int.from_bytes(dots.replace(b"\xff", bytes([1 << bit])))
    return Picture(*size, codes.to_bytes(sign.width * sign.height))
