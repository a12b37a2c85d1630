"""One board in Home Assistant: its life cycle, its listeners, and the rules for commands."""

from collections.abc import Callable, Iterable
from contextlib import AsyncExitStack
from datetime import datetime, timedelta
from typing import Any, Self

from homeassistant.components import usb
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util import dt as dt_util

from .boards.board import Board, Topic
from .boards.controls import Control, Operation
from .boards.sign import Sign
from .boards.watch import Watch
from .const import DOMAIN
from .entry import async_entries_on, config_of, endpoint_of, family_of, get_registry, identity_of
from .errors import InvalidInput, NotSent
from .flash import FlashGuard
from .live import async_bind_live_lines
from .screen.display import Display
from .storage import ScreenStore

type SignboardEntry = ConfigEntry[Coordinator]

ANY_TOPIC = "*"
TWIN_CHECK = timedelta(seconds=15)
_NOT_STORED = (Topic.ONLINE, Topic.INPUTS, Topic.RELAYS, Topic.STATUS, Topic.FLASH)


class Coordinator:
    """Runs a board. It tells each listener only of its own topics, since there may be 70 fields."""

    def __init__(self, hass: HomeAssistant, entry: SignboardEntry, board: Board) -> None:
        self.hass = hass
        self.entry = entry
        self.board = board
        self.display: Display | None = None
        self.flash = FlashGuard(hass, entry)
        self.unique_ids: set[str] = set()  # of the entities that the platforms have offered
        self._store = ScreenStore(hass, entry.entry_id)
        self._watch = Watch(board, entry.title, self._on_return)
        self._listeners: dict[str, list[Callable[[], None]]] = {}
        self._problems: frozenset[str] = frozenset()
        self._stack = AsyncExitStack()
        family = family_of(entry)
        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        self._device = dr.async_get(hass).async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={(DOMAIN, entry.entry_id)},
            name=entry.title,
            manufacturer=family.manufacturer,
            model=family.model,
        )

    @classmethod
    async def async_start(cls, hass: HomeAssistant, entry: SignboardEntry) -> Self:
        """Start from what is stored. The board is reached in the background."""
        async with AsyncExitStack() as stack:
            bus = await stack.enter_async_context(
                get_registry(hass).borrow(endpoint_of(entry.data))
            )
            self = cls(hass, entry, family_of(entry).driver(bus, config_of(entry)))
            stack.push_async_callback(self._store.async_flush)
            stack.push_async_callback(self.board.close)
            await self._async_load(stack)
            self._stack = stack.pop_all()
        return self

    async def _async_load(self, stack: AsyncExitStack) -> None:
        hass, board = self.hass, self.board
        board.now = dt_util.now
        await self.flash.async_load()
        screen = await self._store.async_load(board, self.entry.title)
        board.on_change = self._on_change
        stack.callback(self.flash.async_drop_notice)
        stack.callback(self._show_problems, frozenset())
        if isinstance(board, Sign):
            self.display = Display(board, screen, self._watch)
            self.display.on_live = self._notify
            stack.callback(self.display.close)
            async_bind_live_lines(hass, self.entry, self.display, stack)
            board.spawn(self.display.painter.run())
        if not board.channel.bus.endpoint.remote:
            stack.callback(
                usb.async_register_port_event_callback(hass, lambda *_: self._watch.wake())
            )
            stack.callback(async_track_time_interval(hass, self._async_join_twin, TWIN_CHECK))
        board.channel.bus.welcome()
        self._on_status()
        board.spawn(self._watch.run())

    async def async_stop(self, *_: object) -> None:
        """Stop, save, and give the port back."""
        await self._stack.aclose()

    async def _async_join_twin(self, _now: datetime) -> None:
        """Two spellings of a port that was unplugged at start-up show to be one when it is back."""
        bus = self.board.channel.bus
        if not bus.connected:
            twin = await get_registry(self.hass).find(bus.endpoint, besides=bus)
            if twin and twin.connected:
                self.hass.config_entries.async_schedule_reload(self.entry.entry_id)

    @callback
    def async_listen(
        self, topics: Iterable[str], listener: Callable[[], None]
    ) -> Callable[[], None]:
        """Call a listener on each change in the topics, until the result is called."""
        lists = [self._listeners.setdefault(topic, []) for topic in topics]
        for listeners in lists:
            listeners.append(listener)

        def remove() -> None:
            for listeners in lists:
                listeners.remove(listener)

        return remove

    def _notify(self, topic: str) -> None:
        for listener in (*self._listeners.get(topic, ()), *self._listeners.get(ANY_TOPIC, ())):
            listener()

    def _on_change(self, topic: str) -> None:
        if topic not in _NOT_STORED:
            self._store.async_schedule_save()
        elif topic == Topic.STATUS:
            self._on_status()
        elif topic == Topic.ONLINE and self.display:
            self.display.painter.wake()
        self._notify(topic)

    def _on_return(self) -> None:
        if self.display:
            self.display.painter.start_over()

    def _on_status(self) -> None:
        if self.board.readings:
            dr.async_get(self.hass).async_update_device(
                self._device.id,
                sw_version=self.board.firmware,
                serial_number=self.board.serial_number,
            )
        self._show_problems(self.board.problems)

    def _show_problems(self, problems: frozenset[str]) -> None:
        for problem in self._problems - problems:
            ir.async_delete_issue(self.hass, DOMAIN, f"{problem}_{self.entry.entry_id}")
        for problem in problems - self._problems:
            ir.async_create_issue(
                self.hass,
                DOMAIN,
                f"{problem}_{self.entry.entry_id}",
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=problem,
                translation_placeholders={"name": self.entry.title},
            )
        self._problems = problems

    def check_online(self) -> None:
        """Refuse to send what cannot wait to a board that is known to be away."""
        if self.board.online is False:
            raise NotSent("offline")

    async def async_set_control(
        self, control: Control, value: Any, context: Context | None
    ) -> None:
        """Set or press a control."""
        control.check(value)
        if control.held and self.display:
            await self.display.hold(control.key, value)
        else:
            await self.async_execute(self.board.plan_control(control.key, value), context)

    async def async_execute(
        self, operation: Operation, context: Context | None
    ) -> dict[str, Any] | None:
        """Carry out an operation, if whoever asks for it may."""
        hass, board = self.hass, self.board
        user_id = context.user_id if context else None
        if operation.admin:
            user = await hass.auth.async_get_user(user_id) if user_id else None
            if not (user and user.is_admin):
                raise InvalidInput("admin_required")
            others = await async_entries_on(hass, endpoint_of(self.entry.data), self.entry.entry_id)
            board.neighbours = [identity_of(other.data) for other in others]
        else:
            self.check_online()
        if operation.flash is None:
            return await operation.run()
        try:
            return await self.flash.async_run(operation, by_user=user_id is not None)
        finally:
            self._on_change(Topic.FLASH)
            self._on_change(Topic.SETTINGS)
            if self.display:
                self.display.painter.wake()
            if changes := board.entry_changes:
                hass.config_entries.async_update_entry(self.entry, data=self.entry.data | changes)
