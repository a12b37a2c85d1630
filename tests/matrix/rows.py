"""The signs, the sources and the inputs of the matrix. A new one joins with a row."""

import asyncio
from dataclasses import dataclass, field

from homeassistant.core import Context
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
from homeassistant.helpers.template import Template
from homeassistant.util import dt as dt_util
from PIL import Image

from custom_components.signboard.render.leds import sign_leds


@dataclass(frozen=True)
class Sign:
    kind: str
    data: dict
    cells: int = 8  # the letters that stand still on a line
    picture: object = None  # for a sign that is read as pixels: returns its width and dots
    style: dict = field(default_factory=dict)  # what has its text drawn


def _lit(width, rgb):
    return rgb and (width, bytes(map(max, rgb[::3], rgb[1::3], rgb[2::3], strict=True)))


async def _card(rig):
    return rig.board.picture and (64, rig.board.picture)


async def _matrix(rig):
    return _lit(rig.entry.data["width"], rig.board.pixels)


async def _virtual(rig):
    """It has no emulator. Its card scrolls the strips by itself, so here they are laid open."""
    display = rig.entry.runtime_data.display
    view = display.composition.view
    leds = await asyncio.to_thread(sign_leds, display.sign, view, dt_util.now())
    image = Image.new(
        "RGB",
        (max(it.width for it in (leds.still, *dict(leds.strips).values())), leds.still.height),
    )
    image.paste(leds.still)
    for box, strip in leds.strips:
        image.paste(strip, (0, box.y))
    return _lit(image.width, image.tobytes())


SIGNS = {
    "ex_led100-1": Sign("ex_led100/udp", {"lines": 1}),
    "ex_led100-4": Sign("ex_led100/udp", {"lines": 4}),
    "fk-1": Sign("fk/udp", {"lines": 1}),
    "fk-4": Sign("fk/pty", {"lines": 4}),
    "qyled-1": Sign("qyled/udp", {"lines": 1, "height": 16}),
    "qyled-4": Sign("qyled/udp", {"lines": 4}),
    "qyled-pixels": Sign("qyled/udp", {"height": 32}, picture=_card, style={"icon": "mdi:gate"}),
    "qyled_rs485-1": Sign("qyled_rs485/pty", {"lines": 1, "height": 16}),
    "qyled_rs485-4": Sign("qyled_rs485/tcp", {"lines": 4}),
    "alpha-1": Sign("alpha/tcp", {"lines": 1}, cells=16),
    "alpha-2": Sign("alpha/pty", {"lines": 2}, cells=16),
    "virtual-1": Sign("virtual/none", {"width": 64, "height": 8, "lines": 1}, picture=_virtual),
    "virtual-4": Sign("virtual/none", {"width": 64, "height": 32, "lines": 4}, picture=_virtual),
    "wled-1": Sign("wled/http", {"width": 32, "height": 8}, picture=_matrix),
    "wled-4": Sign("wled/http", {"width": 64, "height": 32}, picture=_matrix),
}


@dataclass(frozen=True)
class Input:
    """A text or template, or else the settings of a live line or page, and what is to be read."""

    about: str
    given: str | dict
    words: str  # "|" parts the spellings for a board's own font and for pixels
    never: str = ""


LONG = "Please wait here until the barrier is fully open, then go 7"
INPUTS = [
    Input("a number", "{{ 21.5 }}", "21.5"),
    Input("zero", "{{ 0 }}", "0"),
    Input("true", "{{ true }}", "True"),
    Input("none", "{{ none }}", "--", "None"),
    Input("unavailable", "{{ states('sensor.away') }}", "--", "unav"),
    Input("a missing attribute", "N: {{ state_attr('sun.sun', 'x') }}", "--", "None"),
    Input("the word None", "None of us", "None of us"),
    Input("a decimal comma", "{{ '21,5' }}", "21,5", "["),
    Input("a time", "12:30", "12:30", "750"),
    Input("a list in a text", "To: {{ ['a', 'b'] }}", "To: a, b", "["),
    Input("a colon", "Temp: 21", "Temp: 21", "{"),
    Input("amounts", "-12.50 125.55 €", "-12.50 125.55"),
    Input("a plate", "123 ABC", "123 ABC"),
    Input(
        "odd spaces", "Gru\u0308ße\t21°C\u00a0€5 – “ok” 🚗\r\n", "Gr 21 5 ok|Grüße 21°C €5 ok", "?"
    ),
    Input("a fraction", "1½ h", "1 1/2 h|1 h", "11/2"),
    Input("a folded address", "a.bc/d\n", "a.bc/d"),
    Input("two lines", "Welcome\nAB 123", "Welcome AB 123", "..."),
    Input("six lines", "a1\nb2\nc3\nd4\ne5\nf6", "a1 b2 c3 d4 e5 f6", "..."),
    Input("a long text", LONG, LONG, "..."),
    Input("more than a line holds", f"{LONG} and pay 12,50 at the desk 42", "wait go 12,50 42"),
    Input("a door", {"entity_id": "binary_sensor.door"}, "Closed"),
    Input("a timestamp", {"entity_id": "sensor.next"}, "2027-01-15 14:30"),
    Input("an event", {"entity_id": "calendar.hall", "attribute": "message"}, "Yoga", "Off"),
    Input("the weather", {"entity_id": "weather.home", "attribute": "temperature"}, "21.46 F"),
    Input(
        "a countdown", {"entity_id": "timer.park", "before": "Car park closes in"}, "park in 59:"
    ),
    Input("a Cyrillic word", {"entity_id": "sensor.free", "before": "Свободно"}, "7", "о7 o7"),
]
STATES = {
    "sensor.away": ("unavailable", {}),
    "sensor.free": ("7", {}),
    "sun.sun": ("above_horizon", {}),
    "binary_sensor.door": ("off", {"device_class": "door"}),
    "sensor.next": ("2027-01-15T14:30:00+00:00", {}),
    "calendar.hall": ("off", {"message": "Yoga"}),
    "weather.home": ("sunny", {"temperature": 21.456, "temperature_unit": "°F"}),
}


async def _script(rig, action, data):
    step = cv.SCRIPT_SCHEMA({"action": action, "data": data})
    await Script(rig.hass, step, "It", "signboard").async_run(context=Context())


async def _subentry(rig, kind, data):
    flows = rig.hass.config_entries.subentries
    form = await flows.async_init((rig.entry.entry_id, kind), context={"source": "user"})
    assert (await flows.async_configure(form["flow_id"], data))["type"] == "create_entry"


async def message(rig, given, style):
    await _script(
        rig, "signboard.show_message", {"device_id": rig.device.id, "lines": given} | style
    )


async def notification(rig, given, style):
    data = {"entity_id": rig.entity_id("notify.display"), "message": given}
    await _script(rig, "notify.send_message", data)


async def standing(rig, given, style):
    data = {"device_id": rig.device.id, "line": 1, "text": given, "pixels": bool(style)}
    await _script(rig, "signboard.set_line", data)


async def live_line(rig, given, style):
    data = {"template": given} if isinstance(given, str) else dict(given)
    data |= {"prefix": data.pop("before")} if "before" in data else {}
    await _subentry(rig, "live", data | style)


async def page(rig, given, style):
    """A second page takes the sign as soon as this one's turn is over, and keeps it.

    It also stands in for the placeholder, since a page with a missing value is skipped.
    """
    data = {"text": given} if isinstance(given, str) else dict(given)
    data |= {"text": data.pop("before")} if "before" in data else {}
    await _subentry(rig, "page", {"name": "It"} | data | style)
    await _subentry(rig, "page", {"name": "Next", "text": "--", "duration": 600} | style)


async def attribute(rig, given, style):
    value = Template(given, rig.hass).async_render(parse_result=False)
    rig.hass.states.async_set("sensor.note", "on", {"note": value})
    await _subentry(rig, "live", {"entity_id": "sensor.note", "attribute": "note"} | style)


async def drawing(rig, given, style):
    payload = [{"type": "text", "value": given, "x": 0, "y": 0, "size": 8}]
    await _script(rig, "signboard.draw", {"device_id": rig.device.id, "payload": payload})


def _is_text(sign, it):
    return isinstance(it.given, str)


def _is_plain(sign, it):
    """An attribute holds what its entity put there, whatever Python made of that."""
    return _is_text(sign, it) and it.about not in ("a missing attribute", "a list in a text")


def _is_short(sign, it):
    """A drawing stands still, so only what fits the sign can be read."""
    return _is_text(sign, it) and sign.picture and len(it.words) <= sign.data.get("width", 64) // 6


# Each source, and the inputs that it can be given on a sign.
SOURCES = {
    message: _is_text,
    # Home Assistant itself refuses a notification that is None.
    notification: lambda sign, it: _is_text(sign, it) and not sign.style and it.about != "none",
    standing: lambda sign, it: _is_text(sign, it) and len(it.given) < 48,  # longer is refused
    live_line: lambda sign, it: True,
    page: lambda sign, it: True,
    attribute: _is_plain,
    drawing: _is_short,
}
