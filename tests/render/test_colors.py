"""Colors: exact where a sign has them all, and still apart where it has few."""

import random

import pytest
from PIL import Image, ImageDraw

from custom_components.signboard.content.values import Palette
from custom_components.signboard.render.colors import reduce

from .drawing import BOX, drawn, text, where

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
NUMBER = text("80", x=6, y=4, size=16)
BADGE = {"type": "rectangle", "fill": "red"} | BOX


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    return await site.add("qyled/udp", width=128, height=64)


@pytest.fixture
async def mono(site, card):
    return await site.add("qyled/udp", "Mono", width=128, height=64, colors=1)


def saved(site, image):
    image.save(path := site.folder / "image.png")
    return str(path)


@pytest.mark.parametrize("palette", [Palette.ONE, Palette.THREE, Palette.SEVEN])
def test_any_clear_mark_on_any_ground_stays_visible(palette):
    dice = random.Random(palette)
    for _ in range(300):
        page, ground, mark = (tuple(dice.choices((0, 70, 140, 255), k=3)) for _ in range(3))
        image = Image.new("RGB", (32, 24), page)
        image.paste(ground, (6, 5, 26, 19))
        image.paste(mark, (12, 9, 15, 15))
        codes = reduce(image, palette)
        outside, between, inside = (codes[12 * 32 + x] for x in (1, 9, 13))
        assert max(codes) < 2**palette
        assert (outside != between) == (page != ground), (page, ground, mark)
        assert (between != inside) == (ground != mark), (page, ground, mark)


async def test_full_color_is_exact(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    sign = await site.add("virtual/none", width=128, height=64)
    payload = [BADGE | {"fill": "#123456"}, NUMBER | {"color": [250, 128, 7]}]
    payload.append({"type": "icon", "value": "car", "x": 50, "y": 0, "size": 20, "color": "pink"})
    colors = {it for _, it in (await drawn(sign, payload, background="#010203")).getcolors()}
    assert colors == {(1, 2, 3), (0x12, 0x34, 0x56), (250, 128, 7), (255, 192, 203)}
    photo = Image.frombytes("RGB", (128, 64), random.Random(1).randbytes(128 * 64 * 3))
    await sign.act("show_image", path=saved(site, photo))
    assert sign.entry.runtime_data.display.composition.view.picture.pixels == photo.tobytes()


async def test_a_number_on_a_badge_in_one_color(site, card, mono):
    in_color = await drawn(card, [BADGE, NUMBER | {"color": "white"}])
    digits, badge = where(in_color, WHITE), where(in_color, (255, 0, 0))
    assert where(await drawn(mono, [BADGE, NUMBER | {"color": "white"}]), (255, 0, 0)) == badge
    assert where(await drawn(mono, NUMBER | {"color": "red"}, background="white"), BLACK) == digits
    await mono.act("show_image", path=saved(site, in_color))
    assert {(at % 128, at // 128) for at, it in enumerate(mono.board.picture) if it} == badge


async def test_a_bar_in_one_color_shows_its_progress(mono):
    bar = {"type": "progress_bar", "fill": "green"} | BOX | {"y_end": 3}
    dark = [len(where(await drawn(mono, bar | {"progress": it}), BLACK)) for it in (0, 10, 60, 100)]
    assert dark == sorted(set(dark), reverse=True)


async def test_shapes_side_by_side_get_a_seam(mono):
    other = BADGE | {"fill": "green", "x_start": 41, "x_end": 70}
    dark = where(await drawn(mono, [BADGE, other]), BLACK)
    assert {x for x, y in dark if y == 10 and x <= 70} == {40}


async def test_ink_shows_on_whatever_is_under_it(site, card):
    words = text("Black", x=20, y=3, size=16)
    letters = where(await drawn(card, words), WHITE)
    image = {"type": "dlimg", "x": 0, "y": 0, "xsize": 41, "ysize": 21}
    image["url"] = saved(site, Image.new("RGB", (4, 4), "red"))
    for under in (image, BADGE, {"type": "progress_bar", "progress": 100, "outline": "red"} | BOX):
        shown = await drawn(card, [under, words | {"color": "black"}])
        assert where(shown, WHITE) == {it for it in letters if it[0] > 40}
        assert {it for it in letters if it[0] <= 40} <= where(shown, BLACK)
    paper = BADGE | {"fill": "white", "x_end": 127, "y_end": 63}
    assert where(await drawn(card, [paper, words]), BLACK) == letters


@pytest.mark.parametrize("shape", ["rounded_rectangle", "ellipse"])
async def test_an_apps_icon_keeps_its_dark_tile(site, card, shape):
    icon = Image.new("RGBA", (256, 256))
    corners = {"radius": 50} if shape == "rounded_rectangle" else {}
    getattr(ImageDraw.Draw(icon), shape)((0, 0, 255, 255), fill="black", **corners)
    icon.paste("lime", (96, 96, 160, 160))
    await card.act("show_image", path=saved(site, icon))
    assert set(card.board.picture) == {0, 2}
    icon.paste((0, 0, 0, 0), (96, 96, 160, 160))  # with no mark, it is a logo for paper
    await card.act("show_image", path=saved(site, icon))
    assert set(card.board.picture) == {0, 7}


async def test_a_photo_in_a_drawing_keeps_its_shades(site, mono):
    photo = saved(site, Image.linear_gradient("L"))
    image = {"type": "dlimg", "url": photo, "x": 0, "y": 0, "xsize": 128, "ysize": 64}
    dark = where(await drawn(mono, image), BLACK)
    bands = [sum(y // 16 == band for _, y in dark) for band in range(4)]
    assert bands[0] > bands[1] > bands[2] > bands[3] > 0


async def test_ink_that_crosses_ink_stays_whole(card):
    paper = BADGE | {"fill": "white", "x_end": 15}
    for ink in ({}, {"color": "black"}):
        for under in ([], [paper]):
            once = [*under, NUMBER | ink]
            assert await drawn(card, [*once, NUMBER | ink]) == await drawn(card, once)
