"""Finding out which board is there, by questions that change nothing."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..errors import NoReply
from ..link.bus import Bus
from ..link.endpoint import Endpoint, Serial
from ..link.registry import Registry
from .config import BoardConfig
from .families import FAMILIES
from .family import Family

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
    bus: Bus, family: Family, config: BoardConfig, *, hurry: bool = False
) -> Mapping[str, Any] | None:
    """Probe once. Return what the board says of itself, or None if it is silent."""
    board = family.driver(bus, config)
    if hurry:
        board.channel.patience = NETWORK_PATIENCE if bus.endpoint.remote else PATIENCE
    try:
        await board.probe()
    except NoReply:
        return None
    finally:
        await board.close()
    return board.facts


def _unclaimed(family: Family, taken: Collection[tuple[str, int | str]]) -> BoardConfig | None:
    """Return how to ask for a new board of a family, without rousing one that is known."""
    config = BoardConfig(**family.questions)
    if family.broadcast is not None and all(key != family.key for key, _ in taken):
        return replace(config, address=family.broadcast)
    return None if (family.key, config.address) in taken else config


async def detect(
    registry: Registry,
    endpoint: Endpoint,
    taken: Collection[tuple[str, int | str]],
    progress: Callable[[float], None],
) -> Found | None:
    """Try each family, and on a local port that nobody uses, each speed."""
    endpoints = [endpoint]
    if isinstance(endpoint, Serial) and not (
        endpoint.remote or taken or await registry.find(endpoint)
    ):
        rates = dict.fromkeys(rate for it in FAMILIES.values() for rate in it.baudrates)
        endpoints += [replace(endpoint, baudrate=it) for it in rates if it != endpoint.baudrate]
    for done, candidate in enumerate(endpoints):
        progress(done / len(endpoints))
        async with registry.borrow(candidate) as bus:
            for family in FAMILIES.values():
                plausible = family.baudrates and (
                    not done
                    or (isinstance(candidate, Serial) and candidate.baudrate in family.baudrates)
                )
                config = _unclaimed(family, taken) if plausible else None
                if config and (facts := await ask(bus, family, config, hurry=True)) is not None:
                    return Found(family, candidate, facts)
    return None
