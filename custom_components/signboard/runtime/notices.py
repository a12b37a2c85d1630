"""Repair notices about a board: its own problems, and what its messages had to leave out."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..content.values import Omission
from ..errors import quoted


def notice_id(key: str, entry: ConfigEntry) -> str:
    """Return the id of a board's notice of one kind."""
    return f"{key}_{entry.entry_id}"


@callback
def async_raise_notice(
    hass: HomeAssistant, entry: ConfigEntry, key: str, *, fixable: bool = False, **placeholders: str
) -> None:
    """Show a notice, or bring it up to date."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        notice_id(key, entry),
        data={"entry_id": entry.entry_id, "key": key},
        is_fixable=fixable,
        severity=ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders={"name": entry.title} | placeholders,
    )


@callback
def async_drop_notice(hass: HomeAssistant, entry: ConfigEntry, key: str) -> None:
    """Take a notice down."""
    ir.async_delete_issue(hass, DOMAIN, notice_id(key, entry))


@callback
def async_report_omissions(
    hass: HomeAssistant, entry: ConfigEntry, omissions: Iterable[Omission]
) -> None:
    """Raise one notice for each kind of thing that was left out, unless it is up already."""
    for omission in omissions:
        key = f"left_out_{omission.reason}"
        known = ir.async_get(hass).async_get_issue(DOMAIN, notice_id(key, entry))
        if not (known and known.active):
            async_raise_notice(hass, entry, key, value=quoted(omission.value))


@callback
def async_remove_notices(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Take all of a board's notices down, and forget that any were ignored."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.endswith(notice_id("", entry)):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
