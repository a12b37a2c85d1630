"""Pixels: fonts, pictures and the preview. Everything here blocks."""
