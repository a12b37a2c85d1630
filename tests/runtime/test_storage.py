"""Stored screens: those of released versions open whole, and damaged ones are set aside."""

import base64
import json
import zlib
from pathlib import Path

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_STOP

from tests.rig import until


def sample(name):
    return json.loads((Path(__file__).parents[1] / f"stored/{name}.json").read_text())


RELEASED = sample("version-1")
FIELD = [("field", {"name": "Price", "number": 41})]


def unpacked(picture):
    return picture | {"pixels": zlib.decompress(base64.b64decode(picture["pixels"]))}


async def load(rig, hass_storage, data, suffix="", version=1, minor_version=1):
    """Start a board from this file."""
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    key = f"signboard.{rig.entry.entry_id}{suffix}"
    hass_storage[key] = {
        "version": version,
        "minor_version": minor_version,
        "key": key,
        "data": data,
    }
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    return key


async def test_version_1_opens_whole(site, hass_storage):
    card = await site.add("qyled/udp", subentries=FIELD)
    await load(card, hass_storage, RELEASED["flash"], ".flash")
    key = await load(card, hass_storage, RELEASED["sign"])
    await card.shows("Top", "  欢迎", "Stored")
    await until(lambda: card.board.brightness == (2, 16) and card.board.fields == {41: "9.90"})
    assert card.state("sensor.flash_writes") == "3"
    await card.use("switch.screen", "turn_on")
    await site.clock.until(lambda: f"{key}.picture.1" in hass_storage)
    await card.restart()
    picture, *others = RELEASED["sign"]["messages"]
    moved = {"messages": [picture | {"picture": {"file": 1}}, *others]}
    assert hass_storage[key]["data"] == RELEASED["sign"] | moved
    assert unpacked(hass_storage[f"{key}.picture.1"]["data"]) == unpacked(picture["picture"])
    await card.act("dismiss_message", message_id="top")
    await until(lambda: card.board.qr and card.board.spoken)

    wall = await site.add("video_wall/pty", "Wall", columns=2, rows=1)
    await load(wall, hass_storage, RELEASED["wall"])
    assert (wall.state("select.layout"), wall.state("select.no_signal")) == ("one_picture", "black")
    await wall.act("recall_scene", scene=2)
    assert wall.attributes("media_player.")["source"] == "AV"


@pytest.mark.parametrize(
    "damage",
    [
        {"standing": {"line_1": {"text": 5}, "line_2": {"text": "Kept"}}},
        {"standing": {"line_1": {"text": "x", "color": "pink"}, "line_2": {"text": "Kept"}}},
        {
            "messages": [
                {"priority": "low"},
                None,
                {"texts": {}, "picture": {"width": 1, "height": 1, "pixels": "eJxjAAAAAQAB"}},
            ]
        },
        {"messages": [{"texts": {"line_1": {"text": "x", "icon": {"width": 1}}}}]},
        {"messages": 5, "stored": [], "on": "yes"},
        {"qr": {"content": "x" * 999}},
        {"settings": {"brightness": 900}},
        {"memory": {"written": ["nonsense"]}},
    ],
)
async def test_a_damaged_part_is_set_aside_and_the_rest_is_kept(site, hass_storage, caplog, damage):
    card = await site.add("qyled/udp")
    saved = RELEASED["sign"] | {"standing": {"line_2": {"text": "Kept"}}, "messages": []} | damage
    key = await load(card, hass_storage, saved)
    await until(lambda: card.board.lines[1] == "Kept")
    assert hass_storage[f"{key}.damaged"]["data"] == {"saved": saved}
    assert "stored screen of Gate is damaged" in caplog.text


@pytest.mark.parametrize("suffix", ["", ".flash"])
@pytest.mark.parametrize("kind", ["fk/pty", "video_wall/pty"])
async def test_a_file_of_another_shape(site, hass_storage, caplog, kind, suffix):
    rig = await site.add(kind)
    await load(rig, hass_storage, ["nonsense"], suffix)
    assert rig.entry.state is ConfigEntryState.LOADED and "damaged" in caplog.text


async def test_a_newer_releases_file_is_not_overwritten(site, hass_storage):
    rig = await site.add("fk/pty")
    key = await load(rig, hass_storage, {"new": True}, version=2)
    assert (rig.entry.state, hass_storage[key]["data"]) == (
        ConfigEntryState.SETUP_ERROR,
        {"new": True},
    )


async def test_stopping_saves_and_removing_deletes(site, hass, hass_storage):
    rig = await site.add("fk/pty")
    await rig.act("store_text", line=1, text="x")
    await rig.write("line_1", "Last")
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await hass.async_block_till_done()
    assert hass_storage[f"signboard.{rig.entry.entry_id}"]["data"]["standing"]["line_1"] == {
        "text": "Last"
    }
    await hass.config_entries.async_remove(rig.entry.entry_id)
    assert not [key for key in hass_storage if key.startswith("signboard")]
