"""An Alpha or BetaBrite sign: one or two lines, in its priority file."""

import asyncio
import math
import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from ...boards.board import Host, Topic
from ...boards.settings import PIXELS, Question, SignSettings, option, question, read_address
from ...boards.sign import BLANK, Paints, Sign
from ...content.charset import Charset
from ...content.dates import fill_clock
from ...content.values import Options, Palette, Slot, SlotId, Text
from ...errors import LinkError, NoReply
from ...link.bus import Bus
from ...link.turns import Kind
from . import protocol
from .letters import FANCY_LETTERS, LETTERS
from .port import Port
from .protocol import ReplyParser
from .voice import Beeper

DETECTION_PATIENCE = 1.0
CLEAR_SECONDS, TABLE_SECONDS = 2.2, 6.0  # for which the sign is deaf afterwards
TABLE_ATTEMPTS = 2
STYLES: Options = {
    "color": tuple(protocol.COLORS),
    "effect": tuple(protocol.MODES),
    "font": tuple(protocol.FONTS),
    "speed": tuple(protocol.SPEEDS),
    "blink": (True,),
    "clock": (True,),
}
_TIME = re.compile("`H:`N(?::`S)?")


@dataclass(frozen=True, kw_only=True)
class AlphaSettings(SignSettings):
    """What the user tells us about an Alpha sign."""

    address: int = question(0, Question(read=partial(read_address, range(256))))
    lines: int = question(1, Question((1, 2)))
    width: int = question(80, PIXELS)
    refresh_interval: int = option(900, Question((0, 86400), "s"))  # each makes the sign blink
    minutes_between_checks: int = option(1, Question((0, 60), "min"))  # 0 is never
    memory_table: bool = option(False)


class Alpha(Sign):
    """Drives the sign. It acknowledges nothing, and answers reads."""

    config: AlphaSettings
    font = LETTERS
    gap = 0.25
    patience = 3.0
    clock_interval = 6 * 3600.0
    colors = Palette.THREE
    line_height = 8
    alignment = "center"

    def __init__(self, bus: Bus, config: AlphaSettings, host: Host) -> None:
        super().__init__(bus, config, host, ReplyParser())
        if host.look_only:
            self.channel.patience = max(host.patience or 0, DETECTION_PATIENCE)
        limit = protocol.PRIORITY_BYTES // config.lines - protocol.LONGEST_STYLE
        self.slots = dict.fromkeys(self.lines, Slot(limit, self.width, STYLES))
        self.probe_interval = 60.0 * (config.minutes_between_checks or 1)
        self._port = Port(self.channel, config.address)
        self.voice = Beeper(self._port)
        self._answered: tuple[float, int] = (-math.inf, 0)  # when, and on which connection
        self._has_strings = False
        self._table_attempts = 0
        self._page: bytes | None = None  # what the priority file holds, if that is known
        self._minute: asyncio.Task[None] | None = None

    def charset_for(self, text: Text) -> Charset:
        return FANCY_LETTERS.speaking(self.language()) if text.font == "fancy" else self.charset

    async def _ask(self) -> None:
        """Read something, but seldom: a read may blank the sign for a moment."""
        loop, counters = asyncio.get_running_loop(), self.channel.bus.counters
        async with self.channel.turn(Kind.POLL):
            pass  # opens the port
        at, connection = self._answered
        is_fresh = loop.time() < at + self.probe_interval and connection == counters["connects"]
        if is_fresh or not self.config.minutes_between_checks:
            return
        started, table = loop.time(), None
        if self.config.memory_table:
            with suppress(NoReply):
                table = await self._port.read("read_table", protocol.READ_TABLE, 600)
        if table is None:
            await self._port.read("read_weekday", protocol.READ_WEEKDAY, 40)
        else:
            await self._keep_table(table)
        self._answered = (started - 0.5, counters["connects"])  # the next probe may be a bit early

    async def _keep_table(self, table: bytes) -> None:
        """Set the table up if it is missing. A sign that will not take it does without."""
        had_strings, self._has_strings = self._has_strings, protocol.has_our_strings(table)
        is_new = not self._has_strings and self._table_attempts < TABLE_ATTEMPTS
        if is_new:
            self._table_attempts += 1
            await self._port.write(Kind.POLL, "clear", protocol.CLEAR_MEMORY, deaf=CLEAR_SECONDS)
            await self._port.write(Kind.POLL, "table", protocol.TABLE, deaf=TABLE_SECONDS)
            self.on_change(Topic.DOUBT)
            table = await self._port.read("read_table", protocol.READ_TABLE, 600)
            self._has_strings = protocol.has_our_strings(table)
        if self._has_strings:
            self._table_attempts = 0
        if is_new or had_strings != self._has_strings:
            self._page = None
            self.on_change(Topic.DOUBT)

    async def _send_clock(self, now: datetime) -> None:
        await self._send_time()
        if self._minute is None or self._minute.done():
            self._minute = self.spawn(self._finish_clock())

    async def _send_time(self) -> None:
        await self._port.write(Kind.POLL, "set_clock", lambda: protocol.time_of_day(self.now()))

    async def _finish_clock(self) -> None:
        """The time has no seconds, so it is set again as the next minute begins."""
        with suppress(LinkError):  # it is set again when the sign returns
            for command in protocol.calendar(self.now()):
                await self._port.write(Kind.POLL, "set_clock", command)
            await asyncio.sleep(60.05 - self.now().timestamp() % 60)
            await self._send_time()

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        lines = {
            it: text if isinstance(text := wanted.get(it), Text) else None for it in self.lines
        }
        if any(slot not in self.shown for slot in lines):
            self._page = None
        changed = [it for it in lines if it in changes or self._page is None]
        await self._show(lines, partial(self._send_lines, lines, changed))

    async def _send_lines(self, lines: Mapping[SlotId, Text | None], changed: list[SlotId]) -> None:
        strings, page = self._files(lines) if any(lines.values()) else ({}, b"")
        before, self._page = self._page, None
        async with self._port.painting():
            for slot, string in strings.items():
                if slot in changed or page != before:
                    await self._port.write(Kind.STATE, "string", b"G" + string)
            if page != before:
                await self._port.write(Kind.STATE, "text", protocol.PRIORITY_FILE + page)
        self._page = page

    def _files(self, lines: Mapping[SlotId, Text | None]) -> tuple[dict[SlotId, bytes], bytes]:
        """Return each line's string file with its label, and the priority file."""
        places = (protocol.TOP, protocol.BOTTOM) if len(lines) > 1 else (protocol.MIDDLE,)
        strings, page, above = {}, b"", BLANK
        for (slot, shown), place, label in zip(
            lines.items(), places, protocol.STRING_LABELS, strict=False
        ):
            text = shown or BLANK
            letters = self._letters(text)
            value = letters and protocol.COLORS[text.color or "red"] + letters
            if self._has_strings and not text.clock:
                strings[slot], value = label + (value or b" "), protocol.INCLUDE + label
            page += place + self._style(text, above) + value
            above = text
        return strings, page

    def _style(self, text: Text, above: Text) -> bytes:
        """Return the mode and the codes. Those of the line above would run on."""
        fits = self.charset_for(text).width(self._words(text), self.line_height) <= self.width
        style = protocol.MODES[text.effect or ("static" if fits else "scroll_left")]
        if text.font or above.font:
            is_readable = text.font != "small" or text.text.isascii()  # it has no accents
            style += protocol.FONTS[text.font if text.font and is_readable else "standard"]
        if text.speed or above.speed:
            style += protocol.SPEEDS[text.speed or 2]
        if text.blink or above.blink:
            style += protocol.BLINK_ON if text.blink else protocol.BLINK_OFF
        return style

    @staticmethod
    def _words(text: Text) -> str:
        return (_TIME.sub("00:00", text.text) if text.clock else text.text).strip()

    def _letters(self, text: Text) -> bytes:
        """The sign runs the time. A BetaBrite's date stands still, so dates are sent as text."""
        if not text.clock:
            return self.charset.encode(text.text.strip())
        pieces, now = _TIME.split(text.text.strip()), self.now()
        if tokens := set(re.findall("`([YMDHNW])", " ".join(pieces))):
            into_day = now.hour * 3600 + now.minute * 60 + now.second
            left = 60 - now.second if tokens & {"H", "N"} else 86400 - into_day
            self.renew_at = min(self.renew_at, time.time() + left)

        filled = (fill_clock(re.sub(":?`S", "", piece), now, self.language()) for piece in pieces)
        letters = protocol.TIME.join(map(self.charset.encode, filled))
        return letters[: self.slots[self.lines[0]].limit]
