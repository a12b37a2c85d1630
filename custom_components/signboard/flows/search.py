"""Looking for a board, and telling apart the reasons why none was found."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from homeassistant.core import HomeAssistant

from ..errors import InvalidInput, SignboardError, Unreadable
from ..families import Found, detect
from ..link.camera.bus import CameraBus
from ..link.endpoint import Camera, Endpoint, Network
from ..link.wire import udp_port_is_closed
from ..runtime.entry import async_entries_on, get_registry, identity_of
from .checks import USUAL_PORTS, WIRED


def _other_protocol(endpoint: Network) -> Network:
    protocol = "tcp" if endpoint.protocol == "udp" else "udp"
    is_usual = endpoint.port == USUAL_PORTS[endpoint.protocol]
    return Network(endpoint.host, USUAL_PORTS[protocol] if is_usual else endpoint.port, protocol)


async def _async_search_camera(
    hass: HomeAssistant, endpoint: Camera, progress: Callable[[float], None]
) -> Found:
    """Ask the card, and if its answers do not come back, the camera."""
    families, registry = [it for it in WIRED.values() if it.camera], get_registry(hass)
    taken = [identity_of(it.data) for it in await async_entries_on(hass, endpoint, None)]
    async with registry.borrow(endpoint) as bus:
        with suppress(Unreadable):  # the camera may be talking to the card itself
            if found := await detect(families, registry, endpoint, taken, progress):
                return found
        assert isinstance(bus, CameraBus)
        for family in families:
            if family.camera and family.camera.code and family.camera.code == bus.session.card_code:
                return Found(family, endpoint, {})
    raise InvalidInput("camera_unknown_card")


async def async_search(
    hass: HomeAssistant, endpoint: Endpoint, progress: Callable[[float], None]
) -> Found:
    """Find a new board, on the network with either protocol, or raise why there is none."""
    if isinstance(endpoint, Camera):
        return await _async_search_camera(hass, endpoint, progress)
    places = [endpoint, _other_protocol(endpoint)] if isinstance(endpoint, Network) else [endpoint]
    known: list[str] = []
    silent: list[Endpoint] = []
    errors: list[SignboardError] = []
    for place in places:
        others = await async_entries_on(hass, place, None)
        known += [other.title for other in others]
        if (
            isinstance(place, Network)
            and place.protocol == "udp"
            and await udp_port_is_closed(place)
        ):
            continue
        taken = [identity_of(other.data) for other in others]
        try:
            if found := await detect(WIRED.values(), get_registry(hass), place, taken, progress):
                return found
            silent.append(place)
        except SignboardError as error:
            errors.append(error)
    raise _explain(places, silent, errors, known)


def _explain(
    places: Sequence[Endpoint],
    silent: Sequence[Endpoint],
    errors: Sequence[SignboardError],
    known: Sequence[str],
) -> SignboardError:
    tried = ", ".join(map(str, places))
    if telling := [it for it in errors if it.key != "cannot_connect" or len(places) == 1]:
        return telling[0]
    if known:
        return InvalidInput("only_known_boards", tried=tried, names=", ".join(known))
    reasons = {key for it in errors for key in getattr(it.placeholders["reason"], "keys", ())}
    if "host_unknown" in reasons:
        return errors[0]
    if "host_silent" in reasons:
        return InvalidInput("no_host", tried=tried)
    if not silent:
        return InvalidInput("wrong_port", tried=tried)
    models = ", ".join(dict.fromkeys(it.model for it in WIRED.values() if it.detection.baudrates))
    return InvalidInput("silent_board", tried=tried, models=models)
