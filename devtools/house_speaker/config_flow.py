"""Adding the speaker."""

from typing import Any

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from . import DOMAIN


class HouseSpeakerFlow(ConfigFlow, domain=DOMAIN):
    """Asks nothing."""

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Add it, once."""
        self._async_abort_entries_match()
        return self.async_create_entry(title="House speaker", data={})
