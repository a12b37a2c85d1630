"""Putting together a board's way to speak."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..boards.board import Board
from ..screen.speaking import Speaking


def speaking_of(hass: HomeAssistant, entry: ConfigEntry, board: Board) -> Speaking:
    """Return it."""
    return Speaking(board)
