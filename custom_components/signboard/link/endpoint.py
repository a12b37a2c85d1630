"""Where a board is, and whether two spellings mean the same place."""

import ipaddress
import os
import re
import socket
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from urllib.parse import urlsplit

from ..errors import InvalidInput, quoted

PROTOCOLS = ("udp", "tcp")
HTTP = "http"
_HOST_NAME = re.compile(r"(?![\d.]+$)\w([\w-]{0,61}\w)?(\.\w([\w-]{0,61}\w)?)*", re.ASCII)


def _url(scheme: str, host: str, port: int) -> str:
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}"


@dataclass(frozen=True)
class Serial:
    """A serial port: a path, or a URL that serialx opens."""

    device: str
    baudrate: int

    @property
    def remote(self) -> bool:
        """Whether a network lies between here and the board."""
        return "://" in self.device

    def __str__(self) -> str:
        return re.sub(r"(?<=://)[^/@]*@|\?.*", "", self.device)  # a URL may hold a key

    @property
    def gateway(self) -> Network | None:
        """The plain TCP gateway that this stands for, whose speed cannot be set from here."""
        if not self.device.lower().startswith(("socket://", "tcp://")):
            return None
        _, host, port = parse_host(f"tcp://{self.device.partition('://')[2]}")
        return Network(host, port or 0, "tcp")

    def identity(self) -> str:
        """Return what all spellings of this port share. Touches the file system."""
        if gateway := self.gateway:
            return gateway.identity()
        return self.device if self.remote else os.path.realpath(self.device)


@dataclass(frozen=True)
class Network:
    """A board, or a transparent gateway, that we connect to."""

    host: str
    port: int
    protocol: str
    remote = True

    def __str__(self) -> str:
        return _url(self.protocol, self.host, self.port)

    def identity(self) -> str:
        """Return the address as it is written. `same_place` also looks names up."""
        return str(self)


@dataclass(frozen=True)
class DialIn:
    """A card that connects to us, and logs in with its internal code."""

    host: str
    port: int
    code: str
    remote = True

    def __str__(self) -> str:
        return f"{self.host}:{self.port}"

    def identity(self) -> str:
        """Return what tells this card from all others."""
        return f"card://{self.code}"


@dataclass(frozen=True)
class Camera:
    """An RS485 port of a licence-plate camera."""

    host: str
    port: int
    channel: str
    remote = True

    @property
    def network(self) -> Network:
        """The camera itself."""
        return Network(self.host, self.port, "tcp")

    def __str__(self) -> str:
        return f"{self.network} {self.channel}"

    def identity(self) -> str:
        """Return the address as it is written."""
        return str(self)


@dataclass(frozen=True)
class Web:
    """A device with a web server of its own."""

    host: str
    port: int = 80
    remote = True

    def __str__(self) -> str:
        return _url(HTTP, self.host, self.port)

    def identity(self) -> str:
        """Return the address as it is written."""
        return str(self)


@dataclass(frozen=True)
class Nowhere:
    """Where a sign with no hardware is."""

    remote = True

    def identity(self) -> str:
        """Return what no port is called."""
        return ""


type Endpoint = Serial | Network | DialIn | Camera | Web | Nowhere


@lru_cache(maxsize=512)
def _addresses(host: str, _minute: int) -> frozenset[str]:
    with suppress(ValueError):
        return frozenset([str(ipaddress.ip_address(host))])
    with suppress(OSError):
        return frozenset(str(it[4][0]) for it in socket.getaddrinfo(host, None))
    return frozenset()


def same_place(first: Endpoint, second: Endpoint) -> bool:
    """Tell whether two endpoints are one, such as a gateway's name and its address. Blocks."""
    if first.identity() == second.identity():
        return True
    if isinstance(first, Camera) and isinstance(second, Camera):
        return first.channel == second.channel and same_place(first.network, second.network)
    a, b = (it.gateway if isinstance(it, Serial) else it for it in (first, second))
    if not (isinstance(a, Network) and isinstance(b, Network)) or replace(a, host=b.host) != b:
        return False
    minute = int(time.monotonic() // 60)
    return not _addresses(a.host, minute).isdisjoint(_addresses(b.host, minute))


def parse_web(typed: str) -> Web:
    """Read the address of a web server, as it is typed or copied from a browser."""
    address = re.sub(r"(?i)^\s*https?://", "", typed)
    with suppress(InvalidInput):
        if "://" not in address:
            _, host, port = parse_host(re.split(r"[/?#]", address)[0])
            return Web(host, port or Web.port)
    raise InvalidInput("invalid_web_address", value=quoted(typed.strip()))


def parse_host(typed: str) -> tuple[str | None, str, int | None]:
    """Split what a user typed for a host into protocol, host and port."""
    text = typed.strip().replace("：", ":")
    try:
        return None, str(ipaddress.ip_address(text)), None
    except ValueError:
        pass
    try:
        url = urlsplit(text if "://" in text else f"//{text}")
        host, port = (url.hostname or "").removesuffix("."), url.port
        if not _HOST_NAME.fullmatch(host):
            host = str(ipaddress.ip_address(host))
    except ValueError:
        raise InvalidInput("invalid_host", value=quoted(text)) from None
    if url.scheme not in ("", *PROTOCOLS) or url.path.strip("/") or url.username or port == 0:
        raise InvalidInput("invalid_host", value=quoted(text))
    return url.scheme or None, host, port
