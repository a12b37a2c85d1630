"""An action that is being called on one board."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Any

from homeassistant.core import Context

from ..content.values import Omission
from ..coordinator import Coordinator
from ..errors import InvalidInput, Labels
from ..feeds.templates import async_as_meant
from ..runtime.notices import async_report_omissions
from ..screen.display import Display

type Handler = Callable[[Call], Awaitable[Any]]


@dataclass(frozen=True)
class Call:
    """The action's name and fields, and the board."""

    name: str
    coordinator: Coordinator
    data: dict[str, Any]
    context: Context
    named: bool  # the target names this board, and does not just take it in

    @property
    def display(self) -> Display:
        """The board's screen, if it has one for text."""
        if self.coordinator.display is None:
            raise InvalidInput("unsupported", feature=Labels(self.name))
        return self.coordinator.display

    def report(self, omissions: Sequence[Omission]) -> dict[str, Any]:
        """Raise notices for what a message left out, and return the action's answer."""
        async_report_omissions(self.coordinator.hass, self.coordinator.entry, omissions)
        return {"left_out": [omission.field for omission in omissions]}

    def text(self, name: str) -> Any:
        """Return a field of text, without what Python has made of its templates' values."""
        placeholder = self.display.sign.config.placeholder
        return async_as_meant(self.coordinator.hass, self.data.get(name, ""), placeholder)

    def pick(self, *names: str) -> dict[str, Any]:
        """Return those of the fields that were given."""
        return {name: self.data[name] for name in names if name in self.data}
