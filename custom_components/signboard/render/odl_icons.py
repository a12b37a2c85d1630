"""A drawing's icons. The renderer's own index gives some names to other icons than the picker."""

from odl_renderer import DrawingContext

from .icons import PREFIX, icon_mask
from .odl_fonts import thickened
from .odl_limits import Element

_STEPS = {"right": (1, 0), "left": (-1, 0), "down": (0, 1), "up": (0, -1)}
_BASELINE = 7 / 8  # of an icon's square


def draw_icons(context: DrawingContext, element: Element) -> None:
    """Draw an `icon` or an `icon_sequence`."""
    size, stroke = element["size"], element.get("stroke_width", 0)
    across, down = element.get("anchor", "la")
    step = size + element.get("spacing", size // 4)
    step_x, step_y = (step * it for it in _STEPS[element.get("direction", "right")])
    names = [element["value"]] if element["type"] == "icon" else element["icons"]
    ink, edge = (
        context.colors.resolve(element.get(key, usual)) or 0
        for key, usual in (("color", "black"), ("stroke_fill", "white"))
    )
    bottoms = []
    for number, name in enumerate(names):
        mask = icon_mask(PREFIX + name.removeprefix(PREFIX), size)
        _, top, _, bottom = mask.getbbox() or (0, 0, 0, 0)
        rises = {"t": top, "m": size // 2, "s": round(size * _BASELINE), "b": bottom, "d": size}
        x = element["x"] + number * step_x - {"m": size // 2, "r": size}.get(across, 0)
        y = element["y"] + number * step_y - rises.get(down, 0)
        if stroke:
            context.img.paste(edge, (x - stroke, y - stroke), thickened(mask.convert("L"), stroke))
        context.img.paste(ink, (x, y), mask)
        bottoms.append(y + bottom)
    context.pos_y = max(bottoms)
