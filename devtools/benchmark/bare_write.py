"""An integration whose one action writes to a port and does nothing else: the floor for latency."""

import os

from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers.typing import ConfigType


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Open the port."""
    port = await hass.async_add_executor_job(
        os.open, hass.config.path("bare"), os.O_WRONLY | os.O_NOCTTY
    )

    @callback
    def write(call: ServiceCall) -> None:
        os.write(port, bytes(8))

    hass.services.async_register("bare_write", "write", write)
    return True
