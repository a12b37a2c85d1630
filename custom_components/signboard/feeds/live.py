"""Live lines: a line or field that follows an entity or a template, with no automation."""

import asyncio
import logging
from collections.abc import Mapping
from typing import Any

from homeassistant.core import Context, HomeAssistant, callback

from ..boards.sign import Sign
from ..const import CONF_SLOT
from ..content.spacing import compose
from ..content.values import SlotId, Text
from ..screen.display import Display
from ..screen.model import Message
from .feed import Feed, chosen_time

_LOGGER = logging.getLogger(__name__)

DEFAULT_INTERVAL = 5
LOOP_CHANGES = 5  # a line that sets itself off so many times in a row is in a loop


class _Change(Context):
    """The context of a live line's new state. Template sensors pass it on, so loops show in it."""

    __slots__ = ("lines",)

    def __init__(self, line: LiveLine, cause: Context | None) -> None:
        super().__init__(parent_id=cause.id if cause else None)
        self.lines: tuple[LiveLine, ...] = (
            *(cause.lines if isinstance(cause, _Change) else ()),
            line,
        )


def live_layer(feed: Feed, sign: Sign, turn: int = 0) -> tuple[Message, float]:
    """Return what a live line shows at one of its turns, and the seconds to read it."""
    values = _values(feed) or [sign.config.placeholder]
    data, turn = feed.data, turn % len(values)
    words = compose(data.get("prefix", ""), values[turn], data.get("suffix", ""))
    return feed.lay_out([words], [SlotId.parse(data[CONF_SLOT])], turn)


def _values(feed: Feed) -> list[str]:
    lines = [line for it in feed.sources for line in it.lines]
    return [it for it in lines if it] or lines[:1]


class LiveLine:
    """Each line of the value is shown in turn, in the colour on that line."""

    def __init__(self, hass: HomeAssistant, data: Mapping[str, Any], display: Display) -> None:
        self.data = data
        self.context: Context | None = None  # of the latest change
        self._hass, self._display = hass, display
        self._slot = SlotId.parse(data[CONF_SLOT])
        self._looping = False
        self._turn = 0
        self._next_turn: asyncio.TimerHandle | None = None
        name = f"{self._slot.kind.capitalize()} {self._slot.number}"
        self._feed = Feed(hass, display.sign, name, data, self._show)
        self._show()

    @callback
    def async_stop(self) -> None:
        """Stop following."""
        self._feed.stop()
        if self._next_turn:
            self._next_turn.cancel()

    @callback
    def async_render(self) -> None:
        """Work out the text and its color again."""
        self._feed.read()
        self._show()

    def _turn_page(self) -> None:
        self._turn, self._next_turn = self._turn + 1, None
        self._feed.refresh_files()
        self._show(quiet=True)

    def _show(self, cause: Context | None = None, quiet: bool = False) -> None:
        if self._looping:
            return
        sign, slot = self._display.sign, self._slot
        layer, needed = live_layer(self._feed, sign, self._turn)
        if self._next_turn is None and (len(_values(self._feed)) > 1 or self._feed.has_files):
            seconds = chosen_time(self.data, "interval", DEFAULT_INTERVAL)
            self._next_turn = self._hass.loop.call_later(
                seconds or max(DEFAULT_INTERVAL, needed), self._turn_page
            )
        if (text := layer.texts.get(slot, Text())) == self._display.screen.live.get(slot):
            return
        self.context = change = _Change(self, cause)
        if change.lines.count(self) > LOOP_CHANGES:
            _LOGGER.warning(
                "The live line on %s of %s keeps changing itself, and is stopped. Change its "
                "template so that it does not read that line",
                f"{slot.kind} {slot.number}",
                sign.name(),
            )
            self._looping, self.context = True, _Change(self, None)
            text = Text(sign.config.placeholder)
        self._display.set_live(slot, text, quiet=quiet)
