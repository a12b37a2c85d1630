"""The splicing board found in video walls."""

from ...boards.family import Family
from .driver import ACTIONS, SplicingBoard, WallSettings

FAMILIES = (
    Family(
        key="video_wall",
        model="Video wall splicing board",
        usual_name="Wall",
        rs485=False,
        settings=WallSettings,
        driver=SplicingBoard,
        actions=ACTIONS,
        visible_test=SplicingBoard.blink,
    ),
)
