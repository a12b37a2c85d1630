"""Triggers: an input closes or opens, and a message ends."""

import re
from abc import abstractmethod
from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.automation import DomainSpec
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.target import TargetSelection
from homeassistant.helpers.trigger import (
    ENTITY_STATE_TRIGGER_SCHEMA,
    EntityTargetStateTriggerBase,
    Trigger,
    TriggerActionRunner,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN, SIGNAL_MESSAGE_ENDED, SIGNAL_PLATE_SEEN
from .guards.targets import MESSAGE_SCHEMA, async_reached_boards
from .link.camera.plates import same_form


class InputClosed(EntityTargetStateTriggerBase):
    """An input closes. One that returns from unavailable does not count."""

    _domain_specs = {"binary_sensor": DomainSpec()}  # noqa: RUF012 - as the base declares it
    _schema = ENTITY_STATE_TRIGGER_SCHEMA
    _to_states = {STATE_ON}  # noqa: RUF012

    def entity_filter(self, entities: set[str]) -> set[str]:
        entries = filter(None, map(er.async_get(self._hass).async_get, entities))
        return {
            it.entity_id for it in entries if (it.platform, it.translation_key) == (DOMAIN, "input")
        }


class InputOpened(InputClosed):
    """An input opens."""

    _to_states = {STATE_OFF}  # noqa: RUF012


class _BoardTrigger(Trigger):
    """Something that a board announces with a signal."""

    signal: ClassVar[str]
    schema: ClassVar[vol.Schema]
    description: ClassVar[str]

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return dict(cls.schema(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._target = TargetSelection(config.target or {})
        self._wanted = config.options or {}

    @abstractmethod
    def is_wanted(self, data: dict[str, Any]) -> bool:
        """Tell whether the trigger's options let this through."""

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        last: object = None

        @callback
        def announced(data: dict[str, Any], cause: object = None) -> None:
            """Run once for one cause. Every sign on a camera announces the same car, in a row."""
            nonlocal last
            if cause is not None and cause is last:
                return
            boards = async_reached_boards(self._hass, self._target)
            if data["device_id"] in boards and self.is_wanted(data):
                last = cause
                run_action(data, self.description)

        return async_dispatcher_connect(self._hass, self.signal, announced)


class MessageEnded(_BoardTrigger):
    """A message runs out or is dismissed."""

    signal, schema, description = SIGNAL_MESSAGE_ENDED, MESSAGE_SCHEMA, "end of a message"

    def is_wanted(self, data: dict[str, Any]) -> bool:
        return self._wanted.get("message_id") in (None, "", data["message_id"])


class PlateSeen(_BoardTrigger):
    """A car arrives at a board's camera."""

    signal, description = SIGNAL_PLATE_SEEN, "arrival of a car"
    schema = vol.Schema(
        {
            vol.Required("target"): cv.TARGET_FIELDS,
            vol.Required("options", default={}): {"plates": vol.All(cv.ensure_list, [cv.string])},
        }
    )

    def is_wanted(self, data: dict[str, Any]) -> bool:
        listed = re.split(r"[,;，\n]", ",".join(self._wanted.get("plates", ())))
        plates = set(map(same_form, listed)) - {""}
        return not plates or same_form(data["plate"]) in plates


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers."""
    return {
        "input_closed": InputClosed,
        "input_opened": InputOpened,
        "message_ended": MessageEnded,
        "plate_seen": PlateSeen,
    }
