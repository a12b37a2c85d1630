"""What the button on a repair notice does."""

from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant

from .coordinator import SignboardEntry
from .errors import SignboardError
from .guards.flash import FLASH_NOTICE
from .runtime.entry import family_of
from .runtime.translating import message_of


class Fix(ConfirmRepairFlow):
    """Runs a fix once the user has confirmed it. Only administrators can open a repair."""

    def __init__(self, entry: SignboardEntry, key: str) -> None:
        self._entry = entry
        self._key = key

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Reset the flash count, or carry out what the family offers for the problem."""
        if user_input is not None:
            coordinator = self._entry.runtime_data
            try:
                if self._key == FLASH_NOTICE:
                    await coordinator.commands.flash.async_reset()
                else:
                    plan = family_of(self._entry).fixes[self._key]
                    await coordinator.commands.async_execute_as_admin(plan(coordinator.board))
            except SignboardError as error:
                reason = message_of(self.hass, error, coordinator.name)
                return self.async_abort(
                    reason="failed", description_placeholders={"reason": reason}
                )
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the dialog of a notice that can be fixed."""
    return Fix(hass.config_entries.async_get_known_entry(data["entry_id"]), data["key"])
