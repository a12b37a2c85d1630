"""Reading a drawing that is given as JSON or YAML text. Every value stays as it was written."""

import json
from contextlib import suppress
from typing import Any

import yaml

from ..content.reading import MAX_TEXT
from ..errors import InvalidInput, quoted

MAX_ALIASES = 200
MAX_DEPTH = 8
_NULLS = ("", "~", "null", "Null", "NULL")


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


class _Builder:
    """Makes lists, mappings and texts of YAML's events, and counts what aliases would repeat."""

    def __init__(self, text: str) -> None:
        self._events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._aliases = self._size = 0

    def document(self) -> Any:
        nodes = [self._node(it, 0) for it in self._events if isinstance(it, yaml.NodeEvent)]
        return nodes[0] if len(nodes) == 1 else None

    def _node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        before = self._size
        value: Any = event.value if isinstance(event, yaml.ScalarEvent) else None
        self._size += len(value or " ")
        if value is not None:
            value = None if not event.style and value in _NULLS else value
        elif depth >= MAX_DEPTH:
            raise InvalidInput("drawing_nesting", line=_line(event), limit=MAX_DEPTH)
        else:
            items = []
            while not isinstance(item := next(self._events), yaml.CollectionEndEvent):
                items.append(self._node(item, depth + 1))
            value = _mapping(items) if isinstance(event, yaml.MappingStartEvent) else items
        if event.anchor:
            self._anchors[event.anchor] = value, self._size - before
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise InvalidInput("drawing_syntax", line=_line(event), value=f"*{event.anchor}")
        value, size = self._anchors[event.anchor]
        self._aliases += 1
        self._size += size
        if self._aliases > MAX_ALIASES or self._size > MAX_TEXT:
            raise InvalidInput(
                "drawing_aliases", line=_line(event), limit=MAX_ALIASES, characters=MAX_TEXT
            )
        return value


def _mapping(items: list[Any]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    own: dict[str, Any] = {}
    last = ""
    for key, value in zip(map(str, items[::2]), items[1::2], strict=True):
        if key == "<<":
            for other in value if isinstance(value, list) else [value]:
                merged = (other if isinstance(other, dict) else {}) | merged
        elif value is None and key[:1].isdigit() and isinstance(own.get(last), str):
            own[last] += f",{key}"  # {value: 21,5}
        else:
            own[last := key] = value
    return merged | own


def parse(text: str) -> Any:
    """Return what a text holds, or name the line that cannot be read."""
    with suppress(ValueError, RecursionError):
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str)
    try:
        return _Builder(text).document()
    except yaml.YAMLError as error:
        lines = text.rstrip().split("\n")
        if mark := getattr(error, "problem_mark", None):
            number = min(mark.line + 1, len(lines))
        else:  # a control code
            number = text.encode()[: getattr(error, "position", 0)].count(b"\n") + 1
        shown = "".join(lines[number - 1 : number]).replace("\t", "⇥").strip()
        raise InvalidInput("drawing_syntax", line=number, value=quoted(shown)) from error
    except UnicodeError:
        raise InvalidInput("invalid_payload") from None
