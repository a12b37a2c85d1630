"""What the button on a repair notice does."""

from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant

from .coordinator import SignboardEntry


class ResetFlashCount(ConfirmRepairFlow):
    """Lets a board's flash be written again. Only administrators can open a repair."""

    def __init__(self, entry: SignboardEntry) -> None:
        self._entry = entry

    async def async_step_confirm(
        self, user_input: dict[str, str] | None = None
    ) -> RepairsFlowResult:
        """Reset the count once the user has confirmed."""
        if user_input is not None:
            await self._entry.runtime_data.flash.async_reset()
        return await super().async_step_confirm(user_input)


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the dialog of a notice that can be fixed."""
    return ResetFlashCount(hass.config_entries.async_get_known_entry(data["entry_id"]))
