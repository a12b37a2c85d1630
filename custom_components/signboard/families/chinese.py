"""The character sets of boards that are made for China."""

import unicodedata

from ..content.charset import Charset


class _Chinese(Charset):
    def has(self, char: str) -> bool:
        # They have a few accented letters and curly quotes, but twice as wide as their neighbours.
        too_wide = char in "“”‘’…" or unicodedata.name(char, "").startswith("LATIN")
        return char.isascii() or (not too_wide and super().has(char))


GB2312 = _Chinese("gb2312", "gbk")
GBK = _Chinese("gbk")
