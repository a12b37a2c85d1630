"""Putting the blueprints where Home Assistant finds them, without undoing what a user did."""

import asyncio
import hashlib
import logging
from pathlib import Path

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store

from ..const import DOMAIN

VERSION = 1
_OURS = Path(__file__).parents[1] / "blueprints/automation" / DOMAIN
# The first release's, which users copied by hand.
_COPIED_BY_HAND = {
    "alarm_takeover.yaml": "10e85b0e517a3cf7",
    "free_spaces.yaml": "4f972fd9fd24ba16",
    "gate_welcome.yaml": "31197c1c9fa3fceb",
    "night_dimming.yaml": "559df96c2d1c985e",
    "pay_by_qr.yaml": "15e80d59a5eb5bb8",
    "queue_call.yaml": "ee582890ba97d71e",
}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _copy(folder: Path, installed: dict[str, str] | None) -> tuple[dict[str, str], bool]:
    """Return the digest of what we last put there, and whether any file has changed. Blocks."""
    if installed is None:
        installed = _COPIED_BY_HAND if folder.exists() else {}
    installed, changed = dict(installed), False
    for ours in _OURS.glob("*.yaml"):
        theirs, content = folder / ours.name, ours.read_bytes()
        found = _digest(theirs.read_bytes()) if theirs.exists() else None
        # If the two differ, the user has edited or deleted it.
        if found == installed.get(ours.name) != _digest(content):
            folder.mkdir(parents=True, exist_ok=True)
            theirs.write_bytes(content)
            found, changed = _digest(content), True
        if found == _digest(content):
            installed[ours.name] = _digest(content)
    return installed, changed


async def async_install_blueprints(hass: HomeAssistant, _component: str) -> None:
    """Add the new ones, and update those that are as we left them."""
    from homeassistant.components import automation  # loaded by now, and heavy if it is not

    blueprints = automation.helpers.async_get_blueprints(hass)
    # Core is adding its examples in the background, but only if it finds no folder.
    for _ in range(100):
        if await hass.async_add_executor_job(blueprints.blueprint_folder.exists):
            break
        await asyncio.sleep(0.05)
    store = Store[dict[str, str]](hass, VERSION, f"{DOMAIN}.blueprints")
    before, folder = await store.async_load(), blueprints.blueprint_folder / DOMAIN
    try:
        installed, changed = await hass.async_add_executor_job(_copy, folder, before)
    except OSError:
        logging.getLogger(__name__).warning("The blueprints could not be written to %s", folder)
        return
    if installed != before:
        await store.async_save(installed)
    if changed:
        await blueprints.async_reset_cache()
        if any(automation.automations_with_blueprint(hass, f"{DOMAIN}/{it}") for it in installed):
            await hass.services.async_call(automation.DOMAIN, "reload")
