"""What is heavy is loaded only when it is needed, and no work is done twice."""

import subprocess
import sys
import threading

import pytest

from custom_components.signboard import PLATFORMS
from custom_components.signboard.content import charset
from custom_components.signboard.render import fonts
from custom_components.signboard.screen import pager
from devtools import ROOT
from tests.feeds.test_pages import page
from tests.frontend.test_card import Card
from tests.rig import SIGNS

HEAVY = {"segno", "PIL.ImageFont", "PIL.ImageDraw", "bidi", "arabic_reshaper", "odl_renderer"}


def test_start_up_imports_no_font_and_no_drawing():
    modules = (f"custom_components.signboard.{it}" for it in (*PLATFORMS, "config_flow"))
    code = f"import sys, homeassistant, {', '.join(modules)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True, timeout=120)
    assert "custom_components.signboard.image" in loaded and not HEAVY & set(loaded.split())


@pytest.fixture
def tables(monkeypatch):
    """What happens to the tables, in order."""
    events, preload, anyascii = [], charset.preload, charset.anyascii

    def load():
        events.append("loaded")
        preload()

    def use(text):
        if threading.current_thread() is threading.main_thread():
            events.append("used")
        return anyascii(text)

    charset.transliterate.cache_clear()
    monkeypatch.setattr(charset, "preload", load)
    monkeypatch.setattr(charset, "anyascii", use)
    return events


@pytest.mark.parametrize("way", ["entity", "action", "tts", "card", "page", "stored"])
async def test_the_tables_are_loaded_once_and_just_in_time(site, hass, hass_ws_client, tables, way):
    rig = await site.add("qyled/udp")
    await rig.write("line_1", "Plain")
    await rig.act("show_message", lines=["", "Plain"], speech="Plain")
    assert tables == []
    match way:
        case "entity":
            await rig.write("line_1", "Łódź")
        case "action":
            await rig.act("show_message", lines="Łódź")
        case "tts":
            media = "media-source://tts/tts.any?message=%C5%81"
            await rig.use(
                "media_player.voice", "play_media", media_content_id=media, media_content_type="x"
            )
        case "card":
            await Card(await hass_ws_client(hass)).ask("preview", lines="Łódź")
        case "page":
            await page(rig, "City", text="{{ '%c' % 321 }}")
            await rig.shows("L")
        case "stored":
            await rig.write("line_1", "Łódź")
            del hass.data["signboard_tables"], tables[:]  # as in a new process
            charset.transliterate.cache_clear()
            await rig.restart()
    assert tables[:2] == ["loaded", "used"] and tables.count("loaded") == 1


@pytest.mark.parametrize("kind", SIGNS)
async def test_a_change_to_one_line_fits_and_draws_no_other(site, hass, monkeypatch, kind):
    rig = await site.add(kind)
    for line in range(1, 5):
        await rig.write(f"line_{line}", f"Line {line}")
    preview = hass.data["image"].get_entity("image.gate_preview")
    await preview.async_image()
    fitted, fit, drawn = [], pager.fit, fonts.cell_line.cache_info().misses
    monkeypatch.setattr(pager, "fit", lambda *given: fitted.append(given[0].text) or fit(*given))
    await rig.write("line_2", kind)
    await preview.async_image()
    assert (fitted, fonts.cell_line.cache_info().misses - drawn) == ([kind], 1)
