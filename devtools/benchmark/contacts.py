"""Short contacts on an EX-LED100 at 9600 baud, with every default."""

import asyncio
import random
from contextlib import suppress
from itertools import count
from statistics import median
from time import perf_counter

from emulator.ex_led100 import ExLed100
from emulator.line import Line
from emulator.ports import Pty

from ..hass import Hass, config_folder, home_assistant
from . import caller, report, usage

CONTACTS = 200
CLOSED_SECONDS = 0.15
POLL_MS = 80
INPUT = "binary_sensor.gate_input_1"


async def _contacts(hass: Hass, board: ExLed100, what: str) -> None:
    delays, rng, closed_at = [], random.Random(0), 0.0
    async with hass.websocket() as socket:
        await socket.send_json({"id": 1, "type": "subscribe_entities", "entity_ids": [INPUT]})

        async def listen() -> None:
            async for message in socket:
                if '"s":"on"' in message.data:
                    delays.append((perf_counter() - closed_at) * 1000)

        listening = asyncio.create_task(listen())
        for _ in range(CONTACTS):
            await asyncio.sleep(rng.uniform(0.15, 0.23))
            board.inputs[0], closed_at = True, perf_counter()
            await asyncio.sleep(CLOSED_SECONDS)
            board.inputs[0] = False
        await asyncio.sleep(0.2)
        listening.cancel()
    measured = f"{len(delays)} of {CONTACTS}; median {median(delays):.0f} ms"
    report(
        f"Contacts of 150 ms, {what}", measured, met=len(delays) == CONTACTS and median(delays) < 60
    )


async def _flood(hass: Hass, device_id: str, longest_pause: float) -> None:
    rng = random.Random(1)
    async with caller(hass) as texts:
        for round_ in count():
            await asyncio.sleep(rng.uniform(0, longest_pause))
            calls = [
                {"device_id": device_id, "line": n, "text": f"{round_:080}"} for n in (1, 2, 3, 4)
            ]
            await texts.run("signboard.set_line", calls)


async def _greeting(hass: Hass, board: ExLed100, device_id: str) -> None:
    target = {"device_id": device_id}
    show = {"action": "signboard.show_message", "target": target, "data": {"lines": "Welcome"}}
    trigger = {"trigger": "signboard.input_closed", "target": target}
    await hass.add_automation("Greet", {"triggers": [trigger], "actions": [show]})
    await hass.wait_for("automation.greet", "on")
    delays = []
    for offset_ms in 2 * [*range(POLL_MS)]:  # so that contacts fall evenly between two polls
        await asyncio.sleep(0.2 + offset_ms / 1000)
        board.inputs[0], started = True, perf_counter()
        async with asyncio.timeout(5):
            while board.lines[0] != "Welcome":  # noqa: ASYNC110 - the emulator has no event
                await asyncio.sleep(0.001)
        delays.append((perf_counter() - started) * 1000)
        board.inputs[0] = False
        await hass.call("signboard.dismiss_message", **target)
    # Half a poll interval, the answer, the gap, and the greeting's frame.
    floor = POLL_MS / 2 + 5 + (8 + len(max(board.frames, key=lambda it: b"Welcome" in it))) / 0.96
    measured = f"median {median(delays):.0f} ms; poll wait and wire time are {floor:.0f} ms"
    report(
        "From the contact to the greeting's last byte", measured, met=median(delays) < floor + 10
    )


async def measure() -> None:
    """Print the rows."""
    with config_folder() as folder:
        await (pty := Pty(Line(board := ExLed100(), baudrate=9600), folder / "gate")).open()
        async with home_assistant(folder) as hass:
            await hass.add_board({"device": str(pty.path), "family": "ex_led100"}, name="Gate")
            await hass.wait_for(INPUT, "off")
            device_id = await hass.device_id("Gate")
            await _contacts(hass, board, "idle")
            before, _ = usage(hass)
            await asyncio.sleep(20)
            load = (usage(hass)[0] - before) / 20
            report("Polling the inputs", f"{load:.1%} of a core", met=load < 0.01)
            for what, pause in (("under a flood of full lines", 0), ("with bursts of them", 0.3)):
                flood = asyncio.create_task(_flood(hass, device_id, pause))
                await _contacts(hass, board, what)
                flood.cancel()
                with suppress(asyncio.CancelledError):
                    await flood
            await _greeting(hass, board, device_id)
        pty.close()
