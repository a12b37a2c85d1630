"""What to check next, when a step of the guided test did not go as it should."""

from collections.abc import Mapping

from homeassistant.config_entries import ConfigEntry

from ..link.endpoint import Camera, DialIn, Endpoint, Network, Serial, Web
from ..runtime.entry import config_of, endpoint_of, family_of
from .wording import for_family


def _kind_of(link: Endpoint) -> str:
    if isinstance(link, Serial):
        return "tcp" if link.gateway else "serial"
    if isinstance(link, Network):
        return link.protocol
    kinds: dict[type, str] = {Camera: "camera", DialIn: "dial_in", Web: "web"}
    return kinds[type(link)]


def advice_for(
    texts: Mapping[str, str], entry: ConfigEntry, step: str, seen: str, *, link_works: bool
) -> list[str]:
    """Return the checks for the step and the family, and for the link unless it has worked."""
    link = endpoint_of(entry.data)
    if step in ("silent", "text"):
        step = "no_text" if seen == "nothing" else "wrong_text"
    checks = [for_family(texts, f"advice_{step}", family_of(entry))]
    if not link_works:
        speed = link.baudrate if isinstance(link, Serial) else config_of(entry).baudrate
        checks.append(texts[f"advice_link_{_kind_of(link)}"].format(link=link, baudrate=speed))
    return checks


def as_list(texts: Mapping[str, str], checks: list[str]) -> str:
    """Write checks as Markdown, each once. With none, write nothing."""
    items = "".join(f"- {it}\n" for it in dict.fromkeys(checks))
    return items and f"**{texts['advice_heading']}**\n\n{items}\n---\n\n"
