"""What the config flow makes sure of before it goes on."""

from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import CONF_DEVICE, CONF_HOST, CONF_PORT, CONF_PROTOCOL
from homeassistant.core import HomeAssistant

from ..boards.board import Host
from ..boards.family import Family
from ..boards.settings import BoardSettings, read_baudrate
from ..const import CONF_BAUDRATE, CONF_CHANNEL
from ..errors import InvalidInput, Unreadable
from ..families import FAMILIES, ask
from ..link.camera.protocol import PORT as CAMERA_PORT
from ..link.endpoint import Camera, Endpoint, Network, Serial, parse_host
from ..link.registry import Registry, same_port
from ..link.turns import Kind
from ..runtime.entry import endpoint_of

USUAL_PORTS = {"udp": 8800, "tcp": 8900}
PROBES = 2
# The families that hang on a port. The others have a menu entry and steps of their own.
WIRED = {key: family for key, family in FAMILIES.items() if not family.standalone}


def serial_endpoint(typed: Mapping[str, Any]) -> Serial:
    """Read the serial form."""
    device = typed[CONF_DEVICE].strip()
    if device.lower().startswith(("socket://", "tcp://")):
        address = device.partition("://")[2]
        if parse_host(address)[2] is None:
            raise InvalidInput("invalid_host", value=device)
        device = f"socket://{address}"
    return Serial(device, read_baudrate(typed[CONF_BAUDRATE]))


def _address(typed: Mapping[str, Any]) -> tuple[str | None, str, int | None]:
    """Return protocol, host and port. The host may bring the other two along."""
    protocol, host, port = parse_host(typed[CONF_HOST])
    if port and typed.get(CONF_PORT, port) != port:
        raise InvalidInput("two_ports", first=port, second=typed[CONF_PORT])
    return protocol, host, port or typed.get(CONF_PORT)


def network_endpoint(typed: Mapping[str, Any]) -> Network:
    """Read the network form."""
    protocol, host, port = _address(typed)
    protocol = protocol or typed[CONF_PROTOCOL]
    return Network(host, port or USUAL_PORTS[protocol], protocol)


def camera_endpoint(typed: Mapping[str, Any]) -> Camera:
    """Read the camera form."""
    _, host, port = _address(typed)
    return Camera(host, port or CAMERA_PORT, typed[CONF_CHANNEL])


def check_speed(endpoint: Endpoint, others: Sequence[ConfigEntry]) -> None:
    """Make sure that the port has the speed that the others on it have."""
    for other in (endpoint_of(entry.data) for entry in others):
        if (
            isinstance(endpoint, Serial)
            and isinstance(other, Serial)
            and other.baudrate != endpoint.baudrate
        ):
            raise InvalidInput("baudrate_conflict", baudrate=other.baudrate)


async def async_check_port(registry: Registry, endpoint: Endpoint) -> None:
    """Make sure that the port opens. Sends nothing."""
    async with registry.borrow(endpoint) as bus:
        await bus.turns.take(Kind.POLL, 0)
        try:
            await bus.connect()
        finally:
            bus.turns.release()


async def async_check_board(
    registry: Registry, endpoint: Endpoint, family: Family, config: BoardSettings, *, test: bool
) -> None:
    """Make sure that the board answers, if it can. Its visible test runs only on request."""
    async with registry.borrow(endpoint) as bus:
        if test and family.test.visible:
            board = family.driver(bus, config, Host())
            try:
                await family.test.visible(board)
            finally:
                await board.close()
        heard = False
        for _ in range(PROBES):
            try:
                if await ask(bus, family, config) is not None:
                    return
            except Unreadable:
                heard = True
    if heard:
        raise Unreadable("unreadable")
    raise InvalidInput("no_answer")


@asynccontextmanager
async def async_port_released(
    hass: HomeAssistant, entry: ConfigEntry | None, endpoint: Endpoint
) -> AsyncIterator[None]:
    """Unload an entry for a moment, if it holds the port that is to be tried at a new speed."""
    own = endpoint_of(entry.data) if entry and entry.state is ConfigEntryState.LOADED else None
    in_the_way = (
        isinstance(own, Serial)
        and isinstance(endpoint, Serial)
        and own.baudrate != endpoint.baudrate
        and any(await same_port(endpoint, [own]))
    )
    if not (entry and in_the_way):
        yield
        return
    await hass.config_entries.async_unload(entry.entry_id)
    try:
        yield
    finally:
        await hass.config_entries.async_setup(entry.entry_id)
