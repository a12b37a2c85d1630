"""The FK (Fangkong) display and voice card."""

from ...boards.family import Detection, Family, GuidedTest, OnCamera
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
        has_relays=True,
        styles={**STYLES, "qr_mode": QR_BYTES},
        # Exit cards are often at 101.
        detection=Detection(baudrates=BAUDRATES, other_addresses=(101, 1)),
        camera=OnCamera(code=4),
        test=GuidedTest(alternatives={"voice": [{"voice": "clips"}, {"voice": "synthesizer"}]}),
    ),
)
