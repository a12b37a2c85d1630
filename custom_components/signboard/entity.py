"""What all entities share."""

import logging
from collections.abc import Awaitable, Callable, Coroutine, Iterable, Mapping
from contextvars import ContextVar
from functools import cache, wraps
from typing import Any, cast

from homeassistant.const import EntityCategory
from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.entity import Entity
from homeassistant.helpers.entity_platform import AddEntitiesCallback

from .boards.board import Topic
from .boards.controls import Control, Role
from .content.reading import check_size
from .coordinator import Coordinator
from .errors import InvalidInput, SignboardError
from .guards.gesture import Gesture
from .guards.reach import Verdict
from .runtime.listeners import Subject
from .runtime.tables import async_load_tables_for
from .runtime.translating import translating
from .screen.display import Display

_LOGGER = logging.getLogger(__name__)

_VERDICT: ContextVar[Verdict | None] = ContextVar("signboard_verdict", default=None)
_CATEGORIES = {Role.CONFIG: EntityCategory.CONFIG, Role.DIAGNOSTIC: EntityCategory.DIAGNOSTIC}


@cache
def _naming(key: str, **numbers: int) -> tuple[str, str, Mapping[str, str]]:
    """Return an entity's key, translation key and placeholders. All boards share them."""
    translation_key = "_".join(it for it in key.split("_") if "{" not in it)
    return key.format(**numbers), translation_key, {name: str(it) for name, it in numbers.items()}


class SignboardEntity(Entity):
    """An entity of a board."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    topics: tuple[Subject, ...] = ()
    needs_board = True  # False for what is kept here and delivered when the board returns
    is_urgent = False  # True for a relay, which does not queue behind text

    def __init__(self, coordinator: Coordinator, key: str, **placeholders: int) -> None:
        """The key holds a `{name}` for each placeholder, as in `relay_{number}`."""
        self.coordinator = coordinator
        self.board = coordinator.board
        self.announced: Context | None = None  # of a call that has not yet come to its method
        self._key, self._attr_translation_key, self._attr_translation_placeholders = _naming(
            key, **placeholders
        )
        self._attr_unique_id = f"{coordinator.entry.entry_id}_{self._key}"
        self._attr_device_info = coordinator.device_info
        coordinator.roster.unique_ids.add(self._attr_unique_id)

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
        topics = (*self.topics, Topic.ONLINE) if self.needs_board else self.topics
        self.async_on_remove(self.coordinator.listeners.add(topics, self.async_on_change))

    @callback
    def async_on_change(self) -> None:
        """Take up a change in one of the entity's topics."""
        self.async_write_ha_state()

    @callback
    def async_set_context(self, context: Context) -> None:
        """Note whose call comes next. Home Assistant says so just before each action."""
        super().async_set_context(context)
        self.announced = context

    @property
    def caller(self) -> Context | None:
        """The context of the call that is acting on this entity."""
        return verdict.gesture.context if (verdict := _VERDICT.get()) else None

    @property
    def gesture(self) -> Gesture | None:
        """The call that is acting on this entity, if it did not name it."""
        return verdict.through if (verdict := _VERDICT.get()) else None

    @property
    def saved(self) -> Mapping[str, Any]:
        """The state and attributes that the scene being restored holds for this entity."""
        return gesture.saved(self.entity_id) if (gesture := self.gesture) else {}

    def reached_with(self, *names: str) -> bool:
        """Tell whether the call is not for this entity alone, but also reaches one of those."""
        gesture = self.gesture
        return bool(
            gesture and gesture.reached.intersection(map(self.coordinator.roster.entity_id, names))
        )

    def must_be_named(self, effect: str) -> bool:
        """Tell whether to skip a call that did not name this entity, and log why.

        A call of which nothing is known is refused.
        """
        if _VERDICT.get() is None:
            raise InvalidInput("not_named", entity=self.name)
        if gesture := self.gesture:
            _LOGGER.warning(
                "%s was skipped: it %s only when an action names it, and %s reached it through a "
                "label, a group or a scene",
                self.entity_id,
                effect,
                gesture,
            )
        return gesture is not None


def entity_action[**P](
    method: Callable[P, Awaitable[None]],
) -> Callable[P, Coroutine[Any, Any, None]]:
    """Decorate an entity's action: refuse huge text at once, and translate what it raises.

    A call that names neither the entity nor its board is not failed. The error goes to the log.
    """

    @wraps(method)
    async def wrapper(*args: P.args, **kwargs: P.kwargs) -> None:
        entity = cast("SignboardEntity", args[0])
        coordinator, verdict = entity.coordinator, None
        context, entity.announced = entity.announced, None
        if context:
            reach = coordinator.commands.reach
            verdict = await reach.async_take(entity.entity_id, context, method.__name__)
        token = _VERDICT.set(verdict)
        try:
            try:
                if len(args) > 1 or kwargs:
                    check_size(given := (args[1:], kwargs))
                    await async_load_tables_for(entity.hass, given)
                elif not entity.is_urgent:  # calls keep their order while the tables load
                    await async_load_tables_for(entity.hass, None)
                if context:  # another call may have come meanwhile
                    Entity.async_set_context(entity, context)
                await method(*args, **kwargs)
            except SignboardError:
                with translating(entity.hass, coordinator.name):
                    raise
        except HomeAssistantError as error:
            gesture = entity.gesture
            if gesture is None or coordinator.device.id in gesture.target.device_ids:
                raise
            _LOGGER.warning("%s skipped %s: %s", gesture, entity.entity_id, error)
        finally:
            _VERDICT.reset(token)

    return wrapper


@callback
def async_add_for_slots(
    coordinator: Coordinator, add: AddEntitiesCallback, make: Callable[[], Iterable[Entity]]
) -> None:
    """Add entities that depend on the sub-entries, now and whenever those change."""
    added: set[str | None] = set()

    def update() -> None:
        entities = {entity.unique_id: entity for entity in make()}
        add([entity for unique_id, entity in entities.items() if unique_id not in added])
        coordinator.roster.unique_ids -= added - entities.keys()
        added.clear()
        added.update(entities)

    coordinator.entry.async_on_unload(coordinator.listeners.add((Topic.SLOTS,), update))
    update()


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

    topics: tuple[Subject, ...] = (Topic.SETTINGS, Topic.MEMORY)

    def __init__(self, coordinator: Coordinator, control: C) -> None:
        super().__init__(coordinator, control.key)
        self.control = control
        self.needs_board = not control.held
        self._attr_entity_category = _CATEGORIES.get(control.role)
        self._attr_entity_registry_enabled_default = control.enabled
        self._attr_entity_registry_visible_default = control.visible

    async def async_send(self, value: Any) -> None:
        """Set the control, on behalf of whoever has called."""
        if not (self.control.flash and self.must_be_named("writes flash")):
            await self.coordinator.commands.async_set_control(self.control, value, self.caller)


def controls_of[C: Control](coordinator: Coordinator, kind: type[C]) -> list[C]:
    """Return a board's controls of one kind."""
    return [control for control in coordinator.board.controls if isinstance(control, kind)]
