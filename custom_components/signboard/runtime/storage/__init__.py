"""Keeping a board's screen and settings across restarts."""

from .items import DAMAGE, dump, load_qr, load_text
from .store import ScreenStore

__all__ = ["DAMAGE", "ScreenStore", "dump", "load_qr", "load_text"]
