"""The browser check's steps for the dialogs: each link, the options, and the guided test."""

import re

from homeassistant.util import slugify

from emulator.camera import Camera
from emulator.ports import LOOPBACK, Tcp
from emulator.qyled import Qyled

from .browser import INTEGRATION_PAGE, PATIENCE, Tab
from .processes import CheckFailed


async def add_board(tab: Tab, port: int) -> None:
    """Add a card by its address alone."""
    await tab.start_dialog("A USB adapter for RS485")
    await tab.look("add-serial", "Nearly all boards come with 9600")
    await tab.start_dialog("set up as a TCP client")
    await tab.look("add-listen", "The TCP port to listen on")
    await tab.start_dialog("A card with a network socket")
    await tab.look("add-network", "The IP address or host name")
    await tab.fill("host", "not a host")
    await tab.press("Submit")
    await tab.look("add-error", "is not a usable address")
    await tab.fill("host", f"{LOOPBACK}:{port}")
    await tab.press("Submit")
    await tab.look("add-board", "Model: QYLED")
    await tab.fill("name", "Lobby")
    await tab.press("Submit")
    await tab.hass.wait_for("binary_sensor.lobby_connection", "on", PATIENCE)


async def add_camera(tab: Tab, camera: Camera) -> None:
    """Add a card behind a camera by the camera's address alone, and let a car arrive."""
    await tab.start_dialog("licence-plate camera")
    await tab.fill("host", f"{LOOPBACK}:{camera.port}")
    await tab.look("add-camera", "If left empty, 8131")
    await tab.press("Submit")
    await tab.look("add-camera-board", "Model: FK")
    await tab.fill("name", "Drive")
    await tab.press("Submit")
    await tab.hass.wait_for("binary_sensor.drive_connection", "on", PATIENCE)
    camera.see("AB123")
    await tab.open_device("Drive")
    await tab.look("device-drive", "Arrived")


async def add_wall(tab: Tab, gateway: Tcp) -> None:
    """Add a wall behind a TCP gateway as the form advises. Its frames have to arrive."""
    await tab.start_dialog("A card with a network socket")
    await tab.fill("host", f"{LOOPBACK}:{gateway.port}")
    await tab.press("Submit")
    await tab.look("add-silent", "no board answered")
    await tab.page.locator("ha-selector-select").last.click()
    await tab.tap(tab.page.get_by_text("Video wall", exact=True).filter(visible=True).last)
    await tab.press("Submit")
    await tab.fill("name", "Foyer")
    await tab.press("Submit")
    await tab.look("added-wall", "Try its controls")
    await tab.text("Try its controls").click()
    await tab.page.wait_for_url(f"**/device/{await tab.hass.device_id('Foyer')}")
    await tab.hass.call("media_player.turn_off", entity_id="media_player.foyer")
    await tab.until("the wall gets a frame", lambda: gateway.line.devices[0].frames)


async def share_port(tab: Tab, gateway: Tcp) -> None:
    """Begin to add an Alpha sign on a port that has a gate board. The dialog has to warn."""
    link = {"host": LOOPBACK, "port": gateway.port, "protocol": "tcp", "family": "ex_led100"}
    await tab.hass.add_board(link, name="Yard board")
    await tab.start_dialog("A card with a network socket")
    await tab.fill("host", f"tcp://{LOOPBACK}:{gateway.port}")
    await tab.press("Submit")
    await tab.look("add-warning", "one relay pulse in five")


async def add_page(tab: Tab, card: Qyled) -> None:
    """Add a page with a name and a text, and nothing else."""
    await tab.go(INTEGRATION_PAGE)
    await tab.press("Add page")
    await tab.tap(tab.page.locator("dialog-pick-config-entry").get_by_text("Lobby"))
    await tab.fill("name", "Hours")
    await tab.page.locator("ha-selector-template .cm-content").fill("Open 8-18")
    await tab.look("add-page", "Pages take turns")
    await tab.press("Submit")
    await tab.until("the board shows the page", lambda: card.lines[0] == "Open 8-18")


async def _options(tab: Tab, name: str) -> None:
    """Open a board's options, from the integration's page."""
    row = tab.page.locator("ha-config-entry-row", has_text=re.compile(rf"^\s*{name}\b"))
    await row.get_by_role("button", name="Configure").click()
    await tab.look(f"options-{name.lower()}", "Board options")


async def test_board(tab: Tab, card: Qyled) -> None:
    """Fix a missing template from its notice, and go through the guided test."""
    card.template = 1
    await tab.open_notice("Lobby has no display template")
    await tab.look("notice-template", "replaces any template on it")
    await tab.press("Submit")
    await tab.until("the card has a template", lambda: len(card.items or ()) == 2)
    await tab.go(INTEGRATION_PAGE)
    await _options(tab, "Lobby")
    await tab.page.locator("ha-selector-boolean ha-switch").first.click()
    await tab.press("Submit")
    for text in ("others nothing", "should be green", "Scan it", "before the test", "a few words"):
        await tab.look(f"test-{slugify(text)}", text)
        await tab.page.get_by_text(
            "Nothing" if text == "Scan it" else "Just that", exact=True
        ).click(force=True)
        await tab.press("Next")
    await tab.look("test-relay", "That moves whatever is wired to it")
    await tab.press("Next")
    await tab.look("test-summary", "Only some models draw QR codes")
    await tab.press("Submit")
    await tab.hass.wait_for("media_player.lobby_voice", "idle", PATIENCE)
    if card.closings:
        raise CheckFailed("The test has closed a relay without being allowed to.")


async def other_dialogs(tab: Tab) -> None:
    """Open the options of each family, and the dialogs that add to a board."""
    await tab.go(INTEGRATION_PAGE)
    await tab.look("integration", "Add live line")
    for name in ("Gate", "Shop", "Wall", "Office"):
        await _options(tab, name)
        await tab.close_dialog()
    for button, text in (
        ("Add live line", "Where the value shows"),
        ("Add data field", "The name of its"),
    ):
        await tab.press(button)
        shop = tab.page.locator("dialog-pick-config-entry").get_by_text("Shop")
        await shop.or_(tab.text(text)).first.wait_for()
        if await shop.is_visible():  # it is not asked for if no other board could be meant
            await tab.tap(shop)
        await tab.look(slugify(button, separator="-"), text)
        await tab.close_dialog()
