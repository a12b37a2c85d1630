"""The pictures and icons of messages, live lines and pages."""

import io
import os

import pytest
from homeassistant.components import image
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from PIL import Image
from probatio import to_field_list

from custom_components.signboard.render.icons import icon_mask
from tests.rig import refused, until

from .test_pages import page

RED, GREEN = 1, 2


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    return await site.add("qyled/udp")


def corner(rig):
    """Return the 16 by 16 dots at the top left."""
    dots = rig.board.picture or bytes(64 * 16)
    return b"".join(dots[row * 64 : row * 64 + 16] for row in range(16))


def shows_icon(rig, name):
    return list(map(bool, corner(rig))) == list(
        map(bool, icon_mask(name, 16).convert("L").tobytes())
    )


async def live_line(rig, **answers):
    flows = rig.hass.config_entries.subentries
    form = await flows.async_init((rig.entry.entry_id, "live"), context={"source": "user"})
    return (await flows.async_configure(form["flow_id"], answers)).get("errors")


@pytest.mark.parametrize("pinned", [False, True])
async def test_a_file_that_is_written_again_shows_at_the_next_turn(site, card, pinned):
    Image.new("RGB", (64, 64), "red").save(file := site.folder / "menu.bmp")
    await page(card, "Menu", image=str(file), duration=3)
    if pinned:
        await card.use("select.playlist", "select_option", option="Menu")
    await until(lambda: set(corner(card)) == {RED})
    before = file.stat()
    Image.new("RGB", (64, 64), "lime").save(file)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # as a copy that keeps times does
    await site.clock.until(lambda: set(corner(card)) == {GREEN}, 20)
    file.unlink()
    await site.clock.until(lambda: card.board.picture is None, 20)
    Image.new("RGB", (64, 64), "red").save(file)
    await site.clock.until(lambda: set(corner(card)) == {RED}, 70)


async def test_the_only_page_is_a_camera_that_fails_once(site, hass, card, monkeypatch, caplog):
    Image.new("RGB", (64, 64), "red").save(file := io.BytesIO(), "PNG")
    answers = [file.getvalue(), None]

    async def get_image(hass, entity_id):
        if (content := answers.pop(0) if answers else file.getvalue()) is None:
            raise HomeAssistantError("No picture")
        return image.Image("image/png", content)

    monkeypatch.setattr(image, "async_get_image", get_image)
    hass.states.async_set("image.yard", "idle")
    await page(card, "Yard", image="image.yard")
    await site.clock.until(lambda: set(corner(card)) == {RED}, 30)
    assert caplog.text.count("Page Yard of Gate has no picture") == 1


@pytest.mark.parametrize("way", ["message", "live", "page"])
async def test_an_icon_stands_still_while_the_text_scrolls(site, card, way):
    text = "A text that is too wide"
    if way == "message":
        await card.act("show_message", lines=text, icon="MDI:Gate")
    else:
        await (
            live_line(card, template=text, icon="gate")
            if way == "live"
            else page(card, "It", text=text, icon="mdi:gate")
        )
    await until(lambda: shows_icon(card, "mdi:gate"))
    first = card.board.picture
    await site.clock.until(lambda: card.board.picture != first)
    assert shows_icon(card, "mdi:gate")


async def test_a_small_gif_is_an_icon_and_outlasts_a_restart(site, card):
    first, second = (Image.new("RGB", (8, 8), it) for it in ("red", "lime"))
    first.save(site.folder / "dot.gif", save_all=True, append_images=[second], duration=500, loop=0)
    await card.act("show_message", icon=str(site.folder / "dot.gif"), duration=0)
    assert card.state("sensor.showing") == "picture"
    await card.restart()
    for color in (RED, GREEN, RED):
        await site.clock.until(lambda color=color: set(corner(card)) == {color})


async def test_an_entitys_own_icon_follows_its_state(hass, card):
    assert await async_setup_component(hass, "binary_sensor", {})
    assert await async_setup_component(hass, "sensor", {})
    hass.states.async_set("binary_sensor.door", "off", {"device_class": "door"})
    await live_line(card, entity_id="binary_sensor.door", entity_icon=True)
    await until(lambda: shows_icon(card, "mdi:door-closed"))
    hass.states.async_set("binary_sensor.door", "on", {"device_class": "door"})
    await until(lambda: shows_icon(card, "mdi:door-open"))
    hass.states.async_set("binary_sensor.door", "on", {"icon": "mdi:cat"})
    await until(lambda: shows_icon(card, "mdi:cat"))
    hass.states.async_set("sensor.cell", "47", {"device_class": "battery"})
    await page(card, "Cell", entity_id="sensor.cell", entity_icon=True)
    await until(lambda: shows_icon(card, "mdi:battery-40"))


async def test_icons_that_cannot_be_shown(site, hass, card, issue_registry):
    for name in ("mdi:no-such-thing", "phu:bulb"):
        async with refused("no_such_icon", name):
            await card.act("show_message", lines="Hi", icon=name)
        assert await page(card, "It", text="Hi", icon=name) == {"base": "no_such_icon"}
    assert await live_line(card, template="Hi", attribute="x") == {"base": "needs_entity"}
    plain = await site.add("fk/udp", "Entry")
    assert await page(plain, "It", text="\nPage", icon="mdi:gate") is None
    assert ir.async_get(hass).async_get_issue("signboard", f"left_out_icon_{plain.entry.entry_id}")
    answer = await plain.act("show_message", response=True, lines="Hi", icon="mdi:gate")
    assert answer == {"left_out": ["icon"]}
    await plain.shows("Hi", "Page")


@pytest.mark.parametrize("kind", ["live", "page"])
async def test_the_form_opens_just_after_the_language_was_changed(hass, card, kind):
    hass.config.language = "fr"
    form = await hass.config_entries.subentries.async_init(
        (card.entry.entry_id, kind), context={"source": "user"}
    )
    fields = to_field_list(form["data_schema"], custom_serializer=cv.custom_serializer)
    (attribute,) = (it for it in fields if it["name"] == "attribute")
    assert attribute["context"] == {"filter_entity": "entity_id"}
