"""Looking for a board, and telling apart the reasons why none was found."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from homeassistant.core import HomeAssistant

from ..errors import InvalidInput, NotSent, SignboardError, Unreadable
from ..families import Found, detect
from ..link.camera.bus import CameraBus
from ..link.endpoint import Camera, Endpoint, Network
from ..link.wire import udp_port_is_closed
from ..runtime.entry import async_entries_on, get_registry, identity_of
from .checks import USUAL_PORTS, WIRED, async_check_port


@dataclass(frozen=True)
class NotFound:
    """Why no board was found, and where on the network one may be all the same."""

    error: SignboardError
    open_at: Network | None = None


def _other_protocol(endpoint: Network) -> Network:
    protocol = "tcp" if endpoint.protocol == "udp" else "udp"
    is_usual = endpoint.port == USUAL_PORTS[endpoint.protocol]
    return Network(endpoint.host, USUAL_PORTS[protocol] if is_usual else endpoint.port, protocol)


async def async_open_link(hass: HomeAssistant, endpoint: Endpoint) -> Endpoint:
    """Return the endpoint, or its TCP twin if the host refuses UDP there and takes TCP.

    Sending by UDP never fails, so a board that gives no answers would seem to work.
    """
    is_udp = isinstance(endpoint, Network) and endpoint.protocol == "udp"
    if isinstance(endpoint, Network) and is_udp and await udp_port_is_closed(endpoint):
        with suppress(NotSent):
            await async_check_port(get_registry(hass), twin := _other_protocol(endpoint))
            return twin
    return endpoint


async def _async_search_camera(
    hass: HomeAssistant, endpoint: Camera, progress: Callable[[float], None]
) -> Found | NotFound:
    """Ask the card, and if its answers do not come back, the camera."""
    families, registry = [it for it in WIRED.values() if it.camera], get_registry(hass)
    taken = [identity_of(it.data) for it in await async_entries_on(hass, endpoint, None)]
    async with registry.borrow(endpoint) as bus:
        found = await detect(families, registry, {endpoint: taken}, progress)
        if isinstance(found, Found):
            return found
        # What cannot be read may be the camera's own talk with the card.
        if (error := found[endpoint]) and not isinstance(error, Unreadable):
            return NotFound(error)
        assert isinstance(bus, CameraBus)
        code = bus.session.card_on(endpoint.channel)
    for family in families:
        if family.camera and code and family.camera.code == code:
            return Found(family, endpoint, {})
    return NotFound(InvalidInput("camera_unknown_card"))


async def async_search(
    hass: HomeAssistant, endpoint: Endpoint, progress: Callable[[float], None]
) -> Found | NotFound:
    """Find a new board, on the network with either protocol."""
    if isinstance(endpoint, Camera):
        return await _async_search_camera(hass, endpoint, progress)
    places: list[Endpoint] = [endpoint]
    if isinstance(endpoint, Network):
        places.append(_other_protocol(endpoint))
    others = {place: await async_entries_on(hass, place, None) for place in places}
    taken = {place: [identity_of(it.data) for it in others[place]] for place in places}
    found = await detect(WIRED.values(), get_registry(hass), taken, progress)
    if isinstance(found, Found):
        return found
    known = [entry.title for entries in others.values() for entry in entries]
    usable = [
        place
        for place, error in found.items()
        if isinstance(place, Network) and (error is None or isinstance(error, Unreadable))
    ]
    # Bytes prove a port best, then boards that work there, then a connection. UDP proves nothing.
    best = max(
        usable,
        key=lambda it: (bool(found[it]), bool(others[it]), it.protocol == "tcp"),
        default=None,
    )
    return NotFound(_explain(found, known), best)


def _explain(
    places: Mapping[Endpoint, SignboardError | None], known: Sequence[str]
) -> SignboardError:
    tried, errors = ", ".join(map(str, places)), [it for it in places.values() if it]
    if telling := [it for it in errors if it.key != "cannot_connect" or len(places) == 1]:
        return telling[0]
    if known:
        return InvalidInput("only_known_boards", tried=tried, names=", ".join(known))
    reasons = {key for it in errors for key in getattr(it.placeholders["reason"], "keys", ())}
    if "host_unknown" in reasons:
        return errors[0]
    if "host_silent" in reasons:
        return InvalidInput("no_host", tried=tried)
    if all(places.values()):
        return InvalidInput("wrong_port", tried=tried)
    models = ", ".join(dict.fromkeys(it.model for it in WIRED.values() if it.detection.baudrates))
    return InvalidInput("silent_board", tried=tried, models=models)
