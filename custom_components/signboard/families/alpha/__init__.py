"""Adaptive's Alpha and BetaBrite signs."""

from ...boards.family import Detection, Family, OnCamera
from .driver import STYLES, Alpha, AlphaSettings

FAMILIES = (
    Family(
        key="alpha",
        model="Alpha or BetaBrite",
        manufacturer="Adaptive",
        settings=AlphaSettings,
        driver=Alpha,
        styles=STYLES,
        # The sign follows the speed of what it is sent.
        detection=Detection(baudrates=(9600,), broadcast=0),
        camera=OnCamera(),
        # A question to a sign that is off holds the wire for 3 s, and a pulse waits only 2 s.
        warning_beside_relays="warning_alpha_beside_relays",
    ),
)
