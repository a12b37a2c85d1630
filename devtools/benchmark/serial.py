"""An EX-LED100 at 9600 baud: latency, priority, and use of the wire."""

import asyncio
import random
from collections.abc import Callable
from statistics import median
from time import perf_counter

from emulator.ex_led100 import ExLed100
from emulator.line import Line
from emulator.ports import Pty

from ..hass import Hass, config_folder, home_assistant
from . import add_bare, caller, report

GAP = 0.005  # that the driver keeps after each frame
RELAY = b"\xfa\x30\x31"
OTHERS = """
bare: {{port: {folder}/bare}}
modbus:
  - {{name: plc, type: serial, method: rtu, port: {folder}/modbus, baudrate: 9600, bytesize: 8,
     parity: N, stopbits: 1, switches: [
     {{name: Coil, address: 1, write_type: coil, scan_interval: 0}},
     {{name: Register, address: 2, write_type: holding, scan_interval: 0}}]}}
"""


def _arrival(line: Line, wanted: Callable[[bytes], bool]) -> asyncio.Future[float]:
    """Return the time at which the host next writes such bytes."""
    arrived: asyncio.Future[float] = asyncio.get_running_loop().create_future()

    def on_bytes(data: bytes) -> None:
        if not arrived.done() and wanted(data):
            arrived.set_result(perf_counter())

    line.on_bytes = on_bytes
    return arrived


async def _latency(hass: Hass, gate: Line, modbus: Line, bare: Line, *, toggles: bool) -> None:
    times: dict[Line, list[float]] = {gate: [], modbus: [], bare: []}
    targets = {gate: "switch.gate_relay_1", modbus: f"switch.{'coil' if toggles else 'register'}"}
    rng = random.Random(0)
    for round_ in range(300 if toggles else 150):
        for line in rng.sample(list(times), 3):
            await asyncio.sleep(rng.uniform(0.04, 0.06))
            arrived = _arrival(
                line, lambda data: not data.startswith((b"\xfa\x30\x30", b"\xfa\x30\x20"))
            )
            started = perf_counter()
            if line is bare:
                await hass.call("bare.write")
            else:
                await hass.call(
                    f"switch.turn_{'off' if toggles and round_ % 2 else 'on'}",
                    entity_id=targets[line],
                )
            times[line].append((await asyncio.wait_for(arrived, 5) - started) * 1000)
    ours, theirs, floor = (median(it) for it in times.values())
    measured = f"{ours:.2f} ms, {ours / theirs:.2f} times Modbus's {theirs:.2f} ms"
    measured += f"; bare write {floor:.2f} ms"
    what = "Relay switch call" if toggles else "Turning on a relay that is on"
    report(f"{what}, to first byte, median", measured, met=ours <= 1.05 * theirs)


async def _priority(hass: Hass, gate: Line, device_id: str) -> None:
    waits = []
    async with caller(hass) as texts:
        for round_ in range(20):
            calls = [
                {"device_id": device_id, "line": n % 4 + 1, "text": f"{round_:040}{n:040}"}
                for n in range(300)
            ]
            arrived = _arrival(gate, lambda data: RELAY in data)
            await texts.start("signboard.set_line", calls)
            started = perf_counter()
            await texts.run("signboard.pulse_relay", [{"device_id": device_id, "relay": 2}])
            waits.append((await asyncio.wait_for(arrived, 5) - started) * 1000)
            await texts.finish(len(calls))
            await asyncio.sleep(0.2)
    quick = sum(wait < 200 for wait in waits)
    measured = f"median {median(waits):.0f} ms, worst {max(waits):.0f} ms; {quick} of 20 under 200"
    report("A pulse behind 300 text calls", measured, met=max(waits) < 200)


async def _saturation(hass: Hass, gate: Line, device_id: str, size: int) -> None:
    (board,) = gate.devices
    board.frames.clear()
    started, wire = perf_counter(), gate.wire_seconds
    async with caller(hass) as texts:
        round_ = 0
        while perf_counter() - started < 10:
            round_ += 1
            calls = [
                {"device_id": device_id, "line": n, "text": f"{round_:0{size}}"}
                for n in (1, 2, 3, 4)
            ]
            await texts.run("signboard.set_line", calls)
    await asyncio.sleep((size + 5) / 960)  # the last frame is still on the wire
    share = (gate.wire_seconds - wire + len(board.frames) * GAP) / (perf_counter() - started)
    report(f"Use of a saturated bus, lines of {size} bytes", f"{share:.1%}", met=share >= 0.9)


async def measure() -> None:
    """Print the rows for a serial board."""
    board = ExLed100()
    gate, modbus, bare = Line(board, baudrate=9600), Line(), Line()
    modbus.faults["echo"] = 1  # the answer to a coil write is the request itself
    with config_folder() as folder:
        with (folder / "configuration.yaml").open("a") as file:
            file.write(OTHERS.format(folder=folder))
        add_bare(folder)
        ports = [
            Pty(gate, folder / "gate"),
            Pty(modbus, folder / "modbus"),
            Pty(bare, folder / "bare"),
        ]
        for port in ports:
            await port.open()
        async with home_assistant(folder) as hass:
            await hass.add_board({"device": str(ports[0].path), "family": "ex_led100"}, name="Gate")
            await hass.wait_for("binary_sensor.gate_connection", "on")
            device_id = await hass.device_id("Gate")
            for toggles in (True, False):
                await _latency(hass, gate, modbus, bare, toggles=toggles)
            await _priority(hass, gate, device_id)
            for size in (80, 8):
                await _saturation(hass, gate, device_id, size)
        for port in ports:
            port.close()
