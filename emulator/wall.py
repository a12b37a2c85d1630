"""A video wall of splicing boards."""

from dataclasses import dataclass, replace
from typing import ClassVar

from .device import Device, now, require

SOURCES = {0: "AV", 2: "VGA", 3: "DVI", 5: "HDMI", 8: "SDI"}
# The arguments that the manual allows for each code.
ALLOWED: dict[int, range | tuple[int, ...]] = {
    code: allowed
    for codes, allowed in (
        ("10 30 31 32 34 35 36 37 38 39 40 41 48 49 4A 4B 4C 4D 4F 50 52 53", (0, 1)),
        ("63 65 66 67 68 69 6D 6E 80 81 85 90 9D A4 A7 B8 B9 C7 C8 D4 D7", (0, 1)),
        ("4E 51 5C 60 70 82", (1,)),
        ("6C A9", (0,)),
        ("20", tuple(SOURCES)),
        ("5A 5B", range(101)),
        ("64", (*range(13), 0x10)),
        ("76", range(4)),
        ("6A 6B 77 78 97 98 99 9A 9B 9C A6 A8", range(256)),
        ("A0 A1", range(1, 17)),
        ("C2 C3", range(21)),
        ("C4 C6", range(5, 26)),
    )
    for code in bytes.fromhex(codes)
}


@dataclass(frozen=True)
class Panel:
    """What a panel shows, and the first and last address of the picture that it is part of."""

    on: bool = False
    source: str = "VGA"
    picture: tuple[int, int] | None = None


class Wall(Device):
    """It never answers, and keeps its state through a power cut."""

    QUIRKS: ClassVar = {"slow_to_wake": "for 2 s after power-on, it takes only power commands"}

    def __init__(
        self, name: str = "Wall", columns: int = 2, rows: int = 2, *, displax: bool = False
    ) -> None:
        self.columns, self.rows = columns, rows
        self.starts, self._end = (b"\xd5", 0xAA) if displax else (b"\xd8", 0xEE)
        self._sources = SOURCES | {8: "DisplayPort"} if displax else SOURCES
        self.panels = {(c, r): Panel() for r in range(1, rows + 1) for c in range(1, columns + 1)}
        self._scenes: dict[tuple[int, tuple[int, int]], Panel] = {}
        self._awake_at = 0.0
        super().__init__(name)

    def reset(self) -> None:
        """Nothing is lost."""

    def frame_at(self, data: bytes) -> int:
        return 6 if len(data) >= 6 and data[5] == self._end else 0

    def handle(self, frame: bytes) -> None:
        _, first, last, code, argument, _ = frame
        require(argument in ALLOWED[code], "argument")
        if (code, argument) == (0x10, 1) and "slow_to_wake" in self.quirks:
            self._awake_at = now() + 2
        if code != 0x10 and now() < self._awake_at:
            return
        if code in (0xA6, 0xA8, 0xA9):
            require(last == 0xFF and (code != 0xA8 or first == 0), "addressing by ID")
        else:
            corners = (divmod(first, 16), divmod(last, 16))
            (left, top), (right, bottom) = corners
            require(
                all(it in self.panels for it in corners) and left <= right and top <= bottom,
                "range",
            )
            for place in self.panels:
                if left <= place[0] <= right and top <= place[1] <= bottom:
                    self._obey(place, code, argument, (first, last))
        if code in (0x70, 0xA0, 0xA8):
            self.write_flash()
        self.tell(f"command {code:02X} {argument:02X} for {first:02X} to {last:02X}")

    def _obey(
        self, place: tuple[int, int], code: int, argument: int, span: tuple[int, int]
    ) -> None:
        panel = self.panels[place]
        if code == 0x10:
            self.panels[place] = replace(panel, on=bool(argument))
        elif code == 0x20:
            self.panels[place] = replace(panel, source=self._sources[argument], picture=span)
        elif code == 0xA0:
            self._scenes[argument, place] = panel
        elif code == 0xA1:
            self.panels[place] = replace(self._scenes.get((argument, place), panel), on=panel.on)

    def draw(self) -> list[str]:
        """Panels that share a picture have the same addresses under their source."""
        rule = "+" + "--------+" * self.columns
        drawn = [rule]
        for row in range(1, self.rows + 1):
            panels = [self.panels[column, row] for column in range(1, self.columns + 1)]
            names = [it.source[:8] if it.on else "off" for it in panels]
            spans = [bytes(it.picture).hex("-") if it.on and it.picture else "" for it in panels]
            drawn += ["|" + "".join(f"{it:^8}|" for it in texts) for texts in (names, spans)]
            drawn.append(rule)
        return drawn
