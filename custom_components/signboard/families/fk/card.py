"""Reaching one FK card: its address and password, and following it when they change."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from ...boards.actions import Action, FlashWrite, Neighbours, Operation, Outcome
from ...boards.relays import LastCheck
from ...boards.settings import Question, SignSettings, option, pulse_option, question, read_address
from ...content.reading import boolean, integer, parse_integer
from ...errors import InvalidInput, LinkError, NoReply, Refused, check_choice
from ...link.channel import Channel, Request
from ...link.endpoint import Serial
from ...link.turns import Kind
from ..clip_names import clip_names_question
from . import protocol
from .protocol import Command, Frame, FrameParser

KEY = "fk"
ADDRESSES = range(256)
PULSE_SECONDS = (1, 255)  # the step, and the longest
ATTEMPTS_AFTER_CHANGE = 2
MOVES = (
    Action(
        "set_address", {"address": integer, "every_card": boolean}, ("address",), named_only=True
    ),
    Action("set_baud_rate", {"baudrate": integer}, ("baudrate",), named_only=True),
    Action("set_password", {"password": integer}, ("password",), named_only=True),
)


def _read_password(typed: object) -> int:
    with suppress(ValueError):
        if (password := parse_integer(typed)) in range(0x10000):
            return password
    raise InvalidInput("invalid_password")


@dataclass(frozen=True, kw_only=True)
class FkSettings(SignSettings):
    """What the user tells us about an FK card."""

    address: int = question(100, Question(read=partial(read_address, ADDRESSES)))
    voice: str = question("clips", Question(choices=("none", "clips", "synthesizer")))
    password: int = question(0, Question(read=_read_password, hidden=True, private=True))
    pulse_duration: float = pulse_option(*PULSE_SECONDS)
    clip_names: str = option("", clip_names_question(protocol.LARGEST_CLIP))


class Card:
    """Frames commands for one card."""

    def __init__(self, channel: Channel[Frame], parser: FrameParser, address: int) -> None:
        self.channel = channel
        self.address = address
        self._parser = parser

    @property
    def password(self) -> int:
        """The password that goes into each CRC."""
        return self._parser.password

    @password.setter
    def password(self, password: int) -> None:
        self._parser.password = password

    def request(self, command: int, data: bytes = b"", *, raw: bool = False) -> Request[Frame]:
        """Frame a command. Only the version query is promised an answer."""
        asks = raw or command == Command.VERSION
        counters = self.channel.bus.counters  # shared, so that no two cards wait for one number
        counters["numbered_questions"] += asks
        serial = (counters["numbered_questions"] - 1) % 255 + 1 if asks else 0
        frame = protocol.frame(serial, self.address, command, data, self.password)

        return Request(
            "raw" if raw else Command(command).name.lower(),
            frame,
            (lambda reply: reply.serial == serial) if asks else None,
            answer_size=64,
            optional=raw,
            salvage=partial(protocol.salvage, frame),
        )

    async def send(
        self, kind: Kind, command: Command, data: bytes = b"", last_check: LastCheck | None = None
    ) -> None:
        """Send a command, once."""
        await self.channel.send(kind, self.request(command, data), last_check)


def refuse_if_other_cards(neighbours: Neighbours) -> None:
    """Refuse the command that readdresses every card, unless this is the only one."""
    if any(family == KEY for family, _ in neighbours):
        raise InvalidInput("other_cards_on_bus")


class Moves:
    """Changes of address, password and baud rate, after which the card has to be found again."""

    def __init__(self, card: Card, *, answers: bool) -> None:
        self._card = card
        self._can_check = answers

    def set_address(self, address: int, every_card: bool = False) -> Operation:
        """Plan a new address. `every_card` reaches a card whose address is not known."""
        check_choice("address", address, ADDRESSES)

        async def use(value: int) -> None:
            self._card.address = value

        async def run(neighbours: Neighbours) -> Outcome:
            if every_card:
                refuse_if_other_cards(neighbours)
            if (KEY, address) in neighbours:
                raise InvalidInput("address_in_use", address=address)
            command = Command.EVERY_ADDRESS if every_card else Command.ADDRESS
            await self._card.send(Kind.FLASH, command, bytes([address]))
            return await self._follow("address", self._card.address, address, use)

        return Operation(run, FlashWrite("address"), admin=True)

    def set_password(self, password: int) -> Operation:
        """Plan a new password. 0 removes it."""
        _read_password(password)

        async def use(value: int) -> None:
            self._card.password = value

        async def run(_: Neighbours) -> Outcome:
            old = self._card.password
            data = old.to_bytes(2) + password.to_bytes(2)
            await self._card.send(Kind.FLASH, Command.PASSWORD, data)
            return await self._follow("password", old, password, use, must_answer=True)

        return Operation(run, FlashWrite("password"), admin=True)

    def set_baud_rate(self, baudrate: int) -> Operation:
        """Plan a new speed, on a port whose speed we can change and that nobody shares."""
        check_choice("baudrate", baudrate, protocol.BAUDRATES)
        bus = self._card.channel.bus

        async def run(neighbours: Neighbours) -> Outcome:
            if not isinstance(bus.endpoint, Serial) or bus.endpoint.remote:
                raise InvalidInput("baudrate_behind_gateway")
            if neighbours:
                raise InvalidInput("baudrate_shared")
            code = bytes([protocol.BAUDRATES.index(baudrate)])
            await self._card.send(Kind.FLASH, Command.BAUD_RATE, code)
            return await self._follow("baudrate", bus.endpoint.baudrate, baudrate, bus.set_baudrate)

        return Operation(run, FlashWrite("baudrate"), admin=True)

    async def _follow(
        self,
        key: str,
        old: int,
        new: int,
        use: Callable[[int], Awaitable[None]],
        *,
        must_answer: bool = False,
    ) -> Outcome:
        """Look for the card, which confirms nothing. Only an answer in the old way undoes it."""
        await use(new)
        if self._can_check and not await self._answers():
            await use(old)
            if await self._answers():
                raise Refused("change_ignored")
            if must_answer:  # how a password goes into a frame is only a guess
                raise NoReply("password_lost")
            await use(new)
        return Outcome(changes={key: new})

    async def _answers(self) -> bool:
        for _ in range(ATTEMPTS_AFTER_CHANGE):
            try:
                await self._card.send(Kind.POLL, Command.VERSION)
            except LinkError:
                continue
            return True
        return False
