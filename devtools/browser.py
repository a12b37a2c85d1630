"""Chromium on a Home Assistant, and the gestures that a check is made of."""

import json
import re
import shutil
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from playwright.async_api import Error, Locator, Page, async_playwright

from emulator.ports import LOOPBACK

from .hass import Hass
from .processes import CheckFailed, until

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
INTEGRATION_PAGE = "config/integrations/integration/signboard"
PATIENCE = 90  # seconds for anything to happen, which a busy machine needs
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


class Tab:
    """One browser tab."""

    def __init__(self, hass: Hass, page: Page, screenshots: Path | None) -> None:
        self.hass = hass
        self.page = page
        self._screenshots = screenshots

    async def look(self, name: str, text: str) -> None:
        """Wait for a text, and make sure that no raw key shows beside it."""
        try:
            await self.text(text).wait_for()
            await self.page.wait_for_timeout(800 if self._screenshots else 200)
        finally:
            if self._screenshots:
                await self.page.screenshot(path=self._screenshots / f"{name}.png")
        if raw := [it for it in await self.page.evaluate(VISIBLE_TEXTS) if RAW_KEY.fullmatch(it)]:
            raise CheckFailed(f"Raw keys on {name}: {raw}")

    async def describe(self) -> str:
        """Tell where the tab is, and what can be read there."""
        texts = await self.page.evaluate(VISIBLE_TEXTS)
        return f"{self.page.url} shows: {' | '.join(filter(None, texts))}"

    async def until(self, what: str, condition: Callable[[], Any]) -> Any:
        """Wait for a condition, as long as for anything on the page."""
        return await until(what, condition, PATIENCE)

    async def fill(self, field: str, text: str) -> None:
        """Type into a dialog's field."""
        await self.page.locator(f"input[name={field}]").fill(text)

    async def start_dialog(self, link: str) -> None:
        """Open the dialog for a new board, and choose how it is connected."""
        await self.go(INTEGRATION_PAGE)
        await self.press("Add device")
        await self.look("add-menu", "How is the board connected?")
        await self.tap(self.text(link))

    async def close_dialog(self) -> None:
        """Leave a form unanswered."""
        await self.press("Close")
        await self.page.locator("step-flow-form").wait_for(state="detached")

    async def open_device(self, name: str) -> None:
        """Open a board's page."""
        await self.go(f"config/devices/device/{await self.hass.device_id(name)}")

    async def open_notice(self, title: str) -> None:
        """Open a repair notice."""
        await self.go("config/repairs")
        await self.tap(self.page.get_by_text(title, exact=True).first)

    def text(self, text: str) -> Locator:
        """Find what is on top with that text."""
        return self.page.get_by_text(text).filter(visible=True).last

    async def press(self, name: str) -> None:
        """Press a button."""
        await self.page.get_by_role("button", name=name, exact=True).last.click()

    async def tap(self, item: Locator) -> None:
        """Click an item of a list, which covers its own text, once the list stands still."""
        await item.wait_for()
        before = None
        while (box := await item.bounding_box()) != before:
            before = box
            await self.page.wait_for_timeout(300)
        await item.click(force=True)

    @asynccontextmanager
    async def on_a_dark_phone(self) -> AsyncIterator[None]:
        """Use a narrow window and the dark theme for a while."""
        size = self.page.viewport_size
        assert size is not None
        await self.page.emulate_media(color_scheme="dark")
        await self.page.set_viewport_size({"width": 390, "height": 800})
        yield
        await self.page.emulate_media(color_scheme="light")
        await self.page.set_viewport_size(size)

    async def go(self, path: str) -> None:
        """Open a page.

        After a save the old page navigates by itself, which can cancel this, or pass for it.
        """
        for _ in range(3):
            with suppress(Error):
                await self.page.evaluate("window.oldPage = true")
                await self.page.goto(f"{self.hass.url}/{path}")
                if not await self.page.evaluate("window.oldPage"):
                    break
            await self.page.wait_for_timeout(2000)
        else:
            raise CheckFailed(f"The browser did not open {path}")
        await self.page.locator("#ha-launch-screen").wait_for(state="detached")  # it takes clicks

    async def choose(self, picker: str, name: str) -> None:
        """Choose something by its name in a picker."""
        await self.page.locator(picker).get_by_role("button").last.click()
        box = self.page.locator("ha-picker-combo-box")
        await box.locator("input").fill(name)
        await self.page.wait_for_timeout(300)  # the list is filtered after a pause
        await self.tap(box.get_by_text(name, exact=True).first)
        await box.wait_for(state="detached")

    async def choose_card(self, sign: str) -> None:
        """Add the card that is suggested for a sign to the dashboard that is open."""
        dialog = self.page.locator("hui-dialog-create-card")
        await self.press("Edit dashboard")
        await self.page.get_by_role("button", name="Add card").last.click()
        await dialog.get_by_placeholder("Search entities").last.fill(f"{sign} preview")
        await self.tap(dialog.get_by_text("Preview", exact=True).first)
        await self.tap(dialog.get_by_text("Signboard", exact=True).first)
        await self.press("Done")


async def _block_other_brands(page: Page) -> None:
    """Home Assistant would fetch the icons of other integrations from the internet.

    Playwright's own routing turns the browser's cache off, which makes each page load slowly.
    """
    session = await page.context.new_cdp_session(page)

    async def decide(paused: dict[str, Any]) -> None:
        request = {"requestId": paused["requestId"]}
        with suppress(Error):  # the page has been left
            if "/api/brands/integration/signboard/" in paused["request"]["url"]:
                await session.send("Fetch.continueRequest", request)
            else:
                await session.send("Fetch.failRequest", request | {"errorReason": "Aborted"})

    session.on("Fetch.requestPaused", decide)
    await session.send("Fetch.enable", {"patterns": [{"urlPattern": "*/api/brands/*"}]})


@asynccontextmanager
async def logged_in(hass: Hass) -> AsyncIterator[Page]:
    """Open a browser that can reach nothing but this Home Assistant."""
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = await browser.new_page(
            viewport={"width": 1700, "height": 1300}, locale="en-GB", service_workers="block"
        )
        page.set_default_timeout(PATIENCE * 1000)
        tokens = hass.tokens | {"hassUrl": hass.url, "clientId": f"{hass.url}/", "expires": 2**43}
        await page.add_init_script(f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}")
        await _block_other_brands(page)
        yield page
