"""A new user's first minutes, in Chromium: add boards, automate them, and use the card."""

import argparse
import time
from contextlib import AsyncExitStack
from pathlib import Path

from emulator.alpha import Alpha
from emulator.camera import Camera
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import Port, Tcp, Udp
from emulator.qyled import Qyled
from emulator.wall import Wall

from . import browser_dialogs as dialogs
from . import browser_use as use
from . import processes
from .browser import CHROMIUM, Tab, logged_in
from .browser_blueprints import save_the_others
from .browser_card import use_card, use_wall_card
from .browser_first_minute import first_minute
from .demo import Demo, running_demo
from .processes import CheckFailed


async def _plug_in[P: Port](stack: AsyncExitStack, port: P) -> P:
    await port.open()
    stack.callback(port.close)
    return port


async def _first_minute(tab: Tab, demo: Demo, _stack: AsyncExitStack) -> None:
    await first_minute(tab, demo)


async def _blueprints(tab: Tab, _demo: Demo, _stack: AsyncExitStack) -> None:
    await save_the_others(tab)


async def _one_sign(tab: Tab, _demo: Demo, stack: AsyncExitStack) -> None:
    card, contact = Qyled("Lobby", size=(96, 32)), ExLed100("Yard board")
    await dialogs.add_board(tab, (await _plug_in(stack, Udp(Line(card)))).port)
    await use.use_board(tab, card)
    await dialogs.share_port(tab, await _plug_in(stack, Tcp(Line(contact, Alpha()))))
    await use.build_welcome(tab, card, contact)
    await use_card(tab, card)
    await dialogs.test_board(tab, card)
    await dialogs.add_page(tab, card)


async def _other_boards(tab: Tab, demo: Demo, stack: AsyncExitStack) -> None:
    camera = Camera(Line(Fk("Drive")))
    await dialogs.add_camera(tab, await _plug_in(stack, camera))
    await dialogs.add_wall(tab, await _plug_in(stack, Tcp(Line(Wall()))))
    await use.look_around(tab, demo)
    await use_wall_card(tab, demo.wall)
    await dialogs.other_dialogs(tab)


PARTS = {
    "first-minute": _first_minute,
    "one-sign": _one_sign,
    "other-boards": _other_boards,
    "blueprints": _blueprints,  # last, since its dimming and its alarm reach every sign
}


async def _main(parts: list[str], screenshots: Path | None) -> None:
    if CHROMIUM is None:
        print("Skipped the browser check: chromium is not installed.")
        return
    async with AsyncExitStack() as stack, running_demo() as demo, logged_in(demo.hass) as page:
        tab = Tab(demo.hass, page, screenshots)
        try:
            for part in parts:
                started = time.monotonic()
                await PARTS[part](tab, demo, stack)
                print(f"{part}: passed in {time.monotonic() - started:.0f} s", flush=True)
        except Exception as error:
            error.add_note(await tab.describe())
            raise
        finally:
            if screenshots:
                await page.screenshot(path=screenshots / "last.png")
        # The Lobby's power was cut on purpose.
        if complaints := [it for it in demo.hass.complaints() if "Lobby is offline" not in it]:
            raise CheckFailed("The log has more to say:\n" + "\n".join(complaints))
    print("Boards were added and used in the browser, and no raw key showed.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/check-browser", description=__doc__)
    parser.add_argument("parts", nargs="*", choices=PARTS, help="all, if none is named")
    parser.add_argument("--screenshots", type=Path, metavar="DIR")
    arguments = parser.parse_args()
    processes.main(_main(arguments.parts or list(PARTS), arguments.screenshots))
