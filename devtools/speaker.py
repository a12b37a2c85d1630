"""The demo's speaker, from outside Home Assistant. `house_speaker/` is the part inside."""

import asyncio
from pathlib import Path
from typing import Any

from .hass import Hass
from .processes import until

DOMAIN = "house_speaker"


class Speaker:
    """A media player that tells what it has said, and fails on request."""

    name = "House speaker"
    entity_id = "media_player.house_speaker"

    @staticmethod
    def install(folder: Path) -> None:
        """Put its integration into a configuration, before Home Assistant starts."""
        (folder / "custom_components" / DOMAIN).symlink_to(Path(__file__).with_name(DOMAIN))

    async def add(self, hass: Hass) -> None:
        """Add it, with the engine `tts.demo_voice`."""
        await hass.dialog("flow", DOMAIN)
        await hass.wait_for(self.entity_id, "idle")

    async def _attributes(self, hass: Hass) -> Any:
        return (await hass.request("GET", f"/api/states/{self.entity_id}"))["attributes"]

    async def said(self, hass: Hass) -> list[str]:
        """Return what it has said, up to the last 100 times."""
        return list((await self._attributes(hass))["said"])

    async def says(self, hass: Hass, words: str) -> None:
        """Wait until it has said that."""

        async def has_said() -> bool:
            return words in await self.said(hass)

        await until(f"the speaker says {words}", has_said)

    async def set_broken(self, hass: Hass, broken: bool) -> None:
        """Make it fail to play and to turn on, or mend it."""
        action = "switch.turn_on" if broken else "switch.turn_off"
        await hass.call(action, entity_id="switch.house_speaker_broken")

    async def print_speech(self, hass: Hass) -> None:
        """Print all that it says. Never returns."""
        printed = 0
        async with hass.websocket() as socket:  # unlike a request, this outlives the access token
            trigger = {"trigger": "state", "entity_id": self.entity_id, "attribute": "count"}
            await socket.send_json({"id": 1, "type": "subscribe_trigger", "trigger": trigger})
            async for message in socket:
                if event := message.json().get("event"):
                    state = event["variables"]["trigger"]["to_state"] or {"attributes": {}}
                    if (count := state["attributes"].get("count", printed)) != printed:
                        printed = count
                        print(f"{self.name}: says {state['attributes']['said'][-1]}", flush=True)
        await asyncio.Event().wait()
