"""The last form's name, help and warning, and the hello after it."""

import re

import pytest
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from custom_components.signboard.const import SIGNAL_MESSAGE_ENDED
from custom_components.signboard.flows.checks import WIRED
from emulator.alpha import Alpha
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.qyled import Qyled, Qyled485
from emulator.wall import Wall
from tests.flows.dialog import Dialog
from tests.rig import ENGLISH, Rig

BOARDS = {
    "ex_led100": ExLed100,
    "fk": Fk,
    "qyled": lambda: Qyled(rs232=True),
    "qyled_rs485": Qyled485,
    "alpha": Alpha,
    "video_wall": Wall,
}
SIGNS = [it for it in BOARDS if it != "video_wall"]


async def last_form(site, family, port=None):
    port = port or await site.wire("pty", BOARDS[family]())
    dialog = await Dialog(site.hass).start("serial")
    return await dialog.answer(device=str(port.path), family=family), port


async def add(site, family):
    dialog, port = await last_form(site, family)
    await dialog.answer()
    return dialog, Rig(site, dialog.step["result"], port, port.line.devices[0])


def shows(rig, text):
    return text in "".join(rig.board.lines)


@pytest.mark.parametrize("family", SIGNS)
async def test_a_new_sign_says_hello_once(site, hass, family):
    ended = []
    async_dispatcher_connect(hass, SIGNAL_MESSAGE_ENDED, ended.append)
    _, rig = await add(site, family)
    await site.clock.until(lambda: shows(rig, "Hello"))
    showing = rig.state("sensor.showing")
    await site.clock.run(5)
    assert not shows(rig, "Hello") and rig.state("sensor.showing") == showing is not None
    assert (ended, rig.board.spoken, rig.board.flash_writes) == ([], [], 0)
    rig.port.heard.clear()
    await site.clock.during(hass.config_entries.async_reload(rig.entry.entry_id))
    dialog = await Dialog(hass).start("serial", rig.entry)
    await site.clock.during(dialog.answer())
    await site.clock.during(dialog.answer(write_only=True))
    await site.clock.run(2)
    assert dialog.step["reason"] == "reconfigure_successful" and b"Hello" not in rig.port.heard


@pytest.mark.parametrize(
    ("language", "hello"), [("de", "Hallo"), ("zh-Hans", "你好"), ("fi", "Hello")]
)
async def test_the_hello_is_in_the_language_and_under_all_else(site, hass, language, hello):
    hass.config.language = language
    _, rig = await add(site, "qyled")
    await site.clock.until(lambda: shows(rig, hello))
    await rig.write("line_1", "Mine")
    assert rig.board.lines[0] == "Mine"


@pytest.mark.parametrize(("family", "text"), [("fk", "sign"), ("video_wall", "default")])
async def test_the_last_step_links_to_what_to_do_next(site, family, text):
    dialog, rig = await add(site, family)
    words = ENGLISH["config"]["create_entry"][dialog.step["description"]].format(**dialog.told)
    assert dialog.step["description"] == text
    assert f"(/config/devices/device/{rig.device.id})" in words


async def test_a_virtual_sign_is_sent_to_a_dashboard_and_not_to_the_test(site, hass):
    dialog = await (await Dialog(hass).start("virtual")).answer()
    words = ENGLISH["config"]["create_entry"][dialog.step["description"]].format(**dialog.told)
    assert "(/config/lovelace/dashboards)" in words and "Test this board" not in words


async def test_the_name_is_one_that_is_not_taken(site, hass):
    await site.add("fk/pty", "sign")
    renamed = await site.add("fk/pty", "Gate")
    dr.async_get(hass).async_update_device(renamed.device.id, name_by_user="Sign 2")
    dialog, _ = await last_form(site, "ex_led100")
    assert dialog.defaults["name"] == "Sign 3"
    assert (await dialog.answer(name=" ")).step["title"] == "Sign 3"


@pytest.mark.parametrize(
    ("family", "own"),
    [
        ("ex_led100", set()),
        ("fk", {"0x64", "synthesizer"}),
        ("qyled", {"N1T"}),
        ("qyled_rs485", {"N1T", "internal code"}),
        ("alpha", {"every sign", "4120C"}),
        ("video_wall", {"DISPLAX"}),
    ],
)
async def test_the_help_is_that_of_the_family(site, family, own):
    dialog, _ = await last_form(site, family)
    marks = "0x64|synthesizer|N1T|internal code|every sign|4120C|DISPLAX"
    assert set(re.findall(marks, dialog.words)) == own


@pytest.mark.parametrize("family", BOARDS)
@pytest.mark.parametrize("alpha_first", [True, False])
async def test_an_alpha_sign_beside_relays_is_warned_of(site, family, alpha_first):
    there, new = ("alpha", family) if alpha_first else (family, "alpha")
    rig = await site.clock.during(site.add(f"{there}/pty", "North"))
    assert bool(rig.entry.runtime_data.board.relays) == WIRED[there].has_relays
    dialog, _ = await last_form(site, new, rig.port)
    is_warned = "North" in dialog.words and "one relay pulse in five" in dialog.words
    assert is_warned == (family not in ("alpha", "video_wall"))
    elsewhere, _ = await last_form(site, new)
    assert "in five" not in elsewhere.words
