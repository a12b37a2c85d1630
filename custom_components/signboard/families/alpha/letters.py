"""The sign's own characters, and about how wide each is."""

from ...content.charset import Charset

_CODES = (
    {chr(it): it for it in range(0x20, 0x7E)}  # 7E is a half space
    | {bytes([it]).decode("cp437"): it for it in range(0x80, 0xA9)}
    | {"°": 0xA9, "¡": 0xAA, "Á": 0xBA, "Ê": 0xBE, "Í": 0xBF}
)
# A guess, with the gap after each. It decides what scrolls, so it errs on the wide side.
_WIDTHS = dict.fromkeys("!'.,:;|¡", 3) | dict.fromkeys(" 1Iil()[]`ìíîïÍ", 4)
_USUAL_WIDTH = 6
_FANCY_EXTRA = 2  # for each letter's thick strokes and serifs; also a guess


class _Letters(Charset):
    def has(self, char: str) -> bool:
        return char in _CODES

    def width(self, spelled: str, height: int) -> int:
        return sum(_WIDTHS.get(char, _USUAL_WIDTH) for char in spelled)

    def spell(self, text: str) -> str:
        return "".join(filter(self.has, super().spell(text.replace("~", "-")).replace("~", "-")))

    def to_bytes(self, spelled: str) -> bytes:
        return bytes(_CODES[char] for char in spelled)


class _FancyLetters(_Letters):
    def width(self, spelled: str, height: int) -> int:
        return super().width(spelled, height) + _FANCY_EXTRA * len(spelled)


LETTERS, FANCY_LETTERS = _Letters("ascii"), _FancyLetters("ascii")
