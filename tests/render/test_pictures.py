"""Pictures on a QYLED card, and the preview of every board."""

import io
import os
import struct
import zlib

import noto_cjk_sans_otc
import pytest
import zxingcpp
from homeassistant.components import camera
from homeassistant.components.image import async_get_image
from homeassistant.setup import async_setup_component
from PIL import ExifTags, Image, ImageChops, ImageColor, ImageDraw, ImageFont

from tests.rig import SIGNS, read_vectors, refused


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    return await site.add("qyled/udp", width=128, height=64)


def saved(site, image, name="image.png"):
    image.save(site.folder / name)
    return str(site.folder / name)


async def preview(rig):
    image = await async_get_image(rig.hass, rig.entity_id("image.preview"))
    return Image.open(io.BytesIO(image.content), formats=["PNG"])


def lit(image, color):
    """Count the pixels that have about this mix of red, green and blue, above the caption."""
    colors = image.crop((0, 0, image.width, image.height - 40)).getcolors(2**24)
    return sum(count for count, rgb in colors if tuple(it > 150 for it in rgb) == color)


async def test_the_manuals_picture(site, card):
    small = await site.add("qyled/tcp", "Small", height=32, colors=2)
    image = Image.new("RGB", (64, 32))
    image.putpixel((0, 0), (255, 0, 0))
    image.putpixel((63, 31), (0, 255, 0))
    await small.act("show_image", path=saved(site, image), duration=0)
    (frame,) = (
        it["frame"] for it in read_vectors("vectors/qyled.tsv") if it["section"] == "3.13.1"
    )
    assert frame in small.board.frames


async def test_a_picture_is_a_message(site, card):
    await card.write("line_1", "Under")
    await card.act(
        "show_image", path=saved(site, Image.new("RGB", (500, 500), "cyan")), duration=600
    )
    assert [len(it) - 27 for it in list(card.board.frames)[-4:]] == [960, 960, 960, 192]
    expected = (bytes(32) + b"\6" * 64 + bytes(32)) * 64
    assert (card.board.picture, card.state("sensor.showing")) == (expected, "picture")
    await card.act("show_message", lines="Over", priority="high", message_id="o")
    assert (card.board.picture, card.board.lines[0]) == (None, "Over")
    await card.act("dismiss_message", message_id="o")
    await card.restart()
    assert card.board.picture == expected
    assert lit(await preview(card), (False, True, True)) > 10_000
    await card.act("dismiss_message")
    assert (card.board.picture, card.board.lines[0]) == (None, "Under")


@pytest.mark.parametrize(
    ("image", "name", "fit", "share"),
    [
        (Image.new("L", (9, 9), 128), "grey.jpg", "cover", 0.22),
        (Image.new("RGB", (1, 900), "red"), "red.bmp", "stretch", 1),
        (Image.new("RGBA", (9, 9), (255, 255, 255, 0)), "clear.png", "cover", 0),
        (Image.new("I;16", (9, 9), 16384), "deep.png", "cover", 0.05),
    ],
)
async def test_dithering_to_one_colour(site, card, image, name, fit, share):
    mono = await site.add("qyled/udp", "Mono", colors=1)
    await mono.act("show_image", path=saved(site, image, name), fit=fit)
    assert sum(mono.board.picture) / 64**2 == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize("action", ["show_image", "draw"])
@pytest.mark.parametrize(
    ("mode", "name"),
    [
        *(("RGB", "phone.JPG"), ("RGB", "depth.mpo"), ("CMYK", "print.jpeg"), ("RGB", "web.webp")),
        *(("P", "palette.png"), ("LA", "grey.png"), ("1", "fax.png"), ("I;16", "scan.png")),
    ],
)
async def test_files_as_phones_and_editors_save_them(site, card, action, mode, name):
    # Saved on its side, with a note to turn it. Upright, the top half is white.
    image, exif = Image.new("L", (64, 128)), Image.Exif()
    image.paste(255, (0, 0, 32, 128))
    exif[ExifTags.Base.Orientation] = 6
    if mode == "I;16":  # its black is not quite zero
        image = image.convert("I").point(lambda it: it * 255 + 300)
    more = {"save_all": True, "append_images": [image.convert("RGB")]} if "mpo" in name else {}
    image.convert(mode).save(path := site.folder / name, exif=exif, **more)
    element = {"type": "dlimg", "url": str(path), "x": 0, "y": 0, "xsize": 128, "ysize": 64}
    await card.act(action, **{"payload": [element]} if action == "draw" else {"path": str(path)})
    top, bottom = card.board.picture[: 128 * 32], card.board.picture[128 * 32 :]
    assert top.count(7) > 0.95 * len(top) and bottom.count(0) > 0.95 * len(bottom)


async def test_entities_and_media(site, card, hass, monkeypatch, admin):
    path = saved(site, Image.new("RGB", (2, 1), "blue"))
    hass.config.media_dirs = {"local": str(site.folder)}
    assert await async_setup_component(hass, "media_source", {})
    media = {
        "media_content_id": "media-source://media_source/local/image.png",
        "media_content_type": "image/png",
    }
    await card.act("show_image", media=media)
    assert set(card.board.picture) == {4}
    gate = await site.add("fk/pty", "Other")
    await gate.write("line_1", "########")
    for source in (
        {"entity_id": "image.other_preview"},
        {"media": "media-source://image/image.other_preview"},
    ):
        await card.act("dismiss_message")
        await card.act("show_image", admin, **source)
        assert 1 in card.board.picture

    async def snapshot(hass, entity_id):
        with open(path, "rb") as file:  # noqa: ASYNC230, PTH123
            return camera.Image("image/png", file.read())

    hass.states.async_set("camera.door", "idle")
    monkeypatch.setattr(camera, "async_get_image", snapshot)
    await card.act("show_image", entity_id="camera.door")
    assert set(card.board.picture) == {4}


async def test_what_is_refused(site, card, tmp_path_factory):
    folder, outside = site.folder, tmp_path_factory.mktemp("outside") / "secret.png"
    Image.new("RGB", (1, 1)).save(outside)
    (folder / "link.png").symlink_to(outside)
    (folder / "text.png").write_text("no image")
    os.mkfifo(folder / "pipe")
    with (folder / "large.png").open("wb") as file:
        file.truncate(20_000_001)
    for name, side in (("wide.png", 7100), ("bomb.png", 60000)):
        header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
        (folder / name).write_bytes(
            b"\x89PNG\r\n\x1a\n\0\0\0\x0d"
            + header
            + zlib.crc32(header).to_bytes(4)
            + b"\0\0\0\0IDAT"
        )
    for data, key, named in (
        ({"path": str(outside)}, "path_not_allowed", "allowlist"),
        ({"path": f"{folder}/link.png"}, "path_not_allowed", "link.png"),
        ({"path": f"{folder}/none.png"}, "file_unreadable", "none.png"),
        ({"path": f"{folder}/pipe"}, "file_unreadable", "pipe"),
        ({"path": f"{folder}/text.png"}, "image_unreadable", "PNG"),
        ({"path": f"{folder}/large.png"}, "image_too_large", "20 MB"),
        ({"path": f"{folder}/wide.png"}, "image_too_many_pixels", 50),
        ({"path": f"{folder}/bomb.png"}, "image_too_many_pixels", 50),
        ({"source": "text.gate_line_1"}, "not_an_image", "text.gate_line_1"),
        ({"media": "cat.png"}, "not_an_image", "cat.png"),
        ({}, "one_of", "Path"),
        ({"path": "https://example.com/a.png"}, "path_is_url", "www"),
    ):
        async with refused(key, named):
            await card.act("show_image", **data)
    assert card.board.pictures_shown == 0


async def test_letters_that_the_font_lacks_can_be_drawn(site):
    card = await site.add("qyled/udp", width=128, options={"draw_missing": True})
    await card.write("line_1", "Plain 欢迎")
    assert card.board.picture is None
    pictures = set()
    for text in ("Grüße", "Gruße", "Zażółć", "สวัสดี", "مرحبا 12 ok", "ok مرحبا بك"):
        await card.act("set_line", line=2, text=text, color="green")
        assert 2 in card.board.picture[128 * 16 : 128 * 32]
        pictures.add(card.board.picture)
    assert len(pictures) == 6
    await card.write("qr_code", "in the picture")
    dots = Image.frombytes("L", (128, 64), card.board.picture).point(lambda it: 255 * (it == 7))
    assert zxingcpp.read_barcode(dots.resize((768, 384), 0)).text == "in the picture"
    await card.write("line_2", "")
    assert card.board.picture is None
    await card.act("show_message", lines="Plain", pixels=True, align="right")
    assert 1 in card.board.picture[:2048]


@pytest.mark.parametrize("kind", SIGNS)
async def test_the_preview(site, kind):
    sign = await site.add(kind)
    dark, stamp = await preview(sign), sign.state("image.preview")
    await sign.act("set_line", line=1, text="欢迎", color="green")
    await sign.act("set_line", line=2, text="FULL", color="red")
    shown = await preview(sign)
    assert lit(shown, (False, True, False)) > 2000 and lit(shown, (True, False, False)) > 2000
    await site.clock.until(lambda: sign.state("image.preview") != stamp, 3)
    for content in ("https://example.com/pay?id=42", "x" * 77, "支付"):
        await sign.write("qr_code", content)
        assert zxingcpp.read_barcode(await preview(sign)).text == content
    await sign.use("switch.screen", "turn_off")
    assert ImageChops.difference(await preview(sign), dark).getbbox() is None


async def test_the_preview_of_a_caption_and_a_clock(site):
    card, gate = await site.add("fk/pty", "Card"), await site.add("ex_led100/pty")
    await card.act("set_qr_code", content="x" * 49, caption="扫码缴费", color="green")
    image = await preview(card)
    assert zxingcpp.read_barcode(image).text == "x" * 49
    assert lit(image.crop((400, 0, *image.size)), (False, True, False)) > 2000
    await gate.act("set_line", line=1, text="`Y", clock=True)
    year = await preview(gate)
    await gate.write("line_1", str(gate.board.clock.year))
    assert ImageChops.difference(await preview(gate), year).getbbox() is None


async def test_a_walls_preview_shows_its_layout(site):
    wall = await site.add("video_wall/pty", options={"gap": 10})
    await wall.use("switch.screen", "turn_on")
    await wall.act(
        "set_wall_layout", rectangles={"column": 1, "columns": 2, "source": "HDMI"}, rest="VGA"
    )
    await wall.use("media_player.panel_3_2", "turn_off")
    image = await preview(wall)
    left, middle, right, off = (
        image.getpixel(it) for it in ((40, 40), (300, 280), (560, 40), (560, 280))
    )
    assert left == middle != right and off == (0, 0, 0)


@pytest.mark.parametrize(("colors", "ink"), [(3, "black"), (1, "navy"), (2, "blue")])
async def test_a_dark_logo_shows_and_an_icon_grows_in_whole_blocks(site, card, colors, ink):
    small = await site.add("qyled/udp", "Small", height=28, lines=1, colors=colors)
    icon = Image.new("RGBA", (8, 8))
    for at in range(8):
        icon.putpixel((at, at), (*ImageColor.getrgb(ink), 255))
    await small.act("show_image", path=saved(site, icon))
    lit_at = {divmod(at, 64) for at, code in enumerate(small.board.picture) if code}
    assert lit_at == {(2 + y, 20 + x) for y in range(24) for x in range(24) if x // 3 == y // 3}
    night = Image.effect_noise((9, 9), 1).point(lambda it: it % 3)
    async with refused("image_too_dark"):
        await small.act("show_image", path=saved(site, night))


@pytest.mark.parametrize("path", ["/local/my%20logo.png?v=2", "/media/local/my logo.png"])
async def test_a_path_as_the_browser_knows_it(site, card, hass, monkeypatch, path):
    (site.folder / "www").mkdir()
    monkeypatch.setattr(hass.config, "config_dir", str(site.folder))
    hass.config.media_dirs = {"local": str(site.folder / "www")}
    saved(site, Image.new("RGB", (2, 1), "red"), "www/my logo.png")
    await card.act("show_image", path=path)
    assert set(card.board.picture) == {1}


async def test_drawn_text_reads_as_it_was_written(card):
    async def drawn(text):
        await card.act("set_line", line=1, text=text, pixels=True)
        return card.board.picture

    assert await drawn("Hi 🚗") == await drawn("Hi")
    assert await drawn("P ➡️") == await drawn("P →")
    assert await drawn("x" * 22 + " 1234567.89") == await drawn("x" * 40)  # the rest scrolls in
    for bare, marked in (("ที", "ที่"), ("นำ", "น้ำ"), ("ปา", "ป่า"), ("A", "Å"), ("Ê", "Ế")):
        assert sum(await drawn(marked)) > sum(await drawn(bare)), marked
    ink = Image.frombytes("L", (128, 64), await drawn("门直")).point(lambda it: 255 * it)
    face = ImageFont.truetype(str(noto_cjk_sans_otc.FONT_PATH), 13, 2)
    assert face.getname()[0] == "Noto Sans CJK SC"
    expected = Image.new("1", (128, 64))
    ImageDraw.Draw(expected).text((0, 20), "门直", 1, face)
    assert (
        ink.crop(ink.getbbox()).tobytes()
        == expected.convert("L").crop(expected.getbbox()).tobytes()
    )
