"""QYLED control cards, by Guangzhou QingYuan."""

from dataclasses import replace
from functools import partial

from ...boards.family import Detection, Family, GuidedTest, OnCamera
from .actions import ACTIONS
from .carriers import BusCarrier, PacketCarrier
from .driver import AREA_STYLES, Qyled
from .protocol import FIELDS
from .qr import options as qr_options
from .settings import QyledSettings, Rs485Settings
from .status import KEY, MAX_SIDE, NO_TEMPLATE, greeter

BAUDRATES = (9600, 19200, 38400, 57600, 115200)


def _test(settings: type[QyledSettings]) -> GuidedTest:
    voices = [{"voice": it} for it in settings.asked("question")["voice"].choices if it != "none"]
    return GuidedTest(alternatives={"voice": voices, "relay": [{"old_firmware": True}]})


_NETWORK = Family(
    key=KEY,
    model="QYLED control card",
    manufacturer="Guangzhou QingYuan",
    settings=QyledSettings,
    driver=partial(Qyled, PacketCarrier),
    actions=ACTIONS,
    has_relays=True,
    styles={**AREA_STYLES, "pixels": (True,)}
    | {f"qr_{name}": it for name, it in (qr_options(MAX_SIDE, MAX_SIDE) or {}).items()},
    extra_slots={"area": range(1, 10**9), "field": FIELDS},
    fixes={NO_TEMPLATE: Qyled.plan_template},
    detection=Detection(
        baudrates=BAUDRATES, tells_size=True, greeter=greeter, siblings=("qyled_rs485",)
    ),
    test=_test(QyledSettings),
)
_RS485 = replace(
    _NETWORK,
    key="qyled_rs485",
    settings=Rs485Settings,
    driver=partial(Qyled, BusCarrier),
    detection=Detection(baudrates=BAUDRATES, broadcast=0, siblings=(KEY,)),
    camera=OnCamera(),
    test=_test(Rs485Settings),
)
FAMILIES = (_NETWORK, _RS485)
