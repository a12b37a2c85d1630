"""The browser check's main job: every family of sign, with every default, greets and speaks."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

from homeassistant.util import slugify

from emulator.alpha import Alpha
from emulator.device import Device, SignDevice
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp, Udp
from emulator.qyled import Qyled, Qyled485
from emulator.web import Web
from emulator.wled import Wled

from . import INTEGRATION
from .browser import PATIENCE, Tab
from .demo import Demo
from .processes import CheckFailed

WORDS = "Welcome home"
GATE, GATE_ID = "Front gate", "input_boolean.front_gate"
AUTOMATION = "automation.signboard_gate_welcome"
SPEECH_NOTICES = [f"left_out_{it}" for it in ("speech", "voice", "tones", "wording", "speaker")]
NETWORK = "A card with a network socket"


@dataclass
class Sign:
    """A sign that is to be added."""

    family: str
    menu: str
    device: Device | None = None  # none for a virtual sign
    host: str | None = None
    name: str = ""  # which the dialog chooses


@asynccontextmanager
async def _signs() -> AsyncIterator[list[Sign]]:
    signs = []
    async with AsyncExitStack() as stack:
        for family, port in {
            "ex_led100": Tcp(Line(ExLed100())),
            "fk": Tcp(Line(Fk())),
            "qyled": Udp(Line(Qyled())),
            "qyled_rs485": Tcp(Line(Qyled485())),
            "alpha": Tcp(Line(Alpha())),
        }.items():
            assert isinstance(port, Tcp | Udp)
            await port.open()
            stack.callback(port.close)
            signs.append(Sign(family, NETWORK, port.line.devices[0], f"{LOOPBACK}:{port.port}"))
        await (web := Web(Line(matrix := Wled()))).open()
        stack.callback(web.close)
        signs.append(Sign("wled", "An LED matrix on your", matrix, web.address))
        yield [*signs, Sign("virtual", "No hardware")]


async def _titles(tab: Tab) -> set[str]:
    return {it["title"] for it in await tab.hass.command("config_entries/get", domain="signboard")}


async def _add(tab: Tab, sign: Sign) -> None:
    """Type nothing but the address. The sign has to get a name of its own, and say hello."""
    before = await _titles(tab)
    await tab.start_dialog(sign.menu)
    if sign.host:
        await tab.fill("host", sign.host)
    if sign.menu == NETWORK:
        await tab.press("Submit")
    await tab.look(f"add-{sign.family}", "The entities are named after it")
    await tab.press("Submit")
    await tab.look(f"added-{sign.family}", "Write on its lines")
    if not (new := await _titles(tab) - before):
        raise CheckFailed(f"The new {sign.family} sign has a name that was taken.")
    (sign.name,) = new
    if isinstance(device := sign.device, Wled):
        await tab.until("the matrix says hello", lambda: any(any(it) for _, it in device.pictures))
    elif device:
        await tab.until(f"{sign.family} says hello", lambda: b"Hello" in b"".join(device.frames))


async def _save_welcome(tab: Tab, signs: list[Sign]) -> None:
    await tab.hass.command("input_boolean/create", name=GATE)
    await tab.go("config/blueprint/dashboard")
    await tab.text("Signboard: gate welcome").click()
    await tab.choose("ha-selector-entity >> nth=0", GATE)
    for sign in signs:
        await tab.choose("ha-selector-device", sign.name)
    for label in ("Greeting", "Speech"):
        row = tab.page.locator("ha-settings-row", has=tab.page.get_by_text(label, exact=True))
        await row.locator("input").fill(WORDS)
    await tab.look("blueprint", "Leave it empty for silence")
    await tab.press("Save")
    await tab.hass.wait_for(AUTOMATION, "on", PATIENCE)


async def _greets(tab: Tab, sign: Sign) -> bool:
    """Believe the emulator. Of drawn text, it knows only that something is lit."""
    if isinstance(sign.device, SignDevice):
        return WORDS.split() == " ".join(sign.device.lines).split()
    showing = await tab.hass.state(f"sensor.{slugify(sign.name)}_showing") or ""
    is_lit = not isinstance(sign.device, Wled) or any(sign.device.pixels or b"")
    return is_lit and all(word in showing for word in WORDS.split())


async def _open_gate(tab: Tab, signs: list[Sign]) -> None:
    for action in ("turn_off", "turn_on"):
        await tab.hass.call(f"input_boolean.{action}", entity_id=GATE_ID)
    await asyncio.gather(
        *(tab.until(f"{it.family} shows {WORDS}", partial(_greets, tab, it)) for it in signs)
    )


async def _notices(tab: Tab, signs: list[Sign]) -> dict[str, Any]:
    """Return these signs' notices about speech, by name. One with one color has another too."""
    issues = (await tab.hass.command("repairs/list_issues"))["issues"]
    names = (
        (it, (it["translation_placeholders"] or {}).get("name"))
        for it in issues
        if it["translation_key"] in SPEECH_NOTICES
    )
    return {name: it for it, name in names if name in [sign.name for sign in signs]}


async def _pick_speakers(tab: Tab, signs: list[Sign], speaker: str) -> None:
    """A sign either has said the words by itself, or has a notice with a Fix."""

    async def is_settled(sign: Sign) -> bool:
        return bool(sign.device and sign.device.spoken) or sign.name in await _notices(tab, signs)

    async def is_fixed(sign: Sign) -> bool:
        entries = await tab.hass.command("config_entries/get", domain="signboard")
        is_loaded = all(it["state"] == "loaded" for it in entries)
        return is_loaded and sign.name not in await _notices(tab, signs)

    texts = json.loads((INTEGRATION / "translations/en.json").read_text())["issues"]
    for sign in signs:
        await tab.until(f"{sign.family} speaks or has a notice", partial(is_settled, sign))
        if notice := (await _notices(tab, signs)).get(sign.name):
            await tab.open_notice(texts[notice["translation_key"]]["title"].format(name=sign.name))
            await tab.look(f"fix-{sign.family}", "A media player of the house")
            await tab.choose("ha-selector-entity >> nth=0", speaker)
            await tab.press("Submit")
            await tab.until(f"the notice of {sign.family} is gone", partial(is_fixed, sign))
            await tab.hass.wait_for(f"media_player.{slugify(sign.name)}_voice", "idle", PATIENCE)


async def first_minute(tab: Tab, demo: Demo) -> None:
    """Add the signs, save the gate welcome, give them a speaker, and open the gate."""
    hass = tab.hass
    async with _signs() as signs:
        for sign in signs:
            await _add(tab, sign)
        await _save_welcome(tab, signs)
        await _open_gate(tab, signs)
        await _pick_speakers(tab, signs, demo.speaker.name)
        devices = [await hass.device_id(it.name) for it in signs]
        await hass.call("signboard.dismiss_message", device_id=devices)

        async def is_cleared() -> bool:
            return not any([await _greets(tab, it) for it in signs])

        async def is_said() -> bool:
            return WORDS in await demo.speaker.said(hass)

        await tab.until("the first greeting is gone", is_cleared)
        if await is_said():
            raise CheckFailed("The speaker has spoken before the gate opened.")
        await _open_gate(tab, signs)
        await tab.until(f"the speaker says {WORDS}", is_said)
        if notices := await _notices(tab, signs):
            raise CheckFailed(f"Notices are left for {list(notices)}.")
        for device in (it.device for it in signs if it.device):
            if device.closings or device.flash_writes or device.violations:
                raise CheckFailed(f"{device.name} closed a relay, wrote flash or broke a rule.")
        # So that the later steps have short lists, and no sign is left without its emulator.
        await hass.call("automation.turn_off", entity_id=AUTOMATION)
        for entry in await hass.command("config_entries/get", domain="signboard"):
            if entry["title"] in [it.name for it in signs]:
                await hass.request(
                    "DELETE", f"/api/config/config_entries/entry/{entry['entry_id']}"
                )
