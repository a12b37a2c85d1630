"""A sign's standing content: its lines, its fields and its QR code."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from homeassistant.components.text import TextEntity
from homeassistant.const import MAX_LENGTH_STATE_STATE, EntityCategory
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .const import DOMAIN
from .content.reading import as_qr_code, as_text, is_missing
from .content.values import QrCode, SlotId, Text
from .coordinator import Coordinator, SignboardEntry
from .entity import DisplayEntity, async_add_for_slots, entity_action
from .feeds.templates import async_as_meant
from .runtime.entry import extra_slots
from .runtime.storage import DAMAGE, dump, load_qr, load_text

PARALLEL_UPDATES = 0  # the bus takes turns
ATTR_STYLE = "style"
ATTR_LIVE = "live"


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    if (display := coordinator.display) is None:
        return
    sign = display.sign
    async_add_for_slots(
        coordinator, async_add_entities, lambda: (SlotText(coordinator, it) for it in sign.slots)
    )
    if sign.qr_options is not None:
        async_add_entities([QrText(coordinator, "qr_code")])


class StandingText(DisplayEntity, TextEntity):
    """Standing content. What its state cannot hold is in an attribute, for scenes to save."""

    _attr_assumed_state = True
    _unrecorded_attributes = frozenset({ATTR_STYLE})

    @staticmethod
    def _style_of(item: Text | QrCode | None, content_key: str) -> dict[str, Any]:
        style = dump(item) if item else {}
        if len(style.get(content_key, "")) <= MAX_LENGTH_STATE_STATE:
            style.pop(content_key, None)
        return {ATTR_STYLE: style}

    def _from_scene[T](self, value: str, content_key: str, load: Callable[[Any], T]) -> T | None:
        """Return the content as the scene saved it, if a scene is setting it and it still fits."""
        with suppress(*DAMAGE):
            style = self.saved[ATTR_STYLE]
            whole = style.get(content_key, value)
            is_cut = whole[:MAX_LENGTH_STATE_STATE] == value
            return load({**style, content_key: whole if is_cut else value})
        return None


class SlotText(StandingText):
    """A line or a field. A state holds 255 characters; `set_line` takes more."""

    def __init__(self, coordinator: Coordinator, slot: SlotId) -> None:
        super().__init__(coordinator, f"{slot.kind}_{{number}}", number=slot.number)
        self._slot = slot
        self.topics = (slot,)
        # The action editor can filter by little else, and services.yaml offers actions by family.
        self._attr_device_class = f"{DOMAIN}__{coordinator.entry.data['family']}"
        self._take_name()

    def _take_name(self) -> None:
        subentry = extra_slots(self.coordinator.entry).get(self._slot)
        if subentry and self._slot not in self.display.sign.lines:
            self._attr_name = subentry.title

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.listeners.add((Topic.SLOTS,), self._rename))

    @callback
    def async_on_change(self) -> None:
        if (live := self.coordinator.live) and (context := live.context_of(self._slot)):
            self.async_set_context(context)
        super().async_on_change()

    @callback
    def _rename(self) -> None:
        self._take_name()
        if hasattr(self, "_attr_name"):
            er.async_get(self.hass).async_update_entity(
                self.entity_id, original_name=self._attr_name
            )

    @property
    def native_value(self) -> str:
        screen = self.display.screen
        text = screen.live.get(self._slot) or screen.standing.get(self._slot)
        return text.text[:MAX_LENGTH_STATE_STATE] if text else ""

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        screen = self.display.screen
        if self._slot in screen.live:
            return {ATTR_LIVE: True}
        return self._style_of(screen.standing.get(self._slot), "text")

    @entity_action
    async def async_set_value(self, value: str) -> None:
        display, slot = self.display, self._slot
        if self.gesture and (slot in display.screen.live or self.saved.get(ATTR_LIVE)):
            return  # a live value is not overwritten, and an old one is not brought back
        placeholder = display.sign.config.placeholder
        value = as_text(async_as_meant(self.hass, value, placeholder), placeholder)
        # The style stays. The clock does not: here a backtick is just a backtick.
        typed = replace(display.screen.standing.get(slot, Text()), text=value, clock=None)
        saved = self._from_scene(value, "text", partial(load_text, display.sign, slot))
        await display.set_text(slot, saved or typed)


class QrText(StandingText):
    """The standing QR code."""

    _attr_entity_category = EntityCategory.CONFIG  # text for an area or a device is no QR code
    topics = (Topic.QR,)

    @property
    def native_value(self) -> str:
        qr = self.display.screen.qr
        return qr.content[:MAX_LENGTH_STATE_STATE] if qr else ""

    @property
    def extra_state_attributes(self) -> dict[str, Any]:
        return self._style_of(self.display.screen.qr, "content")

    @entity_action
    async def async_set_value(self, value: str) -> None:
        sign = self.display.sign
        if not self.saved and self.reached_with(*(f"text.{slot}" for slot in sign.slots)):
            return
        # A missing value clears it: nobody should pay to an old code, or scan a placeholder.
        if is_missing(value) or not value.strip():
            await self.display.set_qr(None)
        else:
            saved = self._from_scene(value, "content", partial(load_qr, sign))
            await self.display.set_qr(saved or as_qr_code(value))
