"""Where a board is, and whether two spellings mean the same place."""

import ipaddress
import os
import re
from dataclasses import dataclass
from urllib.parse import urlsplit

from ..errors import InvalidInput, quoted

PROTOCOLS = ("udp", "tcp")
_HOST_NAME = re.compile(r"(?![\d.]+$)\w([\w-]{0,61}\w)?(\.\w([\w-]{0,61}\w)?)*", re.ASCII)


@dataclass(frozen=True)
class Serial:
    """A serial port: a path, or a URL that serialx opens."""

    device: str
    baudrate: int

    @property
    def remote(self) -> bool:
        """Whether a network lies between here and the board."""
        return "://" in self.device

    def identity(self) -> str:
        """Return what all spellings of this port share. Touches the file system."""
        if not self.remote:
            return os.path.realpath(self.device)
        if self.device.lower().startswith(("socket://", "tcp://")):
            _, host, port = parse_host(f"tcp://{self.device.partition('://')[2]}")
            return Network(host, port or 0, "tcp").identity()
        return self.device


@dataclass(frozen=True)
class Network:
    """A board, or a transparent gateway, that we connect to."""

    host: str
    port: int
    protocol: str
    remote = True

    def identity(self) -> str:
        """Return what all spellings of this address share."""
        host = "127.0.0.1" if self.host == "localhost" else self.host
        return f"{self.protocol}://{host}:{self.port}"


@dataclass(frozen=True)
class DialIn:
    """A card that connects to us, and logs in with its internal code."""

    host: str
    port: int
    code: str
    remote = True

    def identity(self) -> str:
        """Return what tells this card from all others."""
        return f"card://{self.code}"


type Endpoint = Serial | Network | DialIn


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
