"""The FK (Fangkong) display and voice card."""

from ..family import SIGN_OPTIONS, Family
from .card import ADDRESSES, KEY
from .driver import PULSE_SECONDS, QR_BYTES, STYLES, Fk
from .protocol import BAUDRATES

FAMILY = Family(
    key=KEY,
    model="FK display and voice card",
    manufacturer="Fangkong",
    driver=Fk,
    questions={
        "address": 100,
        "lines": 4,
        "width": 64,
        "voice": "clips",
        "password": 0,
        "write_only": False,
    },
    options=(*SIGN_OPTIONS, "clip_names", "baudrate"),
    styles={**STYLES, "qr_mode": QR_BYTES},
    voices=("none", "clips", "synthesizer"),
    addresses=ADDRESSES,
    pulse_seconds=PULSE_SECONDS,
    baudrates=BAUDRATES,
)
