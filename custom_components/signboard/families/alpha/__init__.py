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
    ),
)
