"""Layouts that were made for e-paper tags, and the letters in them."""

import shutil

import fontpkg_noto_sans
import pytest
from homeassistant.helpers import issue_registry as ir
from PIL import Image

from custom_components.signboard.render.fonts import lettering
from custom_components.signboard.render.icons import icon_mask
from tests.rig import refused

from .drawing import BOX, TEXT, drawn, text, where

RED, WHITE = (255, 0, 0), (255, 255, 255)
TAG = [
    {"type": "text", "value": "Bins", "x": 8, "y": 8, "size": 40, "font": "ppb.ttf"},
    {"type": "rectangle", "x_start": 222, "y_start": 64, "x_end": 295, "y_end": 127}
    | {"fill": "accent", "outline": "r"},
]
FONT = fontpkg_noto_sans.ROOT / "files/NotoSans[wdth,wght].ttf"


@pytest.fixture
async def card(site, hass, monkeypatch):
    monkeypatch.setattr(hass.config, "config_dir", str(site.folder))
    hass.config.allowlist_external_dirs = {str(site.folder / "www")}
    (site.folder / "www").mkdir()
    return await site.add("qyled/udp", width=128, height=64)


def bounds(places):
    across, down = zip(*places, strict=True)
    return min(across), min(down), max(across), max(down)


async def test_the_options_of_drawcustom(card):
    options = {"ttl": 60, "dither": "ordered", "refresh_type": 0, "preload_type": 0, "rotate": 0}
    await card.act("draw", payload=[TEXT], **options, **{"dry-run": True})
    assert card.board.picture is None
    await card.act("draw", payload=[TEXT], **options, **{"dry-run": False})
    with_options = card.board.picture
    await card.act("draw", payload=[TEXT])
    assert card.board.picture == with_options
    async with refused("not_allowed", 45, 270):
        await card.act("draw", payload=[TEXT], rotate=45)


async def test_rotate(card):
    corner = {"type": "rectangle", "fill": "red"} | BOX
    for angle, box in (
        (90, (0, 23, 20, 63)),
        ("180", (87, 43, 127, 63)),
        (270, (107, 0, 127, 40)),
        (-90, (107, 0, 127, 40)),
    ):
        assert bounds(where(await drawn(card, corner, rotate=angle), RED)) == box


async def test_a_layout_is_fitted_to_the_sign(card):
    # 296 by 128 becomes 128 by 55, with 4 rows above it.
    fitted = await drawn(card, TAG, layout_size="296x128")
    assert bounds(where(fitted, RED)) == (96, 32, 127, 59)
    assert bounds(where(fitted, WHITE))[2] < 50
    for fields in ({"layout_size": "296 × 128"}, {"width": 296, "height": 128}, {"ttl": 60}):
        assert await drawn(card, TAG, **fields) == fitted
    assert where(await drawn(card, TAG, background="white"), RED) == where(fitted, RED)
    assert not where(await drawn(card, TAG), RED)  # nothing says that it was made for a tag
    half = {"type": "rectangle", "fill": "red"} | BOX | {"x_end": "50%", "y_end": "50%"}
    assert bounds(where(await drawn(card, half, layout_size=[32, 32]), RED)) == (32, 0, 64, 32)
    async with refused("not_a_size", "296x128"):
        await drawn(card, TAG, layout_size="2.9 inches by 0")


async def test_fonts_are_found_or_replaced(site, card, hass):
    usual = await drawn(card, TEXT)
    for file, name in (
        ("www/fonts/A.ttf", "A.ttf"),
        ("media/fonts/B.ttf", "B"),
        ("media/C.ttf", "../../media/C.ttf"),
        ("www/mine/D.otf", "/local/mine/D.otf"),
    ):
        (site.folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(FONT, site.folder / file)
        answer = await card.act("draw", payload=[text("Hi", font=name)], response=True)
        assert answer == {"left_out": []} and await drawn(card, text("Hi", font=name)) != usual
    shutil.copy(FONT, site.folder / "secret.ttf")
    (site.folder / "www/fonts/words.ttf").write_text("no font")
    for name in ("gone.ttf", "words.ttf", "../../secret.ttf", str(site.folder / "secret.ttf")):
        answer = await card.act("draw", payload=[text("Hi", font=name)], response=True)
        assert answer == {"left_out": ["font"]}
        assert await drawn(card, text("Hi", font=name)) == usual
    notice = ir.async_get(hass).async_get_issue("signboard", f"left_out_font_{card.entry.entry_id}")
    assert notice.translation_placeholders["value"] == "gone.ttf"


async def test_an_image_from_the_web_is_left_out(card):
    image = {"type": "dlimg", "url": "http://127.0.0.1:1/a.png", "x": 0, "y": 0}
    payload = [image | {"xsize": 8, "ysize": 8}, TEXT]
    assert await card.act("draw", payload=payload, response=True) == {"left_out": ["url"]}
    assert 7 in card.board.picture


async def test_small_text_and_other_scripts_are_drawn_as_lines_are(card):
    for words, size in (("21.5", 8), ("↑ 3", 20), ("Въезд", 20), ("Έξοδος", 16), ("مرحبا", 20)):
        image = (await drawn(card, text(words, size=size, x=4, y=4))).convert("1")
        mask = lettering(words, size).mask
        assert image.crop(image.getbbox()).tobytes() == mask.crop(mask.getbbox()).tobytes()
        assert image.getbbox()[1] == 4


async def test_anchors_strokes_and_wrapping_in_the_pixel_font(card):
    small = text("HELP", size=8, x=64, y=32)
    left, top, right, bottom = (await drawn(card, small | {"anchor": "mm"})).getbbox()
    assert abs(left + right - 128) <= 2 and abs(top + bottom - 64) <= 2
    assert (await drawn(card, small | {"anchor": "rs"})).getbbox()[3] == 32
    edged = await drawn(card, small | {"stroke_width": 1, "stroke_fill": "red"})
    assert where(edged, WHITE) == where(await drawn(card, small), WHITE) and where(edged, RED)
    _, top, right, bottom = (await drawn(card, text("ONE TWO SIX", size=8, max_width=25))).getbbox()
    assert right <= 25 and bottom - top > 24
    lines = {"type": "multiline", "delimiter": "|", "offset_y": 10}
    assert await drawn(card, small | lines | {"value": "A|B", "anchor": "lt"}) == await drawn(
        card, [small | {"value": "A"}, small | {"value": "B", "y": 42}]
    )


async def test_turned_elements_and_images(site, card):
    image = Image.new("RGB", (8, 4), "red")
    image.paste("white", (0, 0, 4, 4))
    image.save(site.folder / "www/flag.png")
    flag = {"type": "dlimg", "url": "/local/flag.png", "x": 0, "y": 0, "xsize": 16, "ysize": 16}
    for more, box in (
        ({}, (8, 0, 15, 15)),
        ({"rotate": 90}, (0, 8, 15, 15)),
        ({"mirror": "h"}, (0, 0, 7, 15)),
        ({"resize_method": "contain"}, (8, 6, 11, 9)),
        ({"resize_method": "crop", "xsize": 4, "ysize": 4}, (2, 0, 3, 3)),
    ):
        assert bounds(where(await drawn(card, flag | more), RED)) == box, more
    assert where(await drawn(card, flag | {"rotate": 45}), RED)
    upright, turned = [await drawn(card, text("Up", x=30, y=20, rotation=it)) for it in (0, 180)]
    assert turned.crop(turned.getbbox()) == upright.crop(upright.getbbox()).rotate(180)


async def test_icons_are_those_of_the_picker(card):
    icon = {"type": "icon", "value": "battery", "x": 0, "y": 0, "size": 32}
    image = (await drawn(card, icon)).convert("1")
    assert image.crop((0, 0, 32, 32)).tobytes() == icon_mask("mdi:battery", 32).tobytes()
    assert await drawn(card, icon | {"x": 32, "y": 16, "anchor": "rm"}) == await drawn(card, icon)
    row = icon | {"type": "icon_sequence", "icons": ["mdi:battery", "unknown", "car"]}
    assert await drawn(card, row) == await drawn(card, [icon, icon | {"value": "car", "x": 40}])
    assert where(await drawn(card, icon | {"stroke_width": 1, "stroke_fill": "red"}), RED)
