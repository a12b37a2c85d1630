"""The splicing board found in video walls."""

from ...boards.family import Family, GuidedTest
from .driver import ACTIONS, SplicingBoard, WallSettings

FAMILIES = (
    Family(
        key="video_wall",
        model="Video wall splicing board",
        usual_name="Wall",
        settings=WallSettings,
        driver=SplicingBoard,
        actions=ACTIONS,
        test=GuidedTest(visible=SplicingBoard.blink),
    ),
)
