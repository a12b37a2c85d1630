"""Telling what a template has made from what its author wrote."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.trace import trace_id_get, trace_path_get

from ..content.rendered import as_meant

_CODE = re.compile(r"\{[{%](.*?)(?:[%}]\}|$)", re.DOTALL)
_QUOTED = re.compile(r"""'[^']*+'|"[^"]*+\"""")


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def written_in(source: Callable[[], object]) -> Callable[[str], bool]:
    """Return a test of whether some words stand in a configuration, outside a template's code."""

    @cache
    def literal() -> str:
        texts = _texts(source())
        return "\n".join(_CODE.sub(lambda c: " ".join(_QUOTED.findall(c[1])), it) for it in texts)

    return lambda words: words in literal()


def _running_config(hass: HomeAssistant) -> object:
    """Return the automation or script that is making this call, as it was written."""
    domain, _, unique_id = (trace_id_get() or ("",))[0].partition(".")
    entities = getattr(hass.data.get(domain), "entities", ())
    return next(
        (getattr(it, "raw_config", None) for it in entities if it.unique_id == unique_id), None
    )


@callback
def async_as_meant(hass: HomeAssistant, value: Any, placeholder: str) -> Any:
    """Mend the texts of an action's field, if a script's templates may have made them."""
    is_written = written_in(lambda: _running_config(hass))

    def mend(item: Any) -> Any:
        if type(item) is str:
            return item if item == "None" else as_meant(item, placeholder, is_written)
        if type(item) is dict:
            return {key: mend(it) for key, it in item.items()}
        return [mend(it) for it in item] if type(item) is list else item

    return mend(value) if trace_path_get() else value
