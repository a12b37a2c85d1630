"""How long the config flow takes to find out which board it is."""

from time import perf_counter
from typing import Any

from emulator.line import Line
from emulator.ports import LOOPBACK, Port, Pty, Tcp, Udp
from emulator.qyled import Qyled485

from ..hass import Hass, config_folder, home_assistant
from ..processes import until
from . import report

FLOWS = "/api/config/config_entries/flow"


async def _time(hass: Hass, what: str, link: dict[str, Any], limit: float) -> None:
    flow = f"{FLOWS}/{(await hass.request('POST', FLOWS, {'handler': 'signboard'}))['flow_id']}"
    await hass.request("POST", flow, {"next_step_id": "serial" if "device" in link else "network"})
    started = perf_counter()
    await hass.request("POST", flow, link)

    async def ended() -> bool:
        return bool((await hass.request("GET", flow))["type"] == "form")

    await until("detection has ended", ended, 60)
    seconds = perf_counter() - started
    report(f"Detection: {what}", f"{seconds:.1f} s; limit {limit} s", met=seconds <= limit)


async def measure() -> None:
    """Print the rows for the slowest cases."""
    with config_folder() as folder:
        card, silence = (
            Pty(Line(Qyled485(), baudrate=9600), folder / "card"),
            Pty(Line(), folder / "silence"),
        )
        by_udp, by_tcp, by_both = Udp(Line()), Tcp(Line()), Tcp(Line())
        behind = Tcp(Line(Qyled485(), baudrate=9600))
        ports: list[Port] = [card, silence, by_udp, by_tcp, by_both, behind]
        for port in ports:
            await port.open()
        ports.append(Udp(Line(), by_both.port))  # as a gateway that drops UDP without a word
        await ports[-1].open()
        async with home_assistant(folder) as hass:
            await _time(hass, "a card on RS485, at 9600", {"device": str(card.path)}, 2)
            for what, gateway in (
                ("the same card behind a gateway", behind),
                ("no answer by UDP", by_udp),
                ("no answer by TCP", by_tcp),
                ("no answer by either, with both open", by_both),
            ):
                await _time(hass, what, {"host": LOOPBACK, "port": gateway.port}, 3)
            await _time(hass, "no answer at any baud rate", {"device": str(silence.path)}, 15)
        for port in ports:
            port.close()
