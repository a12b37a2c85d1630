"""The first job on boards that were only just added, with every default left alone."""

from emulator.device import SignDevice
from emulator.ex_led100 import ExLed100
from emulator.fk import Fk
from emulator.line import Line
from emulator.ports import LOOPBACK, Tcp, Udp
from emulator.qyled import Qyled

from .hass import Hass
from .processes import CheckFailed, until

GATE = "input_boolean.yard_gate"


class Yard:
    """An EX-LED100 and an FK card behind gateways, and a QYLED card on the network."""

    def __init__(self) -> None:
        self.fk = Fk("Yard FK")
        self.signs: dict[SignDevice, Tcp | Udp] = {
            (ex := ExLed100("Yard EX-LED100")): Tcp(Line(ex)),
            self.fk: Tcp(Line(self.fk)),
            (card := Qyled("Yard QYLED")): Udp(Line(card)),
        }

    def host(self, sign: SignDevice) -> str:
        """Return what a user types to reach a sign."""
        port = self.signs[sign]
        return f"{'udp' if isinstance(port, Udp) else 'tcp'}://{LOOPBACK}:{port.port}"

    async def add(self, hass: Hass) -> None:
        """Add the signs, and fill the blueprint in with only the gate and the signs."""
        for sign in self.signs:
            await hass.add_board({"host": self.host(sign)}, name=sign.name)
        inputs = {"gate": GATE, "signs": [await hass.device_id(it.name) for it in self.signs]}
        blueprint = {"path": "signboard/gate_welcome.yaml", "input": inputs}
        await hass.add_automation("Yard welcome", {"use_blueprint": blueprint})

    async def check_welcome(self, hass: Hass) -> None:
        """Once the gate has opened, believe only the emulators and the repair notices."""
        await until("all signs greet", lambda: all(it.lines[0] == "Welcome" for it in self.signs))
        await until("the FK card says welcome", lambda: self.fk.spoken == ["<01>"])

        async def notices() -> bool:
            issues = (await hass.command("repairs/list_issues"))["issues"]
            return {
                (it["translation_placeholders"]["name"], it["translation_key"])
                for it in issues
                if it["domain"] == "signboard"
            } == {("Yard EX-LED100", "left_out_speech"), ("Yard QYLED", "left_out_voice")}

        await until("two notices tell how to get a voice", notices)
        if any(it.closings or it.flash_writes or it.violations for it in self.signs):
            raise CheckFailed("The welcome has closed a relay, written flash or broken a rule.")
