"""Each way of installing has to give a working gate, in a Home Assistant outside the checkout."""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

from homeassistant.const import __version__ as HA_VERSION

from emulator.line import Line
from emulator.ports import Pty

from . import ROOT, marketplace, processes, release_zip
from .gate import STANDING, GateBoard, add_gate, check_gate
from .hass import config_folder, home_assistant
from .processes import CheckFailed, run, until
from .requirements import own_requirements, requirements

UV = os.environ["UV"]
WAYS = ("marketplace", "zip", "wheel", "git")


def _wheel_in(folder: Path) -> str:
    return str(next(folder.glob("signboard-*.whl")))


async def _install(way: str, scratch: Path, python: Path, folder: Path) -> None:
    if way == "marketplace":
        await marketplace.install(folder)
        return
    if way == "zip":
        target = folder / "custom_components/signboard"
        with ZipFile(release_zip.build(scratch / "signboard.zip")) as archive:
            archive.extractall(target)
        return
    if way == "wheel":
        await run(UV, "build", "--wheel", "--python", python, "--out-dir", scratch, ROOT)
        source = _wheel_in(scratch)
    else:
        source = f"git+{ROOT.as_uri()}"  # the last commit
    await run(python, "-m", "pip", "install", source)


async def _check(way: str, scratch: Path, python: Path) -> None:
    board = GateBoard("Gate")
    with config_folder(link=False) as folder:
        await _install(way, scratch, python, folder)
        pty = Pty(Line(board), folder / "rs485")
        await pty.open()
        try:
            async with home_assistant(folder, python=python) as hass:
                await add_gate(hass, pty)
                await check_gate(hass, board)
            if way == "zip":
                board.power(True)
                async with home_assistant(folder, python=python, after=hass):
                    await until("the text is back", lambda: board.lines[0].strip() == STANDING[0])
                if len(board.closings) != 1 or len(board.spoken) != 1 or hass.complaints():
                    raise CheckFailed(f"After a restart: {board.closings}, {hass.complaints()}")
        finally:
            pty.close()


async def _main(ways: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="signboard-") as name:
        scratch = Path(name)
        python, listed = scratch / "venv/bin/python", scratch / "requirements.txt"
        listed.write_text("\n".join([f"homeassistant=={HA_VERSION}", *requirements("bare")]))
        await run(
            UV, "venv", "--seed", "--no-project", "--python", sys.executable, scratch / "venv"
        )
        await run(UV, "pip", "install", "--python", python, "-r", listed)
        own = [re.split("[=>]", it)[0] for it in own_requirements() if "serialx" not in it]
        for way in ways:
            await run(UV, "pip", "uninstall", "--python", python, "signboard", *own)
            await _check(way, scratch, python)
            print(f"Installed from {way}: the gate scenario works.", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/check-install", description=__doc__)
    parser.add_argument("ways", nargs="*", choices=WAYS, help="all, if none is named")
    processes.main(_main(parser.parse_args().ways or list(WAYS)))
