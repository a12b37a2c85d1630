"""Signboard: LED signs, voice boards and video walls."""

from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType
from homeassistant.setup import async_when_setup

from .const import DOMAIN
from .coordinator import Coordinator, SignboardEntry
from .errors import SignboardError
from .frontend import async_setup_card
from .guards.flash import FlashGuard
from .guards.reach import async_get_reach
from .runtime.blueprints import async_install_blueprints
from .runtime.notices import async_remove_notices
from .runtime.storage import ScreenStore
from .runtime.tables import async_load_tables_for_entry
from .runtime.translating import translated
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.EVENT,
    Platform.IMAGE,
    Platform.MEDIA_PLAYER,
    Platform.NOTIFY,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
    Platform.TEXT,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions, the card and the blueprints."""
    async_get_reach(hass)  # the gate's guard listens from the start
    async_setup_services(hass)
    async_setup_card(hass)
    # This runs when the first board is added, or at start-up if there is one.
    async_when_setup(hass, "automation", async_install_blueprints)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: SignboardEntry) -> bool:
    """Set up a board, without waiting for it."""
    await async_load_tables_for_entry(hass, entry)
    try:
        entry.runtime_data = coordinator = await Coordinator.async_start(hass, entry)
    except SignboardError as error:  # the listening port is taken, or the bus has another speed
        raise translated(hass, ConfigEntryNotReady, error, entry.title) from error
    entry.async_on_unload(coordinator.async_stop)
    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, coordinator.async_stop))
    entry.async_on_unload(entry.add_update_listener(_async_entry_changed))
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    coordinator.async_follow_slots()
    return True


async def _async_entry_changed(hass: HomeAssistant, entry: SignboardEntry) -> None:
    await async_load_tables_for_entry(hass, entry)
    if hasattr(entry, "runtime_data"):  # it may have been unloaded meanwhile
        entry.runtime_data.async_follow_entry()


async def async_unload_entry(hass: HomeAssistant, entry: SignboardEntry) -> bool:
    """Unload a board."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: SignboardEntry) -> None:
    """Delete what was stored for a board."""
    await ScreenStore(hass, entry.entry_id).async_remove()
    await FlashGuard(hass, entry).async_remove()
    async_remove_notices(hass, entry)
