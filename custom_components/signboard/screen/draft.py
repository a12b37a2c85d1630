"""A message as it was asked for, and what is left of it on a board that cannot do it all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..boards.sign import Sign
from ..content.speech import Speech
from ..content.values import (
    COLORS,
    QR_OPTIONS,
    STYLES,
    Omission,
    Options,
    Picture,
    QrCode,
    Text,
    is_mix,
    lit,
)
from ..errors import InvalidInput, Labels, check_choice
from .speaking import Speaking


@dataclass(frozen=True, kw_only=True)
class Draft:
    """A message as it was asked for. An empty line leaves that line as it is."""

    lines: Sequence[str] = ()
    style: Text = Text()  # noqa: RUF009 - frozen
    qr: QrCode | None = None
    picture: Picture | None = None
    speech: Speech | None = None
    duration: float | None = None  # 0 lasts until it is dismissed
    priority: str = "normal"
    message_id: str | None = None
    full_screen: bool = False
    wrap: bool = False  # at the sign's width, if all of it then fits


def adapt(
    sign: Sign, speaking: Speaking, draft: Draft, known: Options
) -> tuple[Draft, list[Omission]]:
    """Leave out what the sign cannot do.

    `known` has the styles of all families. A value that is not in it is a typing error.
    """
    left_out: list[Omission] = []

    def keep[T: (Text, QrCode)](item: T, names: Sequence[str], own: Options, prefix: str = "") -> T:
        for name in names:
            value, field = getattr(item, name), prefix + name
            if (
                value is None
                or value is False
                or name == "align"
                or (name == "color" and is_mix(value))
            ):
                continue
            offered = own.get(name, ())
            if name == "color":
                offered = sign.colors_of(offered)
            if name in own and (name == "caption" or value in offered):
                continue
            if name != "caption" and value not in known[field]:
                check_choice(field, value, offered or known[field])
            nearest = COLORS[lit(value, sign.colors) - 1] if name == "color" and offered else None
            item = replace(item, **{name: nearest})  # type: ignore[arg-type]
            left_out.append(Omission(field, "color" if nearest else "style", value))
        return item

    style = replace(draft.style, color=sign.own_color(draft.style.color))
    style = keep(style, STYLES, sign.slots[sign.lines[0]].styles)
    lines, speech = draft.lines, draft.speech
    qr = draft.qr and keep(draft.qr, QR_OPTIONS, sign.qr_options or {}, "qr_")
    if qr and sign.qr_options is None:
        left_out = [it for it in left_out if not it.field.startswith("qr_")]
        left_out.append(Omission("qr_code", "qr_code", qr.content))
        qr = None
    if qr and any(lines) and qr.mode is None:
        layout = sign.qr_layout(sign.fit_qr(qr, with_text=True))
        if layout.clears and layout.lines == sign.lines:
            left_out.append(Omission("lines", "lines", " / ".join(lines)))
            lines = ()
    if speech and (omission := speaking.omission(speech)):
        left_out.append(omission)
        speech = None
    if not (any(lines) or style.icon or qr or draft.picture or speech):
        _refuse_what_was_left_out(speaking, draft)
    return replace(draft, lines=lines, style=style, qr=qr, speech=speech), left_out


def _refuse_what_was_left_out(speaking: Speaking, draft: Draft) -> None:
    """Nothing is left of the message, so raise the reason."""
    if draft.qr:
        raise InvalidInput("unsupported", feature=Labels("qr_code"))
    if draft.speech:
        speaking.check(draft.speech)
