"""The flash guard, and raw commands."""

import asyncio
from contextlib import suppress

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.setup import async_setup_component

from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.qyled import Qyled485
from tests.rig import SIGNS, refused, until


@pytest.mark.parametrize("kind", [*SIGNS, "qyled_rs485/pty", "video_wall/pty"])
async def test_an_automation_is_stopped_after_12_writes(site, admin, issue_registry, kind):
    rig = await site.add(kind)
    issue = ("signboard", f"flash_limit_{rig.entry.entry_id}")

    async def write(number, context=None):
        if "wall" in kind:
            await rig.act("save_scene", context, scene=number)
        else:
            await rig.act("store_text", context, line=1, text=number)

    for number in range(1, 7):
        await write(number)
    await rig.restart()
    if "wall" not in kind:
        await write(6)  # unchanged, and so skipped
    outcomes = await asyncio.gather(*map(write, range(7, 15)), return_exceptions=True)
    assert [it and it.translation_key for it in outcomes] == [None] * 6 + ["flash_limit"] * 2
    assert issue_registry.async_get_issue(*issue).translation_placeholders["limit"] == "12"
    await write(16, admin)
    await until(lambda: rig.board.flash_writes == 13)
    assert rig.state("sensor.flash_writes") == "13"
    await site.clock.run(0.3)
    site.clock.skipped += 86400
    await site.clock.until(lambda: issue_registry.async_get_issue(*issue) is None)
    await rig.settled()
    await write(1)
    await until(lambda: rig.board.flash_writes == 14)


async def test_entities_go_through_the_guard(site, admin):
    gate = await site.add("ex_led100/pty")
    for context in (None, None, admin):
        await gate.use("number.volume", "set_value", context, value=4)
    await gate.use("media_player.voice", "volume_set", volume_level=0.4)
    await gate.act("send_command", admin, command=0x23, data=[9])
    await gate.use("number.volume", "set_value", value=4)
    await until(lambda: gate.board.flash_writes == 3)
    assert (gate.board.volume, gate.state("sensor.flash_writes")) == (4, "3")


@pytest.mark.parametrize("kind", SIGNS)
async def test_an_unchanged_text_is_skipped_for_everyone_unless_it_is_forced(site, admin, kind):
    sign = await site.add(kind)
    for context, force in ((admin, False), (admin, False), (None, False), (None, True)):
        await sign.act("store_text", context, line=1, text="Same", force=force)
    await until(lambda: sign.board.flash_writes == 2)
    assert sign.state("sensor.flash_writes") == "2"


@pytest.mark.parametrize(
    ("caller", "limit", "named"),
    [
        ("automation", 12, "Counter (automation.counter)"),
        ("script", 60, "Counter (script.counter)"),
        ("user", 60, "Mock User"),
        ("program", 12, "no name"),
    ],
)
async def test_the_notice_names_the_caller_and_resets_the_count(
    site, hass, admin, issue_registry, caller, limit, named
):
    card = await site.add("fk/pty")
    data = {"device_id": card.device.id, "line": 1, "text": "{{ repeat.index }}"}
    step = {"action": "signboard.store_text", "data": data}
    steps = [{"repeat": {"count": 70, "sequence": [step]}}]
    config = {
        "automation": {"id": "a", "alias": "Counter", "triggers": [], "actions": steps},
        "script": {"counter": {"alias": "Counter", "sequence": steps}},
    }
    for domain in ("automation", "script", "repairs"):
        assert await async_setup_component(hass, domain, config)

    async def write():
        if caller == "automation":
            await hass.services.async_call("automation", "trigger", {"entity_id": "all"}, True)
        elif caller == "script":
            await hass.services.async_call("script", "counter", {}, True, admin)
        else:
            for n in range(70):
                await card.act("store_text", admin if caller == "user" else None, line=1, text=n)

    with suppress(HomeAssistantError):
        await site.clock.during(write())
    assert card.board.flash_writes == limit
    ((_, issue_id),) = issue_registry.issues
    flows = repairs_flow_manager(hass)
    form = await flows.async_init("signboard", data={"issue_id": issue_id})
    assert named in form["description_placeholders"]["caller"]
    await flows.async_configure(form["flow_id"], {})
    await card.restart()
    await card.act("store_text", line=1, text="Again")
    assert (issue_registry.issues, card.state("sensor.flash_writes")) == ({}, str(limit + 1))


async def test_a_write_whose_acknowledgement_is_lost_is_not_repeated(site):
    card = await site.add("qyled/udp")
    card.faults["lost"] = 1
    async with refused("no_reply"):
        await site.clock.during(card.act("store_text", line=1, text="Once"))
    await card.go_dark()
    async with refused("offline"):
        await card.act("store_text", line=1, text="Never")
    card.faults.clear()
    await card.come_back()
    assert card.board.flash_writes == int(card.state("sensor.flash_writes")) == 1


async def test_a_write_that_is_never_sent_leaves_the_stored_text_known(site):
    gate = await site.add("ex_led100/pty", options={"poll_interval": 1000})
    await gate.act("store_text", line=2, text="Kept")
    await gate.shows("", "Kept")
    await gate.settled()
    gate.port.close()  # the board does not count as offline yet, so the write is let through
    await until(lambda: not gate.entry.runtime_data.board.channel.bus.connected)
    async with refused("cannot_connect"):
        await gate.act("store_text", line=2, text="Never")
    await gate.port.open()
    await gate.come_back()
    await gate.write("line_2", "Cover")
    await gate.shows("", "Cover")
    await gate.write("line_2", "")
    await until(lambda: gate.board.lines[1] != "Cover")
    assert gate.board.lines[1] == "Kept"
    assert gate.board.flash_writes == int(gate.state("sensor.flash_writes")) == 1


async def test_a_day_of_ordinary_work_writes_no_flash(site):
    boards = ExLed100(), Fk(), Fk(address=101), Qyled485(size=(64, 64), colors=3)
    port = await site.wire("pty", *boards)
    kinds = (("ex_led100", {}), ("fk", {}), ("fk", {"address": 101}), ("qyled_rs485", {}))
    rigs = [
        await site.add(f"{kind}/pty", f"B{n}", on=(port, boards[n]), **data)
        for n, (kind, data) in enumerate(kinds)
    ]
    for rig in rigs:
        await rig.act("store_text", line=4, text="Stored")
        await rig.use("number.volume", "set_value", value=3)
    await site.clock.run(0.5)
    before = [board.flash_writes for board in boards]
    for hour in range(24):
        rig = rigs[hour % 4]
        await site.clock.until(lambda rig=rig: rig.state("binary_sensor.connection") == "on")
        await rig.act("show_message", lines=f"Hour {hour}", speech="welcome")
        if hour % 5 == 0:
            await rig.restart()
        elif hour % 7 == 0:
            port.close()
            await rig.go_dark()
            await port.open()
            await rig.come_back()
        for _ in range(6):
            site.clock.skipped += 600
            await site.clock.run(1)
    assert [board.flash_writes for board in boards] == before == [2, 2, 2, 1]


@pytest.mark.parametrize(
    ("kind", "command", "data", "sent", "reply", "writes"),
    [
        ("ex_led100/pty", 0x30, "", "FA 30 30 00 60", "FA 30 30 03 00 00 00 63", 0),
        ("fk/pty", "0xF1", "05", "64 00 F1 00 01 05", None, 1),
        ("fk/pty", 1, "", "64 00 01 00 00", "45 4D 55 31", 0),
        ("qyled/udp", 0x66, "02FD", "02 00 00 00 02 FD FF FF", "31 23 FF FF", 0),
        ("qyled/udp", 0x65, "01 50 FF FF 01 41", "01 50 FF FF 01 41", "31 23 FF FF", 1),
        ("qyled_rs485/pty", 0x36, "02 FD", "FE 98 00 10 97 36", "FE 97 00 0A 98 36 31 01", 0),
        ("qyled_rs485/pty", 0x37, "01 00 FF FF 00", "FE 98 00 13 97 37", "98 37 31 01", 0),
        ("video_wall/pty", 0x10, "01", "D8 11 32 10 01 EE", None, 0),
        ("video_wall/pty", 0x70, "21 21 01", "D8 21 21 70 01 EE", None, 1),
    ],
)
async def test_raw_commands(
    site, admin, hass_read_only_user, kind, command, data, sent, reply, writes
):
    rig = await site.add(kind)
    async with refused("admin_required"):
        await rig.act("send_command", command=command, data=data)
    with pytest.raises(Unauthorized):
        await rig.act(
            "send_command", Context(user_id=hass_read_only_user.id), command=command, data=data
        )
    async with refused("data_size"):
        await rig.act("send_command", admin, command=command, data="00" * 5000)
    answer = await rig.act("send_command", admin, True, command=command, data=data)
    await rig.hears(answer["sent"])
    assert sent in answer["sent"]
    assert reply in answer["reply"] if reply else answer["reply"] is None
    assert rig.board.flash_writes == int(rig.state("sensor.flash_writes")) == writes
