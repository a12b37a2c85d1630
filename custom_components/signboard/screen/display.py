"""A sign as its users see it: edits are checked, kept, and then delivered."""

import asyncio
import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..boards.board import Topic
from ..boards.controls import Control
from ..boards.sign import Layer, Part, Sign
from ..boards.watch import Watch
from ..content.speech import Speech
from ..content.values import Omission, QrCode, Size, SlotId, Text, View
from ..errors import InvalidInput, Refused, check_range
from .draft import Draft
from .layers import lay_out
from .model import PRIORITIES, Composition, Message, Screen
from .painter import Painter
from .speaking import Speaking

MAX_DURATION = 30 * 86400


class Display:
    """Holds a sign's screen, and keeps the sign matching it."""

    def __init__(
        self,
        sign: Sign,
        screen: Screen,
        speaking: Speaking,
        watch: Watch,
        notify: Callable[[Topic | SlotId], None],
        message_ended: Callable[[Message, str], None],
    ) -> None:
        """`notify` is for changes that are not stored. The others go through the sign."""
        self.sign = sign
        self.screen = screen
        self.speaking = speaking
        self.painter = Painter(sign, lambda: self.composition.view, watch)
        self._notify = notify
        self._message_ended = message_ended
        self._composition: Composition | None = None
        self._expiry: asyncio.TimerHandle | None = None
        self._turn: asyncio.TimerHandle | None = None
        self._is_closed = False
        screen.messages = [it for it in screen.messages if (it.until or math.inf) > time.time()]
        for message in self.composition.showing:
            message.speech = None  # its moment passed with the restart
        self._plan_expiry()

    def close(self) -> None:
        """Stop the clocks."""
        self._is_closed = True
        for timer in filter(None, (self._expiry, self._turn)):
            timer.cancel()

    @property
    def composition(self) -> Composition:
        """What should be showing now."""
        if self._composition is None:
            self._composition = self.screen.compose(self.sign, time.time())
            if self._turn:
                self._turn.cancel()
            if (due := self._composition.due) < math.inf and not self._is_closed:
                self._turn = asyncio.get_running_loop().call_later(due - time.time(), self._tick)
        return self._composition

    def _tick(self) -> None:
        """Take up a change that is not worth a new state of any entity."""
        self.compose_again()
        self._notify(Topic.TICK)

    def _changed(self, topic: Topic | SlotId) -> None:
        self._composition = None
        self.painter.wake()
        self.sign.on_change(topic)

    async def _deliver(
        self, topic: Topic | SlotId, own: Collection[Part], undo: Callable[[], None]
    ) -> None:
        """Announce a change and wait for it. What the board refuses is taken back."""
        self._changed(topic)
        try:
            await self.painter.delivered(own)
        except Refused:
            undo()
            for key in own:  # so that asking for the same again is refused again
                self.sign.shown.pop(key, None)
            self._changed(topic)
            raise

    async def set_text(self, slot: SlotId, text: Text) -> None:
        """Set the standing text of a line or field. Empty text shows the stored text."""
        limits = self.sign.slot(slot)
        if slot in self.screen.live:
            raise InvalidInput("line_is_live")
        text = replace(text, color=self.sign.own_color(text.color))
        limits.check_style(text)
        self.sign.charset.encode(text.text, limits.limit)
        standing = self.screen.standing
        before, standing[slot] = standing.get(slot, Text()), text

        def undo() -> None:
            if standing[slot] is text:
                standing[slot] = before

        await self._deliver(slot, [slot], undo)

    def set_extra_slots(self, sizes: Mapping[SlotId, Size]) -> None:
        """Follow the text areas and data fields that the user has added or removed."""
        before = self.sign.slots
        self.sign.set_extra_slots(sizes)
        for name, slot in self.sign.slots.items():
            if before.get(name) != slot:
                self.sign.shown.pop(name, None)
        self.compose_again()

    def compose_again(self) -> None:
        """Fit all text anew, since the slots or the language have changed."""
        self._composition = None
        self.painter.wake()

    def set_live(self, slot: SlotId, text: Text | None, *, quiet: bool = False) -> None:
        """Show a live value. None gives the line back. `quiet` changes no state."""
        if self.screen.live.get(slot) != text:
            if text is None:
                del self.screen.live[slot]
            else:
                self.screen.live[slot] = text
            self._composition = None
            self.painter.wake()
            self._notify(Topic.TICK if quiet else slot)

    def set_page(self, page: Message | None) -> None:
        """Show a page under the messages. That changes no entity's state."""
        self.screen.page = page
        self._tick()

    def greet(self, text: str, seconds: float) -> None:
        """Show a text for a moment, under all other content. It is no message."""

        async def greet() -> None:
            self._set_hello(self._write(Draft(lines=[text], wrap=True, duration=seconds)))
            await asyncio.sleep(seconds)
            self._set_hello(None)

        self.sign.spawn(greet())

    def _set_hello(self, hello: Message | None) -> None:
        self.screen.hello = hello
        self._tick()

    async def set_qr(self, qr: QrCode | None) -> None:
        """Set or clear the standing QR code."""
        screen = self.screen
        qr = qr and self.sign.fit_qr(qr, with_text=False)
        before, screen.qr = screen.qr, qr

        def undo() -> None:
            if screen.qr is qr:
                screen.qr = before

        await self._deliver(Topic.QR, [Layer.QR], undo)

    async def set_power(self, on: bool) -> None:
        """Light the screen or darken it."""
        before, self.screen.on = self.screen.on, on
        self.sign.hold_power(on)
        await self._deliver(Topic.POWER, [Layer.POWER], lambda: setattr(self.screen, "on", before))

    def follow_power(self, on: bool) -> None:
        """Take up that someone has switched the screen at the sign itself."""
        if self.screen.on != on:
            self.screen.on = on
            self._changed(Topic.POWER)

    async def hold(self, control: Control, value: Any) -> None:
        """Set a control that is delivered with the screen."""
        settings = self.sign.settings
        before = dict(settings)
        self.sign.hold(control.key, value)
        changed = {
            name: before.get(name) for name in settings if settings[name] != before.get(name)
        }
        own = [control.sent_with or control]
        await self._deliver(Topic.SETTINGS, own, lambda: settings.update(changed))

    def preview(self, draft: Draft) -> View:
        """Return what the sign would show with this message, and change nothing."""
        messages = [*self.screen.messages, self._write(draft)]
        return replace(self.screen, messages=messages, on=True).compose(self.sign, time.time()).view

    def preview_layer(self, layer: Message | None) -> View:
        """Return what the sign would show with this page or live line, and no message."""
        screen = replace(self.screen, messages=[], page=layer, on=True)
        return screen.compose(self.sign, time.time()).view

    async def show(self, draft: Draft) -> list[Omission]:
        """Show a message, and say its speech once it can be seen. Return what was left out."""
        message = self._write(draft)
        replaced = self.screen.add(message)
        self._composition = None
        speech = None
        if message in self.composition.showing:
            speech, message.speech = message.speech, None
        if not (message.is_visual or message.speech):
            self.screen.messages.remove(message)

        def undo() -> None:
            if message in self.screen.messages:
                at = self.screen.messages.index(message)
                self.screen.messages[at : at + 1] = [replaced] if replaced else []
                self._messages_changed()

        self._messages_changed()
        layers = {Layer.QR: message.qr, Layer.PICTURE: message.picture}
        own: list[Part] = [*message.texts, *(layer for layer, it in layers.items() if it)]
        # Eager, so that it is waiting before the painter can send, and misses no refusal.
        delivery = asyncio.create_task(self._deliver(Topic.MESSAGES, own, undo), eager_start=True)
        outcomes = await asyncio.gather(delivery, self._say(speech), return_exceptions=True)
        for outcome in outcomes:
            if isinstance(outcome, BaseException):
                raise outcome
        return [it for it in outcomes if isinstance(it, Omission)]

    async def dismiss(self, message_id: str | None = None, *, keep_critical: bool = False) -> None:
        """End one message, or all."""
        kept = PRIORITIES[-1] if keep_critical else None
        named = (it for it in self.screen.messages if message_id in (None, it.message_id))
        await self.take_down([it for it in named if it.priority != kept])

    async def take_down(self, messages: Sequence[Message]) -> None:
        """End those messages."""
        self._end(messages, "dismissed")
        await self.painter.delivered(())

    def _write(self, draft: Draft) -> Message:
        """Check a draft, and lay it out."""
        sign = self.sign
        check_range("duration", draft.duration or 0, 0, MAX_DURATION)
        sign.slots[sign.lines[0]].check_style(draft.style)
        shown = any(draft.lines) or draft.style.icon or draft.qr or draft.picture
        if not (shown or draft.speech or draft.full_screen):
            raise InvalidInput("empty_message")
        message, seconds = lay_out(sign, draft)
        if (duration := draft.duration) is None:
            duration = max(sign.config.message_duration, seconds)
        message.until = time.time() + duration if duration else None
        return message

    async def _say(self, speech: Speech | None) -> Omission | None:
        return await self.speaking.accompany(speech) if speech else None

    async def _say_late(self, speech: Speech) -> None:
        await self.speaking.accompany(speech)

    def _messages_changed(self) -> None:
        self._composition = None
        for message in self.composition.showing:
            speech, message.speech = message.speech, None
            if speech:
                self.sign.spawn(self._say_late(speech))
            if not message.is_visual:
                self.screen.messages.remove(message)
                self._messages_changed()
                return
        self._plan_expiry()
        self._changed(Topic.MESSAGES)

    def _end(self, messages: Sequence[Message], reason: str) -> None:
        self.screen.messages = [it for it in self.screen.messages if it not in messages]
        self._messages_changed()
        for message in messages:
            self._message_ended(message, reason)

    def _plan_expiry(self) -> None:
        if self._expiry:
            self._expiry.cancel()
        if ends := [it.until for it in self.screen.messages if it.until is not None]:
            end = min(ends)
            self._expiry = asyncio.get_running_loop().call_later(
                end - time.time(), self._expire, end
            )

    def _expire(self, end: float) -> None:
        now = max(end, time.time())
        self._end([it for it in self.screen.messages if (it.until or math.inf) <= now], "expired")
