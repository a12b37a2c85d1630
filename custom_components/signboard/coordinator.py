"""One board in Home Assistant: its life cycle, and the rules for commands."""

import asyncio
from contextlib import AsyncExitStack
from datetime import datetime, timedelta
from typing import Any, Self

from homeassistant.components import usb
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_track_time_interval, async_track_utc_time_change
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from .boards.actions import Neighbours, Operation
from .boards.board import Host, Topic
from .boards.controls import Control
from .boards.sign import Sign
from .boards.watch import Watch
from .const import DOMAIN, EVENT_RELAY_PULSED, SIGNAL_MESSAGE_ENDED
from .content.values import SlotId
from .errors import InvalidInput, NotSent
from .feeds.live import LiveLines
from .feeds.playlist import Playlist
from .guards.callers import async_get_user
from .guards.flash import FlashGuard
from .link.bus import Bus
from .link.camera.bus import CameraBus
from .runtime.entry import (
    async_entries_on,
    config_of,
    endpoint_of,
    extra_sizes,
    family_of,
    get_registry,
    identity_of,
)
from .runtime.listeners import Listeners
from .runtime.notices import async_drop_notice, async_raise_notice, async_remove_notices
from .runtime.storage import ScreenStore
from .screen.display import Display
from .screen.model import Message

type SignboardEntry = ConfigEntry[Coordinator]

# What was known of each entry's relays, while it reloads for a change of its settings.
_HELD_RELAYS: HassKey[dict[str, dict[int, bool]]] = HassKey(f"{DOMAIN}_held_relays")
TWIN_CHECK = timedelta(seconds=15)
_NOT_STORED = (Topic.ONLINE, Topic.INPUTS, Topic.RELAYS, Topic.STATUS, Topic.FLASH)


class Coordinator:
    """Runs a board."""

    def __init__(self, hass: HomeAssistant, entry: SignboardEntry, bus: Bus) -> None:
        self.hass = hass
        self.entry = entry
        self.listeners = Listeners()
        family = family_of(entry)
        host = Host(dt_util.now, self._on_change, lambda: self.name, lambda: hass.config.language)
        self.board = board = family.driver(bus, config_of(entry), host)
        self.display: Display | None = None
        self.flash = FlashGuard(hass, entry)
        self.unique_ids: set[str] = set()  # of the entities that the platforms have offered
        self._store = ScreenStore(hass, entry.entry_id)
        self._watch = Watch(board, self._on_return)
        self.camera = bus.session if isinstance(bus, CameraBus) else None
        self.live: LiveLines | None = None
        self.playlist: Playlist | None = None
        self._loaded_with = (entry.data, entry.options)
        self._problems: frozenset[str] = frozenset()
        self._stack = AsyncExitStack()
        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        self.device = dr.async_get(hass).async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={(DOMAIN, entry.entry_id)},
            name=entry.title,
            manufacturer=family.manufacturer,
            model=family.model,
        )

    @property
    def name(self) -> str:
        """What the user calls the board."""
        device = dr.async_get(self.hass).async_get(self.device.id)
        return (device and device.name_by_user) or self.entry.title

    @classmethod
    async def async_start(cls, hass: HomeAssistant, entry: SignboardEntry) -> Self:
        """Start from what is stored. The board is reached in the background."""
        async with AsyncExitStack() as stack:
            bus = await stack.enter_async_context(
                get_registry(hass).borrow(endpoint_of(entry.data))
            )
            self = cls(hass, entry, bus)
            stack.push_async_callback(self._store.async_flush)
            stack.push_async_callback(self.board.close)
            await self._async_load(stack)
            self._stack = stack.pop_all()
        return self

    async def _async_load(self, stack: AsyncExitStack) -> None:
        hass, board = self.hass, self.board
        await self.flash.async_load()
        screen = await self._store.async_load(board, self.entry.title)
        held = hass.data.get(_HELD_RELAYS, {}).pop(self.entry.entry_id, {})
        if board.relays:
            board.relays.closed |= held
        stack.callback(self.flash.async_drop_notice)
        stack.callback(self._show_problems, frozenset())
        if isinstance(board, Sign):
            self.display = Display(
                board, screen, self._watch, self.listeners.notify, self._message_ended
            )
            stack.callback(self.display.close)
            self.playlist = Playlist(hass, self.entry, self.display)
            stack.callback(self.playlist.async_stop)
            self.live = LiveLines(hass, self.entry, self.display, self.playlist)
            stack.callback(self.live.async_stop)
            board.spawn(self.display.painter.run())
        if not board.channel.bus.endpoint.remote:
            stack.callback(
                usb.async_register_port_event_callback(hass, lambda *_: self._watch.wake())
            )
            stack.callback(async_track_time_interval(hass, self._async_join_twin, TWIN_CHECK))
        stack.callback(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_core_config))
        if board.clock_interval:  # summer time begins and ends on a half hour
            wake = callback(lambda _: self._watch.wake())
            stack.callback(async_track_utc_time_change(hass, wake, minute=(0, 30), second=0))
        if self.camera:
            self.camera.on_problems.append(self._on_status)
            stack.callback(self.camera.on_problems.remove, self._on_status)
        board.channel.bus.welcome()
        self._on_status()
        board.spawn(self._watch.run())

    async def async_stop(self, *_: object) -> None:
        """Stop, save, and give the port back."""
        await self._stack.aclose()

    @callback
    def async_follow_entry(self) -> None:
        """Take up a change of the entry. Only new settings make it reload."""
        hass, entry, board = self.hass, self.entry, self.board
        data, options = self._loaded_with
        if (data, options) != (entry.data, entry.options):
            was, now = ((endpoint_of(it), identity_of(it)) for it in (data, entry.data))
            if board.relays and was == now:
                hass.data.setdefault(_HELD_RELAYS, {})[entry.entry_id] = dict(board.relays.closed)
            async_remove_notices(hass, entry)  # the change may be their remedy
            hass.config_entries.async_schedule_reload(entry.entry_id)
            return
        dr.async_get(hass).async_update_device(self.device.id, name=entry.title)
        self.async_follow_slots()

    @callback
    def async_follow_slots(self) -> None:
        """Bring live lines and entities in step with the board's slots."""
        if self.display and self.live:
            self.display.set_extra_slots(extra_sizes(self.entry))
            self.live.async_update()
            self.listeners.notify(Topic.SLOTS)
        entities = er.async_get(self.hass)
        for entity in er.async_entries_for_config_entry(entities, self.entry.entry_id):
            if entity.unique_id not in self.unique_ids:
                entities.async_remove(entity.entity_id)

    def entity_id(self, name: str) -> str | None:
        """Return the id of one of the board's entities, named as in `text.line_1`."""
        domain, _, key = name.partition(".")
        unique_id = f"{self.entry.entry_id}_{key}"
        return er.async_get(self.hass).async_get_entity_id(domain, DOMAIN, unique_id)

    async def _async_join_twin(self, _now: datetime) -> None:
        """Reload if another entry has opened this port under another name since start-up."""
        bus = self.board.channel.bus
        if not bus.connected:
            twin = await get_registry(self.hass).find(bus.endpoint, besides=bus)
            if twin and twin.connected:
                self.hass.config_entries.async_schedule_reload(self.entry.entry_id)

    def _message_ended(self, message: Message, reason: str) -> None:
        """Tell the triggers that a message has ended."""
        data = {"device_id": self.device.id, "message_id": message.message_id, "reason": reason}
        async_dispatcher_send(self.hass, SIGNAL_MESSAGE_ENDED, data)

    def _on_change(self, topic: Topic | SlotId) -> None:
        if topic is Topic.DOUBT:
            self._watch.doubt()
            return
        if topic not in _NOT_STORED:
            self._store.async_schedule_save()
        elif topic == Topic.STATUS:
            self._on_status()
        elif topic == Topic.ONLINE and self.display:
            self.display.painter.wake()
        if topic is Topic.SLOTS:
            self.async_follow_slots()
        else:
            self.listeners.notify(topic)

    @callback
    def _on_core_config(self, _event: Event) -> None:
        """Follow a new time zone or language."""
        self._watch.wake()
        if self.display and self.live:
            self.live.async_render()
            self.display.compose_again()

    def _on_return(self, slight: bool) -> None:
        if self.display:
            self.display.painter.start_over(keep_empty=slight)

    def _on_status(self) -> None:
        if (report := self.board.report).readings:
            dr.async_get(self.hass).async_update_device(
                self.device.id,
                sw_version=report.firmware,
                serial_number=report.serial_number,
            )
        self._show_problems(report.problems.union(self.camera.problems if self.camera else ()))

    def _show_problems(self, problems: frozenset[str]) -> None:
        for problem in self._problems - problems:
            async_drop_notice(self.hass, self.entry, problem)
        for problem in problems - self._problems:
            fixable = problem in family_of(self.entry).fixes
            async_raise_notice(self.hass, self.entry, problem, fixable=fixable)
        self._problems = problems

    def check_online(self) -> None:
        """Refuse to send what cannot wait to a board that is known to be away."""
        if self.board.online is False:
            raise NotSent("offline")

    async def async_pulse(self, relay: int, seconds: float | None, context: Context | None) -> None:
        """Pulse a relay, by default for the time in the options, and announce it."""
        assert self.board.relays is not None
        self.check_online()
        asked = self.board.config.pulse_duration if seconds is None else seconds
        duration = await self.board.relays.pulse(relay, asked)
        data = {"device_id": self.device.id, "relay": relay, "duration": duration}
        self.hass.bus.async_fire(EVENT_RELAY_PULSED, data, context=context)

    async def async_set_control(
        self, control: Control, value: Any, context: Context | None
    ) -> None:
        """Set or press a control."""
        control.check(value)
        if control.held and self.display:
            await self.display.hold(control, value)
        else:
            await self.async_execute(self.board.plan_control(control.key, value), context)

    async def async_execute(
        self, operation: Operation, context: Context | None
    ) -> dict[str, Any] | None:
        """Carry out an operation, if whoever asks for it may."""
        if not operation.admin:
            self.check_online()
            return await self._async_run(operation, (), context)
        user = await async_get_user(self.hass, context)
        if not (user and user.is_admin):
            raise InvalidInput("admin_required")
        return await self.async_execute_as_admin(operation, context)

    async def async_execute_as_admin(
        self, operation: Operation, context: Context | None = None
    ) -> dict[str, Any] | None:
        """Carry out an operation that an administrator has asked for, or confirmed in a dialog."""
        others = await async_entries_on(
            self.hass, endpoint_of(self.entry.data), self.entry.entry_id
        )
        neighbours = [identity_of(other.data) for other in others]
        # If the caller gives up, the entry still has to follow a card that has moved.
        return await asyncio.shield(self._async_run(operation, neighbours, context))

    async def _async_run(
        self, operation: Operation, neighbours: Neighbours, context: Context | None
    ) -> dict[str, Any] | None:
        if operation.flash is None:
            outcome = await operation.run(neighbours)
        else:
            try:
                by_user = operation.admin or bool(context and context.user_id)
                outcome = await self.flash.async_run(operation, neighbours, context, by_user)
            finally:
                self._on_change(Topic.FLASH)
                self._on_change(Topic.SETTINGS)
                if self.display:
                    self.display.painter.wake()
        if outcome and outcome.changes:
            data = {**self.entry.data, **outcome.changes}
            self.hass.config_entries.async_update_entry(self.entry, data=data)
        return outcome.answer if outcome else None
