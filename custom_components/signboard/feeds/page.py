"""One page: what it would show now."""

from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.const import STATE_ON
from homeassistant.core import HomeAssistant

from ..boards.sign import Sign
from ..screen.model import Message
from .feed import Feed, chosen_time

DEFAULT_DURATION = 10


class Page:
    """Tells its playlist whenever a source has changed."""

    def __init__(
        self,
        hass: HomeAssistant,
        sign: Sign,
        page_id: str,
        name: str,
        data: Mapping[str, Any],
        changed: Callable[[Page], None],
    ) -> None:
        self.id, self.name, self.data = page_id, name, data
        self._hass, self._sign, self._changed = hass, sign, changed
        self._laid: tuple[Message | None, float] | None = None
        self.feed = Feed(hass, sign, f"Page {name}", data, self._on_change)

    def _on_change(self, *_: object) -> None:
        self._laid = None
        self._changed(self)

    def read(self) -> None:
        """Work out the values again, without telling anyone."""
        self.feed.read()
        self._laid = None

    def _lay_out(self) -> tuple[Message | None, float]:
        if self._laid is None:
            values = [it.lines for it in self.feed.sources]
            self._laid = (None, 0)
            if all(map(any, values)) and (values or self.feed.picture):
                self._laid = self.feed.lay_out(
                    [it for lines in values for it in lines], self._sign.lines
                )
        return self._laid

    @property
    def layer(self) -> Message | None:
        """The page as a layer of the screen, or None while a value is missing."""
        return self._lay_out()[0]

    def content(self) -> Message | None:
        """Return its layer, or None while it is to be skipped."""
        switch = self.data.get("show_while")
        return self.layer if not switch or self._hass.states.is_state(switch, STATE_ON) else None

    @property
    def duration(self) -> float:
        """The seconds of its turn: as the user gave them, or else enough to read it."""
        needed = 0 if self.feed.picture else self._lay_out()[1]
        return chosen_time(self.data, "duration", DEFAULT_DURATION) or max(DEFAULT_DURATION, needed)
