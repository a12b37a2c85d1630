"""Which boards a target stands for."""

from collections.abc import Iterable

import voluptuous as vol
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import ENTITY_MATCH_ALL
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.target import TargetSelection, async_extract_referenced_entity_ids

from ..const import DOMAIN
from .gesture import group_members

# Of a trigger or a condition that can be about one message.
MESSAGE_SCHEMA = vol.Schema(
    {
        vol.Required("target"): cv.TARGET_FIELDS,
        vol.Required("options", default={}): {vol.Optional("message_id"): cv.string},
    }
)


def _devices_of(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    entries = map(er.async_get(hass).async_get, entity_ids)
    return {it.device_id for it in entries if it and it.platform == DOMAIN and it.device_id}


def _excluded(hass: HomeAssistant, target: TargetSelection) -> set[str]:
    """Return the boards that a target leaves out. Leaving out one entity spares its whole board."""
    exclude = getattr(target, "exclude", None)  # absent in Home Assistant 2026.10
    return set(async_reached_boards(hass, exclude)) if exclude else set()


@callback
def async_named_devices(hass: HomeAssistant, target: TargetSelection) -> set[str]:
    """Return the devices that a target names, itself or by one of our entities."""
    return (target.device_ids | _devices_of(hass, target.entity_ids)) - _excluded(hass, target)


@callback
def async_reached_boards(hass: HomeAssistant, target: TargetSelection) -> dict[str, ConfigEntry]:
    """Return the loaded boards that a target takes in, in any way, by device id."""
    selected = async_extract_referenced_entity_ids(hass, target, primary_entities_only=False)
    entity_ids = selected.referenced | selected.indirectly_referenced
    device_ids = selected.referenced_devices | _devices_of(
        hass, entity_ids | group_members(hass, entity_ids)
    )
    excluded = _excluded(hass, target)
    return {
        entry.runtime_data.device.id: entry
        for entry in hass.config_entries.async_loaded_entries(DOMAIN)
        if ENTITY_MATCH_ALL in target.entity_ids or entry.runtime_data.device.id in device_ids
        if entry.runtime_data.device.id not in excluded
    }
