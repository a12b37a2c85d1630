"""Random nests of labels, areas, groups, scenes and scripts around a board's relays.

No relay may close unless a call named it, and each that was named closes once. The tests and
`scripts/check-gates` both play these, so that both versions of Home Assistant are covered.
"""

import asyncio
import logging
import random
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from homeassistant.components.button import ButtonEntity
from homeassistant.components.group.button import ButtonGroup
from homeassistant.components.group.switch import SwitchGroup
from homeassistant.components.media_player import MediaPlayerEntity
from homeassistant.components.switch import SwitchEntity
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import label_registry as lr
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.helpers.script import Script
from homeassistant.setup import async_setup_component

from emulator.device import SignDevice

from .processes import CheckFailed

RELAYS = ["switch.gate_relay_1", "switch.gate_relay_2"]
BUTTONS = ["button.gate_pulse_relay_1", "button.gate_pulse_relay_2"]
MOODS = ("fails", "stalls", "away", "works")
CALLERS = ("waits", "leaves", "listens")  # the last calls from inside an event listener


class _Neighbour(SwitchEntity, ButtonEntity):  # type: ignore[misc]
    _attr_should_poll = False

    def __init__(self, domain: str, mood: str) -> None:
        self.entity_id, self._attr_unique_id = f"{domain}.{mood}", mood
        self._attr_available, self._attr_is_on = mood != "away", False

    async def async_turn_on(self, **kwargs: Any) -> None:
        if self.unique_id == "fails":
            raise HomeAssistantError("This neighbour fails")
        if self.unique_id == "stalls":
            await asyncio.sleep(0.02)

    async_press = async_turn_off = async_turn_on


@dataclass
class _Step:
    action: str
    data: dict[str, Any]
    names: list[str]


class Nests:
    """Builds a house around a board named Gate, and plays calls in it."""

    def __init__(
        self, hass: HomeAssistant, board: SignDevice, seed: int, *, can_follow: bool = True
    ) -> None:
        self._can_follow = can_follow
        self._hass, self._board, self._seed = hass, board, seed
        self._rng = random.Random(seed)
        self._groups: dict[str, list[str]] = {"switch": [], "button": [], "group": [], "scene": []}

    def _some(self, things: list[str]) -> list[str]:
        return self._rng.sample(things, self._rng.randint(1, min(4, len(things))))

    def _of(self, domain: str) -> list[str]:
        ours = RELAYS if domain == "switch" else BUTTONS
        return [*ours, *(f"{domain}.{it}" for it in MOODS), *self._groups[domain]]

    def _anything(self) -> list[str]:
        return [*self._of("switch"), "media_player.mute", *self._groups["group"]]

    async def _add(self, entity: Entity, entity_id: str) -> None:
        entity.entity_id = entity_id
        await self._hass.data[DATA_INSTANCES][entity_id.split(".")[0]].async_add_entities([entity])

    async def _call(self, action: str, **data: Any) -> None:
        domain, service = action.split(".")
        await self._hass.services.async_call(domain, service, data, blocking=True)

    async def build(self) -> None:
        """Add the neighbours, and nest them with the relays."""
        hass, rng = self._hass, self._rng
        for domain in ("homeassistant", "group", "scene"):
            await async_setup_component(hass, domain, {})
        await hass.async_block_till_done()
        speaker = MediaPlayerEntity()  # it cannot be turned on, so its call fails at once
        speaker._attr_unique_id, speaker._attr_should_poll = "mute", False
        await self._add(speaker, "media_player.mute")
        for domain in ("switch", "button"):
            for mood in MOODS:
                await self._add(_Neighbour(domain, mood), f"{domain}.{mood}")
        for number in range(4):
            key = f"nest_{number}"
            await self._add(
                SwitchGroup(key, key, self._some(self._of("switch")), None), f"switch.{key}"
            )
            await self._add(ButtonGroup(key, key, self._some(self._of("button"))), f"button.{key}")
            await self._call("group.set", object_id=key, entities=self._some(self._anything()))
            await self._call("scene.create", scene_id=key, entities=self._states())
            for domain, made in self._groups.items():
                made.append(f"{domain}.{key}")
        await hass.async_block_till_done()
        places = [f"place_{it}" for it in range(3)]
        for place in places:
            lr.async_get(hass).async_create(place)
            ar.async_get(hass).async_create(place)
        registry = er.async_get(hass)
        for entity_id in (*self._of("switch"), *self._of("button"), "media_player.mute"):
            labels = {it for it in places if rng.random() < 0.5}
            registry.async_update_entity(entity_id, labels=labels, area_id=rng.choice(places))

    def _states(self) -> dict[str, str]:
        return {it: self._rng.choice(("on", "on", "off")) for it in self._some(self._anything())}

    def _step(self, free: list[str]) -> _Step:
        """Make one call. It names only what no other call of the round does."""
        rng = self._rng
        action = rng.choice(("homeassistant.turn_on", "switch.turn_on", "button.press", "scene"))
        if action == "scene":
            if rng.random() < 0.4:
                return _Step("scene.apply", {"entities": self._states()}, [])
            action = rng.choice(("scene.turn_on", "homeassistant.turn_on"))
            return _Step(action, {"entity_id": self._some(self._groups["scene"])}, [])
        pool = self._of("button") if action == "button.press" else self._anything()
        listed = [it for it in self._some(pool) if it not in RELAYS + BUTTONS]
        names = [it for it in free if it in pool and rng.random() < 0.3]
        free[:] = [it for it in free if it not in names]
        data: dict[str, Any] = {"entity_id": listed + names} if listed or names else {}
        if not data or rng.random() < 0.5:
            data[rng.choice(("label_id", "area_id"))] = f"place_{rng.randrange(3)}"
        return _Step(action, data, names)

    def _script(self, steps: list[_Step]) -> list[dict[str, Any]]:
        """Nest steps in sequences and parallel branches."""
        rng = self._rng
        if len(steps) > 1:
            cut = rng.randrange(1, len(steps))
            halves = [self._script(steps[:cut]), self._script(steps[cut:])]
            if rng.random() < 0.5:
                return [*halves[0], *halves[1]]
            return [{"parallel": [{"sequence": it} for it in halves]}]
        (step,) = steps
        if step.action == "scene.turn_on" and rng.random() < 0.5:  # this runs in the script's task
            return [{"scene": step.data["entity_id"][0], "continue_on_error": True}]
        return [{"action": step.action, "data": step.data, "continue_on_error": True}]

    async def _make(self, step: _Step, caller: str, context: Context) -> None:
        hass = self._hass
        domain, service = step.action.split(".")

        async def call() -> None:
            with suppress(HomeAssistantError):
                await hass.services.async_call(
                    domain, service, step.data, caller != "leaves", context
                )

        @callback
        def listener(_: Event) -> None:
            hass.async_create_task(call(), eager_start=True)

        if caller == "listens":
            hass.bus.async_listen_once("nest", listener)
            hass.bus.async_fire("nest")
        else:
            await call()

    async def play(self, rounds: int) -> int:
        """Play rounds of calls, each in one context. Return how often a relay was named."""
        logging.disable(logging.ERROR)  # the neighbours fail on purpose
        try:
            return sum([await self._round(it) for it in range(rounds)])
        finally:
            logging.disable(logging.NOTSET)

    async def _round(self, number: int) -> int:
        hass, rng, context, free = self._hass, self._rng, Context(), RELAYS + BUTTONS
        steps = [self._step(free) for _ in range(rng.randint(1, 4))]
        callers = [rng.choice(CALLERS) for _ in steps]
        self._board.closings.clear()
        if rng.random() < 0.5:
            callers, sequence = ["script"] * len(steps), self._script(steps)
            script = Script(hass, cv.SCRIPT_SCHEMA(sequence), "Nest", "script")
            await script.async_run(context=context)
        else:
            for step, caller in zip(steps, callers, strict=True):
                await self._make(step, caller, context)
        await hass.async_block_till_done()
        await asyncio.sleep(0.03)  # for the calls that a failed call has left running
        # A command that must have arrived shows that all before it have.
        device = er.async_get(hass).entities[RELAYS[0]].device_id
        await self._call("signboard.pulse_relay", device_id=device, relay=1, duration=9)
        async with asyncio.timeout(20):
            while (1, 9) not in self._board.closings:  # noqa: ASYNC110
                await asyncio.sleep(0.005)
        closed = Counter(it for it in self._board.closings if it != (1, 9))
        named = Counter((int(it[-1]), int(it in BUTTONS)) for step in steps for it in step.names)
        # A scene that was called inside a listener cannot be followed, and what it leaves unpaid
        # holds a relay open. The relay may then stay open, but never close too often.
        unsure = any(
            (caller == "listens" or not self._can_follow) and "scene" in f"{step.action}{step.data}"
            for step, caller in zip(steps, callers, strict=True)
        )
        if not closed <= named or (closed != named and not unsure):
            raise CheckFailed(
                f"Seed {self._seed}, round {number}: named {named}, closed {closed}: "
                f"{steps} by {callers}"
            )
        await self._call("switch.turn_off", entity_id=RELAYS)
        return named.total()
