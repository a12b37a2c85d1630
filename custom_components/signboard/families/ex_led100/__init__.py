"""The EX-LED100 display and voice board."""

from ...boards.family import Detection, Family, GuidedTest, OnCamera
from .driver import QR_BYTES, STYLES, ExLed100, ExSettings
from .voice import name_clip

FAMILIES = (
    Family(
        key="ex_led100",
        model="EX-LED100",
        settings=ExSettings,
        driver=ExLed100,
        has_relays=True,
        styles={**STYLES, "qr_mode": QR_BYTES},
        detection=Detection(baudrates=(9600,)),
        camera=OnCamera(),
        test=GuidedTest(name_clip=name_clip),
    ),
)
