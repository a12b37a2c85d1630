"""A WLED matrix, on which Signboard is a guest: it streams only while it has something to show."""

import asyncio
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...boards.board import Host, Report, Topic
from ...boards.controls import Level
from ...boards.drawn import LINES, DrawnSettings, DrawnSign
from ...boards.settings import option
from ...boards.sign import Layer, Paints, Part, Setting
from ...content.values import Picture, View
from ...errors import LinkError, Unreadable
from ...link.web import WebLink
from . import protocol
from .stream import Stream

BRIGHTNESS = Level(key="brightness", low=1, high=100, unit="%", held=True)
# Owners report about 28 frames a second at 1,440 pixels, and 10 at 4,096.
PIXELS_PER_SECOND = 36_000
SETTINGS_INTERVAL, SETTINGS_INTERVAL_WITH_NOTICE = 60.0, 10.0  # seconds
UPTIME_SLACK = 10.0  # seconds by which a slow answer can make the uptime look short
FAREWELL = 1.0  # seconds to give the matrix back, when Signboard stops


@dataclass(frozen=True, kw_only=True)
class WledSettings(DrawnSettings):
    """The size and the MAC are as the device last told them."""

    mac: str | None = None
    lines: int = option(0, LINES)


class Wled(DrawnSign):
    """Drives the matrix. Of power and brightness the later word counts, ours or the owner's."""

    config: WledSettings
    link: WebLink
    controls = (BRIGHTNESS,)
    probe_interval = 3.0

    def __init__(self, link: WebLink, config: WledSettings, host: Host) -> None:
        super().__init__(link, config, host)
        self.answers = True
        # A whole fraction of the usual rate, so that all steps of a marquee are equally long.
        pixel_rate = self.steps_per_second * self.width * self.height
        self.steps_per_second /= math.ceil(pixel_rate / PIXELS_PER_SECOND)
        self._switched = host.switched
        self._loop = asyncio.get_running_loop()
        self._stream = Stream(link)
        self._light: dict[Part, int] = {}  # power and brightness, as the device has them
        self._asked: set[Part] = set()  # set from here, and not yet delivered
        self._ours: set[Part] = set()  # last set from here, and so set again after a power cut
        self._just_switched = False  # by the owner, and the painter has not called since
        self._uptime: tuple[int, float] | None = None  # and when it was read
        self._problems: frozenset[str] = frozenset()
        self._realtime = protocol.Realtime()
        self._settings_due = 0.0

    async def probe(self) -> None:
        await self._read_status()
        if self._loop.time() >= self._settings_due and not self._look_only:
            await self._read_settings()

    def _recognize(self, answer: Mapping[str, Any]) -> protocol.Status:
        """Read a status, if it is that of the matrix that was added."""
        try:
            status = protocol.read_status(answer)
            if self.config.mac not in (None, status.mac):
                raise Unreadable("web_other_device")
            if status.size is None:
                self._publish(replace(self.report, problems=frozenset({"wled_no_matrix"})))
            status.matrix()
        except Unreadable:
            self._stream.stop()
            raise
        return status

    async def _read_status(self) -> None:
        status = await self.link.get(protocol.STATUS, self._recognize)
        width, height = status.matrix()
        self._follow(status, restarted=self._has_restarted(status.uptime))
        self._problems, size = status.problems, {"width": width, "height": height}
        report = Report(
            facts=size | {"mac": status.mac},
            firmware=status.version,
            name=status.name,
            problems=self._problems | self._realtime.problems,
            changes={} if (width, height) == (self.width, self.height) else size,
        )
        self._publish(report)

    async def _read_settings(self) -> None:
        with suppress(LinkError):  # a PIN may hide them
            self._realtime = await self.link.get(protocol.SETTINGS, protocol.read_realtime)
        self._stream.timeout = self._realtime.timeout
        pause = SETTINGS_INTERVAL_WITH_NOTICE if self._realtime.problems else SETTINGS_INTERVAL
        self._settings_due = self._loop.time() + pause
        self._publish(replace(self.report, problems=self._problems | self._realtime.problems))

    def _publish(self, report: Report) -> None:
        if report != self.report:
            self.report = report
            self.on_change(Topic.STATUS)

    def _has_restarted(self, uptime: int) -> bool:
        last, self._uptime = self._uptime, (uptime, self._loop.time())
        if last is None:
            return False
        before, read_at = last
        if uptime >= max(before, before + self._loop.time() - read_at - UPTIME_SLACK):
            return False
        self._settings_due = 0.0
        self.on_change(Topic.DOUBT)
        return True

    def _follow(self, status: protocol.Status, *, restarted: bool) -> None:
        """Take up what the owner has changed, unless a later wish of ours is on its way."""
        if self._stream.is_running and not status.on:
            self._stream.stop()
            self.on_change(Topic.DOUBT)  # a critical message has to light it again
        told: dict[Part, int] = {Layer.POWER: status.on, BRIGHTNESS: status.percent}
        for part, value in told.items():
            if self._light.get(part) == value:
                continue
            self._light[part] = value
            self.shown.pop(part, None)
            self.shown.pop(Layer.PICTURE, None)
            if part in self._asked or (restarted and part in self._ours):
                continue
            self._ours.discard(part)
            if part is Layer.POWER:
                self._just_switched = True
                self._switched(status.on)
            else:
                self.settings[BRIGHTNESS.key] = value
                self.on_change(Topic.SETTINGS)

    def set_online(self, online: bool) -> None:
        if not online:  # it may return switched off, and a stream would light it
            self._stream.stop()
            self._settings_due = 0.0
        super().set_online(online)

    def hold(self, key: str, value: Any) -> None:
        super().hold(key, value)
        self._ask_for(BRIGHTNESS)

    def hold_power(self, on: bool) -> None:
        self._ask_for(Layer.POWER)

    def _ask_for(self, part: Part) -> None:
        self._asked.add(part)
        self._ours.add(part)
        self.shown.pop(part, None)

    def wanted(self, view: View) -> Paints:
        wanted = {**super().wanted(view), Layer.POWER: Setting((view.on,))}
        if percent := self.settings.get(BRIGHTNESS.key):
            wanted[BRIGHTNESS] = Setting((percent,))
        return wanted

    async def paint(self, changes: Paints, wanted: Paints) -> None:
        picture = wanted[Layer.PICTURE]
        light = {part: it for part, it in wanted.items() if isinstance(it, Setting)}
        if self._just_switched:
            self._just_switched = False  # the view may be older than that: look at it again
        elif Layer.PICTURE in changes and picture is None:
            await self._show({Layer.PICTURE: None}, self._stream.end)
        elif changes.keys() & light.keys():
            values = {part: it.codes[0] for part, it in light.items()}
            await self._show(light, partial(self._send_light, values))
        elif isinstance(picture, Picture):
            await self._show({Layer.PICTURE: picture}, partial(self._send_picture, picture))

    async def _send_light(self, wanted: dict[Part, int]) -> None:
        """Post what differs. The device is asked first, so as not to undo its owner's change."""
        self._asked |= {part for part, it in wanted.items() if self._light[part] != it}
        if not (due := self._asked & wanted.keys()):
            return
        await self._read_status()
        light = self._light | {part: wanted[part] for part in due}
        if light != self._light:
            percent = light[BRIGHTNESS] if BRIGHTNESS in due else None
            await self.link.post(protocol.STATE, protocol.light(bool(light[Layer.POWER]), percent))
            self._light = light
            self.shown.pop(Layer.PICTURE, None)
        self._asked -= due

    async def _send_picture(self, picture: Picture) -> None:
        if self._light[Layer.POWER] and not self._stream.is_running:
            await self._read_status()  # the start of a stream would light a matrix that is off
        if self._light[Layer.POWER]:
            self._stream.show(picture.pixels)

    async def _leave(self) -> None:
        with suppress(LinkError, TimeoutError):
            async with asyncio.timeout(FAREWELL):
                await self._stream.end()
