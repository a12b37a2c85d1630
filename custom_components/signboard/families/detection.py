"""Finding out which board is there, by questions that change nothing."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..boards.actions import Neighbours
from ..boards.board import Host
from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..errors import NoReply, Unreadable
from ..link.bus import Bus
from ..link.endpoint import Endpoint, Serial
from ..link.registry import Registry

# Far less than a loaded board is given, because some 50 questions may go unanswered.
PATIENCE = 0.22
NETWORK_PATIENCE = 0.28


@dataclass(frozen=True)
class Found:
    """A board that has answered."""

    family: Family
    endpoint: Endpoint
    facts: Mapping[str, Any]


async def ask(
    bus: Bus, family: Family, config: BoardSettings, *, hurry: bool = False
) -> Mapping[str, Any] | None:
    """Probe once. Return what the board says of itself, or None if it is silent.

    Raises Unreadable if bytes came back that are no answer.
    """
    patience = NETWORK_PATIENCE if bus.endpoint.remote else PATIENCE
    board = family.driver(bus, config, Host(patience=patience if hurry else None, look_only=hurry))
    try:
        await board.probe()
    except Unreadable:
        raise
    except NoReply:
        return None
    finally:
        await board.close()
    return board.report.facts


def _questions(
    families: Collection[Family], taken: Neighbours
) -> list[tuple[Family, BoardSettings]]:
    """Return whom to ask, the usual addresses first, so that no board that is known answers."""
    usual, others = [], []
    for family in families:
        config = family.settings()
        if family.detection.broadcast is not None and all(key != family.key for key, _ in taken):
            usual.append((family, replace(config, address=family.detection.broadcast)))
        elif config.address != family.detection.broadcast:
            usual.append((family, config))
        others += [(family, replace(config, address=it)) for it in family.detection.other_addresses]
    return [(it, config) for it, config in usual + others if (it.key, config.address) not in taken]


async def detect(
    families: Collection[Family],
    registry: Registry,
    endpoint: Endpoint,
    taken: Neighbours,
    progress: Callable[[float], None],
) -> Found | None:
    """Try each family, and each speed too if nobody uses the port and its speed can be set."""
    endpoints = [endpoint]
    if isinstance(endpoint, Serial) and not (
        endpoint.gateway or taken or await registry.find(endpoint)
    ):
        rates = dict.fromkeys(rate for it in families for rate in it.detection.baudrates)
        endpoints += [replace(endpoint, baudrate=it) for it in rates if it != endpoint.baudrate]
    unreadable = None
    for done, candidate in enumerate(endpoints):
        progress(done / len(endpoints))
        async with registry.borrow(candidate) as bus:
            # Twice at the speed that was given, since a gateway may lose the first answer.
            for family, config in _questions(families, taken) * (1 if done else 2):
                speed = candidate.baudrate if done and isinstance(candidate, Serial) else None
                if not family.detection.baudrates or (
                    speed and speed not in family.detection.baudrates
                ):
                    continue
                try:
                    facts = await ask(bus, family, config, hurry=True)
                except Unreadable as error:
                    facts, unreadable = None, error
                if facts is not None:
                    address = (
                        {"address": config.address} if family.detection.other_addresses else {}
                    )
                    return Found(family, candidate, {**facts, **address})
    if unreadable:
        raise Unreadable("unreadable")
    return None
