"""Names that the Home Assistant side shares."""

from typing import Final

DOMAIN: Final = "signboard"

CONF_BAUDRATE: Final = "baudrate"
CONF_FAMILY: Final = "family"
CONF_INTERNAL_CODE: Final = "internal_code"
CONF_NUMBER: Final = "number"
CONF_SLOT: Final = "slot"

EVENT_RELAY_PULSED: Final = "signboard_relay_pulsed"
SIGNAL_MESSAGE_ENDED: Final = "signboard_message_ended"

SUBENTRY_AREA: Final = "area"
SUBENTRY_FIELD: Final = "field"
SUBENTRY_LIVE: Final = "live"
SUBENTRY_PAGE: Final = "page"
CONF_CHANNEL: Final = "channel"
SIGNAL_PLATE_SEEN: Final = f"{DOMAIN}_plate_seen"
