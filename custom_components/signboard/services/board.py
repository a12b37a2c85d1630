"""The actions for relays, voice and raw commands, and the families' own."""

from dataclasses import replace
from typing import Any

from .. import families
from ..boards.actions import Action, Answer
from ..content.reading import (
    anything,
    as_speech,
    boolean,
    hex_bytes,
    integer,
    listed,
    name,
    seconds,
)
from ..content.speech import SPEECH_SETTINGS
from ..errors import InvalidInput, Labels, check_choice
from ..feeds.templates import async_as_meant
from .call import Call, Handler


async def _speak(call: Call) -> None:
    settings = call.pick("clips", "interrupt", *SPEECH_SETTINGS)
    message = async_as_meant(call.coordinator.hass, call.data.get("message", ""), "")
    await call.coordinator.speaking.say(as_speech(message, context=call.context, **settings))


async def _pulse_relay(call: Call) -> None:
    if call.coordinator.board.relays is None:
        raise InvalidInput("unsupported", feature=Labels(call.name))
    await call.coordinator.commands.async_pulse(
        call.data["relay"], call.data.get("duration"), call.context
    )


async def _send_command(call: Call) -> Any:
    board, data = call.coordinator.board, call.data.get("data", b"")
    check_choice("command", call.data["command"], range(256))
    if len(data) > board.max_data:
        raise InvalidInput("data_size", size=len(data), limit=board.max_data)
    return await call.coordinator.commands.async_execute(
        board.raw_command(call.data["command"], data), call.context
    )


async def _ask_the_board(call: Call) -> Any:
    operation = call.coordinator.board.plan(call.name, **call.data)
    if (operation.flash or operation.admin) and not call.named:
        raise InvalidInput("name_the_board")
    answer = await call.coordinator.commands.async_execute(operation, call.context)
    omission = None
    if operation.speech:
        speaking = call.coordinator.speaking
        speech = replace(operation.speech, context=call.context)
        omission = speaking.omission(speech, "speak") or await speaking.accompany(speech, "speak")
    return call.report([omission] if omission else []) if answer is None else answer


_SPEAK = Action(
    "speak",
    {"message": anything, "clips": listed, "interrupt": boolean, "speaker": name, "language": name}
    | dict.fromkeys(("speed", "pitch", "volume"), integer),
    entities=lambda data: ["notify.voice"],
)
_PULSE = Action(
    "pulse_relay",
    {"relay": integer, "duration": seconds},
    ("relay",),
    named_only=True,
    entities=lambda data: [f"button.pulse_relay_{data['relay']}"],
)
_RAW = Action(
    "send_command", {"command": integer, "data": hex_bytes}, ("command",), Answer.OPTIONAL, True
)
HANDLERS: list[tuple[Action, Handler]] = [
    (_SPEAK, _speak),
    (_PULSE, _pulse_relay),
    (_RAW, _send_command),
    *((action, _ask_the_board) for action in families.ACTIONS.values()),
]
