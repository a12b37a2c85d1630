"""Follows "Your first sign" in a new Home Assistant, checks each step, and takes its pictures.

Then it takes the README's picture from the demo's dashboard.
"""

import argparse
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from io import BytesIO
from pathlib import Path

from PIL import Image
from playwright.async_api import Page

from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp

from . import ROOT, processes
from .browser import CHROMIUM, INTEGRATION_PAGE, PATIENCE, Tab, logged_in
from .demo import DASHBOARD, running_demo
from .hass import Hass, config_folder, home_assistant
from .processes import CheckFailed
from .speaker import Speaker

PICTURES = ROOT / "docs/first-sign"
HELPERS = """
input_boolean: {front_gate: {name: Front gate}, fire_alarm: {name: Fire alarm}}
input_number:
  price: {name: Price, min: 0, max: 20, step: 0.05, initial: 2.5, unit_of_measurement: €}
timer: {oven: {name: Oven, duration: 720}}
schedule:
"""
WEATHER = {
    "state": "sunny",
    "attributes": {"friendly_name": "Forecast", "temperature": 21.5, "temperature_unit": "°C"},
}
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SPEECH = "Good to see you"  # an FK card has no clips for it
DIALOG, CARD = "dialog[open]", "signboard-card"


def _save(png: bytes, path: Path) -> None:
    """Keep a screenshot with 256 colors, which makes its file much smaller."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    picture.quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)


class Owner(Tab):
    """Somebody who has one FK card behind a gateway, and keeps every default."""

    def __init__(self, hass: Hass, page: Page, sign: Fk) -> None:
        super().__init__(hass, page, None)
        self._sign = sign

    async def picture(self, name: str, text: str, part: str | None = None) -> None:
        """Wait for a text, and take a picture of the window, or of a part of it."""
        await self.look(name, text)
        await self.page.mouse.move(0, 0)
        await self.page.wait_for_timeout(1500)  # for previews, and for what slides in
        subject = self.page.locator(part).last if part else self.page
        _save(await subject.screenshot(), PICTURES / f"{name}.png")

    async def window(self, height: int) -> None:
        """Make the window high enough for the next picture."""
        await self.page.set_viewport_size({"width": 1100, "height": height})

    async def shows(self, line: int, text: str) -> None:
        """Wait until one of the emulator's lines has a text."""
        await self.until(f"line {line} has {text}", lambda: text in self._sign.lines[line - 1])

    async def add_integration(self) -> None:
        """Go as far as the question of how the board is connected."""
        await self.go("config/integrations/dashboard")
        await self.press("Add integration")
        await self.page.get_by_placeholder("Search all brands").fill("Signboard")
        await self.tap(self.page.get_by_text("Signboard", exact=True).last)

    async def add_sign(self, port: int) -> None:
        """Add the sign, see its hello, and type its first line."""
        await self.add_integration()
        await self.picture("link", "How is the board connected?", DIALOG)
        await self.tap(self.text("A card with a network socket"))
        await self.fill("host", f"{LOOPBACK}:{port}")
        await self.press("Submit")
        await self.fill("name", "Shop")
        await self.picture("board", "Model: FK", DIALOG)
        await self.press("Submit")
        await self.until("the sign says hello", lambda: b"Hello" in b"".join(self._sign.frames))
        await self.look("added", "Write on its lines")
        await self.press("Skip and finish")
        line = self.page.get_by_role("textbox", name="Line 1")
        await line.fill("Closed")
        await line.press("Enter")
        await self.shows(1, "Closed")
        await self.window(640)
        await self.picture("device", "Controls")
        await self.window(1300)

    async def add_card(self, sign: str) -> None:
        """Make a dashboard, and put a sign's card on it."""
        path = f"my-{sign.lower()}"
        await self.hass.command("lovelace/dashboards/create", url_path=path, title=sign)
        views = [{"type": "sections", "sections": [{"type": "grid", "cards": []}]}]
        await self.hass.command("lovelace/config/save", url_path=path, config={"views": views})
        await self.go(path)
        await self.choose_card(sign)

    async def send_message(self) -> None:
        """Try a message in the card, send it, and dismiss it."""
        card = self.page.locator(CARD)
        await card.get_by_label("Message", exact=True).fill("Back soon")
        await self.picture("card", "not sent yet", CARD)
        await self.press("Send")
        await self.shows(1, "Back")
        await self.shows(1, "Closed")

    async def blueprint(self, name: str, entity: str) -> None:
        """Open a blueprint, and choose what starts it."""
        await self.go("config/blueprint/dashboard")
        await self.text(f"Signboard: {name}").click()
        await self.choose("ha-selector-entity >> nth=0", entity)

    async def open_gate(self) -> None:
        """Open the gate, and wait for the greeting."""
        for action in ("turn_off", "turn_on"):
            await self.hass.call(f"input_boolean.{action}", entity_id="input_boolean.front_gate")
        await self.shows(1, "Welcome")

    async def greeting(self) -> None:
        """The gate opens, and the sign says welcome."""
        await self.blueprint("gate welcome", "Front gate")
        await self.choose("ha-selector-device", "Shop")
        speech = self.page.get_by_text("Speech", exact=True)
        await self.page.locator("ha-settings-row", has=speech).locator("input").fill(SPEECH)
        await self.window(1000)
        await self.picture("greeting", "Signs")
        await self.window(1300)
        await self.press("Save")
        await self.hass.wait_for("automation.signboard_gate_welcome", "on", PATIENCE)
        await self.open_gate()

    async def give_speaker(self, speaker: Speaker) -> None:
        """Fix the notice about the words that the card has no clips for."""
        await self.open_notice("Shop has no clips for some words")
        await self.choose("ha-selector-entity >> nth=0", speaker.name)
        await self.picture("speaker", "A media player of the house", DIALOG)
        await self.press("Submit")
        await self.press("Finish")
        await self.hass.wait_for("media_player.shop_voice", "idle", PATIENCE)
        await self.shows(1, "Closed")
        await self.open_gate()
        await speaker.says(self.hass, SPEECH)

    @asynccontextmanager
    async def form(self, button: str) -> AsyncIterator[None]:
        """Open a form on the integration's page, and submit it afterwards."""
        await self.go(INTEGRATION_PAGE)
        await self.press(button)
        yield
        await self.press("Submit")
        await self.press("Finish")

    async def write_page(self, name: str, text: str) -> None:
        """Fill in a page's name and text."""
        await self.fill("name", name)
        await self.page.locator("ha-selector-template .cm-content").fill(text)

    async def opening_hours(self) -> None:
        """A page that shows while a schedule is on."""
        week = {day: [{"from": "00:00:00", "to": "24:00:00"}] for day in DAYS}
        await self.hass.command("schedule/create", name="Opening hours", **week)
        await self.go(INTEGRATION_PAGE)
        await self.window(480)
        await self.picture("integration", "Add live line")
        await self.window(1300)
        async with self.form("Add page"):
            await self.write_page("Open", "Open")
            await self.choose("ha-selector-entity >> nth=1", "Opening hours")
        await self.shows(1, "Open")

    async def price(self) -> None:
        """A live line that follows a number."""
        async with self.form("Add live line"):
            await self.page.locator("ha-selector-select").first.click()
            await self.tap(self.text("Line 4"))
            await self.choose("ha-selector-entity", "Price")
            await self.fill("prefix", "Tea")
            await self.window(1130)
            await self.picture("price", "Text before", DIALOG)
            await self.window(1300)
        await self.shows(4, "Tea 2.50 EUR")
        await self.hass.call("input_number.set_value", entity_id="input_number.price", value=2.8)
        await self.shows(4, "2.80")

    async def countdown(self) -> None:
        """A page that shows while a timer runs."""
        async with self.form("Add page"):
            await self.write_page("Bread", "Bread in")
            await self.choose("ha-selector-entity >> nth=0", "Oven")
        await self.hass.call("timer.start", entity_id="timer.oven")
        await self.shows(1, "Bread in")
        await self.shows(2, "11:")

    async def alert(self) -> None:
        """A message over all else, for as long as the alarm is on."""
        await self.blueprint("alarm takeover", "Fire alarm")
        await self.press("Save")
        await self.hass.wait_for("automation.signboard_alarm_takeover", "on", PATIENCE)
        await self.hass.call("input_boolean.turn_on", entity_id="input_boolean.fire_alarm")
        await self.shows(1, "ALARM")
        await self.hass.call("input_boolean.turn_off", entity_id="input_boolean.fire_alarm")
        await self.shows(4, "2.80")

    async def add_virtual_sign(self) -> None:
        """Add a sign with no hardware."""
        await self.add_integration()
        await self.tap(self.text("No hardware"))
        await self.fill("name", "Hall")
        await self.press("Submit")
        await self.look("added", "to see the sign")
        await self.press("Skip and finish")
        await self.page.get_by_role("textbox", name="Line 1").wait_for()

    async def weather(self) -> None:
        """A page with an attribute and an icon, made in the card."""
        await self.hass.request("POST", "/api/states/weather.forecast", WEATHER)
        card = self.page.locator(CARD)
        await card.get_by_text("Edit pages").click()
        await self.press("Add page")
        await self.write_page("Weather", "Outside")
        await self.choose("ha-selector-entity >> nth=0", "Forecast")
        await self.choose("ha-selector-attribute", "Temperature")
        await card.locator("ha-selector-boolean ha-switch").click()
        await self.press("Save")
        await self.picture("weather", "Current page: Weather", CARD)


@asynccontextmanager
async def _keeping_failure(page: Page) -> AsyncIterator[None]:
    """Leave a picture of the window if a step fails."""
    try:
        yield
    except Exception:
        await page.screenshot(path=(path := ROOT / ".toolchain/failed-step.png"))
        print(f"The window is in {path}.")
        raise


async def _first_sign() -> None:
    await (gateway := Tcp(Line(sign := Fk()))).open()
    with config_folder(HELPERS) as folder:
        (speaker := Speaker()).install(folder)
        async with home_assistant(folder) as hass, logged_in(hass) as page, _keeping_failure(page):
            await speaker.add(hass)
            owner = Owner(hass, page, sign)
            await owner.window(1300)
            await owner.add_sign(gateway.port)
            await owner.add_card("Shop")
            await owner.send_message()
            await owner.greeting()
            await owner.give_speaker(speaker)
            await owner.opening_hours()
            await owner.price()
            await owner.countdown()
            await owner.alert()
            await owner.add_virtual_sign()
            await owner.add_card("Hall")
            await owner.weather()
    gateway.close()
    print(f"Each step worked. The pictures are in {PICTURES.relative_to(ROOT)}.")


async def _dashboard() -> None:
    async with running_demo() as demo, logged_in(demo.hass) as page, _keeping_failure(page):
        tab = Tab(demo.hass, page, None)
        await page.set_viewport_size({"width": 1700, "height": 1000})
        await tab.go(DASHBOARD)
        await tab.look("dashboard", "A video wall")
        await page.locator(f"{CARD} .leds[style]").nth(6).wait_for()
        # Two signs take turns, and the picture is to be the same each time.
        english = {"entity_id": "select.entry_playlist", "option": "English"}
        await demo.hass.call("select.select_option", **english)
        await demo.hass.call("automation.trigger", entity_id="automation.fresh_bread")
        await page.wait_for_timeout(2000)
        top = await page.locator("hui-section").first.bounding_box()
        assert top is not None
        left, margin = top["x"] - 16, 16
        png = await page.screenshot(
            clip={"x": left, "y": top["y"] - margin, "width": 1700 - left, "height": 602}
        )
        _save(png, ROOT / "docs/dashboard.png")
    print("The README's picture is docs/dashboard.png.")


PARTS = {"first-sign": _first_sign, "dashboard": _dashboard}


async def _main(parts: list[str]) -> None:
    if CHROMIUM is None:
        raise CheckFailed("chromium is not installed.")
    for part in parts:
        await PARTS[part]()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/screenshots", description=__doc__)
    parser.add_argument("parts", nargs="*", choices=PARTS, help="both, if none is named")
    processes.main(_main(parser.parse_args().parts or list(PARTS)))
