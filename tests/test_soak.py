"""Mixed operations over a faulty shared bus. CI runs a few hundred; scripts/soak runs 10,000."""

import asyncio
import gc
import logging
import os
import random
import tracemalloc
from collections import Counter

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.storage import Store

from custom_components.signboard.content.charset import transliterate
from custom_components.signboard.content.fitting import fit
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import FAULTS
from emulator.qyled import Qyled485

BATCH = 10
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
        match rng.choices(range(8), (30, 25, 8, 5, 15, 5, 10, 1))[0]:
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
        self.stores += 1
        return rig.act("store_text", admin, line=line + 1, text="")


def footprint():
    for mocked in (Store._async_load, Store._async_write_data):
        mocked.reset_mock()  # the test plugin's stand-ins keep every call's arguments
    for cache in (fit, transliterate):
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
    boards = ExLed100(), Fk(), Fk(address=101), Qyled485(size=(64, 64), colors=3)
    port = await site.wire("pty", *boards)
    kinds = (("ex_led100", {}), ("fk", {}), ("fk", {"address": 101}), ("qyled_rs485", {}))
    subjects = [
        Subject(
            await site.add(
                f"{kind}/pty",
                f"B{n}",
                on=(port, boards[n]),
                options={"refresh_interval": 20},
                **data,
            )
        )
        for n, (kind, data) in enumerate(kinds)
    ]
    outcomes = Counter()

    async def storm(count):
        port.line.faults |= dict.fromkeys(FAULTS, 0.02)
        for number in range(0, count, BATCH):
            calls = [rng.choice(subjects).operation(rng, number + it, admin) for it in range(BATCH)]
            batch = asyncio.gather(*calls, return_exceptions=True)
            await site.clock.run(rng.uniform(0, 0.3))
            if (mishap := rng.random()) < 0.06:
                rng.choice(boards).power(rng.random() < 0.7)
            elif mishap < 0.08:
                port.close()
                await site.clock.run(rng.uniform(0, 4))
                await port.open()
            for outcome in await site.clock.during(batch):
                assert outcome is None or isinstance(outcome, HomeAssistantError), outcome
                outcomes[outcome.translation_key if outcome else "done"] += 1
            if mishap > 0.98:
                await site.clock.during(
                    site.hass.config_entries.async_reload(rng.choice(subjects).rig.entry.entry_id)
                )
            elif mishap > 0.8:
                for board in (it for it in boards if not it.powered):
                    board.power(True)
        port.line.faults.clear()
        for board in (it for it in boards if not it.powered):
            board.power(True)
        for subject in subjects:
            await site.clock.during(subject.rig.act("dismiss_message"))
        await site.clock.run(50)
        for subject in subjects:
            await subject.rig.shows(*subject.standing)
            assert subject.rig.board.qr is None
        return footprint()

    tasks, files, memory = await storm(operations // 5)
    tasks_after, files_after, memory_after = await storm(operations - operations // 5)
    print(f"\nseed {seed}: {dict(outcomes)}")
    print(f"tasks {tasks} to {tasks_after}, files {files} to {files_after}")
    print(f"bytes held {memory} to {memory_after}")
    for subject in subjects:
        assert subject.wrong_closes == []
        assert subject.rig.board.flash_writes <= subject.stores
    assert outcomes["done"] > operations / 2
    assert (tasks_after, files_after) == (tasks, files)
    assert memory_after - memory < 60_000
