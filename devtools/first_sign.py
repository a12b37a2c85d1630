"""Follows "Your first sign" in a new Home Assistant, checks each step, and takes its pictures."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from PIL import Image
from playwright.async_api import Page

from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp

from . import ROOT, processes
from .browser import CHROMIUM, INTEGRATION_PAGE, Tab, logged_in
from .hass import Hass, config_folder, home_assistant
from .processes import CheckFailed, until

PICTURES = ROOT / "docs/first-sign"
HELPERS = """
input_boolean: {front_gate: {name: Front gate}, fire_alarm: {name: Fire alarm}}
input_number:
  price: {name: Price, min: 0, max: 20, step: 0.05, initial: 2.5, unit_of_measurement: €}
timer: {oven: {name: Oven, duration: 720}}
schedule:
"""
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Owner(Tab):
    """Somebody who has one FK card behind a gateway, and keeps every default."""

    def __init__(self, hass: Hass, page: Page, sign: Fk) -> None:
        super().__init__(hass, page, PICTURES)
        self._sign = sign

    async def shows(self, line: int, text: str) -> None:
        """Wait until one of the emulator's lines has a text."""
        await until(f"line {line} has {text}", lambda: text in self._sign.lines[line - 1])

    async def add_sign(self, port: int) -> None:
        """Add the sign, and type its first line."""
        await self.go("config/integrations/dashboard")
        await self.press("Add integration")
        await self.page.get_by_placeholder("Search all brands").fill("Signboard")
        await self.tap(self.page.get_by_text("Signboard", exact=True).last)
        await self.look("link", "How is the board connected?")
        await self.text("A card with a network socket").click(force=True)
        await self.page.locator("input[name=host]").fill(f"{LOOPBACK}:{port}")
        await self.press("Submit")
        await self.page.locator("input[name=name]").fill("Shop")
        await self.look("board", "Model: FK")
        await self.press("Submit")
        await self.press("Skip and finish")
        line = self.page.get_by_role("textbox", name="Line 1")
        await line.fill("Closed")
        await line.press("Enter")
        await self.shows(1, "Closed")
        await self.look("device", "Controls")

    async def add_card(self) -> None:
        """Make a dashboard, and put the card on it."""
        await self.hass.command("lovelace/dashboards/create", url_path="my-shop", title="My shop")
        views = [{"type": "sections", "sections": [{"type": "grid", "cards": []}]}]
        await self.hass.command("lovelace/config/save", url_path="my-shop", config={"views": views})
        await self.go("my-shop")
        await self.press("Edit dashboard")
        await self.choose_card("Shop")
        await self.page.locator("signboard-card").get_by_label("Message", exact=True).fill("Hello")
        await self.look("card", "not sent yet")

    async def blueprint(self, name: str, entity: str) -> None:
        """Open a blueprint, and choose what starts it."""
        await self.go("config/blueprint/dashboard")
        await self.text(f"Signboard: {name}").click()
        await self.choose("ha-selector-entity >> nth=0", entity)

    async def greeting(self) -> None:
        """The gate opens, the sign says welcome, and the voice speaks."""
        await self.blueprint("gate welcome", "Front gate")
        await self.choose("ha-selector-device", "Shop")
        await self.look("greeting", "Signs")
        await self.press("Save")
        await self.hass.wait_for("automation.signboard_gate_welcome", "on")
        await self.hass.call("input_boolean.turn_on", entity_id="input_boolean.front_gate")
        await self.shows(1, "Welcome")
        await until("the sign speaks", lambda: self._sign.spoken)
        await self.shows(1, "Closed")

    @asynccontextmanager
    async def form(self, button: str) -> AsyncIterator[None]:
        """Open a form on the integration's page, and submit it afterwards."""
        await self.go(INTEGRATION_PAGE)
        await self.look("integration", "Add live line")
        await self.press(button)
        yield
        await self.press("Submit")
        await self.press("Finish")

    async def write_page(self, name: str, text: str) -> None:
        """Fill in a page's name and text."""
        await self.page.locator("input[name=name]").fill(name)
        await self.page.locator("ha-selector-template .cm-content").fill(text)

    async def opening_hours(self) -> None:
        """A page that shows while a schedule is on."""
        week = {day: [{"from": "00:00:00", "to": "24:00:00"}] for day in DAYS}
        await self.hass.command("schedule/create", name="Opening hours", **week)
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
            await self.page.locator("input[name=prefix]").fill("Coffee")
            await self.look("price", "Text before")
        await self.shows(4, "Coffee 2.50 EUR")
        await self.hass.call("input_number.set_value", entity_id="input_number.price", value=2.8)
        await self.shows(4, "Coffee 2.80 EUR")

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
        await self.hass.wait_for("automation.signboard_alarm_takeover", "on")
        await self.hass.call("input_boolean.turn_on", entity_id="input_boolean.fire_alarm")
        await self.shows(1, "ALARM")
        await self.hass.call("input_boolean.turn_off", entity_id="input_boolean.fire_alarm")
        await self.shows(4, "Coffee")


async def _main() -> None:
    if CHROMIUM is None:
        raise CheckFailed("chromium is not installed.")
    await (gateway := Tcp(Line(sign := Fk()))).open()
    with config_folder(HELPERS) as folder:
        async with home_assistant(folder) as hass, logged_in(hass) as page:
            await page.set_viewport_size({"width": 1100, "height": 820})
            owner = Owner(hass, page, sign)
            await owner.add_sign(gateway.port)
            await owner.add_card()
            await owner.greeting()
            await owner.opening_hours()
            await owner.price()
            await owner.countdown()
            await owner.alert()
    gateway.close()
    for path in PICTURES.glob("*.png"):
        Image.open(path).quantize(256, dither=Image.Dither.NONE).save(path, optimize=True)
    print(f"Each step worked. The pictures are in {PICTURES.relative_to(ROOT)}.")


if __name__ == "__main__":
    processes.main(_main())
