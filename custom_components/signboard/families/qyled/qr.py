"""Fitting a QR code to a QYLED screen. The card draws it, so we can only check that it will fit."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from ...content.qr import CAPACITY, side_of, version_for, versions_within
from ...content.values import COLORS, QrCode, color_code
from ...errors import InvalidInput
from ..chinese import GB2312
from . import protocol

MAX_BYTES = 256


def options(width: int, height: int) -> Mapping[str, Collection[object]] | None:
    """Return what can be chosen on such a screen, or None if no code fits on it."""
    if not (versions := versions_within(min(width, height))):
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
    return side_of(qr.version or version_for(size, qr.error_correction))


def fit(qr: QrCode, width: int, height: int, colors: int) -> QrCode:
    """Place a code, by default at the top right and in the lightest colour that there is."""
    versions = versions_within(min(width - (qr.x or 0), height - (qr.y or 0)))
    if (qr.version or 1) not in versions:
        raise InvalidInput(
            "qr_off_screen", side=side_of(qr.version or 1), width=width, height=height
        )
    # The manual's table of what each version holds counts codewords, which is too many.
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
