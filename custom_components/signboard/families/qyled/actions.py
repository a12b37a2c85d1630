"""The QYLED commands that act on the card's template or ports. Each is sent once."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...boards.actions import Action, Answer, Neighbours, Operation, Outcome
from ...boards.board import Topic
from ...boards.sign import Sign
from ...content.reading import (
    LOOK,
    anything,
    as_text,
    boolean,
    hex_bytes,
    integer,
    listed,
    name,
    whole_seconds,
    words,
)
from ...content.speech import Speech
from ...content.values import COLORS, color_code
from ...errors import InvalidInput, Refused, check_choice, check_range
from ...link.framing import as_hex
from ...link.turns import Kind
from . import protocol
from .carriers import Carrier, PacketCarrier
from .protocol import Command
from .template import read_items

STAY_SECONDS = range(0, protocol.FOREVER * protocol.STAY_STEP, protocol.STAY_STEP)
SPEEDS = range(9)
DAY = 86400
DRAWN_BYTES = 255
QUEUE_CALL_BYTES = 240
FORWARD_BYTES = 4096
REMEMBERED_POINTS = 64
ACTIONS = (
    Action(
        "select_pictures",
        dict.fromkeys(("area", "first", "count", "speed"), integer)
        | {"effect": name, "stay": whole_seconds},
        ("area", "first"),
    ),
    Action(
        "control_timer",
        {"command": name, "direction": name, "start": whole_seconds, "limit": whole_seconds} | LOOK,
        ("command",),
    ),
    Action(
        "draw_text",
        {"text": anything, "x": integer, "y": integer, "inverse": boolean} | LOOK,
        ("text", "x", "y"),
    ),
    Action(
        "call_queue",
        dict.fromkeys(("ticket", "counter", "prefix", "infix"), words)
        | {"window": integer, "stay": whole_seconds, "speak": boolean},
        ("ticket",),
        Answer.OPTIONAL,
        entities=lambda data: ["notify.display", *["notify.voice"] * data.get("speak", False)],
    ),
    Action(
        "forward_data", {"port": name, "data": hex_bytes}, ("port", "data"), Answer.OPTIONAL, True
    ),
    Action(
        "read_fields",
        {"fields": lambda it: list(map(integer, listed(it)))},
        ("fields",),
        Answer.ONLY,
    ),
    Action(
        "write_template", {"replace": boolean, "items": read_items}, ("replace",), named_only=True
    ),
    Action("read_clock", answer=Answer.ONLY),
)


def _check(**given: tuple[object, Sequence[object]]) -> None:
    for key, (value, allowed) in given.items():
        if value is not None:
            check_choice(key, value, allowed)


def _check_look(color: str | None, font: str | None, size: int | None) -> None:
    _check(color=(color, COLORS), font=(font, protocol.FONTS), size=(size, protocol.SIZES))


def stay_code(seconds: int | None, unset: int) -> int:
    """Return a stay time in the card's steps."""
    return unset if seconds is None else seconds // protocol.STAY_STEP


class Actions:
    """Plans the actions, each in the method of its name."""

    def __init__(self, sign: Sign, carrier: Carrier) -> None:
        self._sign = sign
        self._carrier = carrier
        self.drawn: dict[str, int] = {}  # the length of the last text at each point

    def offered(self) -> dict[str, Callable[..., Operation]]:
        """Return those that the framing and the wiring allow, by name."""
        actions: list[Callable[..., Operation]] = [
            self.select_pictures,
            self.control_timer,
            self.draw_text,
        ]
        if self._sign.answers:
            actions += [self.read_fields, self.read_clock]
        if isinstance(self._carrier, PacketCarrier):
            actions += [self.call_queue, self.forward_data]
        return {action.__name__: action for action in actions}

    def _once(self, command: Command, *contents: bytes) -> Operation:
        async def run(_: Neighbours) -> None:
            for content in contents:
                await self._carrier.send(Kind.ONE_SHOT, command, content)

        return Operation(run)

    def select_pictures(
        self,
        area: int,
        first: int,
        count: int = 1,
        effect: str | None = None,
        speed: int = 1,
        stay: int | None = None,
    ) -> Operation:
        """Show some pictures of a group in the template. The card counts both from 0."""
        _check(area=(area, range(256)), first=(first, range(65536)), count=(count, range(1, 65536)))
        _check(effect=(effect, protocol.EFFECTS), speed=(speed, SPEEDS), stay=(stay, STAY_SECONDS))
        code = protocol.EFFECTS.index(effect) + 1 if effect else 0
        group = (area, first, count, code, speed, stay_code(stay, 1))
        return self._once(Command.PICTURE_GROUPS, protocol.picture_groups([group]))

    def control_timer(
        self,
        command: str,
        direction: str = "down",
        start: int = 0,
        limit: int | None = None,
        color: str | None = None,
        font: str | None = None,
        size: int | None = None,
    ) -> Operation:
        """Run the template's timer, or give it back to the template."""
        _check(command=(command, (*protocol.TIMER_COMMANDS, "release")))
        _check(direction=(direction, ("up", "down", "down_then_up")))
        _check(start=(start, range(DAY)), limit=(limit, range(DAY)))
        _check_look(color, font, size)
        if limit is None:
            limit = start if direction == "down" else DAY - 1
        if command == "start":
            low, high = (0, limit) if direction == "up" else (1, DAY - 1)
            check_range("start", start, low, high)
        common: dict[str, Any] = {
            "limit": limit,
            "color": color_code(color) * 0x11 if color else protocol.FROM_TEMPLATE,
            "font": protocol.font_byte(font, size, protocol.FROM_TEMPLATE),
            "external": command != "release",
            "show_reset": direction != "down_then_up",
        }
        contents = []
        if direction == "down_then_up" and command == "start":  # the count-up is set up first
            contents.append(protocol.timer("reset", up=True, start=0, **common))
        contents.append(
            protocol.timer(
                "reset" if command == "release" else command,
                up=direction == "up",
                start=start,
                then_up=direction == "down_then_up",
                **common,
            )
        )
        return self._once(Command.TIMER, *contents)

    def draw_text(
        self,
        text: object,
        x: int,
        y: int,
        color: str | None = None,
        font: str | None = None,
        size: int | None = None,
        inverse: bool = False,
    ) -> Operation:
        """Draw text at a point, padded to cover the tail of the text that was there."""
        _check(x=(x, range(self._sign.width)), y=(y, range(self._sign.height)))
        _check_look(color, font, size)
        data, point = (
            self._sign.charset.encode(as_text(text, self._sign.config.placeholder), DRAWN_BYTES),
            f"{x},{y}",
        )

        async def run(_: Neighbours) -> None:
            padded = data.ljust(max(self.drawn.pop(point, 0), 1))
            self.drawn[point] = len(padded)  # stands unless the card confirms
            if len(self.drawn) > REMEMBERED_POINTS:
                del self.drawn[next(iter(self.drawn))]
            self._sign.on_change(Topic.MEMORY)
            look = {"color": color_code(color), "font": protocol.font_byte(font, size)}
            content = protocol.draw_text(x, y, padded, inverse=inverse, **look)
            await self._carrier.send(Kind.ONE_SHOT, Command.DRAW_TEXT, content)
            if self.drawn.get(point) == len(padded):
                self.drawn[point] = len(data)

        return Operation(run)

    def call_queue(
        self,
        ticket: str,
        counter: str = "",
        prefix: str = "",
        infix: str | None = None,
        window: int = 1,
        stay: int | None = None,
        speak: bool = False,
    ) -> Operation:
        """Call a ticket to a counter."""
        _check(window=(window, range(256)), stay=(stay, STAY_SECONDS))
        ticket, counter = (as_text(it, self._sign.config.placeholder) for it in (ticket, counter))
        texts = (prefix, ticket, (" " if counter else "") if infix is None else infix, counter)
        self._sign.charset.encode("".join(texts), QUEUE_CALL_BYTES)
        content = protocol.queue_call(
            window, stay_code(stay, protocol.FOREVER), *map(self._sign.charset.encode, texts)
        )
        speech = Speech(" ".join(" ".join(texts).split()))
        return replace(self._once(Command.QUEUE_CALL, content), speech=speech if speak else None)

    def forward_data(self, port: str, data: bytes) -> Operation:
        """Send bytes to a device on one of the card's own ports."""
        check_choice("port", port, protocol.PORTS)
        if not 0 < len(data) <= FORWARD_BYTES:
            raise InvalidInput("data_size", size=len(data), limit=FORWARD_BYTES)

        async def run(_: Neighbours) -> Outcome:
            assert isinstance(self._carrier, PacketCarrier)
            reply = await self._carrier.forward(protocol.PORTS[port], data, optional=True)
            return Outcome({"reply": as_hex(reply) if reply else None})

        return Operation(run)

    def read_fields(self, fields: Sequence[int]) -> Operation:
        """Ask the card what its data fields hold."""
        for number in fields:
            check_choice("fields", number, protocol.FIELDS)

        async def run(_: Neighbours) -> Outcome:
            numbers = list(dict.fromkeys(fields))
            found: dict[int, dict[str, object]] = {}
            step = self._carrier.batch_bytes // (protocol.FIELD_BYTES + 5)
            for at in range(0, len(numbers), step):
                content = await self._carrier.read_fields(Kind.POLL, numbers[at : at + step])
                found |= protocol.parse_fields(content) or {}
            return Outcome({str(number): field for number, field in found.items()})

        return Operation(run)

    def read_clock(self) -> Operation:
        """Ask the card for its time."""

        async def run(_: Neighbours) -> Outcome:
            content = await self._carrier.clock(Kind.POLL, self._sign.now(), read=True)
            if (time := protocol.parse_clock(content)) is None:
                raise Refused("clock_unreadable")
            return Outcome({"time": time.isoformat()})

        return Operation(run)
