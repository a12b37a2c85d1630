"""Telling arrivals from the camera's other results. Nothing here may be logged."""

import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .protocol import inner

COLORS = ("unknown", "blue", "yellow", "white", "black", "green")
DIRECTIONS = ("unknown", "left", "right", "up", "down")
_NO_ARRIVAL = (4, 64, 65)  # asked for by software; a car that lingers, and the end of that
_UNREAD = ("", "无")
LONGEST_PLATE = 32
REMEMBERED = 256
REPEAT_SECONDS = 600  # a camera that restarts may use its record numbers again
UNNUMBERED_REPEAT_SECONDS = 10


@dataclass(frozen=True)
class Arrival:
    """A car whose plate has been read."""

    plate: str = field(repr=False)
    confidence: int | None
    color: str
    direction: str


def same_form(plate: object) -> str:
    """Return a plate without what people write in different ways."""
    return re.sub(r"[\W_]", "", str(plate)).upper()


def is_encrypted(result: Mapping[str, Any]) -> bool:
    """Tell whether a result's plate is encrypted."""
    parts = (result, result.get("PlateResult"))
    flags = (inner(it, key) for it in parts for key in ("active_id", "enable_encrypt"))
    return any(it not in (None, 0, "0") for it in flags)


def _name(names: tuple[str, ...], code: object) -> str:
    return names[code] if isinstance(code, int) and 0 <= code < len(names) else names[0]


class Arrivals:
    """Remembers the latest records, since a camera may send one again."""

    def __init__(self) -> None:
        self._seen_until: dict[str, float] = {}

    def read(self, result: Mapping[str, Any]) -> Arrival | None:
        """Return the arrival that a result tells of, if it does."""
        found = result.get("PlateResult")
        plate = inner(found, "license")
        if not isinstance(found, dict) or not isinstance(plate, str) or is_encrypted(result):
            return None
        plate = plate.strip()
        is_read = same_form(plate) not in _UNREAD and len(plate) <= LONGEST_PLATE
        if not (is_read and plate.isprintable()) or found.get("triggerType") in _NO_ARRIVAL:
            return None
        record = result.get("id") or found.get("timeStamp") or result.get("timeString")
        key, now = f"{plate} {record}"[:200], time.monotonic()
        is_repeated = self._seen_until.pop(key, 0) > now
        self._seen_until[key] = now + (REPEAT_SECONDS if record else UNNUMBERED_REPEAT_SECONDS)
        if len(self._seen_until) > REMEMBERED:
            del self._seen_until[next(iter(self._seen_until))]
        if is_repeated:
            return None
        confidence = found.get("confidence")
        return Arrival(
            plate,
            confidence if isinstance(confidence, int) and 0 <= confidence <= 100 else None,
            _name(COLORS, found.get("colorType")),
            _name(DIRECTIONS, found.get("direction")),
        )
