"""Drawings, and pictures that move."""

import base64
import io

import pytest
from homeassistant.components.recorder import get_instance
from PIL import Image

from tests.rig import refused, until

from .drawing import BOX, TEXT

IMAGE = {"type": "dlimg", "x": 0, "y": 0, "xsize": 8, "ysize": 8}
PATTERN = {"type": "rectangle_pattern", "x_start": 0, "y_start": 0, "x_size": 2, "y_size": 2}
PATTERN |= {"x_offset": 1, "y_offset": 1, "x_repeat": 3, "y_repeat": 3}
PLOT = {"type": "plot", "data": [{"entity": "sensor.out"}]}


@pytest.fixture
async def card(site, hass):
    hass.config.allowlist_external_dirs = {str(site.folder / "www")}
    (site.folder / "www").mkdir()
    return await site.add("qyled/udp", width=128, height=64)


@pytest.mark.parametrize(
    ("payload", "colors"),
    [
        (TEXT, {7}),
        (TEXT | {"color": "black"}, {7}),
        (TEXT | {"color": "cyan", "value": "欢迎", "size": "50%"}, {6}),
        (
            '[{"type": "icon", "value": "mdi:car", "x": 0, "y": 0, "size": "32", "fill": "red"}]',
            {1},
        ),
        ("- {type: line, x_start: 0, x_end: 9, y_start: 3}", {7}),
        ({"type": "progress_bar", "progress": "40", "fill": "green"} | BOX, {2, 7}),
        ({"type": "polygon", "points": [[0, 0], ["50%", 9], [3, 30]], "fill": "blue"}, {4}),
        ({"type": "qrcode", "data": "Hi", "x": 0, "y": 0}, {7}),
        ({"type": "debug_grid"}, {7}),
        (PATTERN, {7}),
    ],
)
async def test_light_on_black(card, payload, colors):
    await card.act("draw", payload=payload)
    picture = card.board.picture
    assert set(picture) - {0} == colors and picture.count(0) > len(picture) / 2


async def test_exact_pixels_and_a_dry_run(card):
    payload = [{"type": "rectangle", "fill": "#c06000"} | BOX]
    expected = bytes(x <= 40 and y <= 20 for y in range(64) for x in range(128))
    answer = await card.act("draw", payload=payload, dry_run=True, speech="Hi", response=True)
    png = Image.open(io.BytesIO(base64.b64decode(answer["png"])))
    assert png.getchannel("R").tobytes() == expected.replace(b"\1", b"\xff")
    assert (card.board.picture, card.board.spoken) == (None, [])
    await card.act("draw", payload=payload)
    assert card.board.picture == expected
    await card.act("draw", payload=[*payload, TEXT | {"color": "black"}])
    assert set(card.board.picture) == {0, 1} and card.board.picture != expected
    await card.act("draw", payload=[TEXT], background="white")
    assert 0 < card.board.picture.count(0) < 400


async def test_images_come_from_allowed_places(site, card):
    Image.new("RGB", (4, 4), "lime").save(site.folder / "www/dot.png")
    inline = base64.b64encode((site.folder / "www/dot.png").read_bytes()).decode()
    for url in ("/local/dot.png", f"data:image/png;base64,{inline}"):
        await card.act("draw", payload=[IMAGE | {"url": url}])
        assert card.board.picture.count(2) == 64
    await card.act("dismiss_message")
    for element, key in (
        (IMAGE | {"url": "http://127.0.0.1:1/a.png"}, "path_is_url"),
        (IMAGE | {"url": str(site.folder / "a.png")}, "path_not_allowed"),
        (IMAGE | {"url": "data:image/png;base64,x"}, "image_unreadable"),
    ):
        async with refused(key):
            await card.act("draw", payload=[element])
    assert card.board.picture is None


async def test_what_is_past_a_limit_is_refused(site, card):
    for payload, key in (
        ([TEXT] * 101, "drawing_too_large"),
        (PATTERN | {"x_repeat": 1500, "y_repeat": 1500}, "drawing_too_large"),
        (TEXT | {"value": "W" * 5000, "size": 200}, "drawing_too_large"),
        (PLOT | {"xlegend": {"interval": 1}}, "drawing_too_large"),
        (TEXT | {"size": 3000}, "drawing_value"),
        (TEXT | {"size": "9000%"}, "drawing_value"),
        (TEXT | {"x": "nan"}, "drawing_value"),
        ({"type": "line", "dashed": True, "dash_length": 0} | BOX, "drawing_value"),
        ({"type": "progress_bar", "progress": "unknown"} | BOX, "drawing_value"),
        (PLOT | {"duration": 10**8}, "drawing_value"),
        ({"type": "cat"}, "drawing_type"),
        ({"type": "text"}, "drawing_lacks"),
        ({"type": "icon", "value": "no-such", "x": 0, "y": 0, "size": 9}, "drawing_icon"),
        (PLOT, "no_recorder"),
        *((it, "invalid_payload") for it in ([], "words", [1])),
        (TEXT | {"value": "[r]" * 201, "parse_colors": True}, "drawing_too_large"),
    ):
        with pytest.raises(Exception, match=r"^Gate: ") as caught:
            await card.act("draw", payload=payload)
        assert caught.value.translation_key == key, payload
    assert card.board.picture is None
    async with refused("unsupported"):
        await (await site.add("fk/pty", "Entry")).act("draw", payload=[TEXT])


async def test_a_plot_reads_the_recorder(recorder_mock, card, hass):
    for value in ("1", "unavailable", "inf", "9"):
        hass.states.async_set("sensor.out", value)
    await hass.async_block_till_done()
    await get_instance(hass).async_block_till_done()
    series = [{"entity": "sensor.out", "color": "green", "show_points": True, "point_color": "red"}]
    await card.act("draw", payload=PLOT | {"data": series, "duration": 60, "yaxis": {"width": 1}})
    assert {1, 7} <= set(card.board.picture)
    no_history = PLOT | {"data": [{"entity": "sensor.new"}], "yaxis": {"color": "red"}}
    await card.act("draw", payload=[no_history, TEXT])
    assert set(card.board.picture) == {0, 7}


def film(site, name, colors, milliseconds):
    first, *rest = (Image.new("RGB", (128, 64), it) for it in colors)
    path = site.folder / "www" / name
    first.save(path, save_all=True, append_images=rest, duration=milliseconds, lossless=True)
    return str(path)


async def pictures(rig, seconds):
    """Count the pictures that reach the card in so long."""
    await rig.clock.run(0.3)
    before = rig.board.pictures_shown
    await rig.clock.run(seconds)
    return rig.board.pictures_shown - before


@pytest.mark.parametrize("name", ["film.gif", "film.webp", "film.png"])
async def test_a_film_plays_at_its_own_speed_and_after_a_restart(site, card, name):
    await card.act("show_image", path=film(site, name, ["red", "lime"], [3000, 1000]), duration=0)
    for seconds, color in ((2, 1), (1.2, 2), (1.2, 1)):
        await site.clock.run(seconds, step=0.2)
        assert set(card.board.picture) == {color}
    await card.restart()
    for color in (1, 2):
        await site.clock.until(lambda it=color: set(card.board.picture or ()) == {it})
    async with refused("too_many_frames", 300):
        await card.act("show_image", path=film(site, name, ["red", "lime"] * 151, 50))


async def test_wide_drawn_text_scrolls_only_while_it_is_seen(site, card):
    await card.act("set_line", line=1, text="Добро пожаловать на нашу стоянку", pixels=True)
    first = card.board.picture
    await site.clock.run(1.2)
    assert await pictures(card, 2) > 10 and card.board.picture != first
    await card.act("show_message", lines="Stop", duration=0)
    assert await pictures(card, 2) == 0
    await card.act("dismiss_message")
    await card.use("switch.screen", "turn_off")
    assert await pictures(card, 2) == 0
    await card.use("switch.screen", "turn_on")
    await site.clock.run(1.2)
    assert await pictures(card, 2) > 10 and card.board.flash_writes == 0


async def test_a_relay_goes_between_the_packets_of_a_picture(site, card):
    slow = await site.add("qyled/pty", "Slow", width=128, height=64)
    slow.port.line.baudrate = 9600
    await site.clock.during(
        slow.act("show_image", path=film(site, "film.gif", ["red", "lime", "blue"], 50), duration=0)
    )
    slow.board.frames.clear()
    await site.clock.until(lambda: slow.board.frames)
    before = len(slow.board.frames)
    await site.clock.during(slow.act("pulse_relay", relay=1))
    await until(lambda: slow.board.closings)
    assert [len(it) < 100 for it in list(slow.board.frames)[before:]].index(True) <= 1
