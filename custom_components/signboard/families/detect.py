"""Finding out which board is there, by questions that change nothing."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..boards.actions import Neighbours
from ..boards.board import Host
from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..errors import NoReply
from ..link.bus import Bus
from ..link.endpoint import Endpoint, Serial
from ..link.registry import Registry

# Far less than a loaded board is given, because up to 24 questions may go unanswered.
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
    """Probe once. Return what the board says of itself, or None if it is silent."""
    patience = NETWORK_PATIENCE if bus.endpoint.remote else PATIENCE
    board = family.driver(bus, config, Host(patience=patience if hurry else None))
    try:
        await board.probe()
    except NoReply:
        return None
    finally:
        await board.close()
    return board.report.facts


def _unclaimed(family: Family, taken: Neighbours) -> BoardSettings | None:
    """Return how to ask for a new board of a family, so that no board that is known answers."""
    config = family.settings()
    if family.broadcast is not None and all(key != family.key for key, _ in taken):
        return replace(config, address=family.broadcast)
    return None if (family.key, config.address) in taken else config


async def detect(
    families: Collection[Family],
    registry: Registry,
    endpoint: Endpoint,
    taken: Neighbours,
    progress: Callable[[float], None],
) -> Found | None:
    """Try each family, and on a local port that nobody uses, each speed."""
    endpoints = [endpoint]
    if isinstance(endpoint, Serial) and not (
        endpoint.remote or taken or await registry.find(endpoint)
    ):
        rates = dict.fromkeys(rate for it in families for rate in it.baudrates)
        endpoints += [replace(endpoint, baudrate=it) for it in rates if it != endpoint.baudrate]
    for done, candidate in enumerate(endpoints):
        progress(done / len(endpoints))
        async with registry.borrow(candidate) as bus:
            for family in families:
                plausible = family.baudrates and (
                    not done
                    or (isinstance(candidate, Serial) and candidate.baudrate in family.baudrates)
                )
                config = _unclaimed(family, taken) if plausible else None
                if config and (facts := await ask(bus, family, config, hurry=True)) is not None:
                    return Found(family, candidate, facts)
    return None
