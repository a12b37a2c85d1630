"""Each blueprint but the gate welcome, saved in the browser with its defaults, has to act."""

from collections.abc import Callable

from homeassistant.util import slugify

from emulator.line import Line
from emulator.ports import LOOPBACK, Udp
from emulator.qyled import Qyled

from .browser import Tab
from .processes import until

SIGN = "Kiosk"
LINK = "https://example.com/pay"


class _Kiosk:
    """A sign of its own, so that the other steps' signs stay as they are."""

    def __init__(self, tab: Tab, card: Qyled) -> None:
        self._tab, self._hass, self._card = tab, tab.hass, card

    def _shows(self, text: str) -> Callable[[], bool]:
        return lambda: any(text in it for it in self._card.lines)

    async def _helper(self, domain: str, name: str, **fields: object) -> str:
        await self._hass.command(f"{domain}/create", name=name, **fields)
        return name

    async def _save(self, blueprint: str, entity: str = "", *, has_signs: bool = True) -> None:
        await self._tab.go("config/blueprint/dashboard")
        await self._tab.text(f"Signboard: {blueprint}").click()
        if entity:
            await self._tab.choose("ha-selector-entity >> nth=0", entity)
        if has_signs:
            await self._tab.choose("ha-selector-device", SIGN)
        await self._tab.press("Save")
        await self._hass.wait_for(f"automation.signboard_{slugify(blueprint)}", "on")

    async def _say(self, text: str) -> None:
        await self._hass.command("conversation/process", text=text)

    async def save_all(self) -> None:
        spaces = await self._helper("input_number", "Kiosk spaces", min=0, max=9, initial=7)
        await self._save("free spaces with a traffic light", spaces)
        await until("the sign shows the free spaces", self._shows("7 FREE"))

        await self._save("queue call", await self._helper("counter", "Kiosk ticket", initial=41))
        await until("the sign shows the ticket", self._shows("41"))

        await self._save("sign by voice")
        await self._say("Show Gate B12 on the sign")
        await until("the sign shows what was said", self._shows("Gate B12"))
        await self._say("Clear the sign")
        await until("the sign is cleared", self._shows("7 FREE"))

        link = await self._helper("input_text", "Kiosk link", initial=LINK)
        await self._save("pay by QR code", link)
        await until("the sign shows the code", lambda: self._card.qr and self._card.qr.text == LINK)

        await self._hass.call("number.set_value", entity_id="number.kiosk_brightness", value=55)
        await self._save("night dimming", has_signs=False)

        async def is_set() -> bool:
            return await self._hass.state("number.kiosk_brightness") in ("20", "100")

        await until("the brightness is the night's or the day's", is_set)

        alarm = await self._helper("input_boolean", "Kiosk alarm", initial=True)
        await self._save("alarm takeover", alarm, has_signs=False)
        await until("the sign shows the alarm", self._shows("LEAVE NOW"))
        await self._hass.call("input_boolean.turn_off", entity_id="input_boolean.kiosk_alarm")
        await until("the alarm has ended", lambda: not self._shows("LEAVE NOW")())


async def save_the_others(tab: Tab) -> None:
    """Add a sign, save each blueprint and see it act, and remove the sign and the automations."""
    hass = tab.hass

    async def automations() -> set[str]:
        states = await hass.request("GET", "/api/states")
        return {
            it["attributes"]["id"] for it in states if it["entity_id"].startswith("automation.")
        }

    udp = Udp(Line(card := Qyled(SIGN, size=(128, 64), colors=3)))
    await udp.open()
    try:
        link = {"host": LOOPBACK, "port": udp.port, "family": "qyled"}
        entry_id, before = await hass.add_board(link, name=SIGN), await automations()
        await _Kiosk(tab, card).save_all()
        for automation_id in await automations() - before:
            await hass.request("DELETE", f"/api/config/automation/config/{automation_id}")
        await hass.request("DELETE", f"/api/config/config_entries/entry/{entry_id}")
    finally:
        udp.close()
