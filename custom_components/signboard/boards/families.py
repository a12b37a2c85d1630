"""The families that there are. A new one is a folder, and a name in this list."""

from . import ex_led100, fk, qyled, video_wall

FAMILIES = {
    family.key: family
    for family in (ex_led100.FAMILY, fk.FAMILY, qyled.FAMILY, qyled.RS485_FAMILY, video_wall.FAMILY)
}
DIALS_IN = qyled.FAMILY
NEVER_ANSWERS = video_wall.FAMILY

# What at least one family can do with a message.
KNOWN_STYLES = {
    name: list(dict.fromkeys(it for each in FAMILIES.values() for it in each.styles.get(name, ())))
    for family in FAMILIES.values()
    for name in family.styles
}
