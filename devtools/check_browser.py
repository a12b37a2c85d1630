"""A new user's first minutes, in Chromium: add boards, automate them, and use the card."""

import argparse
import re
from pathlib import Path

from homeassistant.util import slugify
from playwright.async_api import Page

from emulator.alpha import Alpha
from emulator.camera import Camera
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp, Udp
from emulator.qyled import Qyled

from . import processes
from .browser import CHROMIUM, INTEGRATION_PAGE, Tab, logged_in
from .browser_card import use_card
from .demo import DASHBOARD, Demo, running_demo
from .processes import CheckFailed, until


class Visit(Tab):
    """What the user does."""

    def __init__(self, demo: Demo, page: Page, screenshots: Path | None) -> None:
        super().__init__(demo.hass, page, screenshots)
        self._demo = demo

    async def start_dialog(self, link: str) -> None:
        """Open the dialog for a new board."""
        await self.go(INTEGRATION_PAGE)
        await self.press("Add device")
        await self.look("add-menu", "How is the board connected?")
        await self.text(link).click(force=True)  # the list item covers its own text

    async def add_board(self, port: int) -> None:
        """Add a card by its address alone."""
        await self.start_dialog("A USB adapter for RS485")
        await self.look("add-serial", "Nearly all boards come with 9600")
        await self.start_dialog("set up as a TCP client")
        await self.look("add-listen", "The TCP port to listen on")
        await self.start_dialog("A card with a network socket")
        await self.look("add-network", "The IP address or host name")
        await self.page.locator("input[name=host]").fill("not a host")
        await self.press("Submit")
        await self.look("add-error", "is not a usable address")
        await self.page.locator("input[name=host]").fill(f"{LOOPBACK}:{port}")
        await self.press("Submit")
        await self.look("add-board", "Model: QYLED")
        await self.page.locator("input[name=name]").fill("Lobby")
        await self.press("Submit")
        await self.hass.wait_for("binary_sensor.lobby_connection", "on")

    async def first_job(self) -> None:
        """Add three signs with every default, fill in the blueprint, and open the gate."""
        yard = self._demo.yard
        for sign in yard.signs:
            await self.start_dialog("A card with a network socket")
            await self.page.locator("input[name=host]").fill(yard.host(sign))
            await self.press("Submit")
            await self.look(f"add-{slugify(sign.name)}", "Model: ")
            await self.page.locator("input[name=name]").fill(sign.name)
            await self.press("Submit")
            await self.hass.wait_for(f"binary_sensor.{slugify(sign.name)}_connection", "on")
        await self.go("config/blueprint/dashboard")
        await self.text("Signboard: gate welcome").click()
        await self.choose("ha-selector-entity >> nth=0", "Yard gate")
        for sign in yard.signs:
            await self.choose("ha-selector-device", sign.name)
        await self.look("blueprint", "Leave it empty for silence")
        await self.press("Save")
        await self.hass.wait_for("automation.signboard_gate_welcome", "on")
        await self.go(DASHBOARD)
        await self.text("Yard gate").click(force=True)
        await yard.check_welcome(self.hass)
        for name, title, remedy in (
            ("clips", "needs clips for its voice", "Clip names"),
            ("voice", "has no voice set up", "in the last step"),
        ):
            await self.go("config/repairs")
            await self.text(title).click(force=True)
            await self.look(f"notice-{name}", remedy)

    async def use_board(self, card: Qyled) -> None:
        """Type a line. The emulator and the preview have to follow."""

        async def preview() -> object:
            return await self.hass.request("GET", "/api/image_proxy/image.lobby_preview")

        device_id, previews = await self.hass.device_id("Lobby"), [await preview()]
        await self.go(f"config/devices/device/{device_id}")
        line = self.page.get_by_role("textbox", name="Line 1")
        await line.fill("Hello 你好")
        await line.press("Enter")
        await until("the card shows the line", lambda: card.lines[0] == "Hello 你好")
        previews.append(await preview())
        await self.look("device-lobby", "Flash writes")

        if previews[0] == previews[1]:
            raise CheckFailed("The preview did not change.")

    async def add_camera(self, camera: Camera) -> None:
        """Add a card behind a camera by the camera's address alone, and let a car arrive."""
        await self.start_dialog("licence-plate camera")
        await self.page.locator("input[name=host]").fill(f"{LOOPBACK}:{camera.port}")
        await self.look("add-camera", "If left empty, 8131")
        await self.press("Submit")
        await self.look("add-camera-board", "Model: FK")
        await self.page.locator("input[name=name]").fill("Drive")
        await self.press("Submit")
        await self.hass.wait_for("binary_sensor.drive_connection", "on")
        camera.see("AB123")
        await self.go(f"config/devices/device/{await self.hass.device_id('Drive')}")
        await self.look("device-drive", "Arrived")

    async def add_alpha(self) -> None:
        """Add an Alpha sign behind a gateway by its address alone, and type a line."""
        await (gateway := Tcp(Line(sign := Alpha()))).open()
        await self.start_dialog("A card with a network socket")
        await self.page.locator("input[name=host]").fill(f"{LOOPBACK}:{gateway.port}")
        await self.press("Submit")
        await self.look("add-alpha", "Model: Alpha")
        await self.page.locator("input[name=name]").fill("Hall")
        await self.press("Submit")
        await self.hass.wait_for("binary_sensor.hall_connection", "on")
        await self.go(f"config/devices/device/{await self.hass.device_id('Hall')}")
        line = self.page.get_by_role("textbox", name="Line 1")
        await line.fill("Tür 21°C")
        await line.press("Enter")
        await until("the sign shows the line", lambda: sign.lines == ["Tür 21°C"])
        await self.look("device-hall", "Flash writes")

    async def build_welcome(self, card: Qyled) -> None:
        """Make an automation from a trigger and an action, each chosen by its target."""
        contact = next(it for it in self._demo.yard.signs if isinstance(it, ExLed100))
        dialog = self.page.locator("add-automation-element-dialog")
        await self.go("config/automation/edit/new")
        for kind, device, name in (
            ("trigger", contact.name, "Input closed"),
            ("action", "Lobby", "Show message"),
        ):
            await self.press(f"Add {kind}")
            for text in ("Devices", device):
                await self.tap(dialog.get_by_text(text, exact=True))
            await self.look(f"by-target-{kind}", name)
            await self.tap(dialog.get_by_text(name).first)
        row = self.page.locator("ha-service-control ha-settings-row", has_text="One line of text")
        await row.locator("ha-checkbox").click()
        await row.locator("textarea").fill("Welcome\nin")
        await self.look("action", "Said once")
        await self.press("Save")
        await self.look("save", "Add category")
        await self.press("Save")
        await self.hass.wait_for("automation.new_automation", "on")
        contact.inputs[0] = True
        await until("the card says welcome", lambda: card.lines == ["Welcome", "in"])

    async def add_page(self, card: Qyled) -> None:
        """Add a page with a name and a text, and nothing else."""
        await self.go(INTEGRATION_PAGE)
        await self.press("Add page")
        await self.tap(self.page.locator("dialog-pick-config-entry").get_by_text("Lobby"))
        await self.page.locator("input[name=name]").fill("Hours")
        await self.page.locator("ha-selector-template .cm-content").fill("Open 8-18")
        await self.look("add-page", "Pages take turns")
        await self.press("Submit")
        await until("the board shows the page", lambda: card.lines[0] == "Open 8-18")

    async def test_board(self, card: Qyled) -> None:
        """Fix a missing template from its notice, and go through the guided test."""
        card.template = 1
        await self.go("config/repairs")
        await self.text("Lobby has no display template").click(force=True)
        await self.look("notice-template", "replaces any template on it")
        await self.press("Submit")
        await until("the card has a template", lambda: len(card.items or ()) == 2)
        await self.options("Lobby")
        await self.page.locator("ha-selector-boolean ha-switch").first.click()
        await self.press("Submit")
        for text in ("others nothing", "should be green", "Scan it", "usual text", "a few words"):
            await self.look(f"test-{slugify(text)}", text)
            await self.page.get_by_text("Just that").click(force=True)
            await self.press("Next")
        await self.look("test-relay", "That moves whatever is wired to it")
        await self.press("Next")
        await self.look("test-summary", "Settings that the test changes")
        await self.press("Submit")
        await self.hass.wait_for("media_player.lobby_voice", "idle")
        if card.closings:
            raise CheckFailed("The test has closed a relay without being allowed to.")

    async def options(self, name: str) -> None:
        """Open a board's options."""
        await self.go(INTEGRATION_PAGE)
        await self.look("integration", "Add live line")
        row = self.page.locator("ha-config-entry-row", has_text=re.compile(rf"^\s*{name}\b"))
        await row.get_by_role("button", name="Configure").click()
        await self.look(f"options-{name.lower()}", "Board options")

    async def look_around(self) -> None:
        """Open the dashboard, each device page, and the other dialogs."""
        await self.go(DASHBOARD)
        await self.look("dashboard", "Open the gate")
        await self.text("Open the gate").click(force=True)
        await until("the gate says welcome", lambda: self._demo.gate.lines[0] == "Welcome")
        for name in ("Gate", "Entry", "Shop", "Wall"):
            await self.go(f"config/devices/device/{await self.hass.device_id(name)}")
            await self.look(f"device-{name.lower()}", "Flash writes")
        for action, text in (
            ("wall_command", "Any command of"),
            ("set_wall_layout", "Each shows one"),
        ):
            await self.go(f"config/tools/action?service=signboard.{action}")
            await self.look(f"action-{action}", text)
        for name in ("Gate", "Shop", "Wall", "Office"):
            await self.options(name)
        for button, text in (
            ("Add live line", "Where the value shows"),
            ("Add data field", "The name of its"),
        ):
            await self.go(INTEGRATION_PAGE)
            await self.press(button)
            await (
                self.page.locator("dialog-pick-config-entry").get_by_text("Shop").click(force=True)
            )
            await self.look(button.lower().replace(" ", "-"), text)


async def _main(screenshots: Path | None) -> None:
    if CHROMIUM is None:
        print("Skipped the browser check: chromium is not installed.")
        return
    card = Qyled("Lobby", size=(96, 32))
    udp = Udp(Line(card))
    camera = Camera(Line(Fk("Drive")))
    camera.returns_answers = False
    await udp.open()
    await camera.open()
    async with running_demo() as demo, logged_in(demo.hass) as page:
        visit = Visit(demo, page, screenshots)
        try:
            await visit.first_job()
            await visit.add_board(udp.port)
            await visit.use_board(card)
            await visit.build_welcome(card)
            await use_card(visit, card)
            await visit.test_board(card)
            await visit.add_page(card)
            await visit.add_camera(camera)
            await visit.add_alpha()
            await visit.look_around()
        finally:
            if screenshots:
                await page.screenshot(path=screenshots / "last.png")
            udp.close()
            camera.close()
        # The Lobby's power was cut on purpose.
        if complaints := [it for it in demo.hass.complaints() if "Lobby is offline" not in it]:
            raise CheckFailed("The log has more to say:\n" + "\n".join(complaints))
    print("A board was added and used in the browser, and no raw key showed.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/check-browser", description=__doc__)
    parser.add_argument("--screenshots", type=Path, metavar="DIR")
    processes.main(_main(parser.parse_args().screenshots))
