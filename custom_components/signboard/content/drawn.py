"""The characters of text that is drawn as pixels, and how wide the layout takes them to be."""

from .charset import Charset, normalize


class _Drawn(Charset):
    def has(self, char: str) -> bool:
        return True

    def spell(self, text: str) -> str:
        return normalize(text)

    def width(self, spelled: str, height: int) -> int:
        """An estimate that errs on the wide side, since no font is read in the event loop."""
        return sum(height if char > "⿿" else height * 5 // 8 for char in spelled)


DRAWN = _Drawn("utf-8", "utf-8")
