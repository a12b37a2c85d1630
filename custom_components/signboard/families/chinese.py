"""The character sets of boards that are made for China."""

import unicodedata

from ..content.charset import Charset

# They have a few accented letters and curly quotes, but twice as wide as their neighbours.
_TOO_WIDE = frozenset("“”‘’…").union(
    char for char in map(chr, range(0x80, 0x300)) if unicodedata.name(char, "").startswith("LATIN")
)


class _Chinese(Charset):
    def has(self, char: str) -> bool:
        return char not in _TOO_WIDE and super().has(char)

    def lacking(self, text: str) -> set[str]:
        # The codec sorts thousands of characters much faster than `has` does.
        chars = set(text)
        encodable = "".join(chars - _TOO_WIDE).encode(self.encoding, "ignore")
        return chars.difference(encodable.decode(self.encoding))


GB2312 = _Chinese("gb2312", "gbk")
GBK = _Chinese("gbk")
