"""The tables of letters, days and months are read off the event loop, when first needed."""

import asyncio
import re

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, SUBENTRY_LIVE, SUBENTRY_PAGE
from ..content import charset, dates

_LOADING: HassKey[asyncio.Future[None]] = HassKey(f"{DOMAIN}_tables")
_BEYOND_ASCII = re.compile(r"\\[xuU]")  # as ascii() writes such a character


async def async_load_tables_for(
    hass: HomeAssistant, data: object, *, unforeseen: bool = False
) -> None:
    """Load them if any text in the data is not ASCII, or if text is to come that is not known yet.

    While they load, every caller waits, so that calls keep their order.
    """
    if dates.needs_names(language := hass.config.language) and (unforeseen or "`W" in ascii(data)):
        await hass.async_add_import_executor_job(dates.load_names, language)
    if (loading := hass.data.get(_LOADING)) is None:
        if not (unforeseen or _BEYOND_ASCII.search(ascii(data))):
            return
        loading = hass.data[_LOADING] = hass.async_add_executor_job(charset.preload)
    if not loading.done():
        await asyncio.shield(loading)


async def async_load_tables_for_entry(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Load them for an entry's options. Live lines and pages always need them."""
    kinds = {it.subentry_type for it in entry.subentries.values()}
    is_live = not kinds.isdisjoint((SUBENTRY_LIVE, SUBENTRY_PAGE))
    await async_load_tables_for(hass, entry.options, unforeseen=is_live)
