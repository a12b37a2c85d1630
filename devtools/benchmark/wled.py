"""WLED matrices: sending beside LedFx's sender, marquees, the gaps between steps, and latency."""

import asyncio
import random
import socket
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from itertools import pairwise
from statistics import median, quantiles
from time import perf_counter

from custom_components.signboard.link.ddp import PORT, DdpSender
from emulator.line import Line
from emulator.web import Web
from emulator.wled import Wled

from ..hass import Hass, config_folder, home_assistant
from . import caller, report, usage

SECONDS = 30
MATRICES = 20
STEP = 0.040  # seconds, as planned
SINK = "127.0.40.48"
TEXT = "The washing machine has finished, and the door of the garage is still open"


def _sending() -> None:
    from ledfx_senders.ddp import DDPSender  # GPL, and installed only for the benchmark

    frame = random.Random(0).randbytes(64 * 64 * 3)
    with (
        socket.socket(type=socket.SOCK_DGRAM) as sink,
        closing(DdpSender()) as ours,
        closing(DDPSender(len(frame), destination=SINK)) as theirs,
    ):
        sink.bind((SINK, PORT))
        sink.settimeout(1)
        senders: list[Callable[[bytes], None]] = [partial(ours.send, SINK), theirs.send]
        times: list[list[float]] = [[], []]
        for _ in range(3000):  # in turn, so that both meet the same machine
            for send, taken in zip(senders, times, strict=True):
                started = perf_counter()
                send(frame)
                taken.append(1e6 * (perf_counter() - started))
                while not sink.recv(2048)[0] & 1:  # up to the push
                    pass
    own, other = map(median, times)
    measured = f"median {own:.0f} µs; LedFx's sender {other:.0f} µs"
    report("Sending a frame of 64 by 64", measured, met=own <= other)


async def _add(hass: Hass, name: str, ports: ExitStack) -> tuple[Web, str]:
    await (web := Web(Line(Wled(name=name)))).open()
    ports.callback(web.close)
    await hass.dialog("flow", "signboard", {"next_step_id": "wled"}, {"host": web.address})
    return web, await hass.device_id(name)


async def _first_packet(hass: Hass, web: Web, device_id: str, *, is_streaming: bool) -> None:
    heard: list[float] = []
    web.line.on_bytes = lambda _: heard.append(perf_counter())
    target, times = {"device_id": device_id, "message_id": "count"}, []
    async with caller(hass) as calls:
        for number in range(200):
            await asyncio.sleep(0.05)
            heard.clear()
            started = perf_counter()
            await calls.run("signboard.show_message", [target | {"lines": str(number)}])
            await asyncio.sleep(0.01)
            times.append(1000 * (heard[-1] - started))
            if not is_streaming:
                await calls.run("signboard.dismiss_message", [target])
    await hass.call("signboard.dismiss_message", device_id=device_id)
    what = "while a picture shows" if is_streaming else "on an idle matrix, which is asked first"
    measured = f"median {median(times):.1f} ms; 95 % within {quantiles(times, n=20)[-1]:.1f} ms"
    report(f"A call's first packet, {what}", measured, met=median(times) <= 10)


async def _marquees(hass: Hass, matrices: list[tuple[Web, str]], what: str, limit: float) -> None:
    heard: list[list[float]] = [[] for _ in matrices]
    for _, device_id in matrices:
        await hass.call("signboard.show_message", device_id=device_id, lines=TEXT, duration=0)
    await asyncio.sleep(15)  # for the registries to be saved
    for (web, _), times in zip(matrices, heard, strict=True):
        web.line.on_bytes = partial(lambda times, _: times.append(perf_counter()), times)
    before, _ = usage(hass)
    await asyncio.sleep(SECONDS)
    load = (usage(hass)[0] - before) / SECONDS
    rate = min(map(len, heard)) / SECONDS
    measured = f"{rate:.1f} steps a second, {load:.1%} of a core"
    report(what, measured, met=rate >= 20 and load <= limit)
    gaps = [later - at for times in heard for at, later in pairwise(times)]
    late = quantiles([1000 * abs(it - STEP) for it in gaps], n=100)[-1]
    report("The gaps between their steps", f"99 % within {late:.1f} ms of plan", met=late <= 10)


async def measure() -> None:
    """Print the rows."""
    _sending()
    with config_folder() as folder, ExitStack() as ports:
        async with home_assistant(folder) as hass:
            matrices = [await _add(hass, "Matrix 1", ports)]
            await asyncio.sleep(6)  # for its hello to end
            for is_streaming in (False, True):
                await _first_packet(hass, *matrices[0], is_streaming=is_streaming)
            await _marquees(hass, matrices, "A marquee on 32 by 8", 0.015)
            matrices += [await _add(hass, f"Matrix {it + 1}", ports) for it in range(1, MATRICES)]
            await _marquees(hass, matrices, f"{MATRICES} such marquees", 0.2)
