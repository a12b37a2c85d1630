"""QYLED control cards, by Guangzhou QingYuan."""

from dataclasses import replace

from ..family import SIGN_OPTIONS, Family
from .driver import AREA_STYLES, PULSE_SECONDS, on_network, on_rs485
from .protocol import FIELDS
from .qr import options as qr_options
from .status import MAX_SIDE, greeter

_QUESTIONS = {
    "lines": 2,
    "width": 64,
    "height": 32,
    "colors": 1,
    "voice": "none",
    "write_only": False,
}

FAMILY = Family(
    key="qyled",
    model="QYLED control card",
    manufacturer="Guangzhou QingYuan",
    driver=on_network,
    questions=_QUESTIONS,
    options=(*SIGN_OPTIONS, "draw_missing", "old_firmware", "voice_address", "baudrate"),
    styles={**AREA_STYLES, "pixels": (True,)}
    | {f"qr_{name}": it for name, it in (qr_options(MAX_SIDE, MAX_SIDE) or {}).items()},
    voices=("none", "built_in", "serial_port_1", "rs485"),
    max_lines=16,
    pulse_seconds=PULSE_SECONDS,
    extra_slots={"area": range(1, 10**9), "field": FIELDS},
    baudrates=(9600, 19200, 38400, 57600, 115200),
    tells_size=True,
    greeter=greeter,
    siblings=("qyled_rs485",),
)

RS485_FAMILY = replace(
    FAMILY,
    key="qyled_rs485",
    driver=on_rs485,
    questions={"address": 1, **_QUESTIONS},
    options=(*SIGN_OPTIONS, "old_firmware", "voice_address", "baudrate"),
    voices=("none", "built_in", "rs485"),
    addresses=range(1, 256),
    internal_codes=True,
    broadcast=0,
    tells_size=False,
    greeter=None,
    siblings=("qyled",),
)
