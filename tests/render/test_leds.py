"""Drawn lines on a sign: icons, scrolling, and the preview of a small sign."""

import asyncio
import threading
from itertools import pairwise

import pytest
from homeassistant.util import dt as dt_util
from PIL import Image, ImageFont

from custom_components.signboard.render import fonts, glyphs, icons
from custom_components.signboard.render.leds import sign_leds
from tests.render.test_pictures import lit, preview

WORDS = "The quick brown fox jumps over the lazy dog"


@pytest.fixture
async def matrix(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    return await site.add("wled/http")


def image(pixels):
    return Image.frombytes("RGB", (32, 8), pixels)


def shape(picture):
    return picture.convert("L").point(lambda it: 255 * bool(it)).tobytes()


async def shown(rig):
    await rig.clock.until(lambda: rig.board.pixels)
    return image(rig.board.pixels)


async def watch(rig, seconds):
    """Return the different pictures that the matrix shows in a time."""
    rig.board.pictures.clear()
    await rig.clock.run(seconds, step=0.04)
    return [image(it) for it in dict.fromkeys(it for _, it in rig.board.pictures)]


def column_of(picture, text):
    """Return which column of a text is at the left edge of a picture."""
    strip = fonts.natural_line(text, 8, 32)
    (left,) = (
        at for at in range(strip.width) if shape(strip.crop((at, 0, at + 32, 8))) == shape(picture)
    )
    return left


@pytest.mark.parametrize(("text", "icon"), [("21.5°C", {}), ("12:34", {"icon": "mdi:clock"})])
async def test_a_reading_stands_still_on_32_by_8_in_white(matrix, text, icon):
    await matrix.act("show_message", lines=text, align="left", duration=0, **icon)
    first = await shown(matrix)
    assert {it for _, it in first.getcolors()} == {(0, 0, 0), (255, 255, 255)}
    mask, left = fonts.lettering(text, 8).mask, 9 if icon else 0
    assert shape(first.crop((left, 0, left + mask.width, 8))) == shape(mask)
    assert [it for it in await watch(matrix, 2) if it != first] == []


async def test_an_icon_stands_still_in_the_texts_colour_while_the_text_scrolls(matrix):
    await matrix.act("show_message", lines=WORDS, icon="mdi:home", color="#ff8000", duration=0)
    pictures = await watch(matrix, 2.5)
    assert len(pictures) > 10
    expected = Image.new("RGB", (9, 8))
    expected.paste((255, 128, 0), (0, 0), icons.icon_mask("mdi:home", 8))
    assert expected.getbbox() and all(it.crop((0, 0, 9, 8)) == expected for it in pictures)


async def test_a_picture_icon_moves_beside_text_that_does_not(site, matrix):
    first, second = (Image.new("RGB", (8, 8), it) for it in ("#ff0000", "#0040ff"))
    first.save(
        path := site.folder / "blink.gif", save_all=True, append_images=[second], duration=200
    )
    await matrix.act("show_message", lines="Hi", icon=str(path), duration=0)
    pictures = await watch(matrix, 1.5)
    assert {it.getpixel((4, 4)) for it in pictures} == {(255, 0, 0), (0, 64, 255)}
    assert len({it.crop((8, 0, 32, 8)).tobytes() for it in pictures}) == 1


async def test_a_line_with_an_icon_and_no_words_shows_the_icon(matrix):
    await matrix.act("show_message", icon="mdi:home", align="left", duration=0)
    assert shape((await shown(matrix)).crop((0, 0, 8, 8))) == shape(icons.icon_mask("mdi:home", 8))


async def test_a_countdown_scrolls_on_and_other_text_starts_again(matrix):
    async def column_after(text):
        await matrix.write("line_1", text)
        return column_of(image(matrix.board.pixels or (await shown(matrix)).tobytes()), text)

    await matrix.write("line_1", f"{WORDS} in 10 s")
    await matrix.clock.run(2.5)
    assert 20 < await column_after(f"{WORDS} in 9 s") < 120
    assert await column_after("Quite other words") < 10


async def test_a_slow_sign_takes_fewer_and_longer_steps(matrix):
    matrix.entry.runtime_data.display.sign.steps_per_second = 5
    await matrix.write("line_1", WORDS)
    columns = [column_of(it, WORDS) for it in await watch(matrix, 3)]
    steps = {after - before for before, after in pairwise(columns)}
    assert min(steps) == 5 and {it % 5 for it in steps} == {0}


async def test_fonts_are_read_when_text_is_drawn_and_off_the_event_loop(site, monkeypatch):
    read = []

    def watched(load):
        return lambda *given, **named: (
            read.append(threading.current_thread()) or load(*given, **named)
        )

    for cached in (fonts.font, fonts.natural_line, glyphs.glyph, icons.icon_mask, icons._font):
        cached.cache_clear()
    monkeypatch.setattr(ImageFont, "truetype", watched(ImageFont.truetype))
    monkeypatch.setattr(glyphs, "_sheet", watched(glyphs._sheet))
    rig = await site.add("wled/http")
    assert read == []
    await rig.act("show_message", lines="Grüße 欢迎", icon="mdi:car")
    await shown(rig)
    assert read and threading.main_thread() not in read


async def test_an_alphas_preview_has_the_pixel_font(site):
    rig = await site.add("alpha/pty")
    await rig.write("line_1", "21.5°C Müller")
    display = rig.entry.runtime_data.display
    leds = await asyncio.to_thread(sign_leds, display.sign, display.composition.view, dt_util.now())
    dots = sum(len(glyphs.glyph(it, 8).dots) for it in "21.5°C Müller")
    assert sum(map(bool, leds.still.tobytes())) == dots


async def test_the_preview_of_a_full_colour_sign(site):
    rig = await site.add("virtual/none", width=32, height=8)
    await rig.act("set_line", line=1, text="Open", color="#00ffff")
    picture = await preview(rig)
    assert picture.width > 480 and lit(picture, (False, True, True)) > 2000


@pytest.mark.parametrize("side", [5, 8, 16, 24, 64])
def test_icons_are_square_and_differ(side):
    names = ["home", "car", "thermometer", "check", "close", "weather-sunny", "minus", "bell"]
    masks = [icons.icon_mask(f"mdi:{it}", side) for it in names]
    assert all(it.size == (side, side) and it.getbbox() for it in masks)
    assert len({it.tobytes() for it in masks}) == len(names)
    assert not any(icons.icon_mask(it, side).getbbox() for it in ("mdi:no-such", "mdi:blank"))


def test_an_icons_name_is_not_hidden_by_anothers_alias():
    assert icons.has_icon("mdi:battery") and not any(map(icons.has_icon, ("battery", "mdi:")))
    left, top, right, bottom = icons.icon_mask("mdi:battery", 24).getbbox()
    assert (right - left, bottom - top) == (12, 20)  # upright, as in Home Assistant
