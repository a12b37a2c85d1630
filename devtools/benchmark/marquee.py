"""A full-color marquee of 128 by 64 with icons: making each step, and sending it.

It runs here and not in Home Assistant, where no sign of this size is sent 25 pictures a second:
a WLED matrix takes fewer, and the card scrolls a virtual sign's text by itself.
"""

import asyncio
import socket
import time
from contextlib import closing
from unittest.mock import Mock

from custom_components.signboard.content.values import Text, View
from custom_components.signboard.families.virtual.driver import Virtual, VirtualSettings
from custom_components.signboard.link.ddp import PORT, DdpSender
from custom_components.signboard.screen.animation import START_PAUSE, Animation

from . import report

SINK = "127.0.40.49"
TEXT = Text("The washing machine has finished, 欢迎光临", "#ff8000", icon="mdi:washing-machine")


async def measure(seconds: float = 30) -> None:
    """Print the row."""
    sign = Virtual(Mock(), VirtualSettings(width=128, height=64, lines=4), Mock())
    animation, view = Animation(sign), View({}, drawn=dict.fromkeys(sign.lines, TEXT))
    last, steps = (await animation.frame(view)).picture, 0
    await asyncio.sleep(START_PAUSE)
    with socket.socket(type=socket.SOCK_DGRAM) as sink, closing(DdpSender()) as sender:
        sink.bind((SINK, PORT))
        before, end = time.process_time(), time.time() + seconds
        while time.time() < end:
            if (picture := (await animation.frame(view)).picture) and picture != last:
                sender.send(SINK, picture.pixels)
                last, steps = picture, steps + 1
            await asyncio.sleep(animation.due - time.time())
        rate, load = steps / seconds, (time.process_time() - before) / seconds
    report(
        "A full-color marquee of 128 by 64 with icons, drawn and sent",
        f"{rate:.1f} steps a second, {load:.1%} of a core",
        met=rate > 24.5 and load <= 0.05,
    )
