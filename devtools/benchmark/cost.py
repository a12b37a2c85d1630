"""What Signboard adds to start-up, and what very many idle boards cost."""

import asyncio
from pathlib import Path
from statistics import median

from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import Pty

from ..hass import Hass, config_folder, home_assistant
from . import add_bare, report, usage
from .network import add_card

IDLE_SECONDS = 60
STARTS = 5
# What Signboard builds on. Most homes have loaded these already.
USUAL = "usb binary_sensor button event image media_player notify number select sensor switch text"


async def _starts(folder: Path, hass: Hass) -> tuple[float, float]:
    """Return the processor seconds and the megabytes of a Home Assistant that has just started."""
    figures = []
    for _ in range(STARTS):
        async with home_assistant(folder, after=hass) as started:
            await asyncio.sleep(3)
            figures.append(usage(started))
    seconds, megabytes = map(median, zip(*figures, strict=True))
    return seconds, megabytes


async def measure_start() -> None:
    """Print the row for one board that shows plain text."""
    with config_folder("".join(f"{it}:\n" for it in USUAL.split())) as folder:
        await (pty := Pty(Line(Fk()), folder / "gate")).open()
        async with home_assistant(folder) as hass:
            pass
        without = await _starts(folder, hass)
        async with home_assistant(folder, after=hass) as hass:
            await hass.add_board({"device": str(pty.path), "family": "fk"}, name="Gate")
            await hass.wait_for("binary_sensor.gate_connection", "on")
            await hass.call("text.set_value", entity_id="text.gate_line_1", value="Welcome")
        seconds, megabytes = await _starts(folder, hass)
        pty.close()
    added = f"{seconds - without[0]:.2f} s on {without[0]:.2f}; {megabytes - without[1]:.1f} MB"
    report("Start-up with one text-only board", f"{added} on {without[1]:.0f}")


async def _idle(hass: Hass) -> tuple[float, float]:
    await asyncio.sleep(15)  # for the registries to be saved
    before, _ = usage(hass)
    await asyncio.sleep(IDLE_SECONDS)
    after, megabytes = usage(hass)
    return (after - before) / IDLE_SECONDS, megabytes


async def measure_scale() -> None:
    """Print the rows for many cards. The first is the baseline, since it loads the code."""
    with config_folder() as folder:
        async with home_assistant(folder) as hass:
            ports = [(await add_card(hass, "Card 1"))[1]]
            _, baseline = await _idle(hass)
            for boards in (20, 200):
                while len(ports) < boards:
                    ports.append((await add_card(hass, f"Card {len(ports) + 1}"))[1])
                load, megabytes = await _idle(hass)
                each = (megabytes - baseline) / (boards - 1)
                measured = f"{load:.1%} of a core, {each:.2f} MB a board"
                report(f"{boards} idle boards", measured, met=load < 0.05 and each < 0.25)
            states = await hass.request("GET", "/api/states")
            entities = sum(".card_1_" in it["entity_id"] for it in states)
            for port in ports:
                port.close()
    with config_folder("bare: {}\n") as folder:
        add_bare(folder)
        async with home_assistant(folder) as hass:
            _, baseline = usage(hass)
            await hass.call("bare.add", count=200 * entities)
            await asyncio.sleep(15)
            each = (usage(hass)[1] - baseline) / 200
            report(f"A board's {entities} entities, if they were empty", f"{each:.2f} MB a board")
