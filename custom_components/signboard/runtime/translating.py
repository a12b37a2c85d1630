"""Turning the inner packages' errors into translated ones."""

from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..errors import InvalidInput, SignboardError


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
