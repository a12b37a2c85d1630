"""The Fix of a notice asks for the settings that do away with it."""

import pytest
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.setup import async_setup_component

from tests.rig import ENGLISH, until
from tests.speaker import THROUGH, add_speaker

SPEAKER = "speak_through tts_engine"


async def open_fix(site, sign, issue_registry, **asked):
    """Cause a notice, and return its form and a way to answer it."""
    assert await async_setup_component(site.hass, "repairs", {})
    await site.clock.during(sign.act("show_message", lines="Hi", **asked))
    (issue,) = issue_registry.issues.values()
    flows = repairs_flow_manager(site.hass)
    context = {"issue_id": issue.issue_id}
    step = await flows.async_init("signboard", context=context, data=context)
    texts = ENGLISH["issues"][issue.translation_key]
    form = texts["fix_flow"]["step"][step["step_id"]]
    assert "description" not in texts and set(step["data_schema"].schema) <= set(form["data"])
    assert sign.entry.title in (form["title"]).format(**step["description_placeholders"])

    async def answer(**typed):
        result = await flows.async_configure(step["flow_id"], typed)
        await site.hass.async_block_till_done()
        if error := (result.get("errors") or {}).get("base"):
            assert texts["fix_flow"]["error"][error].format(**result["description_placeholders"])
        return error

    return " ".join(map(str, step["data_schema"].schema)), answer


@pytest.mark.parametrize(
    ("kind", "board", "asked", "fields", "typed"),
    [
        ("fk/pty", {}, {"speech": "Dinner"}, f"{SPEAKER} clip_names", THROUGH),
        ("fk/pty", {"voice": "none"}, {"speech": "Dinner"}, f"{SPEAKER} voice", THROUGH),
        (
            "qyled/udp",
            {"voice": "none"},
            {"speech": "A"},
            f"{SPEAKER} voice",
            {"voice": "built_in"},
        ),
        ("qyled/udp", {}, {"speech": "1,205"}, SPEAKER, THROUGH),
        ("alpha/tcp", {}, {"speech": "Dinner"}, SPEAKER, THROUGH),
        ("virtual/none", {}, {"speech": "Dinner"}, SPEAKER, THROUGH),
        ("qyled/udp", {"colors": 1}, {"color": "green"}, "colors", {"colors": "2"}),
        ("ex_led100/pty", {"lines": 2}, {"qr_code": "x"}, "lines width", {"lines": 4}),
    ],
)
async def test_the_fix_fixes(site, monkeypatch, issue_registry, kind, board, asked, fields, typed):
    site.hass.config.language = "de"  # in which 1,205 can be read in two ways
    await add_speaker(site.hass, monkeypatch)
    sign = await site.add(kind, **board)
    shown, answer = await open_fix(site, sign, issue_registry, **asked)
    assert (shown, await answer(), await answer(**typed)) == (fields, "nothing_changed", None)
    await sign.settled()
    again = sign.act("show_message", response=True, lines="Hi", **asked)
    assert (await site.clock.during(again), issue_registry.issues) == ({"left_out": []}, {})


async def test_naming_the_clip_needs_no_engine(site, monkeypatch, issue_registry):
    await add_speaker(site.hass, monkeypatch, engines=())
    sign = await site.add("ex_led100/pty")
    _, answer = await open_fix(site, sign, issue_registry, speech="Dinner")
    assert await answer(**THROUGH) == "no_engine"
    assert await answer(clip_names="dinner") == "invalid_clip_names"
    assert await answer(clip_names="welcome = 1, dinner = 9") is None
    await sign.settled()
    await sign.act("speak", message="Welcome, dinner")
    await until(lambda: sign.board.spoken == ["clips 1 9"])


async def test_another_speaker_is_picked(site, monkeypatch, issue_registry):
    await add_speaker(site.hass, monkeypatch)
    sign = await site.add("virtual/none", options={"speak_through": "media_player.gone"})
    _, answer = await open_fix(site, sign, issue_registry, speech="Dinner")
    assert (await answer(**THROUGH), sign.entry.options) == (None, THROUGH)


@pytest.mark.parametrize(
    ("kind", "asked"), [("fk/pty", {"color": "blue"}), ("alpha/tcp", {"qr_code": "x"})]
)
async def test_no_fix_is_offered_where_no_setting_helps(site, issue_registry, kind, asked):
    sign = await site.add(kind)
    await site.clock.during(sign.act("show_message", lines="Hi", **asked))
    (issue,) = issue_registry.issues.values()
    assert not issue.is_fixable and "description" in ENGLISH["issues"][issue.translation_key]
