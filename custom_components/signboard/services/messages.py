"""What the actions that show a message have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..content.reading import Reader, as_speech, name, seconds, words
from ..content.values import Omission
from ..errors import check_choice
from ..families import KNOWN_STYLES
from ..feeds.templates import async_as_meant
from ..screen.draft import Draft, adapt
from ..screen.model import PRIORITIES
from .call import Call

TIMING: dict[str, Reader] = {"duration": seconds, "priority": name, "message_id": words}


def message_entities(data: Mapping[str, Any]) -> list[str]:
    """Return the entities whose permission a message needs."""
    parts = {"speech": "notify.voice", "qr_code": "notify.qr_code"}
    return ["notify.display", *(it for key, it in parts.items() if data.get(key, "") != "")]


async def async_show(
    call: Call, *, left_out: Sequence[Omission] = (), **content: Any
) -> dict[str, Any]:
    """Show content with the call's timing and speech, and answer with what was left out."""
    check_choice("priority", call.data.get("priority", "normal"), PRIORITIES)
    if str(call.data.get("speech", "")).strip():
        content["speech"] = as_speech(
            async_as_meant(call.coordinator.hass, call.data["speech"], ""), context=call.context
        )
    display = call.display
    asked = Draft(**content, **call.pick(*TIMING, "full_screen", "wrap"))
    draft, lacking = adapt(display.sign, display.speaking, asked, KNOWN_STYLES)
    return call.report([*left_out, *lacking, *await display.show(draft)])
