"""What the guided test sends to a board. None of it writes flash."""

import time
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry

from ..boards.board import Board, Host
from ..boards.sign import PaintFailed, Paints, Sign
from ..content.speech import Speech
from ..content.values import QrCode, Text
from ..runtime.entry import family_of
from ..screen.display import Display
from ..screen.draft import Draft

MESSAGE_ID = "board_test"
SAMPLE_TEXT = "Test 123"
SAMPLE_QR = "Signboard"
TIMED_SECONDS = 5
LONGEST_SHOWING = 300  # seconds, in case the dialog is left open


class Trial:
    """Tries things on one board, also with settings that it does not have yet."""

    def __init__(self, entry: ConfigEntry, board: Board, display: Display | None) -> None:
        self._entry = entry
        self._board = board
        self._display = display

    @asynccontextmanager
    async def _driver(self, changes: Mapping[str, Any]) -> AsyncIterator[Board]:
        """Lend the board's driver, or a second one with other settings."""
        board = self._board
        if not changes:
            yield board
            return
        host = Host(board.now, name=board.name, language=board.language)
        config = replace(board.config, **changes)
        other = family_of(self._entry).driver(board.channel.bus, config, host)
        try:
            yield other
        finally:
            await other.close()

    async def write_blind(self) -> None:
        """Show the sample on a sign that does not answer."""
        async with self._driver({"write_only": True}) as sign:
            assert isinstance(sign, Sign)
            text = Text(SAMPLE_TEXT, until=time.time() + LONGEST_SHOWING)
            paints: Paints = {sign.lines[0]: text}
            try:
                await sign.paint(paints, paints)
            except PaintFailed as failure:
                raise failure.error from None

    async def show(self, step: str) -> None:
        """Show one of the samples over all else: text, color, qr_code or timed."""
        assert self._display is not None
        draft = Draft(
            lines=[] if step == "qr_code" else [SAMPLE_TEXT],
            style=Text(color="green" if step == "color" else None),
            qr=QrCode(SAMPLE_QR) if step == "qr_code" else None,
            duration=TIMED_SECONDS if step == "timed" else LONGEST_SHOWING,
            priority="critical",
            message_id=MESSAGE_ID,
            full_screen=True,
        )
        await self._display.show(draft)

    async def clear(self) -> None:
        """Take the sample down."""
        if self._display:
            await self._display.dismiss(MESSAGE_ID)

    async def speak(self, changes: Mapping[str, Any], clip: int | None = None) -> None:
        """Play the voice's sample, or a numbered clip."""
        async with self._driver(changes) as board:
            assert board.voice is not None
            speech = board.voice.sample if clip is None else Speech(clips=(str(clip),))
            await board.voice.speak(replace(speech, interrupt=True))

    async def pulse(self, changes: Mapping[str, Any]) -> None:
        """Close relay 1 for a second."""
        async with self._driver(changes) as board:
            assert board.relays and self._board.relays
            await board.relays.pulse(1, 1)
            if board is not self._board:
                self._board.relays.forget()
