"""A new user's first minutes, in Chromium: add a board, type a line, and show a message."""

import argparse
import json
import re
import shutil
from pathlib import Path

from homeassistant.util import slugify
from playwright.async_api import Locator, Page, async_playwright

from emulator.line import Line
from emulator.ports import LOOPBACK, Udp
from emulator.qyled import Qyled

from . import processes
from .demo import DASHBOARD, Demo, running_demo
from .processes import CheckFailed, until

OFFLINE = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", f"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE {LOOPBACK}"),
)
# Each text that can be seen, through all shadow roots.
VISIBLE_TEXTS = """() => {
  const texts = [];
  const visit = (node) => {
    if (node.nodeType === 3 && node.parentElement?.checkVisibility()) texts.push(node.data.trim());
    if (["STYLE", "SCRIPT", "PRE", "CODE"].includes(node.nodeName)) return;
    if (node.shadowRoot) visit(node.shadowRoot);
    node.childNodes.forEach(visit);
  };
  visit(document.body);
  return texts;
}"""
RAW_KEY = re.compile(
    r"[a-z0-9]+(_[a-z0-9]+)+|component\.signboard.*|.*Translation error.*", re.DOTALL
)


class Visit:
    """One browser tab on the demo."""

    def __init__(self, demo: Demo, page: Page, screenshots: Path | None) -> None:
        self.hass = demo.hass
        self.page = page
        self._demo = demo
        self._screenshots = screenshots

    async def look(self, name: str, text: str) -> None:
        """Wait for a text, and make sure that no raw key shows beside it."""
        try:
            await self.text(text).wait_for()
            await self.page.wait_for_timeout(1200 if self._screenshots else 300)
        finally:
            if self._screenshots:
                await self.page.screenshot(path=self._screenshots / f"{name}.png")
        if raw := [it for it in await self.page.evaluate(VISIBLE_TEXTS) if RAW_KEY.fullmatch(it)]:
            raise CheckFailed(f"Raw keys on {name}: {raw}")

    def text(self, text: str) -> Locator:
        """Find what is on top with that text."""
        return self.page.get_by_text(text).filter(visible=True).last

    async def press(self, name: str) -> None:
        """Press a button."""
        await self.page.get_by_role("button", name=name, exact=True).last.click()

    async def go(self, path: str) -> None:
        """Open a page."""
        await self.page.goto(f"{self.hass.url}/{path}")

    async def start_dialog(self, link: str) -> None:
        """Open the dialog for a new board."""
        await self.go("config/integrations/integration/signboard")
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

    async def choose(self, picker: str, name: str) -> None:
        """Choose something by its name in a picker."""
        await self.page.locator(picker).get_by_role("button").last.click()
        box = self.page.locator("ha-picker-combo-box")
        await box.locator("input").fill(name)
        await self.page.wait_for_timeout(500)  # the list is filtered after a pause
        await box.get_by_text(name, exact=True).first.click()
        await box.wait_for(state="detached")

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
        """Type a line, and show a message. The emulator and the preview have to follow."""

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

        await self.go("config/tools/action?service=signboard.show_message")
        await self.choose("ha-selector-device", "Lobby")
        row = self.page.locator("ha-service-control ha-settings-row", has_text="One line of text")
        await row.locator("ha-checkbox").click()
        await row.locator("textarea").fill("Meeting\nin room 2")
        await self.look("action", "Said once")
        await self.press("Perform action")
        await until("the card shows the message", lambda: card.lines == ["Meeting", "in room 2"])
        if len({*previews, await preview()}) != 3:
            raise CheckFailed("The preview did not change.")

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
        await self.go("config/integrations/integration/signboard")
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
        for name in ("Gate", "Shop", "Wall"):
            await self.options(name)
        for button, text in (
            ("Add live line", "Where the value shows"),
            ("Add data field", "The name of its"),
        ):
            await self.go("config/integrations/integration/signboard")
            await self.press(button)
            await (
                self.page.locator("dialog-pick-config-entry").get_by_text("Shop").click(force=True)
            )
            await self.look(button.lower().replace(" ", "-"), text)


async def _main(screenshots: Path | None) -> None:
    if (chromium := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        print("Skipped the browser check: chromium is not installed.")
        return
    card = Qyled("Lobby", size=(96, 32))
    udp = Udp(Line(card))
    await udp.open()
    async with running_demo() as demo, async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = await browser.new_page(
            viewport={"width": 1700, "height": 1300}, locale="en-GB", service_workers="block"
        )
        page.set_default_timeout(60_000)
        url = demo.hass.url
        tokens = demo.hass.tokens | {"hassUrl": url, "clientId": f"{url}/", "expires": 2**43}
        await page.add_init_script(f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}")
        # Home Assistant would fetch the icons of other integrations from the internet.
        await page.route(
            re.compile(r"/api/brands/(?!integration/signboard/)"), lambda it: it.abort()
        )
        visit = Visit(demo, page, screenshots)
        try:
            await visit.first_job()
            await visit.add_board(udp.port)
            await visit.use_board(card)
            await visit.test_board(card)
            await visit.look_around()
        finally:
            if screenshots:
                await page.screenshot(path=screenshots / "last.png")
            udp.close()
        if complaints := demo.hass.complaints():
            raise CheckFailed("The log has more to say:\n" + "\n".join(complaints))
    print("A board was added and used in the browser, and no raw key showed.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/check-browser", description=__doc__)
    parser.add_argument("--screenshots", type=Path, metavar="DIR")
    processes.main(_main(parser.parse_args().screenshots))
