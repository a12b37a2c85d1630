"""The actions for relays, voice and raw commands, and those that only some boards have."""

from datetime import time
from typing import Any

import voluptuous as vol
from homeassistant.core import SupportsResponse
from homeassistant.helpers import config_validation as cv

from ..boards.voice import SETTINGS
from ..errors import InvalidInput, check_choice
from ..screen.fitting import as_speech, as_text
from .action import LOOK, Action, Call, anything, hex_bytes, integer, name, required, seconds, words

_SHOWN = ("text", "ticket", "counter")  # a missing value in these shows the placeholder
_PLACE = dict.fromkeys(("column", "row", "columns", "rows"), integer)


def _clips(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, list | tuple) else str(value).split(",")
    return tuple(text for item in items if (text := words(item).strip()))


def _numbers(value: object) -> list[int]:
    return [integer(item) for item in _clips(value)]


async def _speak(call: Call) -> None:
    if (voice := call.coordinator.board.voice) is None:
        raise InvalidInput("unsupported", feature=call.name)
    speech = as_speech(call.data.get("message", ""), **call.pick("clips", "interrupt", *SETTINGS))
    voice.check(speech)
    call.coordinator.check_online()
    await voice.speak(speech)


async def _pulse_relay(call: Call) -> None:
    if call.coordinator.board.relays is None:
        raise InvalidInput("unsupported", feature=call.name)
    await call.coordinator.async_pulse(call.data["relay"], call.data.get("duration"), call.context)


async def _send_command(call: Call) -> Any:
    board, data = call.coordinator.board, call.data.get("data", b"")
    check_choice("command", call.data["command"], range(256))
    if len(data) > board.max_data:
        raise InvalidInput("data_size", size=len(data), limit=board.max_data)
    return await call.coordinator.async_execute(
        board.raw_command(call.data["command"], data), call.context
    )


async def _ask_the_board(call: Call) -> Any:
    """Run an action that the driver itself offers, or does not."""
    board = call.coordinator.board
    shown = {key: as_text(it, board.config.placeholder) for key, it in call.pick(*_SHOWN).items()}
    operation = board.plan(call.name, **call.data | shown)
    answer = await call.coordinator.async_execute(operation, call.context)
    return call.report(operation.left_out) if answer is None else answer


def _own(fields: dict[Any, Any], **options: Any) -> Action:
    return Action(_ask_the_board, fields, **options)


ACTIONS = {
    "speak": Action(
        _speak,
        {"message": anything, "clips": _clips, "interrupt": cv.boolean}
        | dict.fromkeys(("speaker", "language"), name)
        | dict.fromkeys(("speed", "pitch", "volume"), integer),
        entities=lambda data: ["notify.voice"],
    ),
    "pulse_relay": Action(
        _pulse_relay,
        required(relay=integer) | {"duration": seconds},
        entities=lambda data: [f"button.pulse_relay_{data['relay']}"],
    ),
    "send_command": Action(
        _send_command,
        required(command=integer) | {"data": hex_bytes},
        SupportsResponse.OPTIONAL,
        True,
    ),
    "set_quiet_hours": _own(
        required(enabled=cv.boolean)
        | {
            vol.Optional("volume", default=0): integer,
            vol.Optional("start", default=time(22)): cv.time,
            vol.Optional("end", default=time(7)): cv.time,
        },
        entities=lambda data: ["number.volume"],
    ),
    "set_address": _own(required(address=integer) | {"every_card": cv.boolean}),
    "set_baud_rate": _own(required(baudrate=integer)),
    "set_password": _own(required(password=integer)),
    "select_pictures": _own(
        required(area=integer, first=integer)
        | {
            vol.Optional("count", default=1): integer,
            "effect": name,
            "speed": integer,
            "stay": integer,
        }
    ),
    "control_timer": _own(
        required(command=name)
        | {vol.Optional("direction", default="down"): name, "start": integer, "limit": integer}
        | LOOK
    ),
    "draw_text": _own(
        required(text=anything, x=integer, y=integer) | {"inverse": cv.boolean} | LOOK
    ),
    "call_queue": _own(
        required(ticket=words)
        | dict.fromkeys(("counter", "prefix", "infix"), words)
        | {"window": integer, "stay": integer, "speak": cv.boolean},
        response=SupportsResponse.OPTIONAL,
        entities=lambda data: ["notify.display", *["notify.voice"] * data.get("speak", False)],
    ),
    "forward_data": _own(
        required(port=name, data=hex_bytes), response=SupportsResponse.OPTIONAL, admin=True
    ),
    "read_fields": _own(required(fields=_numbers), response=SupportsResponse.ONLY),
    "read_clock": _own({}, response=SupportsResponse.ONLY),
    "set_wall_layout": _own(
        required(
            rectangles=vol.All(cv.ensure_list, vol.Length(min=1), [required(source=words) | _PLACE])
        )
        | {"rest": words}
    ),
    "save_scene": _own(required(scene=integer)),
    "recall_scene": _own(required(scene=integer)),
    "wall_command": _own(required(command=name) | {"value": anything, "count": integer} | _PLACE),
}
