"""An LED matrix that is run by WLED."""

from ...boards.drawn import STYLES
from ...boards.family import Family
from ...boards.standalone import Standalone
from .driver import Wled, WledSettings

FAMILIES = (
    Family(
        key="wled",
        model="WLED matrix",
        usual_name="Matrix",
        settings=WledSettings,
        driver=Wled,
        styles=STYLES,
        standalone=Standalone(on_the_web=True, announced_as="_wled._tcp.local."),
    ),
)
