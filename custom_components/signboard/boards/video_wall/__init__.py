"""The splicing board found in video walls."""

from ..family import Family
from .driver import SplicingBoard
from .protocol import MAX_PANELS

FAMILY = Family(
    key="video_wall",
    model="Video wall splicing board",
    usual_name="Wall",
    driver=SplicingBoard,
    questions={"columns": 2, "rows": 2, "displax": False},
    options=("displax", "gap", "baudrate"),
    max_lines=MAX_PANELS,
)
