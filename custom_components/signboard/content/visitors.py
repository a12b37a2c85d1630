"""Telling a new car from an idle sensor, and from a car that is read again."""

from dataclasses import dataclass
from enum import StrEnum, auto

from .known_plates import exact_form, loose_form

SAME_CAR_SECONDS = 30  # counted from its latest reading
SAME_EVENT_SECONDS = 600
REMEMBERED = 32
# What sensors say while there is no car, or no plate was read. Frigate says Unknown and None.
_NOBODY = {"", "0", "NONE", "NULL", "NA", "UNKNOWN", "UNAVAILABLE", "IDLE", "CLEAR"}
_NOBODY |= {"ON", "OFF", "OPEN", "OPENING", "CLOSED", "CLOSING"}  # a sensor for the gate itself
_NOBODY |= {"NOPLATE", "NOPLATES", "NOTDETECTED", "UNLICENSED", "无", "无车牌", "无牌车", "未识别"}


class Reading(StrEnum):
    """What a camera's report amounts to."""

    NOBODY = auto()
    NEW = auto()
    CORRECTED = auto()  # the same car, read differently
    REPEATED = auto()


def is_nobody(plate: str) -> bool:
    """Tell whether this is how a sensor says that it has no plate."""
    return exact_form(plate) in _NOBODY


@dataclass(frozen=True, repr=False)
class Sighting:
    """One report of a car."""

    plate: str
    name: str | None
    event_id: str
    time: float

    def is_same_car_as(self, earlier: Sighting) -> bool:
        """Tell whether an earlier report was of this car."""
        passed = self.time - earlier.time
        if self.event_id and self.event_id == earlier.event_id:
            return passed < SAME_EVENT_SECONDS
        if passed >= SAME_CAR_SECONDS or len({self.name, earlier.name} - {None}) > 1:
            return False
        # Frigate gives the name in place of the plate, once it has matched one of its own.
        return loose_form(self.plate) in (loose_form(earlier.plate), loose_form(earlier.name or ""))


class RecentCars:
    """The cars that one camera has reported lately."""

    def __init__(self) -> None:
        self._sightings: list[Sighting] = []

    def take(self, sighting: Sighting) -> Reading:
        """Note a report, and tell what it amounts to."""
        if is_nobody(sighting.plate):
            if not sighting.event_id:  # the sensor was cleared, so its car has gone
                self._sightings.clear()
            return Reading.NOBODY
        same = [it for it in self._sightings if sighting.is_same_car_as(it)]
        others = [it for it in self._sightings if it not in same]
        self._sightings = [*others, sighting][-REMEMBERED:]
        if not same:
            return Reading.NEW
        is_unchanged = exact_form(same[-1].plate) == exact_form(sighting.plate)
        return Reading.REPEATED if is_unchanged else Reading.CORRECTED
