"""An integration that does next to nothing: the floor for latency, and for an entity's memory."""

import logging
import os

from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_component import EntityComponent
from homeassistant.helpers.typing import ConfigType


def _entity(number: int) -> Entity:
    entity = Entity()
    entity._attr_unique_id = entity._attr_name = f"bare_{number}"
    entity._attr_should_poll = False
    return entity


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Offer an action that writes to a port, and one that adds empty entities."""
    path = config["bare"].get("port", os.devnull)
    port = await hass.async_add_executor_job(os.open, path, os.O_WRONLY | os.O_NOCTTY)
    component = EntityComponent[Entity](logging.getLogger(__name__), "bare", hass)

    @callback
    def write(call: ServiceCall) -> None:
        os.write(port, bytes(8))

    async def add(call: ServiceCall) -> None:
        await component.async_add_entities(map(_entity, range(call.data["count"])))

    hass.services.async_register("bare", "write", write)
    hass.services.async_register("bare", "add", add)
    return True
