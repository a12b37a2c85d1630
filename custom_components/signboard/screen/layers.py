"""Laying a draft out on a sign. Messages, live lines and pages all become a layer here."""

from collections.abc import Sequence
from dataclasses import replace

from ..boards.sign import BLANK, Sign
from ..content.layout import arrange, reading_time
from ..content.values import SlotId
from ..errors import InvalidInput
from .draft import Draft
from .model import Message
from .rows import is_drawn, row_of


def lay_out(sign: Sign, draft: Draft, slots: Sequence[SlotId] = ()) -> tuple[Message, float]:
    """Return a draft as a layer, on the lines or on those slots, and the seconds to read it."""
    slots, style = slots or sign.lines, draft.style
    has_text = any(draft.lines) or bool(style.icon)
    qr = draft.qr and sign.fit_qr(draft.qr, with_text=has_text)
    code = sign.qr_layout(qr) if qr else None
    if code and code.clears:
        slots = [it for it in slots if it not in code.lines]
        if has_text and not slots:
            raise InvalidInput("no_room_beside_qr")
    drawn = is_drawn(sign, [replace(style, text=" ".join(draft.lines))])
    # The icon stands beside the first line that has text.
    first = min(next((at for at, it in enumerate(draft.lines) if it), 0), len(slots) - 1)
    plain = replace(style, icon=None, restless=style.restless and not (drawn or style.effect))
    styles = [replace(plain, icon=style.icon) if at == first else plain for at in range(len(slots))]
    rows = [row_of(sign, *it, drawn=drawn, qr=code) for it in zip(slots, styles, strict=True)]
    lines = draft.lines if any(draft.lines) or not style.icon else [" "]
    texts, seconds = dict.fromkeys(slots if draft.full_screen else (), BLANK), 0.0
    for at, line in enumerate(arrange(lines, rows, wrap=draft.wrap) if rows else ()):
        if line:
            texts[slots[at]] = text = replace(styles[at], text=line)
            seconds = max(seconds, reading_time(text, rows[at]))
    layer = Message(texts, qr, draft.picture, draft.priority, draft.message_id, None, draft.speech)
    return layer, seconds
