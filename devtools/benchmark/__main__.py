"""Measures Signboard in a real Home Assistant, and prints rows of a table."""

import argparse

from .. import processes
from . import contacts, cost, detection, doors, listener, marquee, motion, network, serial, wled

PARTS = {
    "serial": serial.measure,
    "listener": listener.measure,
    "contacts": contacts.measure,
    "network": network.measure,
    "detection": detection.measure,
    "motion": motion.measure,
    "doors": doors.measure,
    "marquee": marquee.measure,
    "wled": wled.measure,
    "start": cost.measure_start,
    "scale": cost.measure_scale,
}


async def _main(parts: list[str]) -> None:
    for part in parts:
        await PARTS[part]()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", choices=PARTS, help="all, if none is named")
    processes.main(_main(parser.parse_args().parts or list(PARTS)))
