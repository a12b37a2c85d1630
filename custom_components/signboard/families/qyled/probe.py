"""Finding out whether a QYLED card is there, by whichever question it answers."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from ...errors import NoReply, Refused
from ...link.turns import Kind
from .carriers import Carrier, PacketCarrier


class Probe:
    """Tries the status, then reading a field, and for a card that ignores both, the clock."""

    def __init__(self, carrier: Carrier, set_clock: Callable[[], Awaitable[None]] | None) -> None:
        """Without `set_clock`, nothing on the card is changed."""
        self._carrier = carrier
        self._set_clock = set_clock
        self._tells_status: bool | None = None
        self._answers_questions: bool | None = None

    async def ask(self, *, online: bool) -> None:
        """Raise a LinkError unless the card answers. Any acknowledgement will do."""
        if not (online and self._answers_questions is False):
            try:
                await self._question(online=online)
            except NoReply:
                if self._answers_questions or self._set_clock is None:
                    raise
            else:
                self._answers_questions = True
                return
        assert self._set_clock is not None
        with suppress(Refused):
            await self._set_clock()
        if online:  # twice in a row, so it was not just switched on between the questions
            self._answers_questions = False

    async def _question(self, *, online: bool) -> None:
        carrier = self._carrier
        # The status is documented for TCP only. A card that gives none is asked for a field.
        if isinstance(carrier, PacketCarrier) and (self._tells_status is not False or not online):
            if await carrier.ask_status(optional=not self._tells_status):
                self._tells_status = True
                return
            self._tells_status = None
        with suppress(Refused):  # a refusal is an answer too
            await carrier.read_fields(Kind.POLL, [carrier.probe_field])
        # One lost answer must not pass for a card that has none to give.
        if self._tells_status is None and online:
            self._tells_status = False
