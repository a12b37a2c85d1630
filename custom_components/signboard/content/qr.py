"""How large a QR code is, worked out without drawing it."""

# The bytes that versions 1 to 10 hold, by error correction.
CAPACITY = {
    "low": (17, 32, 53, 78, 106, 134, 154, 192, 230, 271),
    "medium": (14, 26, 42, 62, 84, 106, 122, 152, 180, 213),
    "quartile": (11, 20, 32, 46, 60, 74, 86, 108, 130, 151),
    "high": (7, 14, 24, 34, 44, 58, 64, 84, 98, 119),
}


def side_of(version: int) -> int:
    """Return a version's modules across, with a border of one."""
    return 17 + 4 * version + 2


def versions_within(room: int) -> range:
    """Return the versions that fit in so many pixels."""
    return range(1, 1 + sum(side_of(version) <= room for version in range(1, 11)))


def version_for(size: int, error_correction: str | None) -> int:
    """Return the smallest version that holds so many bytes."""
    return 1 + sum(holds < size for holds in CAPACITY[error_correction or "low"])
