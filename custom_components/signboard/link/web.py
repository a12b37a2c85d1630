"""A device with a web server: JSON over HTTP for control, and DDP for its pixels."""

import asyncio
import ipaddress
import json
import logging
import socket
from collections.abc import Callable, Mapping
from contextlib import suppress
from http import HTTPStatus
from typing import Any

import aiohttp

from ..errors import LinkError, NoReply, NotSent, Unreadable
from .ddp import DdpSender
from .endpoint import Web
from .link import Link, Record

_LOGGER = logging.getLogger(__name__)

PATIENCE = 3.0  # seconds for a request, from looking the name up to the last byte
LONGEST_REPLY = 128 * 1024  # bytes; a device's JSON buffer holds 32 KB at most
BUSY_PAUSES = (0.1, 0.3, 0.6)  # seconds before asking a busy device again


class WebLink(Link):
    """Asks one thing at a time, and takes only so much for so long.

    The name is looked up here, so that the pixels go to the very address that has answered.
    Home Assistant's shared HTTP session does not tell that address.
    """

    def __init__(self, endpoint: Web) -> None:
        super().__init__()
        self.endpoint = endpoint
        self._address: str | None = None  # forgotten when it fails, so that a name is followed
        self._answered_at: str | None = None
        self._session: aiohttp.ClientSession | None = None
        self._lock = asyncio.Lock()
        self._ddp = DdpSender()

    async def get[T](self, path: str, read: Callable[[dict[str, Any]], T]) -> T:
        """Fetch a JSON object, and read it. What `read` refuses does not count as an answer."""
        return await self._request("GET", path, None, read)

    async def post(self, path: str, body: Mapping[str, Any]) -> None:
        """Send a JSON object, which has to be safe to repeat."""
        await self._request("POST", path, json.dumps(body, separators=(",", ":")).encode(), dict)

    def send_pixels(self, pixels: bytes) -> None:
        """Send a frame to where the last answer came from. One that cannot leave is lost."""
        if not (self.is_open and self._answered_at):
            raise NotSent("not_connected")
        try:
            self._ddp.send(self._answered_at, pixels)
        except OSError:
            self.counters["frames_lost"] += 1
        else:
            self.counters["frames_sent"] += 1

    async def _request[T](
        self, method: str, path: str, body: bytes | None, read: Callable[[dict[str, Any]], T]
    ) -> T:
        record = Record(f"{method} {path}", len(body or b""))
        try:
            async with self._lock:
                answer = read(await self._in_time(method, path, body))
        except LinkError as error:
            self._address, record.outcome = None, error.key
            raise
        else:
            self._answered_at, record.outcome = self._address, "answered"
        finally:
            self._note(record)
        return answer

    async def _in_time(self, method: str, path: str, body: bytes | None) -> dict[str, Any]:
        try:
            async with asyncio.timeout(PATIENCE):
                for pause in (*BUSY_PAUSES, 0):
                    status, data = await self._exchange(method, path, body)
                    if status != HTTPStatus.SERVICE_UNAVAILABLE:
                        return _read(status, data)
                    await asyncio.sleep(pause)
        except TimeoutError:
            raise NoReply("web_silent") from None
        except (socket.gaierror, UnicodeError) as error:
            raise NotSent("web_unknown_host") from error
        except aiohttp.ClientConnectorError as error:
            raise NotSent("web_unreachable") from error
        except (aiohttp.ClientResponseError, aiohttp.ClientPayloadError) as error:
            raise Unreadable("web_unreadable") from error
        except (aiohttp.ClientError, OSError) as error:
            raise NoReply("web_silent") from error
        raise NoReply("web_busy")

    async def _exchange(self, method: str, path: str, body: bytes | None) -> tuple[int, bytes]:
        self._address = self._address or await _look_up(self.endpoint.host)
        if not self.is_open:
            raise NotSent("not_connected")
        self._session = self._session or _new_session()
        url = f"{Web(self._address, self.endpoint.port)}{path}"
        headers = {"Content-Type": "application/json"} if body else None
        async with self._session.request(
            method, url, data=body, headers=headers, allow_redirects=False
        ) as response:
            data = bytearray()
            async for chunk in response.content.iter_any():
                data += chunk
                if len(data) > LONGEST_REPLY:
                    raise Unreadable("web_unreadable")
        _LOGGER.debug(
            "%s %s %s: %s, %d bytes", method, path, body or "", response.status, len(data)
        )
        return response.status, bytes(data)

    async def close(self) -> None:
        await super().close()
        self._ddp.close()
        if self._session:
            await self._session.close()

    def describe(self) -> dict[str, Any]:
        return {"kind": type(self.endpoint).__name__} | super().describe()


def _new_session() -> aiohttp.ClientSession:
    """Keep no connection open, since the device has few. Unpack nothing, which could be huge."""
    connector = aiohttp.TCPConnector(force_close=True, resolver=aiohttp.ThreadedResolver())
    return aiohttp.ClientSession(
        connector=connector,
        cookie_jar=aiohttp.DummyCookieJar(),
        auto_decompress=False,
        skip_auto_headers=("Accept-Encoding",),
        timeout=aiohttp.ClientTimeout(),
    )


async def _look_up(host: str) -> str:
    """Return a host's IP address, by choice one of version 4."""
    with suppress(ValueError):
        return str(ipaddress.ip_address(host))
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return str(min(found, key=lambda it: it[0] != socket.AF_INET)[4][0])


def _read(status: int, data: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        # A name that the device has cut in mid-letter is no reason to refuse the rest.
        answer = json.loads(data.decode(errors="replace"), strict=False)
        if status == HTTPStatus.OK and isinstance(answer, dict):
            return answer
    raise Unreadable("web_unreadable")
