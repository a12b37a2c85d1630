"""Run some boards on one line."""

import argparse
import asyncio
from contextlib import suppress
from pathlib import Path

from .alpha import Alpha
from .camera import Camera
from .console import Console
from .device import Device
from .ex_led100 import ExLed100
from .fk import Fk
from .line import Line
from .ports import Dial, Port, Pty, SerialDevice, Tcp, Udp
from .qyled import Qyled, Qyled485
from .wall import Wall
from .web import Web
from .wled import Wled

BOARDS = (
    "ex_led100, fk[:ADDRESS], fk_synthesizer[:ADDRESS], qyled, qyled_rs485[:ADDRESS], "
    "video_wall[:3x2], displax[:3x2], alpha[:ADDRESS], wled[:32x8]"
)


def _device(spec: str, *, serial: bool) -> Device:
    kind, _, detail = spec.partition(":")
    match kind:
        case "ex_led100":
            return ExLed100()
        case "fk" | "fk_synthesizer":
            return Fk(spec, int(detail or "100", 0), synthesizer=kind != "fk")
        case "alpha":
            return Alpha(spec, int(detail or "0", 0), rows=2)
        case "qyled":
            return Qyled(rs232=serial)
        case "qyled_rs485":
            return Qyled485(spec, int(detail or "1", 0))
        case "video_wall" | "displax":
            columns, rows = map(int, (detail or "2x2").split("x"))
            return Wall(spec, columns, rows, displax=kind == "displax")
        case "wled":
            width, height = map(int, (detail or "32x8").split("x"))
            return Wled(width, height)
    raise ValueError(f"{spec} is none of: {BOARDS}")


def _port(args: argparse.Namespace) -> Port:
    devices = [_device(spec, serial=bool(args.pty or args.serial)) for spec in args.boards]
    line = Line(*devices, baudrate=None if args.serial else args.baudrate)
    for device in devices:
        device.baudrate = args.baudrate
        device.quirks = set(args.quirk) & device.QUIRKS.keys()
    if unknown := set(args.quirk).difference(*(it.quirks for it in devices)):
        known = "; ".join(f"{name}: {what}" for it in devices for name, what in it.QUIRKS.items())
        raise ValueError(f"{', '.join(unknown)} is none of these quirks. {known}")
    wired = [
        it for it in (args.pty, args.serial, args.udp, args.dial, args.camera) if it is not None
    ]
    if any(isinstance(it, Wled) for it in devices):
        if wired or len(devices) > 1:
            raise ValueError("a wled runs alone, and takes only --tcp and --address")
        return Web(line, args.tcp or 0, args.address)
    if not wired and args.tcp is None:
        raise ValueError("give one of --pty, --serial, --tcp, --udp, --dial and --camera")
    if args.pty:
        return Pty(line, args.pty)
    if args.serial:
        return SerialDevice(line, args.serial, args.baudrate or 9600)
    if args.camera is not None:
        return Camera(line, args.camera)
    if args.dial:
        if args.boards != ["qyled"]:
            raise ValueError("only a single qyled dials in")
        return Dial(line, args.dial)
    return Tcp(line, args.tcp) if args.udp is None else Udp(line, args.udp)


async def main() -> None:
    """Read the command line, and run until Ctrl-C."""
    parser = argparse.ArgumentParser(prog="scripts/emulator", description=__doc__)
    parser.add_argument("boards", nargs="+", metavar="BOARD", help=BOARDS)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--pty", type=Path, metavar="PATH", help="make a pty, and link PATH to it")
    where.add_argument("--serial", metavar="DEVICE", help="open a serial device")
    where.add_argument("--tcp", type=int, metavar="PORT", help="listen on loopback")
    where.add_argument("--udp", type=int, metavar="PORT", help="listen on loopback")
    where.add_argument("--dial", type=int, metavar="PORT", help="dial in to loopback")
    where.add_argument("--camera", type=int, metavar="PORT", help="hang on a plate camera")
    parser.add_argument("--address", metavar="127.X.Y.Z", help="of a wled; else it picks one")
    parser.add_argument("--baudrate", type=int, help="take bytes at this speed, and at no other")
    parser.add_argument(
        "--quirk", action="append", default=[], help="differ from a guess; ? lists them"
    )
    try:
        port = _port(parser.parse_args())
        await port.open()
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if isinstance(port, Web):
        print(f"Add a WLED matrix with the host {port.address}", flush=True)
    try:
        await Console([port]).run()
    finally:
        port.close()


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        asyncio.run(main())
