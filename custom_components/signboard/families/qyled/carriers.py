"""Getting a command to a card and its acknowledgement back, in either framing."""

import asyncio
import re
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any

from ...boards.relays import LastCheck
from ...errors import Refused
from ...link.channel import Channel, Request
from ...link.endpoint import Serial
from ...link.framing import Parser
from ...link.turns import Kind
from . import framing, protocol
from .framing import BusFrame, BusParser, Packet, PacketParser
from .protocol import Command
from .settings import QyledSettings

SERIAL_GAP = 0.05
ATTEMPTS = 3  # for a frame that the card asks for again, if it is safe to repeat
_IN_FLASH = re.compile(rb"\x55\xaa\0..1", re.DOTALL)  # a material's storage mode, of any kind


class _SendAgain(Refused):
    """The card says that the frame was damaged. If it keeps saying so, that is a refusal."""


def _accepted(status: int) -> None:
    if status == protocol.SPEECH_BUSY:
        raise Refused("voice_busy")
    if status in protocol.SEND_AGAIN:
        raise _SendAgain("refused", code=f"0x{status:02X}")
    if status not in (protocol.SUCCESS, protocol.SPEECH_ACCEPTED):
        raise Refused("refused", code=f"0x{status:02X}")


def _holds(content: bytes, numbers: Sequence[int]) -> bool:
    """Tell whether this is the content of those fields. A card may skip ones that it lacks."""
    fields = protocol.parse_fields(content)
    return fields is not None and fields.keys() <= set(numbers)


class Carrier(ABC):
    """A framing."""

    parser: Callable[[], Parser[Any]]
    batch_bytes: int  # of fields in a frame
    probe_field = 1

    def __init__(self, channel: Channel[Any], config: QyledSettings) -> None:
        self.channel = channel

    @abstractmethod
    def carries(self, command: Command) -> bool:
        """Tell whether this framing has the command."""

    async def send(
        self, kind: Kind, command: Command, content: bytes, last_check: LastCheck | None = None
    ) -> None:
        """Send a command, and raise unless the card accepts it.

        Only state and the opening of a relay are sent again when the card asks for that.
        """
        for _ in range(ATTEMPTS - 1 if kind in (Kind.STATE, Kind.RELEASE) else 0):
            try:
                return await self._send(kind, command, content, last_check)
            except _SendAgain:
                continue
        return await self._send(kind, command, content, last_check)

    async def send_picture(self, contents: Sequence[bytes]) -> None:
        """Send a picture's packets, each once the card has accepted the one before."""
        for content in contents:
            await self.send(Kind.STATE, Command.PICTURE, content)

    @abstractmethod
    async def _send(
        self, kind: Kind, command: Command, content: bytes, last_check: LastCheck | None
    ) -> None:
        """Send a command once."""

    @abstractmethod
    async def read_fields(self, kind: Kind, numbers: Sequence[int]) -> bytes:
        """Return the content of the answer to a field read."""

    @abstractmethod
    async def clock(self, kind: Kind, now: datetime, *, read: bool) -> bytes:
        """Set or read the clock, and return the content of the answer."""

    @abstractmethod
    async def speak(self, route: str, address: int, speech: bytes) -> None:
        """Pass a frame to the speech chip."""

    @abstractmethod
    def raw(self, command: int, data: bytes) -> tuple[Request[Any], bool]:
        """Frame anything, and tell whether it may write flash."""


def _stores_field(data: bytes) -> bool:
    while len(data) >= 5 and data[0] != protocol.READ_FIELDS:
        if data[1] >> 4 == 5:
            return True
        data = data[5 + data[4] :]
    return False


def _writes_flash(command: int, data: bytes) -> bool:
    """Tell whether a raw command may write flash, by its type on the network."""
    stores: dict[int, bool] = {
        Command.FIELDS: _stores_field(data),
        Command.TEXT_AREAS: _IN_FLASH.search(data) is not None,
        Command.PICTURE_GROUPS: any(byte >> 4 == 5 for byte in data[2:5]),
        Command.TEMPLATE: True,
    }
    # Of the commands without a layout, fonts certainly go to flash.
    return stores.get(command, command not in Command)


class PacketCarrier(Carrier):
    """The framing of the network and RS232. Its frames carry an ID, which may come back."""

    batch_bytes = 1024
    parser = PacketParser

    def __init__(self, channel: Channel[Any], config: QyledSettings) -> None:
        super().__init__(channel, config)
        self._baudrate = config.baudrate
        self._serial = 0
        if not (isinstance(channel.bus.endpoint, Serial) or config.write_only):
            channel.gap, channel.baudrate = 0.0, None

    def slow_down(self) -> None:
        """Keep the pace of RS232, which may lie behind a gateway."""
        self.channel.gap, self.channel.baudrate = SERIAL_GAP, self._baudrate

    def carries(self, command: Command) -> bool:
        return True

    def _request(
        self, label: str, type_: int, content: bytes, fits: Callable[[Packet], bool], **options: Any
    ) -> Request[Packet]:
        self._serial = self._serial % 0xFFFFFF + 1
        port = options.pop("port", None)
        send_id = self._serial.to_bytes(4, "little")
        anonymous = framing.NO_ID
        if port:  # the port takes the ID's first byte
            send_id, anonymous = bytes([port]) + send_id[:3], bytes([port, 0, 0, 0])
        elif type_ == Command.PICTURE:
            send_id = protocol.PICTURE_ID

        def is_answer(reply: Packet) -> bool:
            if reply.send_id not in (send_id, anonymous, framing.NO_ID) or not fits(reply):
                return False
            self.channel.answers_have_ids = reply.send_id == send_id
            return True

        return Request(label, framing.packet(type_, content, send_id), is_answer, **options)

    @staticmethod
    def _is_ack(reply: Packet) -> bool:
        # The type is no help: it differs between cards. Nothing else is this short.
        return 1 <= len(reply.content) <= 3 and reply.type != Command.FORWARD

    async def _send(
        self, kind: Kind, command: Command, content: bytes, last_check: LastCheck | None
    ) -> None:
        request = self._request(command.name.lower(), command, content, self._is_ack)
        if reply := await self.channel.send(kind, request, last_check):
            _accepted(reply.content[0])

    async def send_picture(self, contents: Sequence[bytes]) -> None:
        waiting = deque(contents)

        def follow(reply: Packet) -> bytes | None:
            if reply.content[0] != protocol.SUCCESS or len(waiting) == 1:
                return None
            waiting.popleft()
            return framing.packet(Command.PICTURE, waiting[0], protocol.PICTURE_ID)

        failures = 0
        while waiting:
            request = self._request(
                "picture", Command.PICTURE, waiting[0], self._is_ack, follow=follow
            )
            try:
                if reply := await self.channel.send(Kind.STATE, request):
                    _accepted(reply.content[0])
                waiting.popleft()
            except _SendAgain:
                if (failures := failures + 1) >= ATTEMPTS:
                    raise

    async def _ask(
        self, kind: Kind, command: Command, content: bytes, fits: Callable[[bytes], bool], size: int
    ) -> bytes:
        def is_answer(reply: Packet) -> bool:
            return self._is_ack(reply) or (reply.type == command and fits(reply.content))

        request = self._request(command.name.lower(), command, content, is_answer, answer_size=size)
        if (reply := await self.channel.send(kind, request)) is None:
            return b""
        if self._is_ack(reply):
            _accepted(reply.content[0])
        return bytes(reply.content)

    async def read_fields(self, kind: Kind, numbers: Sequence[int]) -> bytes:
        content = protocol.read_fields(numbers)
        size = 21 * (len(numbers) + 1)
        return await self._ask(kind, Command.FIELDS, content, lambda it: _holds(it, numbers), size)

    async def clock(self, kind: Kind, now: datetime, *, read: bool) -> bytes:
        content = protocol.clock(now, read=read)
        return await self._ask(kind, Command.CLOCK, content, lambda it: len(it) == 8, 29)

    async def ask_status(self, *, optional: bool) -> bool:
        """Ask for the status, which arrives like a heartbeat. Tell whether it did."""

        def fits(reply: Packet) -> bool:
            # An acknowledgement is a card's way to say that it has no status to give.
            return reply.type == protocol.STATUS or self._is_ack(reply)

        request = self._request(
            "get_status", Command.GET_STATUS, b"0", fits, answer_size=67, optional=optional
        )
        reply = await self.channel.send(Kind.POLL, request)
        return reply is not None and reply.type == protocol.STATUS

    async def forward(self, port: int, data: bytes, *, optional: bool) -> bytes | None:
        """Send bytes out of one of the card's ports, and return what comes back."""

        def fits(reply: Packet) -> bool:
            return reply.type == Command.FORWARD or self._is_ack(reply)

        request = self._request(
            "forward", Command.FORWARD, data, fits, port=port, optional=optional
        )
        reply = await self.channel.send(Kind.ONE_SHOT, request)
        if reply and reply.type != Command.FORWARD:
            _accepted(reply.content[0])
            return None
        return reply.content if reply else None

    async def speak(self, route: str, address: int, speech: bytes) -> None:
        port = protocol.PORTS.get(route, protocol.PORTS["serial_port_2"])
        if route == "rs485":  # the card adds the first byte
            speech = framing.voice_frame(address, speech)[1:]
        # The vendor's SDKs add the two zeros.
        if reply := await self.forward(port, speech + bytes(2), optional=False):
            relayed = BusParser().feed(framing.RS485_START + reply)
            _accepted(relayed[0].content[0] if relayed else reply[0])

    def raw(self, command: int, data: bytes) -> tuple[Request[Any], bool]:
        def fits(reply: Packet) -> bool:
            return reply.type not in (protocol.LOGIN, protocol.HEARTBEAT) or self._is_ack(reply)

        request = self._request("raw", command, data, fits, optional=True)
        return request, _writes_flash(command, data)


class BusCarrier(Carrier):
    """The framing of RS485. Text areas travel as network frames, cut into sub-packets."""

    batch_bytes = 240
    parser = BusParser

    def __init__(self, channel: Channel[Any], config: QyledSettings) -> None:
        super().__init__(channel, config)
        self._target = config.address
        self._address = framing.bus_address(config.address)
        self._assembling = asyncio.Lock()  # the card puts one packet together at a time
        # The answer to a read has no address, so each card is asked for a field of its own.
        self.probe_field = 1 + self._address[-1] % len(protocol.FIELDS)

    def carries(self, command: Command) -> bool:
        return command in protocol.RS485_TYPES or command in (Command.TEXT_AREAS, Command.TEMPLATE)

    def _is_ack(self, reply: BusFrame) -> bool:
        if len(reply.content) != 5:
            return len(reply.content) == 1
        return isinstance(self._target, str) or self._target in (0, reply.content[1])

    async def _ask(
        self,
        kind: Kind,
        command: Command,
        content: bytes,
        *,
        fits: Callable[[bytes], bool] = lambda content: False,
        flag: int = 0,
        size: int = 24,
        last_check: LastCheck | None = None,
    ) -> bytes:
        type_ = protocol.RS485_TYPES[command]

        def is_answer(reply: BusFrame) -> bool:
            return reply.type == type_ and (self._is_ack(reply) or fits(reply.content))

        frame = framing.bus_frame(type_, self._address, content, flag)
        request = Request(command.name.lower(), frame, is_answer, size)
        if (reply := await self.channel.send(kind, request, last_check)) is None:
            return b""
        _accepted(reply.content[0])
        return bytes(reply.content)

    async def _send(
        self, kind: Kind, command: Command, content: bytes, last_check: LastCheck | None
    ) -> None:
        if command in protocol.RS485_TYPES:
            await self._ask(kind, command, content, last_check=last_check)
            return
        if self._assembling.locked():
            self.channel.bus.turns.release()  # whoever is assembling needs the wire to finish
        async with self._assembling:
            frames = framing.sub_packets(self._address, framing.packet(command, content))
            for frame in frames:
                await self._send_sub_packet(kind, frame, last=frame is frames[-1])

    async def _send_sub_packet(self, kind: Kind, frame: bytes, *, last: bool) -> None:
        def is_answer(reply: BusFrame) -> bool:
            if reply.type not in (framing.SUB_PACKET, framing.WHOLE_PACKET):
                return False
            if isinstance(self._target, str) and reply.content[1:9] != self._address:
                return False
            # The last piece is answered twice: for itself, and then for the whole.
            return reply.content[0] != 0 or (reply.type == framing.WHOLE_PACKET) == last

        if reply := await self.channel.send(kind, Request("text_areas", frame, is_answer, 64)):
            if reply.content[0]:
                raise _SendAgain("refused", code=f"0x{reply.content[0]:02X}")
            for inner in PacketParser().feed(reply.content[12:]):
                _accepted(inner.content[0] if inner.content else 0)

    async def read_fields(self, kind: Kind, numbers: Sequence[int]) -> bytes:
        answer = await self._ask(
            kind,
            Command.FIELDS,
            protocol.read_fields(numbers),
            fits=lambda content: _holds(content[1:], numbers),
            size=21 * len(numbers) + 8,
        )
        return answer[1:]

    async def clock(self, kind: Kind, now: datetime, *, read: bool) -> bytes:
        content = protocol.bus_clock(now)
        return await self._ask(
            kind, Command.CLOCK, content, fits=lambda it: len(it) == 8, flag=1 + read
        )

    async def speak(self, route: str, address: int, speech: bytes) -> None:
        if route == "built_in" and isinstance(self._target, int):
            address = address or self._target

        def is_answer(reply: BusFrame) -> bool:
            return reply.type == framing.SPEECH and address in (0, reply.source)

        request = Request("speech", framing.voice_frame(address, speech), is_answer)
        if reply := await self.channel.send(Kind.ONE_SHOT, request):
            _accepted(reply.content[0])

    def raw(self, command: int, data: bytes) -> tuple[Request[Any], bool]:
        frame = framing.bus_frame(command, self._address, data)
        request = Request[BusFrame]("raw", frame, lambda it: it.type == command, optional=True)
        known = (own for own, type_ in protocol.RS485_TYPES.items() if type_ == command)
        return request, _writes_flash(next(known, -1), data)
