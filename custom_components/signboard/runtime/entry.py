"""Reading a config entry: which board, where, and beside which others."""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ADDRESS, CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..const import (
    CONF_BAUDRATE,
    CONF_FAMILY,
    CONF_INTERNAL_CODE,
    CONF_NUMBER,
    DOMAIN,
    SUBENTRY_AREA,
    SUBENTRY_FIELD,
)
from ..content.values import Size, SlotId
from ..families import FAMILIES, greeter
from ..link.endpoint import DialIn, Endpoint, Network, Serial
from ..link.registry import Registry, same_port

DATA_REGISTRY: HassKey[Registry] = HassKey(DOMAIN)


@singleton(DATA_REGISTRY)
def get_registry(hass: HomeAssistant) -> Registry:
    """Return the ports in use, which entries and flows share."""
    return Registry(greeter)


def family_of(entry: ConfigEntry) -> Family:
    """Return an entry's family."""
    return FAMILIES[entry.data[CONF_FAMILY]]


def endpoint_of(data: Mapping[str, Any]) -> Endpoint:
    """Return where an entry's board is."""
    if CONF_DEVICE in data:
        return Serial(data[CONF_DEVICE], data[CONF_BAUDRATE])
    if CONF_INTERNAL_CODE in data:
        return DialIn(data[CONF_HOST], data[CONF_PORT], data[CONF_INTERNAL_CODE])
    return Network(data[CONF_HOST], data[CONF_PORT], data[CONF_PROTOCOL])


def endpoint_data(endpoint: Endpoint) -> dict[str, Any]:
    """Return what `endpoint_of` reads."""
    if isinstance(endpoint, Serial):
        return {CONF_DEVICE: endpoint.device, CONF_BAUDRATE: endpoint.baudrate}
    where = {CONF_HOST: endpoint.host, CONF_PORT: endpoint.port}
    if isinstance(endpoint, DialIn):
        return where | {CONF_INTERNAL_CODE: endpoint.code}
    return where | {CONF_PROTOCOL: endpoint.protocol}


def slot_of(subentry_type: str, number: int) -> SlotId:
    """Return the slot of a text area or a data field."""
    return SlotId(number, subentry_type == SUBENTRY_FIELD)


def extra_slots(entry: ConfigEntry) -> dict[SlotId, ConfigSubentry]:
    """Return the text areas and data fields that have been added to a board."""
    return {
        slot_of(subentry.subentry_type, subentry.data[CONF_NUMBER]): subentry
        for subentry in entry.subentries.values()
        if subentry.subentry_type in (SUBENTRY_AREA, SUBENTRY_FIELD)
    }


def extra_sizes(entry: ConfigEntry) -> dict[SlotId, Size]:
    """Return their sizes."""
    return {
        slot: Size(it.data.get("width", 0), it.data.get("height", 0))
        for slot, it in extra_slots(entry).items()
    }


def config_of(entry: ConfigEntry) -> BoardSettings:
    """Return all that an entry says about its board."""
    return family_of(entry).settings.load(
        {**entry.data, **entry.options, "extra_slots": extra_sizes(entry)}
    )


def identity_of(data: Mapping[str, Any]) -> tuple[str, int | str]:
    """Return what no two boards on one port may share."""
    return data[CONF_FAMILY], data.get(CONF_ADDRESS, 0)


async def async_entries_on(
    hass: HomeAssistant, endpoint: Endpoint, besides: str | None
) -> list[ConfigEntry]:
    """Return the other entries on a port, loaded or not: their boards are on the wire anyway."""
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    entries = [entry for entry in entries if entry.entry_id != besides]
    matches = await same_port(endpoint, [endpoint_of(entry.data) for entry in entries])
    return [entry for entry, same in zip(entries, matches, strict=True) if same]
