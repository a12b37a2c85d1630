"""Tools for assistants that use a language model. They show and dismiss messages, and no more."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import voluptuous as vol
from homeassistant.components.homeassistant.exposed_entities import async_should_expose
from homeassistant.components.llm import LLMTools
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent, llm

from .const import DOMAIN
from .content.values import COLORS
from .coordinator import Coordinator

MESSAGE_ID = "assist"  # so that each message from an assistant replaces the last
_WHICH = {
    vol.Optional("name", description="The name of the sign"): str,
    vol.Optional("area", description="An area, for all of its signs"): str,
}


@dataclass(frozen=True)
class _Sign:
    """A sign whose Display entity is exposed."""

    coordinator: Coordinator
    entity_id: str
    names: tuple[str, ...]

    def is_called(self, name: str) -> bool:
        return name.strip().casefold() in (it.casefold() for it in (*self.names, self.entity_id))


@callback
def _async_exposed_signs(hass: HomeAssistant, assistant: str) -> list[_Sign]:
    signs = []
    for entry in hass.config_entries.async_loaded_entries(DOMAIN):
        entity_id = entry.runtime_data.roster.entity_id("notify.display")
        state = entity_id and hass.states.get(entity_id)
        if state and async_should_expose(hass, assistant, entity_id):
            entity = er.async_get(hass).async_get(entity_id)
            aliases = intent.async_get_entity_aliases(hass, entity, state=state)
            names = tuple(dict.fromkeys((entry.runtime_data.name, *aliases)))
            signs.append(_Sign(entry.runtime_data, entity_id, names))
    return signs


@callback
def _async_in_area(hass: HomeAssistant, signs: list[_Sign], area: str) -> list[_Sign]:
    wanted = intent.MatchTargetsConstraints(area_name=area, domains=["notify"])
    found = {it.entity_id for it in intent.async_match_targets(hass, wanted).states}
    return [it for it in signs if it.entity_id in found]


@callback
def _async_meant(
    hass: HomeAssistant, context: llm.LLMContext, signs: list[_Sign], name: str, area: str
) -> list[_Sign]:
    """Return the signs that were asked for. If none was, the only one, or those near the user."""
    if not (name or area):
        near = llm.async_get_match_preferences(hass, context).area_id
        return signs if len(signs) == 1 else _async_in_area(hass, signs, near) if near else []
    signs = _async_in_area(hass, signs, area) if area else signs
    return [it for it in signs if not name or it.is_called(name)]


class _SignTool(llm.Tool):
    """Finds the signs, and calls an action for each as the user who asked."""

    integration = DOMAIN
    action: ClassVar[str]

    @abstractmethod
    def fields(self, arguments: dict[str, Any]) -> dict[str, Any]:
        """Return the action's fields."""

    def outcome(self, sign: _Sign) -> dict[str, Any]:
        """Return what the assistant should know once the action has run."""
        return {}

    async def async_call(
        self, hass: HomeAssistant, tool_input: llm.ToolInput, llm_context: llm.LLMContext
    ) -> llm.ToolResult:
        # Models fill parameters that they do not need with null or nothing.
        given = {key: it for key, it in tool_input.tool_args.items() if it not in (None, "")}
        arguments = self.parameters(given)
        exposed = _async_exposed_signs(hass, llm_context.assistant)
        name, area = (arguments.pop(key, "") for key in ("name", "area"))
        if not (signs := _async_meant(hass, llm_context, exposed, name, area)):
            error = "No such sign" if name or area else "Ask the user which sign is meant"
            data: dict[str, Any] = {"error": error, "signs": [it.names[0] for it in exposed]}
            return llm.ToolResult(data=data, error=True)
        outcomes: list[Any] = [
            {"name": it.names[0]} | await self._async_run(hass, llm_context, it, arguments)
            for it in signs
        ]
        return llm.ToolResult(data={"signs": outcomes}, error=any("error" in it for it in outcomes))

    async def _async_run(
        self, hass: HomeAssistant, context: llm.LLMContext, sign: _Sign, arguments: dict[str, Any]
    ) -> dict[str, Any]:
        data = self.fields(arguments) | {"entity_id": sign.entity_id}
        try:
            await hass.services.async_call(DOMAIN, self.action, data, True, context.context)
        except Unauthorized:
            return {"error": "The user may not control this sign"}
        except HomeAssistantError as error:
            return {"error": str(error)}
        return self.outcome(sign)


class ShowMessage(_SignTool):
    """Shows a message of normal priority."""

    name = "signboard__show_message"
    title = "Show a message on a sign"
    description = "Show a short text on an LED sign for a while, in place of your last one."
    annotations = llm.ToolAnnotations(destructive=False, idempotent=True, open_world=False)
    action = "show_message"
    parameters = vol.Schema(
        {
            vol.Required("message", description="The text, exactly as it should read"): (
                vol.Coerce(str)
            ),
            **_WHICH,
            vol.Optional("color"): vol.In(COLORS),
            vol.Optional(
                "duration", description="Seconds, or 0 for until it is dismissed. Only if asked."
            ): vol.Coerce(float),
        }
    )

    def fields(self, arguments: dict[str, Any]) -> dict[str, Any]:
        rest = {key: it for key, it in arguments.items() if key != "message"}
        return {"lines": arguments["message"], "wrap": True, "message_id": MESSAGE_ID, **rest}

    def outcome(self, sign: _Sign) -> dict[str, Any]:
        display = sign.coordinator.display
        assert display is not None
        if sign.coordinator.board.online is False:
            return {"result": "kept, but the sign is offline"}
        if not display.screen.on:
            return {"result": "kept, but the screen is switched off"}
        if all(it.message_id != MESSAGE_ID for it in display.composition.showing):
            return {"result": "waiting behind a more important message"}
        return {"result": "shown"}


class DismissMessage(_SignTool):
    """Ends a sign's messages. An alarm is not for an assistant to end."""

    name = "signboard__dismiss_message"
    title = "Clear a sign"
    description = "Take the messages off an LED sign. Its usual text, and any alarm, stay."
    annotations = llm.ToolAnnotations(idempotent=True, open_world=False)
    action = "dismiss_message"
    parameters = vol.Schema(_WHICH)

    def fields(self, arguments: dict[str, Any]) -> dict[str, Any]:
        return {"keep_critical": True}

    def outcome(self, sign: _Sign) -> dict[str, Any]:
        display = sign.coordinator.display
        assert display is not None
        return {"result": "a critical message stays" if display.screen.messages else "cleared"}


@callback
def async_get_tools(
    hass: HomeAssistant, llm_context: llm.LLMContext, api_id: str
) -> LLMTools | None:
    """Return the tools, if a sign is exposed to this assistant."""
    if api_id != llm.LLM_API_ASSIST:
        return None
    if not (signs := _async_exposed_signs(hass, llm_context.assistant)):
        return None
    names = "; ".join(" or ".join(it.names) for it in signs)
    return LLMTools([ShowMessage(), DismissMessage()], f"The LED signs are called: {names}")
