"""QYLED control cards, by Guangzhou QingYuan."""

from dataclasses import replace
from functools import partial

from ...boards.family import Family
from .actions import ACTIONS
from .carriers import BusCarrier, PacketCarrier
from .driver import AREA_STYLES, Qyled
from .protocol import FIELDS
from .qr import options as qr_options
from .settings import QyledSettings, Rs485Settings
from .status import KEY, MAX_SIDE, NO_TEMPLATE, greeter


def _voices(settings: type[QyledSettings]) -> list[dict[str, object]]:
    return [{"voice": it} for it in settings.asked("question")["voice"].choices if it != "none"]


_NETWORK = Family(
    key=KEY,
    model="QYLED control card",
    manufacturer="Guangzhou QingYuan",
    settings=QyledSettings,
    driver=partial(Qyled, PacketCarrier),
    actions=ACTIONS,
    styles={**AREA_STYLES, "pixels": (True,)}
    | {f"qr_{name}": it for name, it in (qr_options(MAX_SIDE, MAX_SIDE) or {}).items()},
    extra_slots={"area": range(1, 10**9), "field": FIELDS},
    baudrates=(9600, 19200, 38400, 57600, 115200),
    rs485=False,
    tells_size=True,
    greeter=greeter,
    fixes={NO_TEMPLATE: Qyled.plan_template},
    alternatives={"voice": _voices(QyledSettings), "relay": [{"old_firmware": True}]},
    siblings=("qyled_rs485",),
)
_RS485 = replace(
    _NETWORK,
    key="qyled_rs485",
    settings=Rs485Settings,
    driver=partial(Qyled, BusCarrier),
    broadcast=0,
    rs485=True,
    tells_size=False,
    greeter=None,
    alternatives={**_NETWORK.alternatives, "voice": _voices(Rs485Settings)},
    siblings=(KEY,),
)
FAMILIES = (_NETWORK, _RS485)
