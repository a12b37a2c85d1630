"""Somebody who stands in front of an emulated sign and reads it."""

import re
import time
from collections import defaultdict

from custom_components.signboard.render.fonts import lettering

LETTERS_PER_SECOND = 4  # at which a board scrolls by itself
LINE = 8  # pixels, on the signs that are read as pixels


def _columns(pixels, width, top, height):
    """Return a band of a picture as text, with a character for each column of dots."""
    rows = [pixels[at * width : (at + 1) * width] for at in range(top, top + height)]
    return "".join(
        chr(sum(bool(dot) << row for row, dot in enumerate(it))) for it in zip(*rows, strict=True)
    )


def _shapes(letters):
    """Return the columns that some letters can have in a line, at each height."""
    mask = lettering(letters, LINE).mask.convert("L")
    mask = mask.crop(mask.getbbox())
    columns = _columns(mask.tobytes(), mask.width, 0, mask.height)
    lifts = range(max(LINE - mask.height, 0) + 1)
    return ["".join(chr(ord(it) << lift) for it in columns) for lift in lifts]


class Reader:
    """Sees only what has scrolled into view. A line that is sent anew starts again."""

    def __init__(self, rig, cells, picture=None):
        """`picture` returns a pixel sign's width and its dots, a byte each, or None."""
        self._rig, self._cells, self._picture = rig, cells, picture
        self._since = {}

    async def _look(self):
        """Return each line as far as it can be seen now."""
        if self._picture:
            width, dots = await self._picture() or (1, b"")
            return [_columns(dots, width, top, LINE) for top in range(0, len(dots) // width, LINE)]
        seen = []
        for row, line in enumerate(self._rig.board.lines):
            if self._since.get(row, (None,))[0] != line:
                self._since[row] = (line, time.time())
            if len(line.strip().encode("gb2312", "replace")) > self._cells:
                entered = int((time.time() - self._since[row][1]) * LETTERS_PER_SECOND)
                line = line.strip()[:entered]
            seen.append(line)
        return seen

    def _patterns(self, word):
        """On pixels a word is read in parts, since a sign may be narrower than it."""
        if not self._picture:
            return [re.compile(re.escape(word))]
        parts = (word[at : at + 4] for at in range(0, max(len(word) - 1, 1), 3))
        return [re.compile("|".join(map(re.escape, _shapes(it)))) for it in parts]

    async def read(self, words, never=(), seconds=60):
        """Watch until the words have been seen in their order. Return those that were not.

        The order is that of reading: all that the first line shows, then the second, and so on.
        """
        wanted = [(word, it) for word in words for it in self._patterns(word)]
        banned = [(word, self._patterns(word)[0]) for word in never]
        end, rows, last = time.time() + seconds, defaultdict(list), None
        self._since.clear()
        while True:
            if (view := await self._look()) != last:
                assert [word for word, it in banned if any(map(it.search, view))] == []
                for row, line in enumerate(last := view):
                    rows[row] += [line] if [line] != rows[row][-1:] else []
                unread = _unread(
                    wanted, "\U0010ffff".join(it for row in rows.values() for it in row)
                )
            if not unread or time.time() > end:
                return unread
            await self._rig.clock.run(0.25, step=0.25)


def _unread(wanted, seen):
    at = 0
    for number, (_, pattern) in enumerate(wanted):
        if not (found := pattern.search(seen, at)):
            return list(dict.fromkeys(word for word, _ in wanted[number:]))
        at = found.start() + 1
    return []
