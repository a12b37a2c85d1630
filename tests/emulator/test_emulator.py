"""The emulator itself: it has to notice what the other tests rely on it to notice."""

import asyncio
import shutil
import sys

import pytest

from devtools import ROOT
from devtools.processes import child
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import Pty
from emulator.qyled import Qyled, Qyled485
from emulator.wall import Wall
from tests.rig import read_vectors, until


async def test_it_takes_the_manuals_requests(site):
    for row in read_vectors("vectors/ex-led100.tsv") + read_vectors("vectors/qyled.tsv"):
        if row["direction"] == "request":
            link = row.get("link")
            board = ExLed100() if link is None else Qyled485() if link == "rs485" else Qyled()
            board.feed(row["frame"])
            # Two examples have a mode that the manual does not list, and two the wrong weekday.
            odd = "unlisted mode" in row["meaning"] or "set clock 2022" in row["meaning"]
            assert (len(board.frames), len(board.violations)) == (1, odd), row["meaning"]


async def test_it_rejects_what_the_manuals_forbid(site):
    for board, frame in (
        (ExLed100(), "FA 30 01 01 BB ED"),  # half a character
        (ExLed100(), "FA 30 31 03 03 01 00 68"),  # a third relay
        (ExLed100(), "FA 30 23 01 08 5C FA 30 30 00 60"),  # no silence after flash
        (Wall(), "D8 11 33 10 00 EE"),  # outside the wall
        (Qyled(), "FE 5C 4B 89 15 00 00 00 66 00 00 00 00 02 00 00 00 02 02 FF FF"),
    ):
        board.feed(bytes.fromhex(frame))
        assert len(board.violations) == 1


async def test_it_notices_a_broken_silence_after_flash(site, monkeypatch):
    monkeypatch.setattr("custom_components.signboard.link.channel.FLASH_SILENCE", 0)
    card = await site.add("fk/pty", baudrate=115200)
    for number in range(8):
        await card.act("store_text", line=1, text=number)
    assert "bytes within 50 ms of a flash write" in card.board.violations
    await site.clock.run(1)
    card.board.violations.clear()


async def test_the_slogan_after_50_seconds(site):
    board = ExLed100()
    board.feed(bytes.fromhex("FA 30 01 08 31 32 33 34 35 36 37 38 DD"))
    site.clock.skipped += 49
    assert board.lines[0] == "12345678"
    site.clock.skipped += 2
    assert board.lines[:2] == ["车牌识别", "减速慢行"]


@pytest.mark.skipif(shutil.which("socat") is None, reason="socat is not installed")
async def test_the_command_on_a_serial_device(site):
    ours, theirs, log = (site.folder / name for name in ("ours", "theirs", "log"))
    command = (sys.executable, "-m", "emulator", "ex_led100", "fk:0x65", "--serial", theirs)
    async with child("socat", *(f"pty,raw,echo=0,link={it}" for it in (ours, theirs))):
        await until(lambda: ours.exists() and theirs.exists())
        with log.open("w") as output:
            async with child(
                *command, cwd=ROOT, stdin=asyncio.subprocess.PIPE, stdout=output
            ) as emulator:
                await until(lambda: "Type one of these" in log.read_text())
                gate = await site.add("ex_led100/pty", on=(Pty(Line(), ours), Fk()))
                await gate.act("show_message", lines="Welcome", speech="welcome", duration=0)
                await gate.act("pulse_relay", relay=2, duration=0.5)
                emulator.stdin.write(b"2\n")
                printed = ("│Welcome", "says clips 1", "relay 2 closes for 0.5 s", "input 2 closed")
                await until(lambda: all(it in log.read_text() for it in printed))
                await until(lambda: gate.state("binary_sensor.input_2") == "on")
                emulator.stdin.write(b"lost\n")
                await until(lambda: gate.state("binary_sensor.connection") == "off")
                emulator.stdin.close()
