"""One board's life cycle in Home Assistant: starting, following its entry, and stopping."""

from contextlib import AsyncExitStack
from datetime import datetime, timedelta
from typing import Self

from homeassistant.components import usb
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.event import async_track_time_interval, async_track_utc_time_change
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from .boards.board import Host, Topic
from .boards.sign import Sign
from .boards.watch import Watch
from .const import DOMAIN, SIGNAL_MESSAGE_ENDED
from .content.values import SlotId
from .feeds.board import Feeds
from .feeds.playlist import Playlist
from .guards.commands import Commands
from .link.bus import Bus
from .link.camera.bus import CameraBus
from .link.link import Link
from .runtime.entry import (
    async_register_device,
    config_of,
    endpoint_of,
    extra_sizes,
    family_of,
    get_registry,
    identity_of,
)
from .runtime.listeners import Listeners
from .runtime.notices import async_remove_notices
from .runtime.roster import Roster
from .runtime.speaker import speaking_of
from .runtime.status import Status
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

    def __init__(self, hass: HomeAssistant, entry: SignboardEntry, link: Bus | Link) -> None:
        self.hass = hass
        self.entry = entry
        self.listeners = Listeners()
        family = family_of(entry)
        host = Host(
            dt_util.now,
            self._on_change,
            lambda: self.name,
            lambda: hass.config.language,
            switched=self._on_switched,
        )
        self.board = board = family.driver(link, config_of(entry), host)
        self.display: Display | None = None
        self.speaking = speaking_of(hass, entry, board)
        self.roster = Roster(hass, entry.entry_id)
        self._store = ScreenStore(hass, entry.entry_id)
        self._watch = Watch(board, self._on_return)
        self.camera = link.session if isinstance(link, CameraBus) else None
        self.live: Feeds | None = None
        self.playlist: Playlist | None = None
        self._loaded_with = (entry.data, entry.options)
        self._stack = AsyncExitStack()
        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        self.device = async_register_device(hass, entry)
        self.commands = Commands(hass, entry, board, self.device.id)
        self._status = Status(hass, entry, board, self.camera, self.device.id)

    @property
    def name(self) -> str:
        """What the user calls the board."""
        device = dr.async_get(self.hass).async_get(self.device.id)
        return (device and device.name_by_user) or self.entry.title

    @classmethod
    async def async_start(cls, hass: HomeAssistant, entry: SignboardEntry) -> Self:
        """Start from what is stored. The board is reached in the background."""
        async with AsyncExitStack() as stack:
            link = await stack.enter_async_context(
                get_registry(hass).reach(endpoint_of(entry.data))
            )
            self = cls(hass, entry, link)
            stack.push_async_callback(self._store.async_flush)
            stack.push_async_callback(self.board.close)
            await self._async_load(stack)
            self._stack = stack.pop_all()
        return self

    async def _async_load(self, stack: AsyncExitStack) -> None:
        hass, board = self.hass, self.board
        await self.commands.flash.async_load()
        screen = await self._store.async_load(board, self.entry.title)
        held = hass.data.get(_HELD_RELAYS, {}).pop(self.entry.entry_id, {})
        if board.relays:
            board.relays.closed |= held
        stack.callback(self.commands.flash.async_drop_notice)
        if isinstance(board, Sign):
            self.display = self.commands.display = Display(
                board,
                screen,
                self.speaking,
                self._watch,
                self.listeners.notify,
                self._message_ended,
            )
            stack.callback(self.display.close)
            self.live = Feeds(hass, self.entry, self.display)
            self.playlist = self.live.playlist
            stack.callback(self.live.async_stop)
            board.spawn(self.display.painter.run())
        if board.bus and not board.bus.endpoint.remote:
            stack.callback(
                usb.async_register_port_event_callback(hass, lambda *_: self._watch.wake())
            )
            stack.callback(async_track_time_interval(hass, self._async_join_twin, TWIN_CHECK))
        stack.callback(hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, self._on_core_config))
        if board.clock_interval:  # summer time begins and ends on a half hour
            wake = callback(lambda _: self._watch.wake())
            stack.callback(async_track_utc_time_change(hass, wake, minute=(0, 30), second=0))
        if board.bus:
            board.bus.welcome()
        self._status.async_start()
        stack.callback(self._status.async_stop)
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
        self.roster.async_prune()

    async def _async_join_twin(self, _now: datetime) -> None:
        """Reload if another entry has opened this port under another name since start-up."""
        if (bus := self.board.bus) and not bus.connected:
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
            self._status.async_update()
            if changes := self.board.report.changes:  # such as a new size, for which it reloads
                self.hass.config_entries.async_update_entry(
                    self.entry, data=self.entry.data | changes
                )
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

    def _on_switched(self, on: bool) -> None:
        if self.display:
            self.display.follow_power(on)

    def _on_return(self, slight: bool) -> None:
        if self.display:
            self.display.painter.start_over(keep_empty=slight)
