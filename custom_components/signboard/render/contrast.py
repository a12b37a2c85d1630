"""Keeping shapes apart whose colors become the same on a sign with few of them.

A shape that would vanish into its ground is inverted: a white number on a red badge is left dark.
Where that would only make it vanish into something else, a dark seam is drawn round it.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from PIL import Image

type Color = tuple[int, ...]
type Run = tuple[int, int]  # the pixels of one tone in one row, as a slice of the whole image

_CLEARLY = 60  # of 255, in any channel
_MOST_TONES = 12
_FLAT = 32  # colors; an image with more has soft edges, or is a photo
_COARSE = [value // 16 * 17 for value in range(256)] * 3
_GRAPHIC_COLORS, _GRAPHIC_SHARE = 5, 0.7  # so few colors cover so much of a graphic
_RUN = re.compile(rb"(.)\1*", re.DOTALL)


@dataclass(eq=False)
class _Shape:
    """Pixels of one tone that hang together."""

    tone: int
    runs: list[Run]
    borders: Counter[_Shape] = field(default_factory=Counter)  # their length, by neighbour

    @property
    def area(self) -> int:
        return sum(end - start for start, end in self.runs)


def _is_close(one: Sequence[float], other: Sequence[float]) -> bool:
    return all(abs(a - b) < _CLEARLY for a, b in zip(one, other, strict=True))


def _is_blend(color: Color, one: Color, other: Color) -> bool:
    """Tell whether a color is what a soft edge between two others would have."""
    return any(
        _is_close(color, [a + (b - a) * share for a, b in zip(one, other, strict=True)])
        for share in (0.25, 0.5, 0.75)
    )


def _commonest(image: Image.Image) -> list[tuple[int, Color]]:
    found = image.getcolors(_FLAT) or image.point(_COARSE).getcolors(16**3) or []
    return sorted(((n, it) for n, it in found if isinstance(it, tuple)), reverse=True)[:_FLAT]


def is_photo(image: Image.Image) -> bool:
    """Tell a photo, which has no areas of one color, from a graphic."""
    image = image.convert("RGB")
    covered = sum(count for count, _ in _commonest(image)[:_GRAPHIC_COLORS])
    return not image.getcolors(_FLAT) and covered < _GRAPHIC_SHARE * image.width * image.height


def tones_of(image: Image.Image) -> list[Color]:
    """Return a graphic's main colors, which differ clearly from each other."""
    flat = image.getcolors(_FLAT)
    tones: list[Color] = []
    for _, color in _commonest(image):
        is_new = len(tones) < _MOST_TONES and not any(_is_close(color, it) for it in tones)
        if is_new and (flat or not any(_is_blend(color, *it) for it in combinations(tones, 2))):
            tones.append(color)
    return tones


def _by_tone(image: Image.Image, tones: Sequence[Color]) -> Image.Image:
    """Give each pixel the number of its nearest tone."""
    palette = Image.new("P", (1, 1))
    palette.putpalette([level for tone in tones for level in tone])
    numbers = image.quantize(palette=palette, dither=Image.Dither.NONE)
    return Image.frombytes("L", image.size, numbers.tobytes())


def _touch(numbers: Image.Image, clashes: Collection[tuple[int, int]]) -> bool:
    """Tell whether clashing tones touch anywhere."""
    own, width = numbers.tobytes(), numbers.width
    shifted = int.from_bytes(own) << 4  # so that a byte holds a pixel's tone, and its neighbour's
    pairs = b"".join(
        (shifted | int.from_bytes(own[by:] + own[-by:])).to_bytes(len(own)) for by in (1, width)
    )
    return any(one << 4 | other in pairs for one, other in clashes)


def _touching(above: Sequence[Run], below: Sequence[Run], width: int) -> Iterator[tuple[Run, Run]]:
    """Yield the runs of two rows that share an edge or a corner."""
    first = 0
    for run in below:
        while above[first][1] + width < run[0]:
            first += 1
        for at in range(first, len(above)):
            if above[at][0] + width > run[1]:
                break
            yield above[at], run


def _shapes(numbers: bytes, width: int) -> list[_Shape]:
    """Find the shapes of an image, and their neighbours."""
    shape_of: dict[Run, _Shape] = {}
    edges: list[tuple[Run, Run, int]] = []
    above: list[Run] = []
    for start in range(0, len(numbers), width):
        row = [it.span() for it in _RUN.finditer(numbers, start, start + width)]
        shape_of |= {run: _Shape(numbers[run[0]], [run]) for run in row}
        edges += ((row[at - 1], row[at], 1) for at in range(1, len(row)))
        for upper, lower in _touching(above, row, width) if above else ():
            one, other = shape_of[upper], shape_of[lower]
            if one.tone != other.tone:
                length = min(upper[1] + width, lower[1]) - max(upper[0] + width, lower[0])
                edges.append((upper, lower, length))
            elif one is not other:
                if len(one.runs) < len(other.runs):
                    one, other = other, one
                one.runs += other.runs
                for run in other.runs:
                    shape_of[run] = one
        above = row
    for upper, lower, length in edges:
        if length:
            shape_of[upper].borders[shape_of[lower]] += length
            shape_of[lower].borders[shape_of[upper]] += length
    return list(dict.fromkeys(shape_of.values()))


def _lies_on(shape: _Shape, grounds: Sequence[_Shape], areas: Mapping[_Shape, int]) -> bool:
    """Tell whether most of a shape's edge is on these grounds. A thin outline is no ground."""
    thick = (it for it in grounds if areas[it] > 0.9 * it.borders.total())
    return sum(shape.borders[it] for it in thick) > 0.6 * shape.borders.total()


def keep_contrast(
    image: Image.Image,
    codes: bytes,
    tones: Sequence[Color],
    clashes: Collection[tuple[int, int]],
    opposites: Sequence[int],
) -> bytes:
    """Mend an image's codes where two tones clash. A tone's opposite is its code when inverted."""
    by_tone = _by_tone(image, tones)
    if not _touch(by_tone, clashes):
        return codes
    numbers, width, result = by_tone.tobytes(), image.width, bytearray(codes)
    shapes = _shapes(numbers, width)
    areas = {it: it.area for it in shapes}
    # A shape is settled after the one that surrounds it, which begins in an earlier row.
    is_lit: dict[_Shape, bool] = {}
    inverted: set[_Shape] = set()
    for shape in shapes:
        is_lit[shape] = not opposites[shape.tone]
        around = [it for it in shape.borders if it in is_lit or areas[it] > areas[shape]]
        same = [
            it
            for it in around
            if (is_lit[it] == is_lit[shape] if it in inverted else (it.tone, shape.tone) in clashes)
        ]
        if not same:
            continue
        is_figure = any(it in inverted or areas[it] > areas[shape] for it in same)
        if is_figure and (len(same) == len(around) or _lies_on(shape, same, areas)):
            inverted.add(shape)
            is_lit[shape] = not is_lit[shape]
            for start, end in shape.runs:
                result[start:end] = bytes([opposites[shape.tone]]) * (end - start)
        elif is_lit[shape]:
            for other in same:
                thin, thick = sorted((shape, other), key=areas.__getitem__)
                _seam(result, numbers, width, thin, thick.tone)
    return bytes(result)


def _seam(codes: bytearray, numbers: bytes, width: int, shape: _Shape, tone: int) -> None:
    """Darken the pixels of a tone that touch a shape."""
    for start, end in shape.runs:
        left, right = start - (start % width > 0), end + (end % width > 0)
        for shift in (-width, 0, width):
            for at in range(max(left + shift, 0), min(right + shift, len(codes))):
                if numbers[at] == tone:
                    codes[at] = 0
