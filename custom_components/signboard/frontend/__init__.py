"""The dashboard card: its file, and the WebSocket commands behind it."""

from pathlib import Path

from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant, callback
from homeassistant.loader import async_get_integration
from homeassistant.setup import async_when_setup

from ..const import DOMAIN
from .commands import async_register_commands

URL = f"/{DOMAIN}/signboard-card.js"


@callback
def async_setup_card(hass: HomeAssistant) -> None:
    """Register the commands, and have every browser load the card."""
    async_register_commands(hass)
    async_when_setup(hass, "frontend", _async_serve)


async def _async_serve(hass: HomeAssistant, _component: str) -> None:
    from homeassistant.components.frontend import add_extra_js_url  # loaded by now

    file = Path(__file__).parent / "card/signboard-card.js"
    await hass.http.async_register_static_paths([StaticPathConfig(URL, str(file))])
    add_extra_js_url(hass, f"{URL}?v={(await async_get_integration(hass, DOMAIN)).version}")
