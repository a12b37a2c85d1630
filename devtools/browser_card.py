"""The browser check's steps for the dashboard card."""

from typing import Any

from playwright.async_api import Locator

from emulator.qyled import Qyled
from emulator.wall import Wall

from .browser import Tab
from .processes import CheckFailed, until

DASHBOARD = "card-check"


async def _dashboard(tab: Tab, *cards: dict[str, Any]) -> None:
    """Put those cards on a dashboard of their own."""
    if DASHBOARD not in str(await tab.hass.command("lovelace/dashboards/list")):
        await tab.hass.command("lovelace/dashboards/create", url_path=DASHBOARD, title="Cards")
    own = [{"type": "custom:signboard-card"} | it for it in cards]
    view = {"type": "sections", "sections": [{"type": "grid", "cards": own}]}
    await tab.hass.command("lovelace/config/save", url_path=DASHBOARD, config={"views": [view]})


async def _press(card: Locator, name: str) -> None:
    await card.get_by_role("button", name=name, exact=True).last.press("Enter")


async def _send_messages(tab: Tab, card: Locator, board: Qyled) -> None:
    text, lobby = "<b>Unbreakable</b>", {"entity_id": "notify.lobby_display", "message_id": "long"}
    await card.get_by_role("switch").press("Space")
    await until("the screen is off", lambda: not board.on)
    await card.get_by_label("Message", exact=True).fill(text)
    await card.get_by_label("Seconds").fill("600")
    await tab.look("card-preview", "not sent yet")
    await _press(card, "Send")
    await tab.look("card-off", "Kept until the screen is on")
    await card.get_by_role("switch").press("Space")
    await until("the board shows the message", lambda: board.lines[0] == text)
    await tab.hass.call("signboard.show_message", lines="W" * 60, priority="critical", **lobby)
    await tab.look("card-waiting", "Waiting behind another message")
    if await card.locator("ha-card").evaluate("it => it.scrollWidth > it.clientWidth"):
        raise CheckFailed("A long message sticks out of the card.")
    await _press(card, f"Dismiss: {'W' * 60}")
    await tab.look("card-critical", "This message is critical")
    if board.lines[0] == text:
        raise CheckFailed("A critical message was dismissed without asking.")
    await _press(card, "Yes, dismiss")
    await until("the message is back", lambda: board.lines[0] == text)
    await _press(card, f"Dismiss: {text}")
    await until("the message is gone", lambda: board.lines[0] == "Hello 你好")


async def _edit_pages(tab: Tab, card: Locator, board: Qyled) -> None:
    await card.get_by_text("Edit pages").press("Enter")
    for name in ("Bread", "Cake"):
        await _press(card, "Add page")
        await card.locator("input[name=name]").fill(name)
        await card.locator("ha-selector-template .cm-content").fill(f"{name} 2,50")
        await card.locator(".page-form:not(.blank) canvas").wait_for()
        await tab.look("card-page-form", "not sent yet")
        await _press(card, "Save")
    await _press(card, "Move up: Cake")
    await card.locator("ol li:first-child", has_text="Cake").wait_for()
    await _press(card, "Change: Cake")
    await card.locator("ha-selector-template .cm-content").fill("Cake 3,10")
    await _press(card, "Save")
    await card.get_by_label("Playlist").select_option("Cake")
    await until("the board shows the changed page", lambda: board.lines[0] == "Cake 3,10")
    await tab.look("card-pages", "Current page: Cake")
    for name in ("Bread", "Cake"):
        await _press(card, f"Delete: {name}")
        await _press(card, f"Yes, delete: {name}")
    await until("the pages are gone", lambda: board.lines[0] == "Hello 你好")


async def use_card(tab: Tab, board: Qyled) -> None:
    """Add the suggested card for the Lobby, and use it by keyboard, on a phone in the dark."""
    await _dashboard(tab)
    await tab.go(DASHBOARD)
    await tab.choose_card("Lobby")
    async with tab.on_a_dark_phone():
        card = tab.page.locator("signboard-card").last
        await _send_messages(tab, card, board)
        await _edit_pages(tab, card, board)
    await _dashboard(tab, {"entity": "image.lobby_preview", "controls": False, "fill": True})
    await tab.go(DASHBOARD)
    await card.locator("ha-card.fill .leds[style]").wait_for()
    box = await card.locator("canvas").first.bounding_box()
    if not box or box["width"] < 1000 or await card.get_by_role("button").count():
        raise CheckFailed(f"The sign alone does not fill its view: {box}")
    board.power(False)
    await tab.look("card-offline", "Offline")
    board.power(True)
    await until("the sign is back", lambda: board.lines[0] == "Hello 你好", 40)


async def use_wall_card(tab: Tab, wall: Wall) -> None:
    """Choose the source of the demo's joined panels."""
    await _dashboard(tab, {"entity": "media_player.wall"})
    await tab.go(DASHBOARD)
    card = tab.page.locator("signboard-card")
    await card.get_by_role("button", name="Column 1, row 1").click()
    await tab.look("card-wall", "Cancel")
    await _press(card, "DVI")
    await until(
        "four panels show the source",
        lambda: sum(it.source == "DVI" for it in wall.panels.values()) == 4,
    )
