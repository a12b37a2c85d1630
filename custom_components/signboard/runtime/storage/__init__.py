"""Keeping a board's screen and settings across restarts."""

from .store import DAMAGE, ScreenStore, dump, load_qr, load_text

__all__ = ["DAMAGE", "ScreenStore", "dump", "load_qr", "load_text"]
