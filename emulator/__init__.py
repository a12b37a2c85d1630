"""The four boards, written from their manuals. Nothing here is shared with the integration."""
