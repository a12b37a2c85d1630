"""Standing content and messages, which work alike on the three sign families."""

import asyncio
import random
import unicodedata

import pytest

from tests.rig import EVERY_SIGN, SIGNS, refused, until

LIMITS = {"ex": 80, "fk": 59, "qy": 1024}


@pytest.fixture(params=SIGNS)
async def sign(site, request):
    rig = await site.add(request.param)
    rig.limit = LIMITS[request.param[:2]]
    return rig


async def test_the_higher_priority_shows_and_the_rest_follow(sign):
    await sign.write("line_1", "Standing")
    await sign.act("show_message", lines="High", priority="High", duration=20, message_id="h")
    await sign.act("show_message", lines=["Low", "Low 2"], priority="low", duration=0, message_id=7)
    await sign.act(
        "show_message", lines="Old", duration="00:10:00", speech="welcome", message_id="o"
    )
    await sign.act("show_message", lines="New", duration={"minutes": 10}, message_id="n")
    await sign.write("line_1", "Changed")
    await sign.shows("High", "Low 2")
    assert sign.state("sensor.showing") == "High"
    assert {"priority": "high", "waiting": 2}.items() <= sign.attributes("sensor.showing").items()
    await sign.clock.until(lambda: sign.board.lines[0] == "New", 25)
    assert sign.board.spoken == []
    await sign.act("dismiss_message", message_id="n")
    await sign.shows("Old")
    await until(lambda: sign.board.spoken)
    await sign.act("show_message", lines="Replaced", duration=0, message_id="o")
    await sign.act("dismiss_message", message_id="o")
    await sign.shows("Low")
    await sign.use("button.clear_messages", "press")
    await sign.shows("Changed", "")
    assert (sign.state("sensor.showing"), len(sign.board.spoken)) == ("standing", 1)


async def test_only_lines_that_differ_are_sent(sign):
    await sign.write("line_1", "Keep")
    await sign.shows("Keep")
    sign.port.heard.clear()
    await sign.write("line_1", "Keep")
    await sign.act("show_message", lines=["", "Second"])
    await sign.shows("Keep", "Second")
    assert b"Keep" not in sign.port.heard


async def test_notify_entities(sign):
    await sign.use("notify.display", "send_message", title="Top", message="a\r\nb")
    await sign.shows("Top", "a", "b")
    await sign.use("notify.qr_code", "send_message", message="https://example.com")
    await until(lambda: sign.board.qr)
    assert sign.state("sensor.showing") == "qr_code"
    await sign.clock.until(lambda: not sign.board.qr and not any(sign.board.lines), 13)


async def test_text_and_a_qr_code_in_one_message(sign):
    await sign.write("qr_code", "standing")
    await sign.act("show_message", lines="5 EUR", qr_code="pay", duration=0)
    await until(
        lambda: sign.board.qr and sign.board.qr.text == "pay" and "5 EUR" in sign.board.lines
    )
    await sign.act("show_message", lines="Alarm", priority="critical", full_screen=True)
    await sign.shows("Alarm", "", "", "")
    await until(lambda: sign.board.qr is None)
    await sign.act("dismiss_message")
    await until(lambda: sign.board.qr and sign.board.qr.text == "standing")


async def test_a_dark_screen_is_lit_only_by_a_critical_message(sign):
    await sign.act("store_text", line=2, text="Stored")
    await sign.clock.run(0.2)
    await sign.write("line_1", "Day")
    await sign.use("switch.screen", "turn_off")
    await sign.act("show_message", lines="Unseen", duration=0)
    await sign.shows("", "")
    assert sign.state("sensor.showing") == "off"
    await sign.act("show_message", lines="Fire", priority="critical", duration=0)
    await sign.shows("Fire")
    await sign.act("dismiss_message")
    await sign.shows("", "")
    await sign.use("switch.screen", "turn_on")
    await sign.shows("Day", "Stored")


async def test_what_templates_yield(sign):
    for value, shown in (
        (21.5, "21.5"),
        (0, "0"),
        (True, "True"),
        (None, "--"),
        ("unavailable", "--"),
    ):
        await sign.write("line_1", "Last")
        await sign.act("set_line", line=1, text=value)
        await sign.act("show_message", lines=["", value])
        await sign.shows(shown, shown)
    await sign.act("show_message", lines=0)
    await sign.shows("0")
    await sign.write("qr_code", "old")
    await sign.write("qr_code", "unknown")
    assert sign.state("text.qr_code") == ""
    for field, label in (("speech", "Speech"), ("qr_code", "QR code")):
        async with refused("missing_value", label):
            await sign.act("show_message", lines="x", **{field: None})


@pytest.mark.parametrize("form", ["NFC", "NFD"])
async def test_any_text_is_readable(sign, form):
    await sign.write(
        "line_1", unicodedata.normalize(form, "Grüße\t21°C\u00a0€5 – “ok”\r\n欢迎\u200b 🚗")
    )
    await sign.write("line_2", "🚗")
    await sign.write("line_3", "a\ud83d\x00\x1eb")
    await sign.shows('Grusse 21°C EUR5 - "ok" 欢迎', "red car", "a b")


async def test_a_long_message_runs_on_and_the_last_line_takes_the_rest(sign):
    word = "x" * (sign.limit - 2)
    await sign.act("show_message", lines=f"{word} next\nown line")
    await sign.shows(word, "next", "own line", "")
    await sign.act("show_message", lines="欢" * 3000)
    await sign.shows(*["欢" * (sign.limit // 2)] * 4)
    await sign.act("show_message", lines=list("abcde"))
    await sign.shows("a", "b", "c", "d e")


async def test_alignment_counts_chinese_double(sign):
    for line, (text, align) in enumerate(
        (("ab", "centre"), ("欢迎", "center"), ("欢a", "right"), ("too long here", "right")), 1
    ):
        await sign.act("set_line", line=line, text=text, align=align)
    await sign.shows("   ab", "  欢迎", "     欢a", "too long here")


async def test_a_line_keeps_its_colour(sign):
    await sign.use("select.line_1_color", "select_option", option="green")
    await sign.write("line_1", "Go")
    await sign.shows("Go")
    assert (sign.board.screen[0].color, sign.state("select.line_1_color")) == ("green", "green")


async def test_at_most_50_messages(sign):
    await asyncio.gather(
        *(sign.act("show_message", lines=n, duration=0, message_id=n) for n in range(50))
    )
    async with refused("too_many_messages", 50):
        await sign.act("show_message", lines="x")
    await sign.act("show_message", lines="Replaces", message_id=3)
    await sign.shows("Replaces")


async def test_speech_is_never_late(sign):
    await sign.go_dark()
    async with refused("speech_offline"):
        await sign.act("show_message", lines="Hi", speech="welcome", duration=0, message_id="hi")
    await sign.come_back()
    await sign.shows("Hi")
    assert sign.board.spoken == []
    await sign.act("show_message", speech="welcome", priority="low")
    assert sign.board.spoken == []
    await sign.act("show_message", speech="welcome", priority="high")
    await until(lambda: len(sign.board.spoken) == 1)
    await sign.act("dismiss_message", message_id="hi")
    await until(lambda: len(sign.board.spoken) == 2)
    assert sign.state("sensor.showing") == "standing"


@pytest.mark.parametrize("kind", SIGNS[:2])
async def test_the_boards_timer_is_renewed_for_a_long_message(site, kind):
    sign = await site.add(kind, options={"refresh_interval": 0}, write_only=True)
    await sign.act("show_message", lines="Long", duration=400)
    for _ in range(38):
        await site.clock.run(10, step=2)
        assert sign.board.lines[0] == "Long"


async def test_bad_messages(sign):
    for data, key in (
        ({}, "empty_message"),
        ({"lines": "x", "priority": "urgent"}, "not_allowed"),
        ({"lines": "x", "duration": -1}, "out_of_range"),
    ):
        async with refused(key):
            await sign.act("show_message", **data)


@pytest.mark.parametrize("kind", EVERY_SIGN)
async def test_a_restart_brings_the_screen_back_and_closes_no_relay(site, kind):
    sign = await site.add(kind)
    await sign.act("set_line", line=2, text="Standing", color="green")
    await sign.act(
        "show_message",
        lines="Covered",
        speech="welcome",
        duration=900,
        message_id="c",
        priority="low",
    )
    await sign.act("show_message", lines="Top", speech="welcome", duration=900, message_id="t")
    await sign.act("show_message", lines=["", "Short"], duration=30)
    await sign.use("switch.relay_1", "turn_on")
    await sign.act("pulse_relay", relay=1)
    await sign.restart(downtime=40)
    await sign.shows("Top", "Standing")
    assert (len(sign.board.closings), len(sign.board.spoken)) == (2, 2)
    assert (sign.state("switch.relay_1"), sign.board.screen[1].color) == ("unknown", "green")


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [*SIGNS, "qyled_rs485/pty"])
async def test_any_order_of_events_ends_with_the_right_screen(site, kind, seed):
    """The expected screen is worked out here, without the integration's model."""
    sign, rng = await site.add(kind), random.Random(seed)
    standing, messages, priorities = [""] * 4, {}, ["low", "normal", "high", "critical"]
    for step in range(40):
        event = rng.choice(
            ["set", "set", "show", "show", "show", "qr", "dismiss", "expire", "outage", "restart"]
        )
        if event == "set":
            line = rng.randrange(4)
            standing[line] = rng.choice(["", f"s{step}"])
            await site.clock.during(sign.write(f"line_{line + 1}", standing[line]))
        elif event in ("show", "qr"):
            name, rank, brief = (
                rng.randrange(5),
                rng.randrange(4),
                event == "qr" or rng.random() < 0.4,
            )
            lines = [f"m{step}" if it == step % 4 or rng.random() < 0.3 else "" for it in range(4)]
            content = (
                {"lines": lines} if event == "show" else {"qr_code": "x" * rng.choice([9, 60])}
            )
            messages.pop(name, None)
            if not brief:
                messages[name] = (rank, step, lines)
            call = sign.act(
                "show_message",
                **content,
                message_id=name,
                priority=priorities[rank],
                duration=20 * brief,
            )
            await site.clock.during(call)
        elif event == "dismiss":
            messages.pop(name := rng.randrange(5), None)
            await site.clock.during(sign.act("dismiss_message", message_id=name))
        elif event == "expire":
            await site.clock.run(21, step=0.5)
        elif event == "outage":
            await (sign.go_dark() if sign.board.powered else sign.come_back())
        else:
            await sign.restart(downtime=rng.choice([0, 30]))
    if not sign.board.powered:
        await sign.come_back()
    await site.clock.run(21, step=0.25)
    layers = [*(lines for *_, lines in sorted(messages.values(), reverse=True)), standing]
    await sign.shows(*(next((it[n] for it in layers if it[n]), "") for n in range(4)))
    await until(lambda: sign.board.qr is None)
    assert (sign.board.closings, sign.board.flash_writes) == ([], 0)
