"""Alpha and BetaBrite signs. The emulator rejects short gaps and packets in a deaf time."""

import asyncio
import csv

import pytest
from homeassistant.components.image import async_get_image
from homeassistant.util import dt as dt_util

from custom_components.signboard.families.alpha.protocol import ReplyParser
from devtools import ROOT
from emulator.alpha import Alpha
from tests.rig import refused, until

TABLE = {"memory_table": True}


def bodies(rig):
    return [it.partition(b"\x02")[2].partition(b"\x03")[0] for it in rig.board.frames]


async def add(site, **settings):
    return await site.clock.during(site.add("alpha/pty", **{"lines": 1} | settings))


@pytest.fixture
def vectors():
    if not (path := ROOT.parent / "shared/vectors/alpha.tsv").exists():
        pytest.skip("the frames of other people's software are not here")
    with path.open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [(it["what"], bytes.fromhex(it["hex"])) for it in rows]


async def test_the_vectors(site, vectors):
    def body(what, nth=0):
        frame = [frame for name, frame in vectors if name == what][nth]
        return frame.partition(b"\x02")[2][:-1]

    rig = await add(site)
    await rig.act("set_line", line=1, text="Welcome", color="green")
    await rig.act("set_line", line=1, text="21°C Tür", effect="scroll_left")
    await rig.act("set_line", line=1, clock=True, effect="snow", color="yellow")
    await rig.act("speak", clips=["beeps"])
    await until(lambda: rig.board.spoken)
    assert dict(vectors)["read weekday (probe)"] == rig.board.frames[0]
    for what in ("text", "text, extended characters", "text, special mode, clock"):
        assert b"A0" + body(what)[2:] in bodies(rig)  # the vectors write other files
    for what in ("release priority", "24 h format", "speaker on", "three beeps"):
        assert body(what) in bodies(rig)
    replies = [frame for what, frame in vectors if what.startswith("REPLY")]
    assert len(ReplyParser().feed(b"".join(replies))) == len(replies) == 4
    assert ReplyParser().feed(replies[0].replace(b"FILE", b"FILF")) == []


async def test_it_leaves_the_owners_message_alone(site):
    rig = await add(site)
    await rig.shows("Own message")
    await rig.write("line_1", "Open")
    await rig.act("show_message", lines="Fire", priority="high", duration=2)
    await rig.shows("Fire")
    await site.clock.until(lambda: rig.board.lines == ["Open"])
    await rig.use("switch.screen", "turn_off")
    await until(lambda: bodies(rig)[-1] == b"A0\x1b b")
    await rig.use("switch.screen", "turn_on")
    await rig.write("line_1", "")
    await rig.shows("Own message")
    assert rig.board.tables == 0 and not any(it.startswith(b"E$") for it in bodies(rig))
    async with refused("unsupported"):
        await rig.act("store_text", line=1, text="Hi")


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("Größe ¿qué? ÁÊÍ", "Grösse ¿qué? ÁÊÍ"),
        ("a\x01\x04\x1b\x1c2\x10a\x13\x7fb~`H", "a 2ab-`H"),
        ("5 € → 门 ∼", "5 EUR -> Men -"),
    ],
)
async def test_text_stays_text(site, hass, typed, shown):
    rig = await add(site)
    await rig.write("line_1", typed)
    await rig.shows(shown)
    assert (await async_get_image(hass, "image.gate_preview")).content


async def test_two_lines_with_every_style_fit_the_file(site):
    rig = await add(site, lines=2)
    style = {"effect": "snow", "font": "fancy", "speed": 5, "blink": True, "color": "green"}
    await rig.act("set_line", line=1, text="x" * 49, **style)
    await rig.act("set_line", line=2, text="y" * 49, effect="spray")
    await rig.shows("x" * 49, "y" * 49)
    assert rig.board.files[b"0"] == (
        b'\x1b"n2\x1a5\x15\x071\x1c2' + b"x" * 49 + b"\x1b&n6\x1a3\x18\x070\x1c1" + b"y" * 49
    )
    async with refused("text_too_long", 49):
        await rig.act("set_line", line=1, text="x" * 50)


async def test_narrow_letters_need_less_room_and_pages_turn(site):
    pages = [("page", {"name": it, "text": it * 16, "duration": 2}) for it in "iW"]
    rig = await add(site, subentries=pages)
    for letter, mode in ("ib", "Wa"):
        await site.clock.until(lambda it=letter: rig.board.lines == [it * 16])
        assert rig.board.screen[0].style == (ord(mode),)


async def test_addresses(site):
    boards = Alpha(address=1), Alpha(address=0x2F)
    port = await site.wire("tcp", *boards)
    rigs = [
        await site.add("alpha/tcp", f"S{it.address}", on=(port, it), address=it.address, lines=1)
        for it in boards
    ]
    for rig in rigs:
        await rig.write("line_1", rig.entry.title)
    await until(lambda: [it.lines for it in boards] == [["S1"], ["S47"]])


async def test_the_text_goes_before_a_tone_and_waits_while_it_plays(site, issue_registry):
    rig = await add(site)
    await rig.act("show_message", lines="Ding", speech="Beeps")
    await until(lambda: rig.board.spoken == ["beeps"])
    assert rig.board.lines == ["Ding"]
    await site.clock.during(
        asyncio.gather(rig.act("speak", message="tone"), rig.act("dismiss_message"))
    )
    answer = await site.clock.during(
        rig.act("show_message", lines="Hi", speech="welcome", response=True)
    )
    assert (answer["left_out"], rig.board.spoken) == (["speech"], ["beeps", "tone"])
    assert [it.translation_key for it in issue_registry.issues.values()] == ["left_out_tones"]


async def test_the_clock_is_set_at_once_and_on_the_minute(site):
    before = dt_util.now()
    rig = await add(site)
    assert rig.board.times[0] in (f"{before:%H%M}", f"{dt_util.now():%H%M}")
    await rig.act("set_line", line=1, text="`Y `H:`N:`S", clock=True)
    await until(lambda: rig.board.files[b"0"].endswith(f"{before:%Y} \x13".encode()))
    await site.clock.run(130, step=0.5)
    assert len(rig.board.times) == 2


@pytest.mark.parametrize(("minutes", "reads"), [(1, {3, 4}), (0, {0})])
async def test_it_is_asked_seldom_or_never(site, hass, minutes, reads):
    rig = await add(site, options={"minutes_between_checks": minutes})
    for _ in range(19):
        hass.bus.async_fire("core_config_updated")
        await site.clock.run(10, step=0.5)
    assert rig.board.reads in reads and rig.state("binary_sensor.connection") == "on"


async def test_with_the_table_values_do_not_blink_even_after_a_power_loss(site):
    rig = await add(site, options=TABLE)
    for tables in (1, 2):
        await site.clock.during(rig.write("line_1", "Free"))
        await site.clock.run(3)
        blinks = rig.board.blinks
        await rig.act("set_line", line=1, text="12", color="green")
        await rig.shows("12")
        assert (rig.board.blinks, rig.board.tables) == (blinks, tables)
        rig.board.power(True)
        await site.clock.until(lambda: rig.board.lines == ["12"])
    await site.clock.during(rig.hass.config_entries.async_reload(rig.entry.entry_id))
    await site.clock.run(15)
    assert (rig.board.tables, rig.board.lines) == (3, ["12"])


async def test_a_sign_that_takes_no_table_does_without(site):
    port = await site.wire("pty", board := Alpha())
    board.takes_tables = False
    rig = await add(site, on=(port, board), options=TABLE)
    await site.clock.during(rig.write("line_1", "Plain"))
    await site.clock.run(250, step=0.5)
    assert (board.tables, board.lines) == (2, ["Plain"])


@pytest.mark.parametrize("fault", ["split", "doubled", "noise"])
async def test_mangled_answers_are_read(site, fault):
    port = await site.wire("pty", board := Alpha())
    port.line.faults[fault] = 1
    rig = await site.add("alpha/pty", on=(port, board), lines=1)
    assert (rig.state("binary_sensor.connection"), board.reads) == ("on", 1)


@pytest.mark.parametrize(("font", "mode"), [("standard", b"b"), ("fancy", b"a")])
async def test_what_fits_in_the_standard_font_scrolls_in_the_fancy_one(site, font, mode):
    rig = await add(site)
    await rig.act("set_line", line=1, text="Welcome home", font=font)
    await rig.shows("Welcome home")
    assert bytes(rig.board.screen[0].style) == mode
