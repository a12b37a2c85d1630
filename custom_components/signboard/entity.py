"""What all entities share."""

from typing import Any

from homeassistant.const import EntityCategory
from homeassistant.helpers.entity import Entity

from .boards.board import Topic
from .boards.controls import Control, Role
from .coordinator import Coordinator
from .screen.display import Display

_CATEGORIES = {Role.CONFIG: EntityCategory.CONFIG, Role.DIAGNOSTIC: EntityCategory.DIAGNOSTIC}


class SignboardEntity(Entity):
    """An entity of a board."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    topics: tuple[str, ...] = ()
    needs_board = True  # False for what is kept here and delivered when the board returns

    def __init__(self, coordinator: Coordinator, key: str, **placeholders: int) -> None:
        """The key holds a `{name}` for each placeholder, as in `relay_{number}`."""
        self.coordinator = coordinator
        self.board = coordinator.board
        self._key = key.format(**placeholders)
        self._attr_unique_id = f"{coordinator.entry.entry_id}_{self._key}"
        self._attr_device_info = coordinator.device_info
        self._attr_translation_key = "_".join(it for it in key.split("_") if "{" not in it)
        self._attr_translation_placeholders = {name: str(it) for name, it in placeholders.items()}
        coordinator.unique_ids.add(self._attr_unique_id)

    @property
    def suggested_object_id(self) -> str | None:
        """Keep entity ids the same in every language, since the docs and blueprints use them."""
        return self._attr_name if hasattr(self, "_attr_name") else self._key

    @property
    def available(self) -> bool:
        """Return whether the entity can be used."""
        return not (self.needs_board and self.board.online is False)

    async def async_added_to_hass(self) -> None:
        """Follow the entity's topics."""
        await super().async_added_to_hass()
        topics = {*self.topics, Topic.ONLINE} if self.needs_board else self.topics
        self.async_on_remove(self.coordinator.async_listen(topics, self.async_write_ha_state))


class DisplayEntity(SignboardEntity):
    """An entity for something on a sign's screen."""

    needs_board = False

    @property
    def display(self) -> Display:
        """The sign's screen."""
        assert self.coordinator.display is not None
        return self.coordinator.display


class ControlEntity[C: Control](SignboardEntity):
    """An entity for one of the controls that a board declares."""

    topics: tuple[str, ...] = (Topic.SETTINGS, Topic.MEMORY)

    def __init__(self, coordinator: Coordinator, control: C) -> None:
        super().__init__(coordinator, control.key)
        self.control = control
        self.needs_board = not control.held
        self._attr_entity_category = _CATEGORIES.get(control.role)
        self._attr_entity_registry_enabled_default = control.enabled

    async def async_send(self, value: Any) -> None:
        """Set the control, on behalf of whoever has called."""
        await self.coordinator.async_set_control(self.control, value, self._context)


def controls_of[C: Control](coordinator: Coordinator, kind: type[C]) -> list[C]:
    """Return a board's controls of one kind."""
    return [control for control in coordinator.board.controls if isinstance(control, kind)]
