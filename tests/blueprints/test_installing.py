"""Putting the blueprints in place, in the user's language."""

import hashlib

import pytest
from homeassistant.setup import async_setup_component

from devtools import INTEGRATION

OURS = INTEGRATION / "blueprints/automation/signboard"
# Automations that were made from a release give these.
RELEASED_INPUTS = {
    "alarm_takeover": "alarm text",
    "free_spaces": "spaces signs line free_text full_text lights",
    "gate_welcome": "gate signs greeting color speech visitor known_plates say_visitor duration",
    "night_dimming": "brightness screens night_starts night_ends night_level day_level",
    "pay_by_qr": "link amount signs duration",
    "queue_call": "ticket counter signs speak duration",
}


async def test_they_appear_with_the_first_board(site, hass, hass_ws_client):
    assert await async_setup_component(hass, "automation", {})
    await site.add("fk/pty")
    await hass.async_block_till_done()
    client = await hass_ws_client()
    await client.send_json_auto_id({"type": "blueprint/list", "domain": "automation"})
    listed = (await client.receive_json())["result"]
    assert {f"signboard/{it.name}" for it in OURS.iterdir()} < listed.keys()
    assert not [it for it in listed.values() if "error" in it]


async def test_only_those_left_alone_are_updated(site, hass, hass_storage):
    folder = site.folder / "blueprints/automation/signboard"
    folder.mkdir(parents=True)
    (folder / "queue_call.yaml").write_text("old")
    (folder / "pay_by_qr.yaml").write_text("edited")
    names = ("queue_call.yaml", "pay_by_qr.yaml", "free_spaces.yaml")  # the last was deleted
    installed = dict.fromkeys(names, hashlib.sha256(b"old").hexdigest()[:16])
    hass_storage["signboard.blueprints"] = {"version": 1, "data": installed}
    assert await async_setup_component(hass, "automation", {})
    await site.add("fk/pty")
    await hass.async_block_till_done()
    expected = {it.name: it.read_text() for it in OURS.iterdir()} | {"pay_by_qr.yaml": "edited"}
    del expected["free_spaces.yaml"]
    assert {it.name: it.read_text() for it in folder.iterdir()} == expected


@pytest.fixture
async def inputs(hass, hass_ws_client):
    assert await async_setup_component(hass, "automation", {})

    async def inputs(name):
        await hass.async_block_till_done()
        client = await hass_ws_client()
        await client.send_json_auto_id({"type": "blueprint/list", "domain": "automation"})
        listed = (await client.receive_json())["result"]
        assert not [it for it in listed.values() if "error" in it]
        return listed[f"signboard/{name}.yaml"]["metadata"]["input"]

    return inputs


async def test_the_defaults_follow_the_language(site, hass, inputs):
    await site.add("fk/pty")
    for language, greeting, alarm in (
        ("de", "Willkommen", "ALARM\nSOFORT RAUS"),
        ("zh-Hans", "欢迎光临", "警报\n立即撤离"),
        ("es", "Bienvenido", "ALARMA\nSALGA YA"),
        ("fi", "Welcome", "ALARM\nLEAVE NOW"),
    ):
        await hass.config.async_update(language=language)
        assert (await inputs("gate_welcome"))["greeting"]["default"] == greeting
        assert (await inputs("alarm_takeover"))["text"]["default"] == alarm
    for name, released in RELEASED_INPUTS.items():
        assert list(await inputs(name)) == released.split()


async def test_one_in_use_is_updated_and_keeps_its_language(site, hass, use, put, hass_storage):
    hass.config.language = "de"
    path = site.folder / "blueprints/automation/signboard/queue_call.yaml"
    path.write_text(old := path.read_text() + "# as released\n")
    installed = {path.name: hashlib.sha256(old.encode()).hexdigest()[:16]}
    hass_storage["signboard.blueprints"] = {"version": 1, "data": installed}
    await use("queue_call", ticket="counter.ticket", signs=[])
    await site.add("fk/pty")
    await hass.async_block_till_done()
    assert path.read_text() == (OURS / path.name).read_text()
    assert "Willkommen" in path.with_name("gate_welcome.yaml").read_text()
