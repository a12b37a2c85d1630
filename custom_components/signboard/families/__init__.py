"""The registry of families. It is all that the rest of the integration imports from here."""

from collections.abc import Callable
from importlib import import_module

from ..boards.family import Family
from ..link.listener import Login
from .detection import Found, ask, detect

__all__ = ["ACTIONS", "FAMILIES", "KNOWN_STYLES", "Found", "ask", "detect", "greeter"]

# Detection asks in this order. Each folder has a tuple named FAMILIES.
_FOLDERS = (
    "ex_led100",
    "fk",
    "qyled",
    "video_wall",
    "alpha",
    "wled",
    "virtual",
)

FAMILIES: dict[str, Family] = {
    family.key: family
    for folder in _FOLDERS
    for family in import_module(f".{folder}", __name__).FAMILIES
}
ACTIONS = {action.name: action for family in FAMILIES.values() for action in family.actions}
# What at least one family can do with a message.
KNOWN_STYLES = {
    name: list(dict.fromkeys(it for each in FAMILIES.values() for it in each.styles.get(name, ())))
    for family in FAMILIES.values()
    for name in family.styles
}


def greeter() -> Callable[[bytes], Login | None]:
    """Make a reader for the login of any family that dials in."""
    readers = [
        family.detection.greeter() for family in FAMILIES.values() if family.detection.greeter
    ]
    return lambda data: next(filter(None, [read(data) for read in readers]), None)
