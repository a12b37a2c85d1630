"""The dashboard card: its files, and the WebSocket commands behind it."""

from pathlib import Path

from aiohttp.web import HTTPFound
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant, callback
from homeassistant.loader import async_get_integration
from homeassistant.setup import async_when_setup

from ..const import DOMAIN
from .commands import async_register_commands
from .previews import async_register_previews

MAIN = "signboard-card.js"


@callback
def async_setup_card(hass: HomeAssistant) -> None:
    """Register the commands, and have every browser load the card."""
    async_register_commands(hass)
    async_register_previews(hass)
    async_when_setup(hass, "frontend", _async_serve)


async def _async_serve(hass: HomeAssistant, _component: str) -> None:
    from homeassistant.components.frontend import add_extra_js_url  # loaded by now

    # The version is in the path, so that a browser fetches all modules again after an update.
    folder = f"/{DOMAIN}/{(await async_get_integration(hass, DOMAIN)).version}"
    files = StaticPathConfig(folder, str(Path(__file__).with_name("card")))
    await hass.http.async_register_static_paths([files])
    hass.http.register_redirect(f"/{DOMAIN}/{MAIN}", f"{folder}/{MAIN}", redirect_exc=HTTPFound)
    add_extra_js_url(hass, f"{folder}/{MAIN}")
