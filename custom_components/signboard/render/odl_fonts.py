"""A drawing's fonts. Small text, and text that its font lacks, is drawn as a sign's lines are."""

import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import Any

from odl_renderer import FontManager
from PIL import Image, ImageFont, ImageOps

from .fonts import lettering, text_width

DEFAULT = "ppb.ttf"
BUILT_IN = (DEFAULT, "rbm.ttf")
SMALLEST = 16  # pixels; any smaller, and the default font's 5 reads as a 6
_LONGEST_LINE = 300  # characters; FreeType holds the interpreter while it draws a line
_PROBE_SIZE = 24
_NO_LETTER = "\U0010fffe"


@lru_cache(maxsize=32)
def _face(file: str, size: int, _changed: float) -> ImageFont.FreeTypeFont:
    path = FontManager().get_font(file, _PROBE_SIZE).path if file in BUILT_IN else file
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(maxsize=2048)
def _shape(file: str, char: str, changed: float) -> bytes:
    return bytes(_face(file, _PROBE_SIZE, changed).getmask(char, "1"))


def _has(file: str, char: str, changed: float) -> bool:
    """Tell whether a font has a letter, and can place it with no knowledge of its script."""
    if unicodedata.bidirectional(char) in ("R", "AL", "NSM"):
        return False
    return char == " " or _shape(file, char, changed) != _shape(file, _NO_LETTER, changed)


def is_font(file: Path) -> bool:
    """Tell whether a file can be used as a font."""
    try:
        _face(str(file), _PROBE_SIZE, file.stat().st_mtime)
    except OSError:
        return False
    return True


def thickened(mask: Image.Image, by: int) -> Image.Image:
    """Return a mask that has grown by so many pixels on each side."""
    mask = ImageOps.expand(mask, by)
    for step in [(1, 0), (-1, 0), (0, 1), (0, -1)] * by:
        mask.paste(255, step, mask.copy())
    return mask


def _stroke_and_anchor(more: tuple[Any, ...], stroke: int, anchor: str | None) -> tuple[int, str]:
    """Pillow gives these two by name, or after the mode, direction, features and language."""
    return more[4] if more[4:] else stroke, (more[5] if more[5:] else anchor) or "la"


class _Font(ImageFont.FreeTypeFont):
    """What the renderer takes for one font. Each line is drawn in the font that suits it."""

    def __init__(self, file: str, size: int, changed: float, *, is_used: bool) -> None:
        self._file, self._changed, self._is_used = file, changed, is_used
        self._own = _face(file, size, changed)
        self.size = size

    def _suits(self, text: str) -> bool:
        return self._is_used and all(_has(self._file, it, self._changed) for it in set(text))

    def getlength(self, text: Any, *_: Any, **__: Any) -> float:
        """Return the width of a line."""
        return _length(self, text[:_LONGEST_LINE])

    def measured(self, text: str) -> float:
        """Measure a line."""
        return self._own.getlength(text) if self._suits(text) else text_width(text, int(self.size))

    def getbbox(  # type: ignore[override]
        self, text: str, *more: Any, stroke_width: int = 0, anchor: str | None = None, **_: Any
    ) -> tuple[int, int, int, int]:
        """Return the box of a line, from its anchor."""
        stroke_width, anchor = _stroke_and_anchor(more, stroke_width, anchor)
        mask, (x, y) = _line(self, text, stroke_width, anchor)
        return x, y, x + mask.width, y + mask.height

    def getmask2(  # type: ignore[override]
        self, text: str, *more: Any, stroke_width: int = 0, anchor: str | None = None, **_: Any
    ) -> tuple[Any, tuple[int, int]]:
        """Return the pixels of a line, and their corner from its anchor."""
        stroke_width, anchor = _stroke_and_anchor(more, stroke_width, anchor)
        mask, corner = _line(self, text, stroke_width, anchor)
        return mask.im, corner

    def drawn(self, text: str, stroke: int, anchor: str) -> tuple[Image.Image, tuple[int, int]]:
        """Draw a line. It has no shades, which an LED may lack."""
        text = text[-_LONGEST_LINE:] if anchor[0] == "r" else text[:_LONGEST_LINE]
        if self._suits(text):
            core, corner = self._own.getmask2(
                text, "1", stroke_width=stroke, anchor=anchor, stroke_filled=True
            )
            mask = Image.new("L", core.size)
            mask.im.paste(core, (0, 0, *core.size))
            return (mask.point([0] * 128 + [255] * 128) if stroke else mask), corner
        mask, baseline = lettering(text, int(self.size))
        _, top, _, bottom = mask.getbbox() or (0, baseline, 0, baseline)
        ascent, descent = self._own.getmetrics()
        x = {"l": 0, "m": -mask.width // 2, "r": -mask.width}[anchor[0]]
        rise = {"a": ascent, "m": (ascent - descent + 1) // 2, "d": -descent, "s": 0}
        y = (rise | {"t": baseline - top, "b": baseline - bottom})[anchor[1]] - baseline + top
        ink = mask.crop((0, top, mask.width, bottom)).convert("L")
        return thickened(ink, stroke), (x - stroke, y - stroke)


_font = lru_cache(maxsize=32)(_Font)
_length = lru_cache(maxsize=256)(_Font.measured)
_line = lru_cache(maxsize=64)(_Font.drawn)


class Fonts(FontManager):  # type: ignore[misc]
    """Gives the renderer its fonts. Their names are built in, or are files that were checked."""

    def __init__(self, scale: float) -> None:
        super().__init__()
        self._scale = scale

    def get_font(self, font: str | ImageFont.FreeTypeFont, size: int) -> ImageFont.FreeTypeFont:
        """Return a font. The user's own may be made for a small size, unless the layout shrinks."""
        file, size = str(font), max(int(size), 1)
        is_own = file not in BUILT_IN
        is_used = size >= SMALLEST or (is_own and self._scale >= 1)
        return _font(file, size, Path(file).stat().st_mtime if is_own else 0, is_used=is_used)
