"""Finding out which board is there, by questions that change nothing."""

import asyncio
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..boards.actions import Neighbours
from ..boards.board import Host
from ..boards.family import Family
from ..boards.settings import BoardSettings
from ..errors import Labels, NoReply, NotSent, SignboardError, Unreadable
from ..link.bus import Bus
from ..link.endpoint import Endpoint, Network, Serial
from ..link.registry import Registry
from ..link.wire import udp_port_is_closed
from .roll_call import Question, RollCall

# Far less than a loaded board is given, because some 50 questions may go unanswered.
PATIENCE = 0.22
NETWORK_PATIENCE = 0.28
HEAD_START = 0.1  # for the place that the user has named, in case a board answers at both

type Failures = dict[Endpoint, SignboardError | None]  # None where the port is open, and silent


@dataclass(frozen=True)
class Found:
    """A board that has answered."""

    family: Family
    endpoint: Endpoint
    facts: Mapping[str, Any]


async def ask(
    bus: Bus, family: Family, config: BoardSettings, *, hurry: bool = False, slowness: float = 0
) -> Mapping[str, Any] | None:
    """Probe once. Return what the board says of itself, or None if it is silent.

    Raises Unreadable if bytes came back that are no answer. In a hurry, `slowness` seconds are
    added to the wait.
    """
    patience = slowness + (NETWORK_PATIENCE if bus.endpoint.remote else PATIENCE)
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


def _questions(families: Collection[Family], taken: Neighbours) -> list[Question]:
    """Return whom to ask, the usual addresses first, so that no board that is known answers."""
    usual, others = [], []
    for family in (it for it in families if it.detection.baudrates):
        config = family.settings()
        if family.detection.broadcast is not None and all(key != family.key for key, _ in taken):
            usual.append((family, replace(config, address=family.detection.broadcast)))
        elif config.address != family.detection.broadcast:
            usual.append((family, config))
        others += [(family, replace(config, address=it)) for it in family.detection.other_addresses]
    return [(it, config) for it, config in usual + others if (it.key, config.address) not in taken]


async def _ask_in_turn(
    bus: Bus, place: Endpoint, questions: Iterable[tuple[Question, float]]
) -> Found | None:
    """Ask one at a time, each with its slowness. Raises Unreadable if that is all there was."""
    is_heard = False
    for (family, config), slowness in questions:
        try:
            facts = await ask(bus, family, config, hurry=True, slowness=slowness)
        except Unreadable:
            facts, is_heard = None, True
        if facts is not None:
            address = {"address": config.address} if family.detection.other_addresses else {}
            return Found(family, place, {**facts, **address})
    if is_heard:
        raise Unreadable("unreadable")
    return None


async def _try_speeds(
    registry: Registry, port: Serial, questions: list[Question], progress: Callable[[float], None]
) -> Found | None:
    """Ask twice at the speed that was given, and once at each other that a family can have."""
    speeds = {port.baudrate: questions * 2}
    for speed in (it for family, _ in questions for it in family.detection.baudrates):
        speeds.setdefault(speed, [it for it in questions if speed in it[0].detection.baudrates])
    unreadable = None
    for done, (speed, asked) in enumerate(speeds.items()):
        progress(done / len(speeds))
        async with registry.borrow(place := replace(port, baudrate=speed)) as bus:
            try:
                if found := await _ask_in_turn(bus, place, ((it, 0) for it in asked)):
                    return found
            except Unreadable as error:
                unreadable = error
    if unreadable:
        raise unreadable
    return None


class _Search:
    """Looks at the places where one board may be, such as a host's UDP and TCP ports."""

    def __init__(
        self, families: Collection[Family], registry: Registry, progress: Callable[[float], None]
    ) -> None:
        self._families = families
        self._registry = registry
        self._progress = progress
        self._roll_call = RollCall()

    async def look_at(self, place: Endpoint, taken: Neighbours, delay: float) -> Found | None:
        """Return the board that answers there, or raise why the place cannot be used."""
        await asyncio.sleep(delay)
        registry, questions = self._registry, _questions(self._families, taken)
        if isinstance(place, Serial) and not (place.gateway or taken or await registry.find(place)):
            return await _try_speeds(registry, place, questions, self._progress)
        is_udp = isinstance(place, Network) and place.protocol == "udp"
        if isinstance(place, Network) and is_udp and await udp_port_is_closed(place):
            raise NotSent("cannot_connect", reason=Labels("port_closed"))
        in_order = [(it, 0.0) for it in questions]
        async with registry.borrow(place) as bus:
            # Where boards are known, their answers would drown out a roll call.
            first = in_order if taken else await self._roll_call.hold(bus, questions, once=is_udp)
            if not first:
                return None
            async with self._roll_call.wire:  # twice, since a gateway may lose the first answer
                return await _ask_in_turn(bus, place, first + in_order)


async def detect(
    families: Collection[Family],
    registry: Registry,
    places: Mapping[Endpoint, Neighbours],
    progress: Callable[[float], None],
) -> Found | Failures:
    """Look at the places side by side, for a board that is not among those known there."""
    search = _Search(families, registry, progress)
    tasks: dict[asyncio.Future[Found | None], Endpoint] = {
        asyncio.create_task(search.look_at(place, taken, rank * HEAD_START)): place
        for rank, (place, taken) in enumerate(places.items())
    }
    failures: Failures = dict.fromkeys(places)
    try:
        async for task in asyncio.as_completed(tasks):
            try:
                if found := await task:
                    return found
            except SignboardError as error:
                failures[tasks[task]] = error
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    return failures
