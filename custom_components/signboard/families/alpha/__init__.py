"""Adaptive's Alpha and BetaBrite signs."""

from ...boards.family import Family
from .driver import STYLES, Alpha, AlphaSettings

FAMILIES = (
    Family(
        key="alpha",
        model="Alpha or BetaBrite",
        manufacturer="Adaptive",
        settings=AlphaSettings,
        driver=Alpha,
        styles=STYLES,
        baudrates=(9600,),  # the sign follows the speed of what it is sent
        broadcast=0,
    ),
)
