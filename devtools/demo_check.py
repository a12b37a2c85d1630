"""What `scripts/demo --check` plays."""

import asyncio
from functools import partial
from typing import TYPE_CHECKING

from emulator.device import SignDevice
from emulator.fk import Fk

from .demo_signs import AREAS
from .first_job import GATE
from .gate import check_gate, check_label
from .hass import Hass
from .processes import CheckFailed, until

if TYPE_CHECKING:
    from .demo import Demo


def _starts_with(sign: Fk, text: str) -> bool:
    return sign.lines[0] == text


async def _pick_speaker(demo: Demo, name: str) -> None:
    """Go through the Fix of a sign's notice."""
    hass, path = demo.hass, "/api/repairs/issues/fix"
    (issue,) = (
        it
        for it in (await hass.command("repairs/list_issues"))["issues"]
        if it["domain"] == "signboard" and it["translation_placeholders"]["name"] == name
    )
    step = await hass.request("POST", path, {"handler": "signboard", "issue_id": issue["issue_id"]})
    answer = {"speak_through": demo.speaker.entity_id}
    step = await hass.request("POST", f"{path}/{step['flow_id']}", answer)
    if step["type"] != "create_entry":
        raise CheckFailed(f"The Fix ended with {step}")


async def _left_out(hass: Hass, name: str, words: str) -> list[str] | None:
    """Show a short message with speech. Return None if the sign is reloading."""
    data = {"device_id": await hass.device_id(name), "lines": "Hi", "speech": words, "duration": 1}
    try:
        path = "/api/services/signboard/show_message?return_response"
        answer = await hass.request("POST", path, data)
    except CheckFailed:
        return None
    return list(answer["service_response"][data["device_id"]]["left_out"])


async def _check_speech(demo: Demo) -> None:
    """Every sign says a sentence of one's own: by its synthesizer, or else through the speaker."""
    hass, speaker = demo.hass, demo.speaker
    await _left_out(hass, demo.yard.fk.name, "Dinner is ready")  # which has no notice yet
    for sign in demo.yard.signs:
        await _pick_speaker(demo, sign.name)
    boards = {it.name: it for port in demo.ports for it in port.line.devices}

    async def speaks(name: str) -> None:
        words = f"Dinner is ready at the {name}"

        async def is_taken() -> bool:
            return await _left_out(hass, name, words) == []

        await until(f"{name} takes speech", is_taken)
        if name in ("Exit", "Shop", "Barrier"):
            board = boards[name]
            assert isinstance(board, SignDevice)
            await until(f"{name} speaks", lambda: any(words in it for it in board.spoken))
        else:
            await speaker.says(hass, words)

    names = {it for signs in AREAS.values() for it in signs} - {"Wall"}
    await asyncio.gather(*map(speaks, names | {it.name for it in demo.yard.signs}))
    await speaker.set_broken(hass, True)
    if await _left_out(hass, "Kitchen", "Nobody hears this") != ["speech"]:
        raise CheckFailed("A speaker that fails was not reported.")
    await speaker.set_broken(hass, False)


async def check(demo: Demo) -> None:
    """Play the scenario, and believe only the emulators and the speaker."""
    hass = demo.hass
    await until("the entry sign counts", lambda: demo.entry.lines[1] == "12 FREE")
    await hass.call("input_number.set_value", entity_id="input_number.free_spaces", value=0)
    await until("the entry sign is full", lambda: demo.entry.lines[1] == "  FULL")
    await hass.call("notify.send_message", entity_id="notify.exit_voice", message="Goodbye")
    await until("the exit sign speaks", lambda: demo.exit.spoken == ["Goodbye"])
    for text in ("欢迎光临", "Welcome"):
        await until("the entry sign turns its pages", partial(_starts_with, demo.entry, text))
    await hass.call("automation.trigger", entity_id="automation.fresh_bread")
    drawing = await until("the shop shows a drawing", lambda: demo.shop.picture)
    await hass.call(
        "signboard.show_image", device_id=await hass.device_id("Shop"), path="www/icon.png"
    )
    await until("the shop shows a picture", lambda: demo.shop.picture not in (None, drawing))
    await hass.call("media_player.turn_off", entity_id="media_player.wall")
    await hass.call("input_boolean.turn_on", entity_id="input_boolean.meeting")

    def one_picture() -> bool:
        shown = {(it.on, it.source, it.picture) for it in demo.wall.panels.values()}
        return shown == {(True, "HDMI", (0x11, 0x32))}

    await until("the wall shows one HDMI picture", one_picture)
    await hass.call("input_boolean.turn_on", entity_id=GATE)
    await demo.yard.check_welcome(hass)
    yard = [await hass.device_id(it.name) for it in demo.yard.signs]
    spared = {"entity_id": "text.yard_fk_line_1"}
    await hass.call("signboard.show_message", lines="Hi", device_id=yard, exclude=spared)
    await until(
        "a target leaves a sign out",
        lambda: sum(it.lines[0] == "Hi" for it in demo.yard.signs) == 2,
    )
    if demo.yard.fk.lines[0] == "Hi":
        raise CheckFailed("A sign that was excluded shows the message.")
    (barrier,) = demo.camera.line.devices
    demo.camera.see("京A00000")
    await until("the barrier says the plate", lambda: barrier.spoken == ["京A00000, welcome"])
    await until("the barrier shows the plate", lambda: "京A00000" in "".join(barrier.draw()))
    await _check_speech(demo)
    shown = await until("the matrix is lit", lambda: demo.matrix.pixels)
    await until("the matrix moves on", lambda: demo.matrix.pixels not in (None, shown))
    await check_gate(hass, demo.gate)
    await check_label(hass, demo.gate, demo.speaker)  # last, since it leaves a warning in the log
    for device in (device for port in demo.ports for device in port.line.devices):
        if device.violations or device.flash_writes:
            raise CheckFailed(f"{device.name}: {device.violations}, flash {device.flash_writes}")
    print("The sign said welcome, the voice spoke, and the standing text came back.")
