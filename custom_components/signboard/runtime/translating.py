"""Turning the inner packages' errors into translated ones, with the labels of the screen."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import partial

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers.translation import async_get_cached_translations

from ..const import DOMAIN
from ..errors import InvalidInput, SignboardError

_ROOT = f"component.{DOMAIN}"


def _label(hass: HomeAssistant, action: str, key: str) -> str | None:
    """Return what the screen calls a field, an action, a control or a reason."""
    places = {
        "services": (
            f"{action}.fields.{key}.name",
            f"{key}.name",
            f"show_message.fields.{key}.name",
        ),
        "common": (key,),
        "entity": (f"number.{key}.name", f"select.{key}.name"),
    }
    for category, paths in places.items():
        texts = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
        for path in paths:
            if label := texts.get(f"{_ROOT}.{category}.{path}"):
                return label
    return None


def placeholders(
    hass: HomeAssistant, error: SignboardError | None, action: str = ""
) -> dict[str, str]:
    """Return what an error's message needs."""
    return error.worded(partial(_label, hass, action)) if error else {}


def setting_labels(hass: HomeAssistant, keys: Collection[str]) -> str:
    """Return what the dialogs call some settings."""
    texts: dict[str, str] = {}
    for category, step in (("config", "board"), ("options", "init")):
        found = async_get_cached_translations(hass, hass.config.language, category, DOMAIN)
        texts |= {
            key: found.get(f"{_ROOT}.{category}.step.{step}.data.{key}") or texts.get(key, key)
            for key in keys
        }
    return ", ".join(texts.values())


def message_of(hass: HomeAssistant, error: SignboardError, board: str) -> str:
    """Return an error's message in Home Assistant's language, for a dialog to quote."""
    texts = async_get_cached_translations(hass, hass.config.language, "exceptions", DOMAIN)
    text = texts.get(f"{_ROOT}.exceptions.{error.key}.message")
    return text.format(board=board, **placeholders(hass, error)) if text else str(error)


def translated[E: HomeAssistantError](
    hass: HomeAssistant, kind: type[E], error: SignboardError, board: str, action: str = ""
) -> E:
    """Return an error of that kind, which names the board."""
    return kind(
        translation_domain=DOMAIN,
        translation_key=error.key,
        translation_placeholders={"board": board} | placeholders(hass, error, action),
    )


@contextmanager
def translating(hass: HomeAssistant, board: str, action: str = "") -> Iterator[None]:
    """Translate what the block raises."""
    try:
        yield
    except SignboardError as error:
        kind = ServiceValidationError if isinstance(error, InvalidInput) else HomeAssistantError
        raise translated(hass, kind, error, board, action) from error
