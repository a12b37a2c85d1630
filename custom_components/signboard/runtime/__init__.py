"""One board inside Home Assistant: its entry, storage, flash guard and live lines."""
