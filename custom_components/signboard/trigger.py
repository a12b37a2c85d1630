"""Triggers: an input closes or opens, and a message ends."""

from typing import Any

from homeassistant.const import STATE_OFF, STATE_ON
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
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

from .const import DOMAIN, SIGNAL_MESSAGE_ENDED
from .runtime.targets import MESSAGE_SCHEMA, async_reached_boards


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


class MessageEnded(Trigger):
    """A message runs out or is dismissed."""

    @classmethod
    async def async_validate_config(cls, hass: HomeAssistant, config: ConfigType) -> ConfigType:
        return dict(MESSAGE_SCHEMA(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        super().__init__(hass, config)
        self._target = TargetSelection(config.target or {})
        self._message_id = (config.options or {}).get("message_id")

    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        @callback
        def ended(data: dict[str, Any]) -> None:
            is_wanted = not self._message_id or self._message_id == data["message_id"]
            if is_wanted and data["device_id"] in async_reached_boards(self._hass, self._target):
                run_action(data, "end of a message")

        return async_dispatcher_connect(self._hass, SIGNAL_MESSAGE_ENDED, ended)


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the triggers."""
    return {"input_closed": InputClosed, "input_opened": InputOpened, "message_ended": MessageEnded}
