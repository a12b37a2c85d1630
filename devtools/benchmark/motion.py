"""What moves by itself: scrolling drawn text, drawings, GIFs, and pages on very many boards."""

import asyncio
from statistics import median
from time import perf_counter

from PIL import Image

from emulator.ports import Udp
from emulator.qyled import Qyled

from ..demo import DRAWING
from ..hass import Hass, config_folder, home_assistant
from . import caller, report, usage
from .network import add_card

SECONDS = 30
BOARDS = 200
FILMS = 5
FRAMES_PER_SECOND = 25


async def _load(hass: Hass) -> float:
    before, _ = usage(hass)
    await asyncio.sleep(SECONDS)
    return (usage(hass)[0] - before) / SECONDS


async def _marquee(hass: Hass, card: Qyled) -> None:
    text = "Добро пожаловать, 欢迎光临, Καλώς ήρθατε"
    fields = {"device_id": await hass.device_id(card.name), "pixels": True, "duration": 0}
    await hass.call("signboard.show_message", lines=[text, f"{text}!"], **fields)
    await asyncio.sleep(3)
    before = card.pictures_shown
    load = await _load(hass)
    rate = (card.pictures_shown - before) / SECONDS
    measured = f"{rate:.1f} steps a second, {load:.1%} of a core"
    report("A 128 by 64 marquee", measured, met=rate > 24.5 and load < 0.05)
    await hass.call("signboard.dismiss_message", device_id=fields["device_id"])


async def _drawing(hass: Hass, card: Qyled, udp: Udp) -> None:
    fields = {"device_id": await hass.device_id(card.name), "message_id": "drawing"}
    heard: list[float] = []
    udp.line.on_bytes = lambda _: heard.append(perf_counter())
    times = []
    async with caller(hass) as calls:
        for number in range(200):
            count = {"type": "text", "value": number, "x": 100, "y": 36, "size": 10}
            started = perf_counter()
            await calls.run("signboard.draw", [fields | {"payload": [*DRAWING * 3, count]}])
            times.append(1000 * (heard[-1] - started))
    measured = f"median {median(times):.1f} ms; the first, {times[0]:.0f} ms"
    report("A drawing of ten elements", measured, met=median(times) < 5)
    await hass.call("signboard.dismiss_message", device_id=fields["device_id"])


async def _films(hass: Hass) -> None:
    first, *rest = (Image.effect_noise((128, 64), 60 + it).convert("RGB") for it in range(50))
    path = hass.folder / "www/film.gif"
    first.save(path, save_all=True, append_images=rest, duration=1000 // FRAMES_PER_SECOND)
    added = [await add_card(hass, f"Film {number}") for number in range(FILMS)]
    for card, _, _ in added:
        device_id = await hass.device_id(card.name)
        await hass.call("signboard.show_image", device_id=device_id, path=str(path), duration=0)
    await asyncio.sleep(3)
    before = [card.pictures_shown for card, _, _ in added]
    load = await _load(hass)
    shown = min(it[0].pictures_shown - count for it, count in zip(added, before, strict=True))
    report(
        f"{FILMS} GIFs of 128 by 64, at {FRAMES_PER_SECOND} frames a second",
        f"each {shown / SECONDS:.1f} frames a second, {load:.1%} of a core",
        met=shown / SECONDS > FRAMES_PER_SECOND - 0.5 and load < 0.1,
    )
    for _, udp, entry_id in added:
        await hass.request("DELETE", f"/api/config/config_entries/entry/{entry_id}")
        udp.close()


async def measure() -> None:
    """Print the rows."""
    with config_folder() as folder:
        (folder / "www").mkdir()
        async with home_assistant(folder) as hass:
            card, udp, _ = await add_card(hass, "Card")
            await _drawing(hass, card, udp)
            await _marquee(hass, card)
            await _films(hass)
            ports = [udp]
            for number in range(BOARDS):
                _, udp, entry_id = await add_card(hass, f"Card {number}")
                ports.append(udp)
                for name in ("One", "Two", "Three"):
                    await hass.change(entry_id, "page", name=name, text=f"Page\n{name}", duration=5)
            await asyncio.sleep(15)  # for the registries to be saved
            load = await _load(hass)
            report(f"{BOARDS} boards, three pages of 5 s", f"{load:.1%} of a core", met=load < 0.05)
            for port in ports:
                port.close()
