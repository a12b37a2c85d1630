"""Plays the random nests in the Home Assistant of this environment, inside this process."""

import argparse

from homeassistant import auth, bootstrap, config_entries, loader
from homeassistant.const import __version__
from homeassistant.core import CoreState, HomeAssistant
from homeassistant.setup import async_setup_component

from emulator.ex_led100 import ExLed100
from emulator.line import Line
from emulator.ports import Pty

from . import processes
from .hass import _seed_storage, config_folder
from .nests import Nests

ROUNDS = 40


async def _check(seed: int) -> int:
    with config_folder() as folder:
        await (pty := Pty(Line(board := ExLed100()), folder / "gate")).open()
        _seed_storage(folder, processes.free_port())  # the web server stays on loopback
        hass = HomeAssistant(str(folder))
        hass.config.skip_pip = True
        loader.async_setup(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        try:
            await bootstrap.async_load_base_functionality(hass)
            hass.auth = await auth.auth_manager_from_config(hass, [], [])
            for domain in ("homeassistant", "signboard"):
                await async_setup_component(hass, domain, {})
            hass.set_state(CoreState.running)
            flows = hass.config_entries.flow
            step = await flows.async_init("signboard", context={"source": "user"})
            link = {"device": str(pty.path), "family": "ex_led100"}
            for answer in ({"next_step_id": "serial"}, link, {"name": "Gate"}):
                step = await flows.async_configure(step["flow_id"], answer)
                while step["type"].startswith("progress"):
                    await hass.async_block_till_done()
                    step = await flows.async_configure(step["flow_id"])
            await processes.until(
                "the gate answers",
                lambda: hass.states.is_state("binary_sensor.gate_connection", "on"),
            )
            nests = Nests(hass, board, seed)
            await nests.build()
            return await nests.play(ROUNDS)
        finally:
            await hass.async_stop(force=True)
            pty.close()


async def _main(seed: int) -> None:
    named = await _check(seed)
    print(f"Home Assistant {__version__}: {ROUNDS} rounds, {named} named closings, no others.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/check-gates", description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="another builds another house")
    processes.main(_main(parser.parse_args().seed))
