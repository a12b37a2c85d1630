"""The condition: a sign is showing a message."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.condition import Condition, ConditionConfig
from homeassistant.helpers.target import TargetSelection
from homeassistant.helpers.typing import ConfigType

from .guards.targets import MESSAGE_SCHEMA, async_reached_boards


class IsShowing(Condition):
    """True if a message, or the one with that id, can be seen on any of the signs."""

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return dict(MESSAGE_SCHEMA(config))

    def __init__(self, hass: HomeAssistant, config: ConditionConfig) -> None:
        super().__init__(hass, config)
        self._target = TargetSelection(config.target or {})
        self._message_id = (config.options or {}).get("message_id")

    def _async_check(self, **kwargs: Any) -> bool:
        entries = async_reached_boards(self._hass, self._target).values()
        return any(
            not self._message_id or self._message_id == message.message_id
            for display in (entry.runtime_data.display for entry in entries)
            if display and display.composition.view.on
            for message in display.composition.showing
        )


async def async_get_conditions(hass: HomeAssistant) -> dict[str, type[Condition]]:
    """Return the conditions."""
    return {"is_showing": IsShowing}
