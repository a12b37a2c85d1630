"""A sign with no hardware, which shows on the card."""

from ...boards.drawn import STYLES
from ...boards.family import Family
from ...boards.standalone import Standalone
from .driver import Virtual, VirtualSettings

FAMILIES = (
    Family(
        key="virtual",
        model="Virtual sign",
        usual_name="Virtual sign",
        settings=VirtualSettings,
        driver=Virtual,
        styles=STYLES,
        standalone=Standalone(),
    ),
)
