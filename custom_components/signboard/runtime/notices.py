"""Repair notices about a board: its own problems, and what its messages had to leave out."""

from collections.abc import Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..boards.voice import ClipsQuestion
from ..const import DOMAIN
from ..content.values import Omission
from ..errors import quoted
from .entry import family_of

SPEAKER = "speaker"  # stands for the options that choose one
CLIPS = "clips"  # stands for the option in which the family's clips are named
# The settings that a notice's Fix asks for, as far as the board's family has them. A notice that
# is listed here has its texts under `fix_flow.step.settings`. Where a family may have none of the
# settings, that is under the key with `_setting` appended, and the key itself has a description.
FIXING_SETTINGS = {
    "left_out_voice": (SPEAKER, "voice"),
    "left_out_speech": (SPEAKER, CLIPS),
    "left_out_wording": (SPEAKER,),
    "left_out_tones": (SPEAKER,),
    "left_out_speaker": (SPEAKER,),
    "left_out_color": ("colors",),
    "left_out_qr_code": ("lines", "width", "height"),
}


def notice_id(key: str, entry: ConfigEntry) -> str:
    """Return the id of a board's notice of one kind."""
    return f"{key}_{entry.entry_id}"


def fixing_settings(entry: ConfigEntry, key: str) -> list[str]:
    """Return the board's settings that can do away with a notice."""
    family = family_of(entry)
    if key == "left_out_qr_code" and not any(it.startswith("qr_") for it in family.styles):
        return []  # at no size
    wanted = FIXING_SETTINGS.get(key, ())
    asked = family.settings.asked("question") | family.settings.asked("option")
    return [SPEAKER] * (SPEAKER in wanted) + [
        name
        for name, how in asked.items()
        if (CLIPS if isinstance(how, ClipsQuestion) else name) in wanted
    ]


@callback
def async_raise_notice(
    hass: HomeAssistant, entry: ConfigEntry, key: str, *, fixable: bool = False, **placeholders: str
) -> None:
    """Show a notice, or bring it up to date. `fixable` is for a Fix that asks for no settings."""
    settings = fixing_settings(entry, key)
    ir.async_create_issue(
        hass,
        DOMAIN,
        notice_id(key, entry),
        data={"entry_id": entry.entry_id, "key": key},
        is_fixable=fixable or bool(settings),
        severity=ir.IssueSeverity.WARNING,
        translation_key=f"{key}_setting" if settings and SPEAKER not in settings else key,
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
    for omission in (it for it in omissions if it.reason):  # else there is nothing to repair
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
