"""How adding any board ends: a name that is free, a hello on the sign, and what to do next."""

from itertools import chain, count

from homeassistant.config_entries import (
    SOURCE_IGNORE,
    ConfigEntryState,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.helpers import device_registry as dr
from homeassistant.loader import async_get_loaded_integration
from homeassistant.util import slugify

from ..boards.settings import SignSettings
from ..const import DOMAIN
from ..link.endpoint import Nowhere
from ..runtime.entry import endpoint_of, family_of
from ..runtime.tables import async_load_tables_for
from .wording import async_common_texts

HELLO_SECONDS = 4  # so that a slow wire has taken it down after five
INTEGRATION_PAGE = f"/config/integrations/integration/{DOMAIN}"


class Welcome(ConfigFlow):
    """Every way to add a board builds on this, and ends with `async_create_entry`."""

    def _free_name(self, wanted: str) -> str:
        """Return a name that no board has, with a number after it if need be."""
        entries = self._async_current_entries(include_ignore=False)
        devices = dr.async_get(self.hass)
        taken = {slugify(entry.title) for entry in entries} | {
            slugify(device.name_by_user)
            for entry in entries
            for device in dr.async_entries_for_config_entry(devices, entry.entry_id)
        }
        names = chain([wanted], (f"{wanted} {number}" for number in count(2)))
        return next(name for name in names if slugify(name) not in taken)

    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """Have the new sign say hello, and link to what to do next."""
        hass, entry = self.hass, result["result"]
        if self.source == SOURCE_IGNORE:  # that makes an entry too, with no board
            return result
        is_sign = issubclass(family_of(entry).settings, SignSettings)
        if is_sign:
            hello = (await async_common_texts(hass))["hello"]
            await async_load_tables_for(hass, hello)
            if entry.state is ConfigEntryState.LOADED:
                entry.runtime_data.display.greet(hello, HELLO_SECONDS)
        devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
        home = async_get_loaded_integration(hass, DOMAIN).documentation
        is_virtual = isinstance(endpoint_of(entry.data), Nowhere)
        result["description"] = "no_hardware" if is_virtual else "sign" if is_sign else "default"
        result["description_placeholders"] = {
            "device": f"/config/devices/device/{devices[0].id}" if devices else INTEGRATION_PAGE,
            "integration": INTEGRATION_PAGE,
            "dashboards": "/config/lovelace/dashboards",
            "blueprints": "/config/blueprint/dashboard",
            "manual": f"{home}#the-manual",
        }
        return result
