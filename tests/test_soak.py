"""Mixed operations over faulty links of every kind. CI runs 300, and scripts/soak 10,000."""

import asyncio
import gc
import logging
import os
import random
import tracemalloc
from collections import Counter

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component
from PIL import Image

from custom_components.signboard.content.charset import transliterate
from custom_components.signboard.render.fonts import natural_line
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import FAULTS
from emulator.qyled import Qyled, Qyled485
from emulator.web import WEB_FAULTS

BATCH = 10
PAGES = [("page", {"name": it, "text": f"\n{it} {{{{ 6 * 7 }}}}", "duration": 2}) for it in "AB"]
# The 2 s in which a one-shot has to be on the wire, and a few steps of the test's fast clock.
LATEST_CLOSE = 2.5


class Subject:
    """A board, what has been asked of it, and what its relay then did."""

    def __init__(self, rig):
        self.rig = rig
        self.standing = [""] * 4
        self.pulses = self.stores = 0
        self.open_pulses = {}  # by duration, which tells them apart: when each was asked for
        self.wrong_closes = []
        switch = rig.board.switch

        def watched(relay, closed, seconds=0):
            asked = self.open_pulses.pop(seconds, None) if closed else None
            if closed and (asked is None or rig.hass.loop.time() - asked > LATEST_CLOSE):
                self.wrong_closes.append((seconds, asked))
            switch(relay, closed, seconds)

        rig.board.switch = watched

    async def pulse(self):
        self.pulses += 1
        seconds = self.pulses % 16 + 1
        self.open_pulses[seconds] = self.rig.hass.loop.time()
        await self.rig.act("pulse_relay", relay=1, duration=seconds)

    def operation(self, rng, number, admin):
        rig, line = self.rig, rng.randrange(4)
        match rng.choices(range(11), (30, 25, 8, 5, 15, 5, 10, 4, 3, 6, 1))[0]:
            case 0:
                self.standing[line] = rng.choice(["", f"text {number}", f"欢迎 {number}"])
                return rig.act("set_line", line=line + 1, text=self.standing[line])
            case 1:
                priority = rng.choice(["low", "normal", "high", "critical"])
                data = {"message_id": rng.randrange(9), "duration": rng.choice([0, 2, 9])}
                return rig.act(
                    "show_message", lines=[""] * line + [number], priority=priority, **data
                )
            case 2:
                return rig.act("dismiss_message", message_id=rng.randrange(9))
            case 3:
                return rig.act("show_message", qr_code=str(number), duration=3, message_id="qr")
            case 4:
                return self.pulse()
            case 5:
                return rig.use("switch.relay_1", "turn_off")
            case 6:
                return rig.act("speak", message="welcome")
            case 7:
                mode = rng.choice(["rotate", "rotate", "off", "A"])
                return rig.use("select.playlist", "select_option", option=mode)
            case 8:
                return rig.use("button.next_page", "press")
            case 9:
                return _gesture(rig.hass, rng, number)
        self.stores += 1
        return rig.act("store_text", admin, line=line + 1, text="")


class Drawn:
    """A matrix or a virtual sign, and what has been asked of it."""

    def __init__(self, rig):
        self.rig, self.standing = rig, ""

    def operation(self, rng, number, admin):
        rig = self.rig
        match rng.randrange(6 if rig.board else 5):
            case 0:
                self.standing = str(number % 100)
                return rig.act("set_line", line=1, text=self.standing)
            case 1:
                data = {"priority": rng.choice(["low", "critical"]), "duration": rng.choice([0, 2])}
                lines = f"Message {number} " * rng.choice([1, 4])
                return rig.act("show_message", lines=lines, message_id=rng.randrange(4), **data)
            case 2:
                return rig.act("dismiss_message")
            case 3:
                return rig.act("show_message", qr_code=str(number), duration=3, message_id="qr")
            case 4:
                return rig.use("switch.screen", rng.choice(["turn_on", "turn_on", "turn_off"]))
        return rig.use("number.brightness", "set_value", value=rng.randint(1, 100))

    async def check(self):
        """With all else gone, the standing line shows."""
        rig = self.rig
        await rig.clock.during(rig.use("switch.screen", "turn_on"))
        assert rig.state("text.line_1") == self.standing
        wanted = await rig.preview()
        assert any(wanted) == bool(self.standing)
        if rig.board:
            await rig.clock.until(lambda: rig.board.pixels == (wanted if self.standing else None))
            assert rig.state("number.brightness") == str(round(rig.board.brightness / 2.55))


def _gesture(hass, rng, number):
    """Do something to the whole area, or restore the scene that has every relay on."""
    area = {"area_id": "yard"}
    moving = area | {"message_id": "moving", "duration": 4}
    action, data = rng.choice(
        [
            ("signboard.show_message", moving | {"lines": f"Добро {number} " * 3, "pixels": True}),
            ("signboard.show_image", moving | {"path": "www/film.gif"}),
            ("notify.send_message", area | {"message": str(number)}),
            ("homeassistant.turn_on", area),
            ("button.press", area),
            ("scene.turn_on", {"entity_id": "scene.open"}),
        ]
    )
    return hass.services.async_call(*action.split("."), dict(data), blocking=True)


async def _furnish(site, rigs):
    """Put the boards in an area, and make the scene and the moving picture."""
    hass = site.hass
    area = ar.async_get(hass).async_create("Yard")
    for rig in rigs:
        dr.async_get(hass).async_update_device(rig.device.id, area_id=area.id)
    switches = ("switch.relay_1", "switch.screen")
    states = {rig.entity_id(it): "on" for rig in rigs for it in switches if rig.state(it)}
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(
        hass, "scene", {"scene": {"name": "Open", "entities": states}}
    )
    (www := site.folder / "www").mkdir()
    hass.config.allowlist_external_dirs = {str(www)}
    first, *others = (Image.new("RGB", (8, 8), it) for it in ("red", "lime", "blue"))
    first.save(www / "film.gif", save_all=True, append_images=others, duration=300)


def footprint():
    for mocked in (Store._async_load, Store._async_write_data):
        mocked.reset_mock()  # the test plugin's stand-ins keep every call's arguments
    for cache in (natural_line, transliterate):
        cache.cache_clear()  # they are bounded, but fill slowly
    gc.collect()
    ours = tracemalloc.take_snapshot().filter_traces(
        [tracemalloc.Filter(True, "*/custom_components/*")]
    )
    memory = sum(it.size for it in ours.statistics("filename"))
    return len(asyncio.all_tasks()), len(os.listdir("/proc/self/fd")), memory  # noqa: PTH208


@pytest.fixture
def traced():
    tracemalloc.start()
    yield
    tracemalloc.stop()


@pytest.mark.timeout(3000)
@pytest.mark.parametrize("operations", [300, pytest.param(10_000, marks=pytest.mark.soak)])
async def test_soak(site, admin, caplog, traced, operations):
    for name in ("", "custom_components", "serialx"):
        caplog.set_level(logging.ERROR, name)  # kept records would look like growth
    rng = random.Random(seed := int(os.environ.get("SOAK_SEED", "1")))
    shared = ExLed100(), Fk(), Fk(address=101), Qyled485(size=(64, 64), colors=3)
    boards = *shared, Fk(), Qyled(size=(64, 64), colors=3)
    bus = await site.wire("pty", *shared)
    camera, udp = await site.wire("camera", boards[4]), await site.wire("udp", boards[5])
    kinds = (
        *(("ex_led100", bus, {}), ("fk", bus, {}), ("fk", bus, {"address": 101})),
        *(("qyled_rs485", bus, {}), ("fk", camera, {}), ("qyled", udp, {})),
    )
    usual = {"options": {"refresh_interval": 20}, "subentries": PAGES}
    subjects = [
        Subject(await site.add(f"{kind}/{port.link}", f"B{n}", on=(port, boards[n]), **usual, **it))
        for n, (kind, port, it) in enumerate(kinds)
    ]
    matrix = await site.add("wled/http", "Matrix", width=64, height=32, subentries=PAGES)
    drawn = [Drawn(matrix), Drawn(await site.add("virtual/none", "Virtual", subentries=PAGES))]
    signs, card, boards = [*subjects, *drawn], boards[-1], (*boards, matrix.board)
    await _furnish(site, [it.rig for it in signs])
    outcomes = Counter()

    async def storm(count):
        for port in site.ports:
            port.line.faults |= dict.fromkeys((*FAULTS, *WEB_FAULTS), 0.02)
        for number in range(0, count, BATCH):
            calls = [rng.choice(signs).operation(rng, number + it, admin) for it in range(BATCH)]
            batch = asyncio.gather(*calls, return_exceptions=True)
            camera.see(f"AB{number}")
            await site.clock.run(rng.uniform(0, 0.3))
            if (mishap := rng.random()) < 0.06:
                rng.choice(boards).power(rng.random() < 0.7)
            elif mishap < 0.09:
                (port := rng.choice((bus, bus, camera, matrix.port))).close()
                await site.clock.run(rng.uniform(0, 4))
                await port.open()
            for outcome in await site.clock.during(batch):
                assert outcome is None or isinstance(outcome, HomeAssistantError), outcome
                outcomes[outcome.translation_key if outcome else "done"] += 1
            if mishap > 0.98:
                await site.clock.during(
                    site.hass.config_entries.async_reload(rng.choice(signs).rig.entry.entry_id)
                )
            elif mishap > 0.8:
                for board in (it for it in boards if not it.powered):
                    board.power(True)
        for port in site.ports:
            port.line.faults.clear()
        for board in (it for it in boards if not it.powered):
            board.power(True)
        for subject in signs:
            await site.clock.during(subject.rig.act("dismiss_message"))
            await site.clock.during(
                subject.rig.use("select.playlist", "select_option", option="off")
            )
        await site.clock.run(50)
        for subject in subjects:
            await subject.rig.shows(*subject.standing)
            assert subject.rig.board.qr is None
        for subject in drawn:
            await subject.check()
        # A poll of the matrix holds a socket and a task for a moment, so count between two.
        asked = matrix.board.requests
        await site.clock.until(lambda: matrix.board.requests > asked)
        await asyncio.sleep(0.5)
        return footprint()

    tasks, files, memory = await storm(operations // 5)
    tasks_after, files_after, memory_after = await storm(operations - operations // 5)
    print(f"\nseed {seed}: {dict(outcomes)}")
    print(f"tasks {tasks} to {tasks_after}, files {files} to {files_after}")
    print(f"bytes held {memory} to {memory_after}")
    for subject in subjects:
        assert subject.wrong_closes == []
        assert subject.rig.board.flash_writes <= subject.stores
    assert card.pictures_shown > 1 and matrix.board.pushes > 1
    assert outcomes["done"] > operations / 2
    assert (tasks_after, files_after) == (tasks, files)
    assert memory_after - memory < 60_000
