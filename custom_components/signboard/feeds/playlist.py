"""A sign's pages, and whose turn it is."""

import asyncio
import math
import time
from dataclasses import replace

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.core import HomeAssistant, callback

from ..boards.board import Topic
from ..const import SUBENTRY_PAGE
from ..errors import InvalidInput, check_range, quoted
from ..screen.display import MAX_DURATION, Display
from ..screen.model import OFF, ROTATE
from .page import Page

# Waking the event loop costs more than a turn does, so all signs turn their pages on one beat.
BEATS_PER_SECOND = 10


def pages_of(entry: ConfigEntry) -> list[ConfigSubentry]:
    """Return an entry's pages in their order."""
    pages = [it for it in entry.subentries.values() if it.subentry_type == SUBENTRY_PAGE]
    return sorted(pages, key=lambda it: it.data.get("position", len(pages)))


@callback
def async_place_page(hass: HomeAssistant, entry: ConfigEntry, own: str | None, place: int) -> int:
    """Move the other pages along, so that one can have a place. Return the place that it gets."""
    others = [it for it in pages_of(entry) if it.subentry_id != own]
    place = min(max(place, 1), len(others) + 1)
    for at, other in enumerate(others, 1):
        data = {**other.data, "position": at + (at >= place)}
        hass.config_entries.async_update_subentry(entry, other, data=data)
    return place


class Playlist:
    """Turns by the clock, whether or not the sign is online or the page is covered."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry, display: Display) -> None:
        self.pages: list[Page] = []
        self._hass, self._entry, self._display = hass, entry, display
        self._current: Page | None = None
        self._since = 0.0
        self._planned = 0.0  # the seconds of this turn, if they are the page's own
        self._timer: asyncio.TimerHandle | None = None
        self.async_update()

    @property
    def mode(self) -> str:
        """Rotating, off, or the name of the page that is pinned."""
        chosen = self._display.screen.playlist
        pinned = (it.name for it in self.pages if it.id == chosen)
        return next(pinned, OFF if chosen == OFF else ROTATE)

    @property
    def current(self) -> Page | None:
        """The page whose turn it is."""
        return self._current

    @callback
    def async_update(self) -> None:
        """Follow the sub-entries. Pages that have not changed go on as they were."""
        old = {it.id: it for it in self.pages}
        self.pages = [
            old.pop(it.subentry_id)
            if (page := old.get(it.subentry_id)) and (page.name, page.data) == (it.title, it.data)
            else Page(
                self._hass, self._display.sign, it.subentry_id, it.title, it.data, self._changed
            )
            for it in pages_of(self._entry)
        ]
        for page in old.values():
            page.feed.stop()
        if self._current not in self.pages:
            self._current = None
        self.async_render()

    @callback
    def async_render(self) -> None:
        """Work out all values again."""
        for page in self.pages:
            page.read()
        self._refresh()

    @callback
    def async_stop(self) -> None:
        """Stop turning and following."""
        if self._timer:
            self._timer.cancel()
        while self.pages:
            self.pages.pop().feed.stop()

    def _named(self, name: str) -> Page:
        for page in self.pages:
            if page.name.casefold() == name.strip().casefold():
                return page
        names = ", ".join(it.name for it in self.pages) or "-"
        raise InvalidInput("no_such_page", value=quoted(name), pages=quoted(names))

    def _following(self) -> Page | None:
        """Return the next page that has something to show."""
        at = self.pages.index(self._current) + 1 if self._current else 0
        for page in self.pages[at:] + self.pages[:at]:
            page.feed.refresh_files()
            if page.content():
                return page
        return None

    def _changed(self, page: Page) -> None:
        if self._current in (page, None):
            self._refresh()

    def _refresh(self) -> None:
        if not (self._current and self._current.content()):
            self._move_on()
        else:
            self._paint()
            self._stretch()

    def _stretch(self) -> None:
        """Lengthen the turn, if the page's text has grown since it began."""
        if (
            self._current
            and self._timer
            and self._planned
            and self._current.duration > self._planned
        ):
            end = self._timer.when() - self._planned + self._current.duration
            self._timer.cancel()
            self._planned, self._timer = (
                self._current.duration,
                self._hass.loop.call_at(end, self._move_on, end),
            )

    def _move_on(self, start: float | None = None) -> None:
        if (mode := self.mode) == ROTATE:
            page = self._following()
            self._turn_to(page, page.duration if page else 0, start)
        elif mode == OFF:
            self._turn_to(None, 0)
        else:  # a pinned page has turns too, if they may bring a new picture
            page = self._named(mode)
            page.feed.refresh_files()
            self._turn_to(page, page.duration if page.feed.has_files else 0, start)

    def _turn_to(self, page: Page | None, seconds: float, start: float | None = None) -> None:
        """Show a page for so long, or with 0 until something else is asked for."""
        if self._timer:
            self._timer.cancel()
        loop, self._planned = self._hass.loop, seconds if page and seconds == page.duration else 0
        if seconds:  # counted from the end of the last turn, so that no delay adds up
            if not (start and loop.time() - start < 1):
                start = math.ceil(loop.time() * BEATS_PER_SECOND) / BEATS_PER_SECOND
            end = start + seconds
            self._timer = loop.call_at(end, self._move_on, end)
        if page is not self._current:
            self._current, self._since = page, time.time()
        self._paint()

    def _paint(self) -> None:
        content = self._current.content() if self._current else None
        if content and content.picture and content.picture.frames:
            content = replace(content, picture=replace(content.picture, since=self._since))
        if content or self._display.screen.page:
            self._display.set_page(content)

    async def async_choose(self, mode: str) -> None:
        """Rotate, stop, or pin the page of that name."""
        self._display.screen.playlist = mode if mode in (ROTATE, OFF) else self._named(mode).id
        self._display.sign.on_change(Topic.PLAYLIST)
        if mode == ROTATE and self._current and self._current.content():
            self._turn_to(self._current, self._current.duration)
        else:
            self._move_on()
        await self._display.painter.delivered(())

    async def async_next(self) -> None:
        """Go to the next page. If one was pinned, the next one is."""
        if page := self._following():
            is_pinned = self.mode not in (ROTATE, OFF)
            await (self.async_choose if is_pinned else self.async_show)(page.name)

    async def async_show(self, name: str, seconds: float | None = None) -> None:
        """Show a page out of turn. Afterwards the playlist goes on as it is set."""
        page = self._named(name)
        check_range("duration", seconds or 0, 0, MAX_DURATION)
        if not page.content():
            raise InvalidInput("page_is_skipped", value=quoted(page.name))
        page.feed.refresh_files()
        self._turn_to(page, page.duration if seconds is None else seconds)
        await self._display.painter.delivered(())
