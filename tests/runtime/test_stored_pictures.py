"""A picture is written once, to a file of its own, and that is deleted when nothing uses it."""

from dataclasses import replace

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CoreState
from homeassistant.helpers.storage import Store
from PIL import Image

from custom_components.signboard.content.values import Picture, SlotId, Text
from custom_components.signboard.screen.model import Message
from tests.runtime.test_storage import load, sample, unpacked

RED, GREEN, YELLOW, BLUE = 1, 2, 3, 4


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    return await site.add("qyled/udp")


def film(site, *colors):
    first, *rest = (Image.new("RGB", (64, 64), it) for it in colors)
    first.save(path := site.folder / "film.gif", save_all=True, append_images=rest, duration=500)
    return str(path)


def files(rig, hass_storage):
    """Return the endings of the board's files."""
    key = f"signboard.{rig.entry.entry_id}"
    return sorted(it.removeprefix(key) for it in hass_storage if it.startswith(key))


def writes(ending=""):
    """Count the writes of Signboard's files whose names end so."""
    keys = (it.args[0].key for it in Store._async_write_data.call_args_list)
    return sum(it.startswith("signboard") and it.endswith(ending) for it in keys)


async def saved(rig):
    await rig.clock.run(1.5)
    await rig.hass.async_block_till_done()


async def shows_colors(rig, *colors):
    for color in colors:
        await rig.clock.until(lambda it=color: set(rig.board.picture or ()) == {it})


async def test_a_film_is_written_once_and_deleted_with_its_last_message(site, card, hass_storage):
    for message_id in ("one", "two", "one"):
        path = film(site, "red", "lime")
        await card.act("show_image", path=path, duration=0, message_id=message_id)
        await card.act("show_message", lines="Short", duration=1)
        await saved(card)
    await card.restart()
    await saved(card)
    await shows_colors(card, RED, GREEN)
    assert (files(card, hass_storage), writes(".picture.1")) == (["", ".picture.1"], 1)
    assert "pixels" not in str(hass_storage[f"signboard.{card.entry.entry_id}"])
    for message_id, left in (("one", ["", ".picture.1"]), ("two", [""])):
        await card.act("dismiss_message", message_id=message_id)
        await saved(card)
        assert files(card, hass_storage) == left


async def test_a_new_picture_never_overwrites_the_file_in_use(site, card, hass_storage):
    for color, number in (("red", 1), ("lime", 2), ("blue", 1)):
        await card.act("show_image", path=film(site, color), duration=0, message_id="it")
        await saved(card)
        assert files(card, hass_storage) == ["", f".picture.{number}"]
    await card.restart()
    await shows_colors(card, BLUE)


async def test_a_picture_that_expired_during_a_restart_is_deleted(site, card, hass_storage):
    await card.act("show_image", path=film(site, "red"), duration=60)
    await card.restart(downtime=100)
    await saved(card)
    assert files(card, hass_storage) == [""]


async def test_removing_the_board_deletes_its_pictures(site, card, hass, hass_storage):
    await card.act("show_image", path=film(site, "red", "lime"), duration=0)
    await saved(card)
    await hass.config_entries.async_remove(card.entry.entry_id)
    assert files(card, hass_storage) == []


async def test_a_file_that_a_crash_left_behind_is_deleted(site, card, hass_storage):
    (site.folder / ".storage").mkdir(exist_ok=True)
    key = f"signboard.{card.entry.entry_id}.picture.7"
    (site.folder / ".storage" / key).touch()
    hass_storage[key] = {"version": 1, "data": {}}
    await card.restart()
    await saved(card)
    assert key not in hass_storage


async def test_a_picture_shown_just_before_a_stop_is_kept(site, card, hass, hass_storage):
    await card.act("show_image", path=film(site, "red"), duration=0, message_id="it")
    await saved(card)
    await card.act("show_image", path=film(site, "lime"), duration=0, message_id="it")
    hass.set_state(CoreState.stopping)
    for event in (EVENT_HOMEASSISTANT_STOP, EVENT_HOMEASSISTANT_FINAL_WRITE):
        hass.bus.async_fire(event)
        await hass.async_block_till_done()
    hass.set_state(CoreState.running)
    key = f"signboard.{card.entry.entry_id}"
    assert hass_storage[key]["data"]["messages"][0]["picture"] == {"file": 2}
    assert set(unpacked(hass_storage[f"{key}.picture.2"]["data"])["pixels"]) == {GREEN}


async def test_the_films_of_version_1_move_to_their_own_files(card, hass_storage, caplog):
    key = await load(card, hass_storage, released := sample("version-1-film"))
    await shows_colors(card, RED, GREEN, BLUE)
    await saved(card)
    now = sample("version-1.2")
    assert hass_storage[key]["data"] == now["sign"]
    for number, message in enumerate(released["messages"], 1):
        file = hass_storage[f"{key}.picture.{number}"]["data"]
        assert unpacked(file) == unpacked(message["picture"])
    assert "damaged" not in caplog.text


def put_pictures(rig, hass_storage, pictures):
    for number, data in pictures.items():
        key = f"signboard.{rig.entry.entry_id}.picture.{number}"
        hass_storage[key] = {"version": 1, "minor_version": 1, "key": key, "data": data}


async def test_version_1_2_opens_whole(card, hass_storage, caplog):
    stored = sample("version-1.2")
    await card.hass.config_entries.async_unload(card.entry.entry_id)
    put_pictures(card, hass_storage, stored["pictures"])
    await load(card, hass_storage, stored["sign"], minor_version=2)
    await shows_colors(card, RED, GREEN, BLUE)
    await card.act("dismiss_message", message_id="film")
    await shows_colors(card, YELLOW)
    assert "damaged" not in caplog.text


@pytest.mark.parametrize("damage", [None, {"pixels": "AAAA"}, {"width": 32}, {"ends": [1, 2]}])
async def test_a_missing_or_damaged_picture_costs_only_its_message(card, hass_storage, damage):
    stored = sample("version-1.2")
    still, moving = stored["pictures"].values()
    pictures = {"1": still} | ({"2": moving | damage} if damage else {})
    await card.hass.config_entries.async_unload(card.entry.entry_id)
    put_pictures(card, hass_storage, pictures)
    key = await load(card, hass_storage, stored["sign"], minor_version=2)
    await shows_colors(card, YELLOW)
    await saved(card)
    assert files(card, hass_storage) == ["", ".damaged", ".picture.1"]
    assert hass_storage[f"{key}.damaged"]["data"]["pictures"] == {"2": None} | pictures


async def test_icons_are_stored(card, hass_storage):
    frames = (b"\xff\x80\x00" * 256, b"\x00\x80\xff" * 256)
    icon = Picture(16, 16, frames[0], None, frames, (0.5, 1.0))
    texts = {SlotId(1): Text("Own", icon=icon), SlotId(2): Text("Named", icon="mdi:car")}
    screen = card.entry.runtime_data.display.screen
    screen.messages.append(Message(texts | {SlotId(1): Text("Own", icon=replace(icon, since=9))}))
    await card.restart()
    assert card.entry.runtime_data.display.screen.messages[0].texts == texts
    assert files(card, hass_storage) == ["", ".picture.1"]


async def test_what_is_unchanged_is_not_written_again(card):
    await card.write("line_1", "Same")
    await saved(card)
    before = writes()
    await card.write("line_1", "Same")
    await saved(card)
    await card.restart()
    await saved(card)
    assert writes() == before


async def test_full_color_is_kept_and_follows_a_change_of_size(site, hass, hass_storage, caplog):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    rig = await site.add("virtual/none", width=32, height=32)
    await rig.act("set_line", line=1, text="Hi", color="#ff8000")
    await rig.act("show_image", path=film(site, "#ff8000", "#0080ff"), duration=0)
    before = rig.entry.runtime_data.display.screen.messages[0].picture
    await hass.config_entries.async_reload(rig.entry.entry_id)
    screen = rig.entry.runtime_data.display.screen
    assert screen.messages[0].picture == replace(before, since=0) and before.is_rgb
    assert screen.standing[SlotId(1)].color == "#ff8000"

    hass.config_entries.async_update_entry(rig.entry, data=rig.entry.data | {"width": 64})
    await hass.async_block_till_done()
    await saved(rig)
    picture = rig.entry.runtime_data.display.screen.messages[0].picture
    rows = [bytes(48) + it[:3] * 32 + bytes(48) for it in before.frames]
    assert (picture.frames, picture.ends) == (tuple(it * 32 for it in rows), before.ends)
    assert files(rig, hass_storage) == ["", ".picture.2"] and "damaged" not in caplog.text
