"""Finding frames in a stream of bytes that may hold noise, echoes and other families' frames."""

from abc import ABC, abstractmethod
from heapq import heappop, heappush
from typing import ClassVar

QUICK_CHECK_BYTES = 300  # a frame up to this size is always checked


class Parser[F](ABC):
    """Bytes in, frames out, with no I/O and a buffer no longer than the longest frame."""

    longest: ClassVar[int]

    def __init__(self) -> None:
        self._buffer = bytearray()

    @property
    def buffered(self) -> int:
        """The number of bytes held back for frames that are not complete yet."""
        return len(self._buffer)

    @abstractmethod
    def feed(self, data: bytes) -> list[F]:
        """Take the next bytes, and return the frames that they complete."""


class SizedParser[F](Parser[F]):
    """For frames whose start tells their size.

    Every header is a candidate, and the valid candidate that ends first wins. So a false header
    that announces a long frame hides nothing behind it, and the result does not depend on how
    the bytes were split.

    Hundreds of long false frames can overlap, and checking them all would hold the event loop.
    So after a long one has failed, no long one counts for an eighth of its length.
    """

    header: ClassVar[bytes]
    prefix: ClassVar[int]  # bytes needed to tell a frame's size

    def __init__(self) -> None:
        super().__init__()
        # All positions count from the start of the stream.
        self._offset = 0
        self._scanned = 0
        self._long_ones_from = 0
        self._candidates: list[tuple[int, int]] = []

    @abstractmethod
    def size(self, prefix: bytes) -> int:
        """Return the size of the whole frame that starts so, or 0 if none can."""

    @abstractmethod
    def decode(self, raw: bytes) -> F | None:
        """Return the frame, or None if it fails its checks."""

    def feed(self, data: bytes) -> list[F]:
        if not self._buffer and (only := self._only_frame(data)) is not None:
            self._scanned = self._offset = self._offset + len(data)
            return [only]
        self._buffer += data
        self._find_candidates()
        frames: list[F] = []
        candidates, offset = self._candidates, self._offset
        consumed = offset
        while candidates and candidates[0][0] <= offset + len(self._buffer):
            end, start = heappop(candidates)
            is_long = end - start > QUICK_CHECK_BYTES
            if start < consumed or (is_long and end < self._long_ones_from):
                continue
            frame = self.decode(bytes(self._buffer[start - offset : end - offset]))
            if frame is not None:
                frames.append(frame)
                consumed = end
            elif is_long:
                self._long_ones_from = end + (end - start) // 8
        self._scanned = max(self._scanned, consumed)
        self._offset = max(consumed, offset + len(self._buffer) - self.longest)
        del self._buffer[: self._offset - offset]
        return frames

    def _only_frame(self, data: bytes) -> F | None:
        """Take a short cut for the usual read, which is one short frame and nothing else."""
        fits = self.prefix <= len(data) <= min(self.longest, QUICK_CHECK_BYTES)
        if fits and data.rfind(self.header) == 0 and self.size(data[: self.prefix]) == len(data):
            return self.decode(data)
        return None

    def _find_candidates(self) -> None:
        buffer, offset = self._buffer, self._offset
        last = len(buffer) - self.prefix
        at = self._scanned - offset
        while 0 <= (start := buffer.find(self.header, at)) <= last:
            size = self.size(bytes(buffer[start : start + self.prefix]))
            if self.prefix <= size <= self.longest:
                heappush(self._candidates, (offset + start + size, offset + start))
            at = start + 1
        self._scanned = offset + max(at, last + 1)


def _crc_entry(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value


_CRC_TABLE = tuple(map(_crc_entry, range(256)))


def crc16(data: bytes) -> int:
    """Return the CRC-16/MODBUS of the bytes."""
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc


def as_hex(data: bytes) -> str:
    """Write bytes as the manuals do."""
    return data.hex(" ").upper()
