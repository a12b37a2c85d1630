"""The layers of a screen: standing content, the current page, and then messages by priority."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from ..boards.sign import Sign
from ..content.speech import Speech
from ..content.values import Picture, QrCode, SlotId, Text, View
from ..errors import InvalidInput
from .pager import Pager
from .rows import is_drawn, row_of

PRIORITIES = ("low", "normal", "high", "critical")
MAX_MESSAGES = 50
ROTATE, OFF = "rotate", "off"


@dataclass(eq=False)
class Message:
    """Something that covers part of the screen for a while."""

    texts: Mapping[SlotId, Text] = field(default_factory=dict)
    qr: QrCode | None = None
    picture: Picture | None = None
    priority: str = "normal"
    message_id: str | None = None
    until: float | None = None  # Unix time; None lasts until it is dismissed
    speech: Speech | None = None  # until it has been said

    serial: int = field(default_factory=count().__next__, init=False)  # not stored

    @property
    def summary(self) -> str:
        """Its text, or else what kind of thing it is."""
        words = " / ".join(it.text.strip() for it in self.texts.values() if it.text.strip())
        has_picture = self.picture or any(it.icon for it in self.texts.values())
        return words or ("picture" if has_picture else "qr_code" if self.qr else "blank")

    @property
    def is_visual(self) -> bool:
        """Whether it has anything to show, and is more than speech."""
        return bool(self.texts or self.qr or self.picture)


@dataclass(frozen=True)
class Composition:
    """A view, and the messages that can be seen in it, from the top."""

    view: View
    showing: tuple[Message, ...]
    due: float  # Unix time at which a line turns to its next piece


@dataclass
class Screen:
    """What a sign has been asked to show."""

    standing: dict[SlotId, Text] = field(default_factory=dict)
    live: dict[SlotId, Text] = field(default_factory=dict)  # never stored: an old value would show
    qr: QrCode | None = None
    on: bool = True
    messages: list[Message] = field(default_factory=list)  # oldest first
    playlist: str = ROTATE  # or OFF, or the id of the page that is pinned
    page: Message | None = None  # never stored
    hello: Message | None = None  # of a sign that was just added; never stored
    _pagers: dict[SlotId, Pager] = field(default_factory=dict, init=False)

    @property
    def ranked(self) -> list[Message]:
        """The messages, from the top."""
        return sorted(self.messages, key=lambda it: PRIORITIES.index(it.priority))[::-1]

    def add(self, message: Message) -> Message | None:
        """Add a message, and return the one that it replaces."""
        same = (it for it in self.messages if it.message_id == message.message_id)
        if replaced := next(same, None) if message.message_id else None:
            self.messages.remove(replaced)
        elif len(self.messages) >= MAX_MESSAGES:
            raise InvalidInput("too_many_messages", limit=MAX_MESSAGES)
        self.messages.append(message)
        return replaced

    def compose(self, sign: Sign, now: float) -> Composition:
        """Look through the layers from the top."""
        base = {slot: text for slot, text in (self.standing | self.live).items() if text.text}
        bottom = Message(base, self.qr)
        texts: dict[SlotId, Text | None] = {}
        qr = picture = None
        showing: list[Message] = []
        for layer in filter(None, (*self.ranked, self.page, bottom, self.hello)):
            seen = False
            hidden = picture is not None  # the text under a picture is kept ready all the same
            free = not (qr or picture)
            if layer.picture and free and not texts:
                picture, seen = replace(layer.picture, until=layer.until), True
            if layer.qr and free:
                layout = sign.qr_layout(layer.qr)
                if texts.keys().isdisjoint(layout.lines):
                    qr, seen = replace(layer.qr, until=layer.until), True
                    texts |= dict.fromkeys(layout.lines if layout.clears else ())
            for slot, text in layer.texts.items():
                if slot in sign.slots and slot not in texts:
                    texts[slot] = replace(text, until=layer.until) if layer.until else text
                    seen |= not hidden
            # Speech alone has nothing to show, so only a more urgent message holds it back.
            seen |= not (layer.is_visual or showing)
            if seen and layer not in (bottom, self.page, self.hello):
                showing.append(layer)
        view = self._view(sign, texts, qr, picture, now)
        due = min((it.due for it in self._pagers.values()), default=math.inf)
        return Composition(view, tuple(showing), due)

    def _view(
        self,
        sign: Sign,
        texts: Mapping[SlotId, Text | None],
        qr: QrCode | None,
        picture: Picture | None,
        now: float,
    ) -> View:
        code = sign.qr_layout(qr) if qr else None
        lines = [text for name in sign.lines if (text := texts.get(name))]
        draws = picture is None and bool(lines or qr) and is_drawn(sign, lines)
        fitted: dict[SlotId, Text | None] = dict.fromkeys(sign.slots)
        drawn: dict[SlotId, Text] = {}
        before, self._pagers = self._pagers, {}
        for name, text in texts.items():
            if text is None or name not in sign.slots:
                continue
            as_pixels = draws and name in sign.lines
            row = own = row_of(sign, name, text, qr=code)
            if as_pixels:
                row = row_of(sign, name, text, drawn=True, qr=code)
            if not ((pager := before.get(name)) and (pager.row, pager.drawn) == (row, as_pixels)):
                pager = Pager(text, row, now, drawn=as_pixels)
            self._pagers[name], piece = pager, pager.show(text, now)
            if as_pixels:
                drawn[name] = piece
            aligned = replace(piece, align=sign.alignment) if sign.alignment else piece
            fitted[name] = pager.fitted(aligned, own)
        on = self.on or any(it.priority == PRIORITIES[-1] for it in self.messages)  # an alarm shows
        return View(fitted, qr, picture, on, drawn if draws else None)
