"""The browser check's steps for the dashboard card."""

from emulator.qyled import Qyled

from .browser import Tab
from .demo import DASHBOARD
from .processes import CheckFailed, until


async def use_card(tab: Tab, board: Qyled) -> None:
    """Add the suggested dashboard card, and send and dismiss a message with it on a phone."""
    await tab.go(f"{DASHBOARD}?edit=1")
    await tab.choose_card("Lobby")
    async with tab.on_a_dark_phone():
        card, text = tab.page.locator("signboard-card").last, "<b>Unbreakable</b>"
        await card.get_by_label("Message", exact=True).fill(text)
        await card.get_by_label("Seconds").fill("600")
        await tab.look("card-preview", "not sent yet")
        await card.get_by_role("button", name="Send").press("Enter")
        await until("the board shows the message", lambda: board.lines[0] == text)
        lobby = {"entity_id": "notify.lobby_display", "message_id": "long"}
        await tab.hass.call("signboard.show_message", lines="W" * 60, priority="low", **lobby)
        await tab.text("W" * 60).wait_for()
        if await card.locator("ha-card").evaluate("it => it.scrollWidth > it.clientWidth"):
            raise CheckFailed("A long message sticks out of the card.")
        await tab.hass.call("signboard.dismiss_message", **lobby)
        board.power(False)
        await tab.look("card-offline", "Offline")
        board.power(True)
        await until("the message is back", lambda: board.lines[0] == text, 40)
        await card.get_by_role("button", name=f"Dismiss: {text}").press("Enter")
        await until("the message is gone", lambda: board.lines[0] == "Hello 你好")
