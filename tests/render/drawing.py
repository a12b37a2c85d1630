"""What the tests of drawings share."""

import base64
import io

from PIL import Image

BOX = {"x_start": 0, "y_start": 0, "x_end": 40, "y_end": 20}
TEXT = {"type": "text", "value": "Hi", "x": 0, "y": 0}


def text(value, **more):
    return TEXT | {"value": value} | more


async def drawn(rig, payload, **fields):
    """Return what a drawing would show, with a pixel for each LED."""
    answer = await rig.act("draw", payload=payload, dry_run=True, response=True, **fields)
    return Image.open(io.BytesIO(base64.b64decode(answer["png"]))).copy()


def where(image, color):
    """Return the places of a color."""
    places = ((x, y) for y in range(image.height) for x in range(image.width))
    return {it for it in places if image.getpixel(it) == color}
