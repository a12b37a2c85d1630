"""The splicing board of a video wall. It never answers."""

import asyncio
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ...boards.actions import Action, FlashWrite, Neighbours, Operation
from ...boards.board import Host, Topic
from ...boards.controls import Choice, Level, Press, Role
from ...boards.settings import BoardSettings, Question, option, question
from ...boards.wall import LAYOUT, Panel, Rectangle, Wall
from ...content.reading import Reader, anything, integer, parse_integer, words
from ...content.reading import name as read_name
from ...errors import InvalidInput, Labels, check_choice, quoted
from ...link.bus import Bus
from ...link.channel import Request
from ...link.turns import Kind
from . import commands, protocol
from .commands import BY_SOURCE, COMMANDS, STEP

MAX_STEPS = 100
BLINK_SECONDS = 2.0
CONTROLS = (
    LAYOUT,
    Press(key="freeze", role=Role.EVERYDAY),
    *(Press(key=f"{name}_{way}") for name in ("backlight", *BY_SOURCE) for way in STEP),
    Level(key="horizontal_bezel", low=0, high=100),
    Level(key="vertical_bezel", low=0, high=100),
    Choice(key="fan_mode", options=tuple(commands.FAN_MODES)),
    Choice(key="no_signal", options=tuple(commands.NO_SIGNAL)),
)


_PLACE: dict[str, Reader] = dict.fromkeys(("column", "row", "columns", "rows"), integer)


def _rectangles(value: Any) -> list[dict[str, Any]]:
    readers: dict[str, Reader] = {"source": words, **_PLACE}
    items = value if isinstance(value, list) else [value]
    if not items or not all(
        isinstance(it, dict) and {"source"} <= it.keys() <= readers.keys() for it in items
    ):
        raise InvalidInput("not_rectangles")
    return [{key: readers[key](it) for key, it in item.items()} for item in items]


ACTIONS = (
    Action("set_wall_layout", {"rectangles": _rectangles, "rest": words}, ("rectangles",)),
    Action("save_scene", {"scene": integer}, ("scene",), named_only=True),
    Action("recall_scene", {"scene": integer}, ("scene",)),
    Action(
        "wall_command",
        {"command": read_name, "value": anything, "count": integer} | _PLACE,
        ("command",),
    ),
)


@dataclass(frozen=True, kw_only=True)
class WallSettings(BoardSettings):
    """What the user tells us about a wall."""

    columns: int = question(2, Question((1, protocol.MAX_PANELS)))
    rows: int = question(2, Question((1, protocol.MAX_PANELS)))
    displax: bool = field(default=False, metadata={"question": Question(), "option": Question()})
    gap: int = option(100, Question((10, 2000), "ms"))
    wake_time: float = option(3, Question((0, 60), "s", 0.5))


def _argument(values: Mapping[str, int] | range | int, typed: object) -> tuple[Any, int]:
    """Return a value's name or number, and its byte."""
    if isinstance(values, int):
        if typed is not None:
            check_choice("value", str(typed), [str(values)])
        return values, values
    if isinstance(typed, bool):  # YAML reads a bare on or off so
        typed = "on" if typed else "off"
    value: Any = "-" if typed is None else str(typed).strip()
    with suppress(ValueError):
        value = parse_integer(value)
    if isinstance(values, range):
        check_choice("value", value, values)
        return value, value
    for name, byte in values.items():
        if value == byte or read_name(value) == name.casefold():
            return name, byte
    allowed = ", ".join(values).replace("_", " ")
    raise InvalidInput("not_allowed", field=Labels("value"), value=quoted(value), allowed=allowed)


class SplicingBoard(Wall):
    """Drives a wall of splicing boards."""

    config: WallSettings
    probe_interval = 5.0

    def __init__(self, bus: Bus, config: WallSettings, host: Host) -> None:
        self.gap = config.gap / 1000
        super().__init__(bus, config, host, Rectangle(1, 1, config.columns, config.rows))
        self._source_codes = commands.DISPLAX_SOURCES if config.displax else commands.SOURCES
        self.sources = tuple(self._source_codes)
        self.controls = CONTROLS
        self._awake_at = 0.0
        self.actions["wall_command"] = self._plan_command
        self.actions["set_wall_layout"] = self._plan_layout
        for key in ("save_scene", "recall_scene"):
            self.actions[key] = partial(self._plan_scene, key)

    async def blink(self) -> None:
        """Turn the wall off and on, so that the user sees that it listens."""
        await self.set_power(self.whole, False)
        await asyncio.sleep(BLINK_SECONDS)
        await self.set_power(self.whole, True)

    def _request(self, label: str, *fields: int) -> Request[Any]:
        return Request(label, protocol.frame(*fields, displax=self.config.displax))

    async def _send(
        self, name: str, area: Rectangle, value: Any, byte: int, kind: Kind = Kind.ONE_SHOT
    ) -> None:
        loop = asyncio.get_running_loop()
        if name != "power" and self._awake_at > loop.time():  # a panel that is starting is deaf
            await asyncio.sleep(self._awake_at - loop.time())
        first, last = protocol.corners(area)
        # Three commands find a panel by its ID, and not by its place.
        if name == "set_id":
            first, last = 0, protocol.EVERY_ID
        elif name in ("query_id", "assign_position"):
            first, last, byte = byte, protocol.EVERY_ID, first if name == "assign_position" else 0
        await self.channel.send(kind, self._request(name, first, last, COMMANDS[name].code, byte))
        if (name, value) == ("power", "on"):
            self._awake_at = loop.time() + self.config.wake_time
        self._note(name, area, value)

    def _note(self, name: str, area: Rectangle, value: Any) -> None:
        """Keep the assumed states in step with a command that was sent."""
        if name == "power":
            self.assume(area, on=value == "on")
        elif name == "source":
            self.assume(area, source=value, picture=area)
        elif name == "single_screen":
            for panel in area.panels:
                self.panels[panel] = replace(self.panels[panel], picture=panel)
        elif name == "save_scene":
            self.scenes.setdefault(value, {}).update((it, self.panels[it]) for it in area.panels)
        elif name == "recall_scene":
            for panel in area.panels:
                saved = self.scenes.get(value, {}).get(panel, Panel())
                self.panels[panel] = replace(saved, on=self.panels[panel].on)
        elif name == "reset" or value == "factory_reset":
            self.settings.clear()
            self.scenes.clear()
            self.assume(area, on=None, source=None, picture=None)
        elif isinstance(self.control(name), Level | Choice):
            self.settings[name] = value if area == self.whole else None
        self.on_change(Topic.MEMORY)

    async def _send_power(self, area: Rectangle, on: bool) -> None:
        await self._send("power", area, "on" if on else "off", on)

    async def _send_source(self, area: Rectangle, source: str) -> None:
        await self._send("source", area, source, self._source_codes[source])

    def _targets(self, command: str, area: Rectangle) -> list[tuple[str, Rectangle]]:
        if command not in BY_SOURCE:
            return [(command, area)]
        names = {
            panel: f"av_{command}" if self.panels[panel].source == "AV" else f"rgb_{command}"
            for panel in area.panels
        }
        if len(distinct := set(names.values())) == 1:
            return [(distinct.pop(), area)]
        return [(name, panel) for panel, name in names.items()]

    def _plan_command(
        self, command: str, value: object = None, count: int = 1, **place: int
    ) -> Operation:
        row = COMMANDS.get(f"rgb_{command}" if command in BY_SOURCE else command)
        if row is None:
            raise InvalidInput("unknown_wall_command", command=command)
        area = self.area(**place)
        named, byte = _argument(self._source_codes if command == "source" else row.values, value)
        check_choice("count", count, range(1, (MAX_STEPS if row.values is STEP else 1) + 1))
        if command == "set_id" and area != self.whole:
            raise InvalidInput("set_id_reaches_all")
        if command == "assign_position" and len(area.panels) > 1:
            raise InvalidInput("one_panel_only")
        admin = row.admin is True or (row.admin is not False and named in row.admin)
        flash = row.flash or (admin and named != "pause")

        async def run(_: Neighbours) -> None:
            async with self._calls.turn():
                for name, part in self._targets(command, area):
                    for _step in range(count):
                        await self._send(
                            name, part, named, byte, Kind.FLASH if flash else Kind.ONE_SHOT
                        )

        # With the remote control in play, no save is ever known to be unchanged.
        return Operation(run, FlashWrite(command) if flash else None, admin)

    def _plan_layout(
        self, rectangles: Sequence[dict[str, Any]], rest: str | None = None
    ) -> Operation:
        pictures: list[tuple[Rectangle, str]] = []
        taken: dict[Rectangle, Rectangle] = {}
        for rectangle in rectangles:
            area = self.area(**{key: it for key, it in rectangle.items() if key != "source"})
            pictures.append((area, self.known_source(rectangle["source"])))
            for panel in area.panels:
                if panel in taken:
                    raise InvalidInput("overlap", first=taken[panel], second=area)
                taken[panel] = area
        if rest:
            source = self.known_source(rest)
            pictures += [(panel, source) for panel in self.panels if panel not in taken]

        async def run(_: Neighbours) -> None:
            async with self._calls.turn():
                for area, source in pictures:
                    await self._send_source(area, source)

        return Operation(run)

    def _plan_scene(self, command: str, scene: int) -> Operation:
        check_choice("scene", scene, commands.SCENES)
        return self._plan_command(command, scene)

    def plan_control(self, key: str, value: Any) -> Operation:
        if key == LAYOUT.key:
            return Operation(lambda _: self.set_layout(value))
        if key in COMMANDS:
            return self._plan_command(key, value)
        command, _, way = key.rpartition("_")
        return self._plan_command(command, way)

    def raw_command(self, command: int, data: bytes) -> Operation:
        if len(data) not in (1, 3):
            raise InvalidInput("wall_data")
        first, last = data[:2] if len(data) == 3 else protocol.corners(self.whole)
        flash = any(row.code == command and (row.flash or row.admin) for row in COMMANDS.values())
        return self._raw(self._request("raw", first, last, command, data[-1]), flash=flash)
