"""Fitting a finished picture to a sign whose size has changed. This blocks."""

from PIL import Image

from ..content.values import Picture
from .pictures import MAX_FILM_MEGAPIXELS


def scaled(picture: Picture, width: int, height: int) -> Picture:
    """Return an RGB picture in another size, centred. One that would get too large stands still."""

    def frame(pixels: bytes) -> bytes:
        image = Image.frombytes("RGB", (picture.width, picture.height), pixels)
        factor = min(width / image.width, height / image.height)
        size = (max(round(image.width * factor), 1), max(round(image.height * factor), 1))
        method = Image.Resampling.NEAREST if factor >= 1 else Image.Resampling.BOX
        screen = Image.new("RGB", (width, height))
        screen.paste(image.resize(size, method), ((width - size[0]) // 2, (height - size[1]) // 2))
        return screen.tobytes()

    if not 0 < len(picture.frames) * width * height <= MAX_FILM_MEGAPIXELS * 10**6:
        return Picture(width, height, frame(picture.pixels))
    frames = tuple(map(frame, picture.frames))
    return Picture(width, height, frames[0], None, frames, picture.ends)
