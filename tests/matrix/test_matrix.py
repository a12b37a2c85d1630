"""Every source, on every kind and size of sign, with the inputs that went wrong on one of them."""

import random
import time
from functools import partial

import pytest
from homeassistant.util import dt as dt_util

from custom_components.signboard.boards.settings import SignSettings
from custom_components.signboard.families import FAMILIES

from .reader import Reader
from .rows import INPUTS, SIGNS, SOURCES, STATES, live_line, message, page


def test_every_family_of_signs_has_a_row():
    registered = {key for key, it in FAMILIES.items() if issubclass(it.settings, SignSettings)}
    assert {it.kind.split("/")[0] for it in SIGNS.values()} == registered


async def add(site, sign):
    rig = await site.clock.during(site.add(sign.kind, **sign.data))
    return rig, Reader(rig, sign.cells, sign.picture and partial(sign.picture, rig))


async def clear(rig):
    for subentry_id in list(rig.entry.subentries):
        rig.hass.config_entries.async_remove_subentry(rig.entry, subentry_id)
    await rig.hass.async_block_till_done()
    await rig.write("line_1", "")
    await rig.act("dismiss_message")


@pytest.mark.parametrize(
    ("source", "sign"),
    [
        pytest.param(source, sign, id=f"{source.__name__}-{name}")
        for source, takes in SOURCES.items()
        for name, sign in SIGNS.items()
        if any(takes(sign, it) for it in INPUTS)
    ],
)
async def test_all_of_it_can_be_read(site, hass, source, sign):
    await hass.config.async_set_time_zone("UTC")
    for entity_id, state in STATES.items():
        hass.states.async_set(entity_id, *state)
    rig, reader = await add(site, sign)
    unread = {}
    for it in filter(partial(SOURCES[source], sign), INPUTS):
        end = dt_util.utc_from_timestamp(time.time() + 3599).isoformat()
        hass.states.async_set("timer.park", "active", {"finishes_at": end})
        await site.clock.during(source(rig, it.given, sign.style))
        words = it.words.split("|")[-1 if sign.picture else 0].split()
        if missed := await reader.read(words, it.never.split()):
            unread[it.about] = missed
        await site.clock.during(clear(rig))
    assert unread == {}


def any_text(rng):
    def word():
        letters = "".join(rng.choices("abcdefghkmnW", k=rng.randint(1, 9)))
        number = str(rng.randrange(10 ** rng.randint(1, 5)))
        return rng.choice([letters, letters, number, f"{number},50", f"-{number}.5", "12:30"])

    return "".join(word() + rng.choice("     \n") for _ in range(rng.randint(1, 22)))


@pytest.mark.parametrize("name", SIGNS)
async def test_each_word_and_digit_of_any_text_appears_in_order(site, name):
    sign, rng = SIGNS[name], random.Random(name)
    rig, reader = await add(site, sign)
    for source in (message, page, live_line):
        text = any_text(rng)
        await site.clock.during(source(rig, text, sign.style))
        assert await reader.read(text.split(), seconds=200) == [], text
        await site.clock.during(clear(rig))
