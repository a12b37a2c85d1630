"""The layers of a screen, and keeping a sign matching them."""
