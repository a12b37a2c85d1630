"""What Signboard adds to start-up, and what very many idle boards cost."""

import asyncio

from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import Pty

from ..hass import Hass, config_folder, home_assistant
from . import add_bare, report, usage
from .network import add_card

IDLE_SECONDS = 60
STARTS = 10
# What Signboard builds on. Most homes have loaded these already.
USUAL = "usb binary_sensor button event image media_player notify number select sensor switch text"


async def _restart(hass: Hass) -> tuple[float, float]:
    """Start it again, and return its processor seconds and megabytes soon after."""
    async with home_assistant(hass.folder, after=hass) as started:
        await asyncio.sleep(3)
        return usage(started)


async def measure_start() -> None:
    """Print the row for one board that shows plain text."""
    usual = "".join(f"{it}:\n" for it in USUAL.split())
    with config_folder(usual) as empty, config_folder(usual) as folder:
        await (pty := Pty(Line(Fk()), folder / "gate")).open()
        async with home_assistant(empty) as without:
            pass
        async with home_assistant(folder) as hass:
            await hass.add_board({"device": str(pty.path), "family": "fk"}, name="Gate")
            await hass.wait_for("binary_sensor.gate_connection", "on")
            await hass.call("text.set_value", entity_id="text.gate_line_1", value="Welcome")
        # The two take turns and the least counts, since a busy machine only adds time.
        starts = [(*await _restart(without), *await _restart(hass)) for _ in range(STARTS)]
        pty.close()
    base_seconds, base_megabytes, seconds, megabytes = map(min, zip(*starts, strict=True))
    added = f"{seconds - base_seconds:.2f} s on {base_seconds:.2f}"
    added += f"; {megabytes - base_megabytes:.1f} MB on {base_megabytes:.0f}"
    report("Start-up with one text-only board", added)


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
                report(f"{boards} idle boards", measured, met=load < 0.05)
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
            empty = (usage(hass)[1] - baseline) / 200
    measured = f"{each / empty:.2f} times: {each:.2f} MB against {empty:.2f} MB"
    report(
        f"A board's memory, against {entities} empty entities", measured, met=each <= 1.3 * empty
    )
