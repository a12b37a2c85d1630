"""The FK (Fangkong) display and voice card."""

from ...boards.family import Family
from .card import KEY, MOVES, FkSettings
from .driver import QR_BYTES, QUIET_HOURS, STYLES, Fk
from .protocol import BAUDRATES

FAMILIES = (
    Family(
        key=KEY,
        model="FK display and voice card",
        manufacturer="Fangkong",
        settings=FkSettings,
        driver=Fk,
        actions=(QUIET_HOURS, *MOVES),
        styles={**STYLES, "qr_mode": QR_BYTES},
        baudrates=BAUDRATES,
        other_addresses=(101, 1),  # exit cards are often at 101
        camera_code=4,
        alternatives={"voice": [{"voice": "clips"}, {"voice": "synthesizer"}]},
    ),
)
