"""A WLED device's two ports: its web server, and DDP."""

import asyncio
import json
import random
import socket
from contextlib import suppress
from http import HTTPStatus

from .line import Line
from .ports import Port
from .wled import Wled

DDP_PORT = 4048
# Besides these, "lost" drops DDP packets.
WEB_FAULTS = ("busy", "silent", "slow", "huge", "not_json", "cut_off")
LONGEST_REQUEST = 30.0  # seconds


class Web(Port):
    """DDP's port is fixed, so each device takes a loopback address of its own, unless given one."""

    def __init__(self, line: Line, port: int = 0, host: str | None = None) -> None:
        super().__init__(line)
        (device,) = line.devices
        assert isinstance(device, Wled)
        if host and not host.startswith("127."):
            raise ValueError(f"{host} is no loopback address")
        self.device, self.host, self.port = device, host or "", port
        self.canned: dict[str, tuple[int, bytes]] = {}  # answers by path, in place of the device's
        self._random = random.Random(0)
        self._ddp: socket.socket | None = None
        self._server: asyncio.Server | None = None
        self._serving: set[asyncio.Task[None]] = set()

    @property
    def address(self) -> str:
        """What to type as its host."""
        return f"{self.host}:{self.port}"

    async def open(self) -> None:
        self._ddp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._ddp.setblocking(False)
        self.host = self.host or "127.{}.{}.{}".format(
            *random.SystemRandom().sample(range(1, 255), 3)
        )
        try:
            self._ddp.bind((self.host, DDP_PORT))
            self._server = await asyncio.start_server(self._accept, self.host, self.port)
        except OSError:
            self.close()
            raise
        self.port = self._server.sockets[0].getsockname()[1]
        asyncio.get_running_loop().add_reader(self._ddp, self._read_packets)

    def close(self) -> None:
        super().close()
        if self._ddp:
            asyncio.get_running_loop().remove_reader(self._ddp)
            self._ddp.close()
        if self._server:
            self._server.close()
        self._ddp = self._server = None
        for task in self._serving:
            task.cancel()

    def _strikes(self, fault: str) -> bool:
        return self._random.random() < self.line.faults.get(fault, 0)

    def _read_packets(self) -> None:
        with suppress(BlockingIOError):
            while self._ddp:
                packet = self._ddp.recv(2048)
                self.line.on_bytes(packet)
                if not self._strikes("lost"):
                    self.device.feed(packet)

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        task = asyncio.create_task(self._serve(reader, writer))
        self._serving.add(task)
        task.add_done_callback(self._serving.discard)
        task.add_done_callback(lambda _: writer.close())

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(OSError, EOFError, ValueError, asyncio.LimitOverrunError):
            async with asyncio.timeout(LONGEST_REQUEST):
                first, *rest = (await reader.readuntil(b"\r\n\r\n")).decode().splitlines()
                method, path, _ = first.split()
                headers = {it.partition(":")[0].lower(): it.partition(": ")[2] for it in rest}
                body = await reader.readexactly(int(headers.get("content-length", 0)))
                if not self.device.powered or self._strikes("silent"):
                    await reader.read()  # until the caller gives up
                elif self._strikes("busy"):
                    await self._send(writer, 503, b'{"error":3}')
                elif path in self.canned:
                    await self._send(writer, *self.canned[path])
                else:
                    self._read_packets()  # what was sent first arrives first
                    kind = headers.get("content-type", "")
                    status, answer = self.device.answer(method, path, kind, body)
                    await self._send(writer, status, json.dumps(answer).encode())

    async def _send(self, writer: asyncio.StreamWriter, status: int, body: bytes) -> None:
        if self._strikes("not_json"):
            body = b"<html><body>Log in</body></html>"
        is_endless = self._strikes("huge")
        length = "" if is_endless else f"Content-Length: {len(body)}\r\n"
        head = f"HTTP/1.1 {status} {HTTPStatus(status).phrase}\r\nConnection: close\r\n{length}"
        writer.write(f"{head}Content-Type: application/json\r\n\r\n".encode())
        while is_endless:
            writer.write(b" " * 65536)
            await writer.drain()
            await asyncio.sleep(0)
        if self._strikes("slow"):
            for at in range(len(body)):
                writer.write(body[at : at + 1])
                await writer.drain()
                await asyncio.sleep(0.5)
        else:
            writer.write(body[: len(body) // 2] if self._strikes("cut_off") else body)
