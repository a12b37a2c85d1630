"""A sign's standing content: its lines, its fields and its QR code."""

from dataclasses import replace

from homeassistant.components.text import TextEntity
from homeassistant.const import MAX_LENGTH_STATE_STATE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .boards.board import Topic
from .boards.content import QrCode, Text, slot_number
from .coordinator import Coordinator, SignboardEntry
from .entity import DisplayEntity
from .entry import extra_slots
from .helpers import translates
from .screen.fitting import as_text, is_missing

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    if (display := coordinator.display) is None:
        return
    sign = display.sign
    titles = {slot: it.title for slot, it in extra_slots(entry).items() if slot not in sign.lines}
    async_add_entities(SlotText(coordinator, slot, titles.get(slot)) for slot in sign.slots)
    if sign.qr_options is not None:
        async_add_entities([QrText(coordinator, "qr_code")])


class SlotText(DisplayEntity, TextEntity):
    """A line or a field. A state holds 255 characters; `set_line` takes more."""

    _attr_assumed_state = True

    def __init__(self, coordinator: Coordinator, slot: str, name: str | None) -> None:
        super().__init__(
            coordinator, f"{slot.partition('_')[0]}_{{number}}", number=slot_number(slot)
        )
        self._slot = slot
        self.topics = (slot,)
        if name:
            self._attr_name = name

    @property
    def native_value(self) -> str:
        screen = self.display.screen
        text = screen.live.get(self._slot) or screen.standing.get(self._slot)
        return text.text[:MAX_LENGTH_STATE_STATE] if text else ""

    @translates
    async def async_set_value(self, value: str) -> None:
        # The style stays. The clock does not: here a backtick is just a backtick.
        style = self.display.screen.standing.get(self._slot, Text())
        text = as_text(value, self.board.config.placeholder)
        await self.display.set_text(self._slot, replace(style, text=text, clock=None))


class QrText(DisplayEntity, TextEntity):
    """The standing QR code."""

    _attr_assumed_state = True
    topics = (Topic.QR,)

    @property
    def native_value(self) -> str:
        qr = self.display.screen.qr
        return qr.content[:MAX_LENGTH_STATE_STATE] if qr else ""

    @translates
    async def async_set_value(self, value: str) -> None:
        # A missing value clears it: nobody should pay to an old code, or scan a placeholder.
        await self.display.set_qr(
            QrCode(value) if value.strip() and not is_missing(value) else None
        )
