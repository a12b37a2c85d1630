"""Reaching one FK card: its address and password, and following it when they change."""

from collections.abc import Awaitable, Callable
from typing import Any

from ...errors import InvalidInput, LinkError, Refused, check_choice
from ...link.bus import Bus
from ...link.channel import Channel, Request
from ...link.endpoint import Serial
from ...link.turns import Kind
from ..board import Board
from ..config import BoardConfig
from ..controls import FlashWrite, Operation
from ..relays import LastCheck
from . import protocol
from .protocol import Command, Frame, FrameParser

KEY = "fk"
ADDRESSES = range(256)
PASSWORDS = range(0x10000)
GAP = 0.015  # a pause of more than 10 ms ends a frame
PATIENCE = 0.3
ATTEMPTS_AFTER_CHANGE = 2


class Card:
    """Frames commands for one card."""

    def __init__(self, bus: Bus, config: BoardConfig) -> None:
        self.address = int(config.address)
        self._parser = FrameParser()
        self._parser.password = config.password
        self._serial = 0
        parser = None if config.write_only else self._parser
        self.channel = Channel(bus, parser, gap=GAP, patience=PATIENCE, baudrate=config.baudrate)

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
        if asks:
            self._serial = self._serial % 255 + 1
        serial, address = self._serial if asks else 0, self.address

        def is_answer(reply: Frame) -> bool:
            return (reply.serial, reply.address) == (serial, address)

        return Request(
            "raw" if raw else Command(command).name.lower(),
            protocol.frame(serial, address, command, data, self.password),
            is_answer if asks else None,
            answer_size=64,
            optional=raw,
        )

    async def send(
        self, kind: Kind, command: Command, data: bytes = b"", last_check: LastCheck | None = None
    ) -> None:
        """Send a command, once."""
        await self.channel.send(kind, self.request(command, data), last_check)


class Moves:
    """The changes after which the card is only found in a new way."""

    def __init__(self, board: Board, card: Card) -> None:
        self._board = board
        self._card = card

    def refuse_if_others_listen(self) -> None:
        """Refuse the command that readdresses every card, unless this is the only one."""
        if any(family == KEY for family, _ in self._board.neighbours):
            raise InvalidInput("other_cards_on_bus")

    def set_address(self, address: int, every_card: bool = False) -> Operation:
        """Plan a new address. `every_card` reaches a card whose address is not known."""
        check_choice("address", address, ADDRESSES)

        async def use(value: int) -> None:
            self._card.address = value

        async def run() -> None:
            if every_card:
                self.refuse_if_others_listen()
            if (KEY, address) in self._board.neighbours:
                raise InvalidInput("address_in_use", address=address)
            command = Command.EVERY_ADDRESS if every_card else Command.ADDRESS
            await self._card.send(Kind.FLASH, command, bytes([address]))
            await self._follow("address", self._card.address, address, use)

        return Operation(run, FlashWrite("address"), admin=True)

    def set_password(self, password: int) -> Operation:
        """Plan a new password. 0 removes it."""
        if password not in PASSWORDS:
            raise InvalidInput("invalid_password")

        async def use(value: int) -> None:
            self._card.password = value

        async def run() -> None:
            old = self._card.password
            await self._card.send(
                Kind.FLASH, Command.PASSWORD, old.to_bytes(2) + password.to_bytes(2)
            )
            await self._follow("password", old, password, use)

        return Operation(run, FlashWrite("password"), admin=True)

    def set_baud_rate(self, baudrate: int) -> Operation:
        """Plan a new speed, on a port whose speed we can change and that nobody shares."""
        check_choice("baudrate", baudrate, protocol.BAUDRATES)
        bus = self._card.channel.bus

        async def run() -> None:
            if not isinstance(bus.endpoint, Serial) or bus.endpoint.remote:
                raise InvalidInput("baudrate_behind_gateway")
            if self._board.neighbours:
                raise InvalidInput("baudrate_shared")
            code = bytes([protocol.BAUDRATES.index(baudrate)])
            await self._card.send(Kind.FLASH, Command.BAUD_RATE, code)
            await self._follow("baudrate", bus.endpoint.baudrate, baudrate, bus.set_baudrate)

        return Operation(run, FlashWrite("baudrate"), admin=True)

    async def _follow(
        self, key: str, old: int, new: int, use: Callable[[Any], Awaitable[None]]
    ) -> None:
        """The card confirms nothing, so look for it. It has moved unless it is found unmoved."""
        self._board.entry_changes[key] = new
        await use(new)
        if not self._board.answers or await self._answers():
            return
        await use(old)
        if await self._answers():
            del self._board.entry_changes[key]
            raise Refused("change_ignored")
        await use(new)

    async def _answers(self) -> bool:
        for _ in range(ATTEMPTS_AFTER_CHANGE):
            try:
                await self._card.send(Kind.POLL, Command.VERSION)
            except LinkError:
                continue
            return True
        return False
