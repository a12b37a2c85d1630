"""Reading a config entry: which board, where, and beside which others."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from homeassistant.config_entries import (
    SOURCE_INTEGRATION_DISCOVERY,
    ConfigEntry,
    ConfigFlowContext,
    ConfigSubentry,
)
from homeassistant.const import (
    CONF_ADDRESS,
    CONF_DEVICE,
    CONF_HOST,
    CONF_MAC,
    CONF_PORT,
    CONF_PROTOCOL,
)
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import discovery_flow
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..const import (
    CONF_BAUDRATE,
    CONF_CHANNEL,
    CONF_FAMILY,
    CONF_INTERNAL_CODE,
    CONF_NUMBER,
    DOMAIN,
    SUBENTRY_AREA,
    SUBENTRY_FIELD,
)
from ..content.values import Size, SlotId
from ..families import FAMILIES, greeter
from ..link.endpoint import HTTP, Camera, DialIn, Endpoint, Network, Nowhere, Serial, Web
from ..link.listener import Login
from ..link.registry import Registry, same_port

MAX_DISCOVERED = 5
DATA_REGISTRY: HassKey[Registry] = HassKey(DOMAIN)


@singleton(DATA_REGISTRY)
def get_registry(hass: HomeAssistant) -> Registry:
    """Return the ports in use, which entries and flows share."""
    return Registry(greeter, partial(_async_offer, hass))


@callback
def _async_offer(hass: HomeAssistant, endpoint: DialIn, login: Login) -> None:
    """Show an unknown card that has dialled in as discovered. Anyone can dial, so only a few."""
    flows = hass.config_entries.flow.async_progress_by_handler(DOMAIN, include_uninitialized=True)
    codes = [
        it["context"].get("unique_id")
        for it in flows
        if it["context"]["source"] == SOURCE_INTEGRATION_DISCOVERY
    ]
    known = hass.config_entries.async_entry_for_domain_unique_id(DOMAIN, login.code)
    if (
        hass.state is CoreState.running
        and not known
        and login.code not in codes
        and len(codes) < MAX_DISCOVERED
    ):
        context = ConfigFlowContext(source=SOURCE_INTEGRATION_DISCOVERY, unique_id=login.code)
        discovery_flow.async_create_flow(hass, DOMAIN, context, (endpoint, login))


def family_of(entry: ConfigEntry) -> Family:
    """Return an entry's family."""
    return FAMILIES[entry.data[CONF_FAMILY]]


def endpoint_of(data: Mapping[str, Any]) -> Endpoint:
    """Return where an entry's board is."""
    if CONF_DEVICE in data:
        return Serial(data[CONF_DEVICE], data[CONF_BAUDRATE])
    if CONF_HOST not in data:
        return Nowhere()
    if data.get(CONF_PROTOCOL) == HTTP:
        return Web(data[CONF_HOST], data[CONF_PORT])
    if CONF_CHANNEL in data:
        return Camera(data[CONF_HOST], data[CONF_PORT], data[CONF_CHANNEL])
    if CONF_INTERNAL_CODE in data:
        return DialIn(data[CONF_HOST], data[CONF_PORT], data[CONF_INTERNAL_CODE])
    return Network(data[CONF_HOST], data[CONF_PORT], data[CONF_PROTOCOL])


def endpoint_data(endpoint: Endpoint) -> dict[str, Any]:
    """Return what `endpoint_of` reads."""
    if isinstance(endpoint, Serial):
        return {CONF_DEVICE: endpoint.device, CONF_BAUDRATE: endpoint.baudrate}
    if isinstance(endpoint, Nowhere):
        return {}
    where = {CONF_HOST: endpoint.host, CONF_PORT: endpoint.port}
    if isinstance(endpoint, Camera):
        return where | {CONF_CHANNEL: endpoint.channel}
    if isinstance(endpoint, DialIn):
        return where | {CONF_INTERNAL_CODE: endpoint.code}
    return where | {CONF_PROTOCOL: HTTP if isinstance(endpoint, Web) else endpoint.protocol}


@callback
def async_register_device(hass: HomeAssistant, entry: ConfigEntry) -> dr.DeviceEntry:
    """Create or update a board's device. Its MAC links it to other integrations' devices."""
    family, endpoint, mac = family_of(entry), endpoint_of(entry.data), entry.data.get(CONF_MAC)
    return dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id,
        identifiers={(DOMAIN, entry.entry_id)},
        connections={(dr.CONNECTION_NETWORK_MAC, mac)} if mac else set(),
        configuration_url=str(endpoint) if isinstance(endpoint, Web) else None,
        name=entry.title,
        manufacturer=family.manufacturer,
        model=family.model,
    )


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
