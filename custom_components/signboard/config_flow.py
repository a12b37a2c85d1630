"""Adding a board, and changing how it is reached."""

from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigFlowResult, ConfigSubentryFlow
from homeassistant.core import callback

from .boards.settings import SignSettings
from .const import DOMAIN, SUBENTRY_LIVE, SUBENTRY_PAGE
from .flows.dial_in import DialInSteps
from .flows.link import LinkSteps
from .flows.options import SignboardOptionsFlow
from .flows.pages import PageFlow
from .flows.standalone import STANDALONE, StandaloneSteps
from .flows.subentries import LiveFlow, SlotFlow
from .runtime.entry import family_of


class SignboardConfigFlow(LinkSteps, DialInSteps, StandaloneSteps, domain=DOMAIN):
    """Asks where the board is, finds out which it is, and asks what it cannot tell."""

    VERSION = 1

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> SignboardOptionsFlow:
        """Return the options dialog."""
        return SignboardOptionsFlow()

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return what can be added to this board."""
        family = family_of(config_entry)
        live: dict[str, type[ConfigSubentryFlow]] = {
            SUBENTRY_LIVE: LiveFlow,
            SUBENTRY_PAGE: PageFlow,
        }
        return (live if issubclass(family.settings, SignSettings) else {}) | dict.fromkeys(
            family.extra_slots, SlotFlow
        )

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask how the board is connected."""
        links = ["serial", "network"]
        if any(family.detection.greeter for family in self._own_families()):
            links.append("listen")
        if any(family.camera for family in self._own_families()):
            links.append("camera")
        if self._entry is None:
            links += STANDALONE
        return self.async_show_menu(
            step_id=self.source if self._entry else "user", menu_options=links
        )

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same again. The entry, and so every entity, stays."""
        self._entry = self._get_reconfigure_entry()
        if (family := family_of(self._entry)).standalone:
            return await self._async_standalone(family=family)
        return await self.async_step_user()
