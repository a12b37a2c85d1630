"""Diagnostics that are safe to post: no texts, QR contents, hosts or secrets."""

from typing import Any

from homeassistant.components.diagnostics import REDACTED, async_redact_data
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_MAC
from homeassistant.core import HomeAssistant

from .const import CONF_INTERNAL_CODE
from .coordinator import SignboardEntry
from .families import FAMILIES

# A device can be a URL, with a host and a key in it.
TO_REDACT = {CONF_DEVICE, CONF_HOST, CONF_MAC, CONF_INTERNAL_CODE} | {
    key
    for family in FAMILIES.values()
    for key, how in (family.settings.asked("question") | family.settings.asked("option")).items()
    if how.private
}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: SignboardEntry
) -> dict[str, Any]:
    """Describe a board and its link."""
    coordinator = entry.runtime_data
    board = coordinator.board
    report: dict[str, Any] = {
        "data": async_redact_data(entry.data, TO_REDACT),
        "options": async_redact_data(entry.options, TO_REDACT),
        "subentries": [subentry.subentry_type for subentry in entry.subentries.values()],
        "board": {
            "online": board.online,
            "firmware": board.report.firmware,
            "readings": board.report.readings,
            "settings": board.settings,
        },
        "flash": {
            "total": coordinator.commands.flash.total,
            "last_24_hours": len(coordinator.commands.flash.recent),
        },
        "link": board.link.describe(),
    }
    if display := coordinator.display:
        screen = display.screen
        report["screen"] = {
            "on": screen.on,
            "standing": {
                str(slot): REDACTED for slot, text in screen.standing.items() if text.text
            },
            "live": list(map(str, screen.live)),
            "qr_code": screen.qr and REDACTED,
            "messages": [{"priority": it.priority, "until": it.until} for it in screen.messages],
        }
    return report
