"""Builds the zip to unpack by hand into custom_components/signboard."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from . import INTEGRATION, ROOT


def build(target: Path) -> Path:
    """Write the integration's files, and the licence."""
    target.parent.mkdir(exist_ok=True)
    with ZipFile(target, "w", ZIP_DEFLATED) as archive:
        for path in sorted(INTEGRATION.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                archive.write(path, path.relative_to(INTEGRATION))
        archive.write(ROOT / "LICENSE", "LICENSE")
    return target


if __name__ == "__main__":
    print(build(ROOT / "dist" / "signboard.zip"))
