"""The browser check's steps for daily use: a device's page, the automation editor, the demo."""

from emulator.ex_led100 import ExLed100
from emulator.qyled import Qyled

from .browser import PATIENCE, Tab
from .demo import DASHBOARD, Demo
from .processes import CheckFailed


async def use_board(tab: Tab, card: Qyled) -> None:
    """Type a line. The emulator and the preview have to follow."""

    async def preview() -> object:
        return await tab.hass.request("GET", "/api/image_proxy/image.lobby_preview")

    previews = [await preview()]
    await tab.open_device("Lobby")
    line = tab.page.get_by_role("textbox", name="Line 1")
    await line.fill("Hello 你好")
    await line.press("Enter")
    await tab.until("the card shows the line", lambda: card.lines[0] == "Hello 你好")
    previews.append(await preview())
    await tab.look("device-lobby", "Flash writes")

    if previews[0] == previews[1]:
        raise CheckFailed("The preview did not change.")


async def build_welcome(tab: Tab, card: Qyled, contact: ExLed100) -> None:
    """Make an automation from a trigger and an action, each chosen by its target."""
    dialog = tab.page.locator("add-automation-element-dialog")
    await tab.go("config/automation/edit/new")
    for kind, device, name in (
        ("trigger", contact.name, "Input closed"),
        ("action", "Lobby", "Show message"),
    ):
        await tab.press(f"Add {kind}")
        for text in ("Devices", device):
            await tab.tap(dialog.get_by_text(text, exact=True))
        await tab.look(f"by-target-{kind}", name)
        await tab.tap(dialog.get_by_text(name).first)
    row = tab.page.locator("ha-service-control ha-settings-row", has_text="One line of text")
    await row.locator("ha-checkbox").click()
    await row.locator("textarea").fill("Welcome\nin")
    await tab.look("action", "Said once")
    await tab.press("Save")
    await tab.look("save", "Add category")
    await tab.press("Save")
    await tab.hass.wait_for("automation.new_automation", "on", PATIENCE)
    contact.inputs[0] = True
    await tab.until("the card says welcome", lambda: card.lines == ["Welcome", "in"])


async def look_around(tab: Tab, demo: Demo) -> None:
    """Open the dashboard, each device page, and the wall's actions."""
    await tab.go(DASHBOARD)
    await tab.look("dashboard", "Open the gate")
    await tab.text("Open the gate").click(force=True)
    await tab.until("the gate says welcome", lambda: demo.gate.lines[0] == "Welcome")
    for name in ("Gate", "Entry", "Shop", "Wall"):
        await tab.open_device(name)
        await tab.look(f"device-{name.lower()}", "Flash writes")
    for action, text in (
        ("wall_command", "Any command of"),
        ("set_wall_layout", "Each shows one"),
    ):
        await tab.go(f"config/tools/action?service=signboard.{action}")
        await tab.look(f"action-{action}", text)
