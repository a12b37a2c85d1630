"""Turning the inner packages' errors into translated ones."""

from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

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


def translates[**P, R](
    method: Callable[P, Awaitable[R]],
) -> Callable[P, Coroutine[Any, Any, R]]:
    """Decorate an entity's action: refuse huge text at once, and translate what it raises."""

    @wraps(method)
    async def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        with translating():
            check_size((args[1:], kwargs))
            return await method(*args, **kwargs)

    return wrapper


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
