"""What a live line or a page takes its content from. The two differ only in their layer."""

import asyncio
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import Context, Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event

from ..boards.sign import Sign
from ..content.reading import exact_color
from ..content.values import Picture, SlotId, Text, is_mix
from ..screen.draft import Draft
from ..screen.layers import lay_out
from ..screen.model import Message
from .icons import async_entity_icon, async_icon, icon_name
from .images import entity_in, image_source
from .pictures import Fetched, async_page_picture
from .sources import ClockSource, ColorSource, EntitySource, OnChange, Source, TemplateSource

CHOSEN = "time_chosen"  # in a sub-entry whose user has typed the usual time, and so means it


def chosen_time(data: Mapping[str, Any], key: str, usual: float) -> float | None:
    """Return the seconds that the user gave. Forms used to fill in the usual ones by themselves."""
    seconds: float | None = data.get(key)
    return seconds if seconds != usual or data.get(CHOSEN) else None


class Feed:
    """Follows the sources that a sub-entry names, and tells of each change."""

    def __init__(
        self, hass: HomeAssistant, sign: Sign, name: str, data: Mapping[str, Any], changed: OnChange
    ) -> None:
        self.data = data
        self._hass, self._sign, self._changed = hass, sign, changed
        self.sources: list[Source] = []
        if template := data.get("text") or data.get("template"):
            self.sources.append(TemplateSource(hass, template, changed))
        if entity_id := data.get(CONF_ENTITY_ID):
            self.sources.append(EntitySource(hass, entity_id, data.get("attribute"), changed))
        if clock := data.get("clock"):
            self.sources.append(ClockSource(hass, clock, changed))
        self._colors = ColorSource(hass, data.get("color_template") or "", changed)
        self._picture: Fetched[Picture] | None = None
        self._icon: Fetched[str | Picture] | None = None
        self._fetched_for: dict[str | None, list[Fetched[Any]]] = {}  # by the entity that it reads
        if sign.draws_pictures:
            self._fetch_pixels(f"{name} of {sign.name()}")
        followed = list(filter(None, (data.get("show_while"), *self._fetched_for)))
        self._unfollow = async_track_state_change_event(hass, followed, self._on_state)
        self.read()

    def _fetch_pixels(self, name: str) -> None:
        hass, sign, data = self._hass, self._sign, self.data
        changed = partial(self._changed, None, True)
        if data.get("image"):
            image = image_source(data["image"])
            self._picture = Fetched(
                hass, name, partial(async_page_picture, hass, sign, image), changed, image
            )
            self._fetched_for.setdefault(entity_in(image), []).append(self._picture)
        if icon := data.get("icon"):
            file = None if icon_name(icon) else image_source(icon)
            self._icon = Fetched(
                hass, name, partial(async_icon, hass, sign, icon, Context()), changed, file
            )
            if file:
                self._fetched_for.setdefault(entity_in(file), []).append(self._icon)
        elif data.get("entity_icon") and data.get(CONF_ENTITY_ID):
            self._icon = Fetched(hass, name, self._async_entity_icon, changed)
            self._fetched_for.setdefault(data[CONF_ENTITY_ID], []).append(self._icon)

    async def _async_entity_icon(self) -> str | None:
        state = self._hass.states.get(self.data[CONF_ENTITY_ID])
        return await async_entity_icon(self._hass, state) if state else None

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        for fetched in self._fetched_for.get(event.data["entity_id"], ()):
            fetched.refresh()
        self._changed(event.context, False)

    @property
    def picture(self) -> Picture | None:
        """The image, once it has been read."""
        return self._picture.value if self._picture else None

    @property
    def has_files(self) -> bool:
        """Whether it shows something that has to be looked at again at each turn."""
        return bool(self._picture or None in self._fetched_for)

    def read(self) -> None:
        """Work out the values again, without telling anyone."""
        for source in (*self.sources, self._colors):
            source.read()

    def refresh_files(self) -> None:
        """Look at its pictures again, in the background."""
        for fetched in filter(None, {self._picture, *self._fetched_for.get(None, ())}):
            fetched.refresh()

    async def async_fetched(self) -> None:
        """Wait for its pictures."""
        if tasks := [it.task for it in (self._picture, self._icon) if it and it.task]:
            await asyncio.wait(tasks)

    def stop(self) -> None:
        """Stop following."""
        self._unfollow()
        for part in (*self.sources, self._colors, self._picture, self._icon):
            if part:
                part.stop()

    def lay_out(
        self, lines: Sequence[str], slots: Sequence[SlotId], turn: int = 0
    ) -> tuple[Message, float]:
        """Return lines in the feed's style as a layer, and the seconds to read it."""
        sign, colors = self._sign, [it for it in self._colors.lines if it]
        asked = (
            exact_color(colors[turn % len(colors)]) if colors else None,
            self.data.get("color"),
        )
        offered = sign.slots[slots[0]].styles["color"]
        style = Text(
            color=next(
                (it for it in map(sign.own_color, asked) if it in offered or is_mix(it)), None
            ),
            align=self.data.get("align"),
            icon=self._icon.value if self._icon and slots[0] in sign.lines else None,
            restless=any(it.is_restless for it in self.sources) or None,
        )
        return lay_out(sign, Draft(lines=lines, style=style, picture=self.picture), slots)
