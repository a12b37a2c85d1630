"""Texts that a dialog picks for itself, because they differ by family or link."""

from collections.abc import Mapping, Sequence
from itertools import permutations

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..boards.family import Family
from ..const import DOMAIN
from ..runtime.entry import family_of

SETTINGS_WITH_HELP = ("address", "voice", "width")


async def async_common_texts(hass: HomeAssistant) -> dict[str, str]:
    """Return the translations' `common` part by key, in Home Assistant's language."""
    texts = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
    return {key.rpartition(".")[2]: text for key, text in texts.items()}


def for_family(texts: Mapping[str, str], key: str, family: Family) -> str:
    """Return the text `<key>_<family>`, or its other framing's, or the text `<key>`, or none."""
    keys = [*(f"{key}_{it}" for it in (family.key, *family.detection.siblings)), key]
    return next((texts[it] for it in keys if it in texts), "")


def help_for(texts: Mapping[str, str], family: Family) -> dict[str, str]:
    """Return the placeholders with which the last form's help fits the family."""
    return {f"{it}_help": for_family(texts, f"help_{it}", family) for it in SETTINGS_WITH_HELP}


def port_warning(texts: Mapping[str, str], family: Family, others: Sequence[ConfigEntry]) -> str:
    """Return the warning for a port on which one board can delay another's pulses, if it is one."""
    names: dict[str, list[str]] = {}  # of the other boards, by warning
    for other in others:
        for slow, gate in permutations((family, family_of(other))):
            if slow.warning_beside_relays and gate.has_relays:
                names.setdefault(slow.warning_beside_relays, []).append(other.title)
    return "\n\n".join(texts[key].format(names=", ".join(it)) for key, it in names.items())
