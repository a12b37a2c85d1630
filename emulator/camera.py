"""A Zhenshi licence-plate camera on its TCP port, with boards on its RS485 ports."""

import asyncio
import base64
import json
import time
from collections import deque
from functools import partial
from typing import Any, cast

from .line import Line
from .ports import LOOPBACK, Port

HEARTBEAT = bytes.fromhex("56 5A 01 00 00 00 00 00")
_NEWER = ("get_serial_para", "get_led_show", "get_led_serial_port")


def _packet(fields: dict[str, Any], sequence: int = 0, pictures: bytes = b"") -> bytes:
    body = json.dumps(fields, ensure_ascii=False).encode("gb18030") + b"\0" + pictures
    return b"VZ\0" + bytes([sequence]) + len(body).to_bytes(4) + body


class _Client(asyncio.Protocol):
    def __init__(self, camera: Camera) -> None:
        self._camera = camera
        self._buffer = b""
        self.dead = False
        self.channels: set[str] = set()
        self.wants_plates = False
        self.transport: asyncio.Transport

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast("asyncio.Transport", transport)
        self._camera.streams.append(self)
        self._camera.connections += 1
        if self._camera.turns_away:
            self.transport.close()

    def connection_lost(self, exc: Exception | None) -> None:
        self._camera.streams.remove(self)

    def write(self, data: bytes) -> None:
        if self._camera.powered and not (self.dead or self.transport.is_closing()):
            self.transport.write(data)

    def data_received(self, data: bytes) -> None:
        if self.dead or not self._camera.powered:
            return
        self._buffer += data
        while len(self._buffer) >= (end := 8 + int.from_bytes(self._buffer[4:8])):
            raw, self._buffer = self._buffer[:end], self._buffer[end:]
            self._camera.packets.append(raw)
            self._camera.handle(self, raw)


class Camera(Port):
    """It has the power of its first board. Whatever it is not meant to be sent is a violation."""

    def __init__(self, line: Line, port: int = 0, second: Line | None = None) -> None:
        super().__init__(line)
        self.port = port
        self.lines = {"rs485-1": line} | ({"rs485-2": second} if second else {})
        self.streams: list[_Client] = []
        self.packets: deque[bytes] = deque(maxlen=2000)
        self.connections = 0
        self.baudrate = 9600
        self.card_code = 4  # FK. It is reported even while the camera drives no card.
        self.driven_port = 1
        self.returns_answers = self.echoes_heartbeats = True
        self.is_old = self.drives_card = self.wants_login = self.turns_away = False
        self._records = 0
        self._server: asyncio.Server | None = None

    @property
    def powered(self) -> bool:
        """Whether it is on."""
        return self.line.devices[0].powered

    async def open(self) -> None:
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: _Client(self), LOOPBACK, self.port)
        self.port = self._server.sockets[0].getsockname()[1]
        for number, (name, line) in enumerate(self.lines.items()):
            line.send = partial(self._from_card, number, name)

    def hang_up(self) -> None:
        """Close the connections."""
        for client in self.streams:
            client.transport.close()

    def half_open(self) -> None:
        """Forget the connections without closing them."""
        for client in self.streams:
            client.dead = True

    def close(self) -> None:
        for line in self.lines.values():
            line.close()
        self.hang_up()
        if self._server:
            self._server.close()

    def _from_card(self, number: int, name: str, data: bytes) -> None:
        push = {"cmd": "ttransmission", "subcmd": "send", "comm": number}
        push |= {"data": base64.b64encode(data).decode(), "datalen": len(data)}
        for client in self.streams:
            if self.returns_answers and name in client.channels:
                client.write(_packet(push))

    def see(self, plate: str, pictures: bytes = b"", trigger: int = 1, **more: Any) -> None:
        """Report a plate."""
        self._records += 1
        seconds, part = divmod(time.time(), 1)
        result = {"license": plate, "confidence": 99, "colorType": 1, "direction": 4}
        result["triggerType"] = trigger
        result["timeStamp"] = {"Timeval": {"sec": int(seconds), "usec": int(part * 1e6)}}
        push = {"PlateResult": result, "cmd": "ivs_result", "id": self._records, "active_id": 0}
        for client in self.streams:
            if client.wants_plates:
                client.write(_packet(push | more | {"fullImgSize": len(pictures)}, 0, pictures))

    def handle(self, client: _Client, raw: bytes) -> None:
        """Carry out a packet."""
        if raw == HEARTBEAT:
            client.write(raw * self.echoes_heartbeats)
            return
        asked = json.loads(raw[8:].decode("gb18030"))
        if self.is_old and asked["cmd"] in _NEWER:
            return
        answer = {"state_code": 401} if self.wants_login else self._answer(client, asked)
        if answer is not None:
            newer = {} if self.is_old else {"id": asked.get("id"), "state_code": 200}
            client.write(_packet({"cmd": asked["cmd"]} | newer | answer, raw[3]))

    def _answer(self, client: _Client, asked: dict[str, Any]) -> dict[str, Any] | None:
        match asked:
            case {"cmd": "getsn"}:
                return {"value": "12345678-87654321"}
            case {"cmd": "ttransmission", "subcmd": "init", "data": name}:
                client.channels |= {name} & self.lines.keys()
                return {"subcmd": "init", "response": "ok" if name in self.lines else "failed"}
            case {"cmd": "ttransmission", "subcmd": "send", "comm": name, "datalen": size} if (
                name in client.channels and len(data := base64.b64decode(asked["data"])) == size
            ):
                self.lines[name].receive(data)
            case {"cmd": "ivsresult", "enable": True, "format": "json", "image": False}:
                client.wants_plates = True
                return None if self.is_old else {}
            case {"cmd": "get_serial_para", "serial_port": int()}:
                return {"body": {"baud_rate": self.baudrate, "data_bits": 8, "parity": 0}}
            case {"cmd": "get_led_show"}:
                content = {"led_proto": self.card_code}
                return {"body": {"led_enable": int(self.drives_card), "led_content": content}}
            case {"cmd": "get_led_serial_port"}:
                return {"body": {"use_serial_port": self.driven_port}}
            case _:
                self.line.devices[0].violate(f"the camera was sent {asked['cmd']}")
        return None
