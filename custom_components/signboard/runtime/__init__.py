"""One board inside Home Assistant: its entry, storage and notices."""
