"""Showing boards in a terminal, and letting a person act on them."""

import asyncio
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from .device import Device
from .ex_led100 import ExLed100
from .line import FAULTS
from .ports import Dial, Port, Tcp
from .web import WEB_FAULTS
from .wled import Wled

HELP = f"""Type one of these, and Enter:
  1, 2, 3             flip an input of the EX-LED100
  power               cut the power, or bring it back
  light               switch a WLED matrix off or on, as its owner would
  plug                unplug the port, or plug it in again
  half-open, hang-up  do that to the TCP connections
  FAULT [0..1]        switch a fault, or set how likely it is: {", ".join(FAULTS)};
                      for a WLED matrix: lost, {", ".join(WEB_FAULTS)}"""


class Console:
    """Prints each event, and each screen when it changes."""

    def __init__(self, ports: Sequence[Port]) -> None:
        self._ports = ports
        self._devices = [device for port in ports for device in port.line.devices]
        self._commands: asyncio.Queue[str] = asyncio.Queue()
        self._plugged = True
        for device in self._devices:
            device.tell = partial(self._tell, device)

    @staticmethod
    def _tell(device: Device, event: str) -> None:
        print(f"{device.name}: {event}", flush=True)

    def _read(self) -> None:
        if not (typed := os.read(sys.stdin.fileno(), 1024)):
            asyncio.get_running_loop().remove_reader(sys.stdin)
        for command in typed.decode(errors="replace").lower().splitlines():
            self._commands.put_nowait(command)

    async def run(self, *, interactive: bool = True) -> None:
        """Never returns."""
        if interactive:
            with suppress(OSError):  # a file, or /dev/null
                asyncio.get_running_loop().add_reader(sys.stdin, self._read)
                print(HELP, flush=True)
        drawn: dict[Device, list[str]] = {}
        while True:
            for device in self._devices:
                if (rows := device.draw()) != drawn.get(device):
                    drawn[device], text = rows, "\n".join([device.name, *rows])
                    print(
                        text if sys.stdout.isatty() else re.sub(r"\x1b\[\d+m", "", text), flush=True
                    )
            with suppress(TimeoutError):
                await self._obey(await asyncio.wait_for(self._commands.get(), 0.2))

    async def _obey(self, command: str) -> None:
        match command.split():
            case [("1" | "2" | "3") as number]:
                for board in (it for it in self._devices if isinstance(it, ExLed100)):
                    board.inputs[int(number) - 1] = closed = not board.inputs[int(number) - 1]
                    board.tell(f"input {number} {'closed' if closed else 'open'}")
            case ["power"]:
                for device in self._devices:
                    device.power(not device.powered)
            case ["light"]:
                for matrix in (it for it in self._devices if isinstance(it, Wled)):
                    matrix.switch_light(not matrix.on)
            case ["plug"]:
                self._plugged = not self._plugged
                for port in self._ports:
                    await port.open() if self._plugged else port.close()
                print("plugged in" if self._plugged else "unplugged", flush=True)
            case [("half-open" | "hang-up") as how]:
                for port in (it for it in self._ports if isinstance(it, Tcp | Dial)):
                    port.half_open() if how == "half-open" else port.hang_up()
            case [fault, *chance] if fault in (*FAULTS, *WEB_FAULTS) and re.fullmatch(
                r"|1|0?\.?\d+", "".join(chance)
            ):
                for faults in (port.line.faults for port in self._ports):
                    faults[fault] = float(chance[0]) if chance else float(not faults.get(fault))
                print(f"{fault}: {faults[fault]:g}", flush=True)
            case _:
                print(HELP, flush=True)
