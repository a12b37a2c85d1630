"""The EX-LED100 display and voice board."""

from ..family import SIGN_OPTIONS, Family
from .driver import PULSE_SECONDS, QR_BYTES, STYLES, ExLed100

FAMILY = Family(
    key="ex_led100",
    model="EX-LED100",
    driver=ExLed100,
    questions={"lines": 4, "width": 64, "write_only": False},
    options=("clip_names", *SIGN_OPTIONS, "poll_interval", "baudrate"),
    styles={**STYLES, "qr_mode": QR_BYTES},
    pulse_seconds=PULSE_SECONDS,
    baudrates=(9600,),
)
