"""Turning the inner packages' errors into translated ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN, MAX_TEXT
from .errors import InvalidInput, SignboardError


def translated[E: HomeAssistantError](kind: type[E], error: SignboardError) -> E:
    """Return an error of that kind, with the same cause and limits."""
    return kind(
        translation_domain=DOMAIN,
        translation_key=error.key,
        translation_placeholders=error.placeholders,
    )


@contextmanager
def translating() -> Iterator[None]:
    """Translate what the block raises."""
    try:
        yield
    except InvalidInput as error:
        raise translated(ServiceValidationError, error) from error
    except SignboardError as error:
        raise translated(HomeAssistantError, error) from error


def check_size(data: object) -> None:
    """Refuse text over the limit before any work is done on it, however it is nested."""
    for field in data.values() if isinstance(data, dict) else [data]:
        room, waiting = MAX_TEXT, [field]
        while waiting and room >= 0:
            value = waiting.pop()
            if isinstance(value, str | bytes | list | tuple | dict):
                room -= len(value)
            if room >= 0 and isinstance(value, list | tuple | dict):
                waiting += value.values() if isinstance(value, dict) else value
        if room < 0:
            raise InvalidInput("too_much_text", limit=MAX_TEXT)
