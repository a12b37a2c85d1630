"""The first job: a gate opens, the sign says welcome, and the voice speaks."""

import asyncio

from emulator.ex_led100 import ExLed100
from emulator.ports import Pty

from .hass import Hass
from .processes import CheckFailed, until
from .speaker import Speaker

STANDING = ["Main gate", "Drive slowly", "请慢行"]
OPEN_SECONDS = 4


class GateBoard(ExLed100):
    """An EX-LED100 with a gate on it: relay 1 starts the motor, and input 1 is its contact."""

    def switch(self, relay: int, closed: bool, seconds: float = 0) -> None:
        super().switch(relay, closed, seconds)
        if relay == 1 and closed and not self.inputs[0]:
            self._move(True)
            asyncio.get_running_loop().call_later(OPEN_SECONDS, self._move, False)

    def _move(self, is_open: bool) -> None:
        self.inputs[0] = is_open
        self.tell("the gate opens" if is_open else "the gate closes")


async def add_gate(hass: Hass, pty: Pty) -> None:
    """Add the board, its standing text and the blueprint's automation."""
    link = {"device": str(pty.path), "family": "ex_led100"}
    entry_id = await hass.add_board(link, name="Gate", width=96)
    await hass.change(entry_id, clip_names="welcome = 1\ngoodbye = 2")
    gate = await hass.device_id("Gate")
    for line, (text, color) in enumerate(zip(STANDING, ("cyan", "yellow", "red"), strict=True), 1):
        await hass.call(
            "signboard.set_line", device_id=gate, line=line, text=text, color=color, align="center"
        )
    await hass.call(
        "signboard.set_line", device_id=gate, line=4, text="  `H:`N:`S", clock=True, color="white"
    )
    inputs = {"gate": "binary_sensor.gate_input_1", "signs": [gate], "duration": OPEN_SECONDS}
    blueprint = {"path": "signboard/gate_welcome.yaml", "input": inputs}
    await hass.add_automation("Gate welcome", {"use_blueprint": blueprint})


async def check_gate(hass: Hass, board: GateBoard) -> None:
    """Press the button, and believe only the emulator."""

    def standing() -> bool:
        return [line.strip() for line in board.lines[:3]] == STANDING

    await until("the sign shows its standing text", standing)
    await hass.wait_for("binary_sensor.gate_input_1", "off")
    await hass.call("button.press", entity_id="button.gate_pulse_relay_1")
    await until("the sign says welcome", lambda: board.lines[0] == "Welcome")
    await until("the voice speaks", lambda: board.spoken == ["clips 1"])
    await until("the standing text is back", standing)
    if board.closings != [(1, 1.0)] or board.flash_writes or board.violations:
        raise CheckFailed(
            f"Relays {board.closings}, flash {board.flash_writes}, {board.violations}"
        )
    if complaints := hass.complaints():
        raise CheckFailed("The log has more to say:\n" + "\n".join(complaints))


async def check_label(hass: Hass, board: GateBoard, speaker: Speaker) -> None:
    """Turn on a label that has a relay and a speaker that fails. The relay has to stay open."""
    relay, before = "switch.gate_relay_1", list(board.closings)
    label = (await hass.command("config/label_registry/create", name="Outside"))["label_id"]
    for entity_id in (relay, speaker.entity_id):
        await hass.command("config/entity_registry/update", entity_id=entity_id, labels=[label])
    await speaker.set_broken(hass, True)
    try:
        await hass.call("homeassistant.turn_on", label_id=label)
    except CheckFailed:
        await speaker.set_broken(hass, False)
    else:
        raise CheckFailed("The speaker did not fail, so the label proves nothing.")
    await until(
        "the log says that the relay was skipped",
        lambda: any(f"{relay} was skipped" in it for it in hass.complaints()),
    )
    await asyncio.sleep(0.5)  # for anything that was sent to arrive
    if board.closings != before:
        raise CheckFailed(f"A label has closed a relay: {board.closings}")
