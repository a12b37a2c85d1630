"""Fitting a QR code to a QYLED screen. The card draws it, so we can only check that it will fit."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ...content.values import COLORS, QrCode, color_code
from ...errors import InvalidInput
from ..chinese import GB2312
from . import protocol

MAX_BYTES = 256
# The bytes that versions 1 to 10 hold. The manual's table counts codewords, which is too many.
CAPACITY = {
    "low": (17, 32, 53, 78, 106, 134, 154, 192, 230, 271),
    "medium": (14, 26, 42, 62, 84, 106, 122, 152, 180, 213),
    "quartile": (11, 20, 32, 46, 60, 74, 86, 108, 130, 151),
    "high": (7, 14, 24, 34, 44, 58, 64, 84, 98, 119),
}


def _side(version: int) -> int:
    """Return a version's pixels, with the border that the card draws."""
    return 17 + 4 * version + 2


def _versions(room: int) -> range:
    return range(1, 1 + sum(_side(version) <= room for version in range(1, 11)))


def options(width: int, height: int) -> Mapping[str, Collection[object]] | None:
    """Return what can be chosen on such a screen, or None if no code fits on it."""
    if not (versions := _versions(min(width, height))):
        return None
    return {
        "x": range(width),
        "y": range(height),
        "color": COLORS,
        "version": versions,
        "error_correction": protocol.ERROR_CORRECTIONS,
    }


def side(qr: QrCode) -> int:
    """Return the pixels that a fitted code takes."""
    size = len(GB2312.encode_qr(qr.content, MAX_BYTES))
    needed = 1 + sum(holds < size for holds in CAPACITY[qr.error_correction or "low"])
    return _side(qr.version or needed)


def fit(qr: QrCode, width: int, height: int, colors: int) -> QrCode:
    """Place a code, by default at the top right and in the lightest colour that there is."""
    versions = _versions(min(width - (qr.x or 0), height - (qr.y or 0)))
    if (qr.version or 1) not in versions:
        raise InvalidInput("qr_off_screen", side=_side(qr.version or 1), width=width, height=height)
    holds = CAPACITY[qr.error_correction or "low"][(qr.version or versions[-1]) - 1]
    GB2312.encode_qr(qr.content, min(holds, MAX_BYTES))
    x = width - side(qr) if qr.x is None else qr.x
    return replace(qr, x=x, y=qr.y or 0, color=qr.color or COLORS[2**colors - 2])


def content(qr: QrCode) -> bytes:
    """Return the command's content for a fitted code."""
    return protocol.qr_code(
        GB2312.encode_qr(qr.content, MAX_BYTES),
        x=qr.x or 0,
        y=qr.y or 0,
        color=color_code(qr.color),
        version=qr.version or 0,
        level=protocol.ERROR_CORRECTIONS.index(qr.error_correction or "low"),
    )
