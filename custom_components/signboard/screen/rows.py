"""A sign's lines, as the layout sees them."""

from collections.abc import Iterable

from ..boards.sign import Sign
from ..content.drawn import DRAWN
from ..content.layout import Row
from ..content.values import QrLayout, SlotId, Text

# No manual gives a scroll speed. This is on the slow side of a sign's 4 letters a second.
LETTERS_PER_SECOND = 3
DRAWN_BYTES = 256  # of a line that is drawn, at one time
DRAWN_PAUSE = 1.0  # seconds for which drawn text stands before it scrolls


def is_drawn(sign: Sign, texts: Iterable[Text]) -> bool:
    """Tell whether the host draws the lines, since one of them is more than the board can show."""
    return sign.draws_pictures and (
        sign.draws_everything
        or any(
            it.pixels
            or it.icon
            or (sign.draws_missing_letters and sign.charset.lacks_letters(it.text))
            for it in texts
        )
    )


def row_of(
    sign: Sign, name: SlotId, text: Text, *, drawn: bool = False, qr: QrLayout | None = None
) -> Row:
    """Return a slot for a text's style, with the room that a QR code leaves it."""
    slot = sign.slots[name]
    if drawn and name in sign.lines and (box := sign.box(name)):
        beside = box.height + max(box.height // 8, 1) if text.icon else 0
        free = box.width
        if qr and not qr.clears:  # the line takes the wider side of the code
            free = max(qr.box[0] - 1, box.width - qr.box[0] - qr.box[2] - 3)
        width = max(min(free, box.width, slot.width) - beside, 1)
        return Row(DRAWN, DRAWN_BYTES, width, box.height, sign.pixels_per_second, DRAWN_PAUSE)
    charset, size = sign.charset_for(text), text.size or sign.line_height
    speed = LETTERS_PER_SECOND * charset.width("n", size)
    return Row(
        charset, (qr and qr.text_limit) or slot.limit, slot.width, size, speed, text.stay or 0
    )
