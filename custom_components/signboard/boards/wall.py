"""A wall of panels: what we assume each one shows, and the commands that change it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import InvalidInput, check_choice
from ..link.bus import Bus
from ..link.turns import CallQueue
from .board import Board, Host, Topic
from .controls import Choice
from .settings import BoardSettings

LAYOUT = Choice(key="layout", options=("one_picture", "separate"))
MAX_WAITING_CALLS = 16


@dataclass(frozen=True, order=True)
class Rectangle:
    """Some panels. Columns and rows count from 1, from the top left."""

    column: int
    row: int
    columns: int = 1
    rows: int = 1

    def __str__(self) -> str:
        return f"{self.columns}×{self.rows} @ {self.column},{self.row}"

    @property
    def panels(self) -> list[Rectangle]:
        """Each of its panels, row by row."""
        return [
            Rectangle(self.column + across, self.row + down)
            for down in range(self.rows)
            for across in range(self.columns)
        ]


@dataclass(frozen=True)
class Panel:
    """What a panel was last told. None is unknown."""

    on: bool | None = None
    source: str | None = None
    picture: Rectangle | None = None  # the panels that share its picture


type _Command = tuple[Rectangle, str]  # a source for some panels


def _common[T](values: Iterable[T]) -> T | None:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else None


def any_on(panels: Iterable[Panel]) -> bool | None:
    """Tell whether any of the panels is on."""
    states = {panel.on for panel in panels}
    return True if True in states else _common(states)


def common_source(panels: Iterable[Panel]) -> str | None:
    """Return the source, if the panels agree on one."""
    return _common(panel.source for panel in panels)


def dump_panels(panels: Mapping[Rectangle, Panel]) -> dict[str, Any]:
    """Return panels as JSON."""
    return {
        f"{it.column},{it.row}": {
            "on": state.on,
            "source": state.source,
            "picture": state.picture and dict(vars(state.picture)),
        }
        for it, state in panels.items()
    }


def _bits(area: Rectangle, stride: int) -> int:
    """Return a set of panels as a number, with `stride` bits for each row."""
    row = (1 << area.columns) - 1 << area.column
    return sum(row << stride * (area.row + down) for down in range(area.rows))


def _pictures_in_order(panels: Mapping[Rectangle, Panel], columns: int) -> list[_Command]:
    """Return the source commands that lead to these panels. A later one may cover an earlier."""
    stride = columns + 1
    given = sum(_bits(panel, stride) for panel in panels)
    seen_on: dict[_Command, int] = {}
    for panel, state in panels.items():
        if state.source:
            is_whole = state.picture and not _bits(state.picture, stride) & ~given
            command = (state.picture if state.picture and is_whole else panel, state.source)
            seen_on[command] = seen_on.get(command, 0) | _bits(panel, stride)
    waiting = [(it, own, _bits(it[0], stride) & ~own) for it, own in seen_on.items()]
    left = sum(seen_on.values())
    commands: list[_Command] = []
    while waiting:  # from the last command backwards: the one that covers the least of any other
        covered = [(others & left).bit_count() for _, _, others in waiting]
        command, own, _ = waiting.pop(covered.index(min(covered)))
        commands.append(command)
        left &= ~own
    return commands[::-1]


class Wall(Board, ABC):
    """A video wall. People also use its remote control, so nothing is ever sent again."""

    sources: Sequence[str]

    def __init__(self, bus: Bus, config: BoardSettings, host: Host, whole: Rectangle) -> None:
        super().__init__(bus, config, host, None)
        self.whole = whole
        self.panels = dict.fromkeys(self.whole.panels, Panel())
        self.scenes: dict[int, dict[Rectangle, Panel]] = {}
        self._calls = CallQueue(MAX_WAITING_CALLS)  # keeps the commands of one call together

    @abstractmethod
    async def _send_power(self, area: Rectangle, on: bool) -> None:
        """Turn panels on or off."""

    @abstractmethod
    async def _send_source(self, area: Rectangle, source: str) -> None:
        """Spread one picture over the panels."""

    def is_on(self, area: Rectangle) -> bool | None:
        """Tell whether any of the panels is on."""
        return any_on(self.panels[panel] for panel in area.panels)

    def source(self, area: Rectangle) -> str | None:
        """Return the source, if the panels agree on one."""
        return common_source(self.panels[panel] for panel in area.panels)

    def value(self, key: str) -> Any:
        if key != LAYOUT.key:
            return super().value(key)
        if all(state.picture == self.whole for state in self.panels.values()):
            return "one_picture"
        separate = all(state.picture == panel for panel, state in self.panels.items())
        return "separate" if separate else None

    def assume(self, area: Rectangle, **changes: Any) -> None:
        """Note what the panels were told."""
        for panel in area.panels:
            self.panels[panel] = replace(self.panels[panel], **changes)
        self.on_change(Topic.MEMORY)

    async def set_power(self, area: Rectangle, on: bool) -> None:
        """Turn the wall or a panel on or off."""
        async with self._calls.turn():
            await self._send_power(area, on)

    async def set_source(self, area: Rectangle, source: str) -> None:
        """Choose a source. A wall of separate pictures stays one."""
        source = self.known_source(source)
        async with self._calls.turn():
            for part in area.panels if self.value(LAYOUT.key) == "separate" else [area]:
                await self._send_source(part, source)

    async def set_layout(self, layout: str) -> None:
        """Join or split the picture. The only way is to send a source again."""
        async with self._calls.turn():
            areas = [self.whole] if layout == "one_picture" else self.whole.panels
            fallback = next((it.source for it in self.panels.values() if it.source), None)
            if fallback is None:
                raise InvalidInput("source_unknown")
            for area in areas:
                await self._send_source(area, self.source(area) or fallback)

    async def set_panels(self, panels: Mapping[Rectangle, Panel]) -> None:
        """Bring back the power, sources and pictures that some panels once had."""

        async def switch(on: bool) -> None:
            chosen = [panel for panel, state in panels.items() if state.on is on]
            for area in [self.whole] if len(chosen) == len(self.panels) else chosen:
                await self._send_power(area, on)

        async with self._calls.turn():
            await switch(True)
            if any_on(panels.values()) is not False:
                for area, source in _pictures_in_order(panels, self.whole.columns):
                    await self._send_source(area, source)
            await switch(False)

    def known_source(self, source: str) -> str:
        """Return a source's own spelling, or refuse it."""
        name = {it.casefold(): it for it in self.sources}.get(source.strip().casefold(), source)
        check_choice("source", name, self.sources)
        return name

    def area(
        self,
        column: int | None = None,
        row: int | None = None,
        columns: int | None = None,
        rows: int | None = None,
    ) -> Rectangle:
        """Return a rectangle on the wall. With no `column` it is as wide as the wall, and so on."""

        def span(start: int | None, length: int | None, full: int) -> tuple[int, int]:
            usual = full if start is None else 1
            return 1 if start is None else start, usual if length is None else length

        left, width = span(column, columns, self.whole.columns)
        top, height = span(row, rows, self.whole.rows)
        area = Rectangle(left, top, width, height)
        if not self._has(area):
            raise InvalidInput(
                "outside_wall", area=area, columns=self.whole.columns, rows=self.whole.rows
            )
        return area

    def _has(self, area: Rectangle) -> bool:
        return (
            min(area.column, area.row, area.columns, area.rows) >= 1
            and area.column + area.columns - 1 <= self.whole.columns
            and area.row + area.rows - 1 <= self.whole.rows
        )

    def snapshot(self) -> dict[str, Any]:
        scenes = {str(number): dump_panels(panels) for number, panels in self.scenes.items()}
        return {"panels": dump_panels(self.panels), "scenes": scenes}

    def restore(self, memory: Mapping[str, Any]) -> None:
        scenes = dict(memory.get("scenes", {}))
        self.scenes = {int(number): self.load_panels(saved) for number, saved in scenes.items()}
        self.panels |= self.load_panels(memory.get("panels", {}))

    def load_panels(self, saved: Mapping[str, Any]) -> dict[Rectangle, Panel]:
        """Read what `dump_panels` wrote, for the panels that this wall has."""
        panels = {}
        for place, state in dict(saved).items():
            picture = state["picture"] and Rectangle(
                **{k: int(it) for k, it in dict(state["picture"]).items()}
            )
            if (panel := Rectangle(*map(int, place.split(",")))) in self.panels:
                source = state["source"] if state["source"] in self.sources else None
                on = None if state["on"] is None else bool(state["on"])
                panels[panel] = Panel(
                    on, source, picture if picture and self._has(picture) else None
                )
        return panels
