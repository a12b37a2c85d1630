"""A timed message, a timed QR code, and speech."""

from homeassistant.components.notify import NotifyEntity, NotifyEntityFeature
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .content.reading import as_lines, as_qr_code, as_speech
from .coordinator import Coordinator, SignboardEntry
from .entity import DisplayEntity, SignboardEntity, entity_action
from .feeds.templates import async_as_meant
from .screen.draft import Draft

PARALLEL_UPDATES = 0  # the bus takes turns


async def async_setup_entry(
    hass: HomeAssistant, entry: SignboardEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    """Add the entities that the board has."""
    coordinator = entry.runtime_data
    if display := coordinator.display:
        async_add_entities([MessageNotify(coordinator, "display")])
        if display.sign.qr_options is not None:
            async_add_entities([QrNotify(coordinator, "qr_code")])
    if coordinator.speaking.is_possible:
        async_add_entities([VoiceNotify(coordinator)])


class MessageNotify(DisplayEntity, NotifyEntity):
    """Shows the title, if there is one, and the message under it, in place of the last one."""

    _attr_supported_features = NotifyEntityFeature.TITLE

    @entity_action
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        placeholder = self.display.sign.config.placeholder
        text = async_as_meant(self.hass, [title, message] if title else message, placeholder)
        lines = as_lines(text, placeholder)
        await self.display.show(Draft(lines=lines, wrap=True, message_id="notification"))


class QrNotify(DisplayEntity, NotifyEntity):
    """Shows the message as a QR code."""

    # How a blueprint's picker finds the signs that show codes.
    _attr_device_class = f"{DOMAIN}__qr_code"  # type: ignore[assignment]
    _attr_entity_category = EntityCategory.CONFIG  # a message to an area or a device means text

    @entity_action
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        if not self.reached_with("notify.display"):
            await self.display.show(Draft(qr=as_qr_code(message), message_id="notification_qr"))


class VoiceNotify(SignboardEntity, NotifyEntity):
    """Says the message."""

    _attr_entity_category = EntityCategory.CONFIG  # a message to an area or a device means text

    def __init__(self, coordinator: Coordinator) -> None:
        super().__init__(coordinator, "voice")
        self.needs_board = not coordinator.speaking.has_speaker

    @entity_action
    async def async_send_message(self, message: str, title: str | None = None) -> None:
        if not self.reached_with("notify.display"):
            speech = as_speech(async_as_meant(self.hass, message, ""), context=self._context)
            await self.coordinator.speaking.say(speech)
