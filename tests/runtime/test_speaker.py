"""What the board can say whole, the board says. The rest goes to a speaker of the house."""

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.setup import async_setup_component

from tests.rig import refused, until
from tests.speaker import PLAYER, THROUGH, add_speaker

WORDS = "Dinner & tea at 6?"


@pytest.fixture
async def player(site, hass, monkeypatch):
    return await add_speaker(hass, monkeypatch)


async def left_out(sign, speech=WORDS, **data):
    answer = await sign.act("show_message", response=True, lines="Hi", speech=speech, **data)
    return answer["left_out"]


@pytest.mark.parametrize(
    ("kind", "board"),
    [
        ("ex_led100/pty", {}),
        ("fk/pty", {}),
        ("qyled/udp", {"voice": "none"}),
        ("alpha/tcp", {}),
        ("virtual/none", {}),
    ],
)
async def test_every_way_to_speak(site, player, issue_registry, kind, board):
    sign = await site.add(kind, options=THROUGH, **board)
    assert await site.clock.during(left_out(sign)) == []
    await sign.act("speak", message=WORDS, speed=3)
    await sign.use("notify.voice", "send_message", message=WORDS)
    await sign.use(
        "media_player.voice", "play_media", media_content_type="text", media_content_id=WORDS
    )
    assert (player.said, issue_registry.issues) == ([WORDS] * 4, {})
    assert (player.options["engine"], player.options["use_file_cache"]) == ("tts.first", False)


async def test_a_drawing_and_a_queue_call(site, player):
    card = await site.add("qyled/udp", voice="none", options=THROUGH | {"tts_engine": "tts.second"})
    await card.act("draw", payload=[{"type": "text", "value": "A", "x": 0, "y": 0}], speech=WORDS)
    answer = await card.act("call_queue", response=True, ticket=7, counter="B", speak=True)
    assert (answer, player.said) == ({"left_out": []}, [WORDS, "7 B"])
    assert player.options["engine"] == "tts.second"
    await card.use("media_player.voice", "turn_off")
    async with refused("nothing_to_say"):
        await card.act("speak", message="...")
    async with refused("unsupported"):
        await card.act("speak", message=WORDS, clips="1")


async def test_the_board_says_what_it_can_while_it_is_there(site, player):
    sign = await site.add("ex_led100/pty", options=THROUGH)
    await sign.act("speak", message="Welcome!", volume=3)
    await sign.act("speak", message="Welcome home", clips="7")
    await until(lambda: sign.board.spoken == ["clips 1", "clips 7"])
    await sign.go_dark()
    assert await left_out(sign, "Welcome") == []
    await sign.use("notify.voice", "send_message", message="Welcome")
    async with refused("offline"):
        await sign.act("speak", message="Bye", clips="7")
    assert player.said == ["Welcome home", "Welcome", "Welcome"]


async def test_a_synthesizer_hands_over_other_scripts_and_languages(site, player):
    card = await site.add("qyled/udp", options=THROUGH)
    await card.act("speak", message="Grüße 你好")
    await card.act("speak", message="Добро пожаловать")
    await card.act("speak", message="Hallo", language="de")
    assert (len(card.board.spoken), player.said) == (1, ["Добро пожаловать", "Hallo"])
    assert player.options["language"] == "de-DE"
    async with refused("engine_language", "fr"):
        await card.act("speak", message="Salut", language="fr")
    async with refused("not_allowed"):
        await card.act("speak", message="Hello", speed=99)


async def test_a_speaker_that_fails_or_is_away(site, hass, player, issue_registry):
    sign = await site.add("fk/pty", options=THROUGH)
    player.error = OSError("no route")
    assert await left_out(sign) == ["speech"]
    await sign.shows("Hi")
    (issue,) = issue_registry.issues.values()
    assert issue.is_fixable and "no route" in issue.translation_placeholders["reason"]
    async with refused("speaker_failed", "Hall", "no route"):
        await sign.act("speak", message=WORDS)
    player.error = None
    assert (await left_out(sign), issue_registry.issues) == ([], {})
    hass.states.async_set("tts.first", "unavailable")
    async with refused("engine_away", "tts.first"):
        await sign.act("speak", message=WORDS)
    hass.states.async_set(PLAYER, "unavailable")
    async with refused("speaker_away"):
        await sign.act("speak", message=WORDS)
    assert await left_out(sign) == ["speech"]


async def test_a_house_with_no_engine(site, hass):
    hass.states.async_set(PLAYER, "idle")
    sign = await site.add("virtual/none", options=THROUGH)
    async with refused("no_engine"):
        await sign.act("speak", message=WORDS)


async def test_a_slow_speaker_holds_nothing_up(site, player, issue_registry):
    sign = await site.add("fk/pty", options=THROUGH)
    player.free.clear()
    assert await site.clock.during(left_out(sign)) == []
    await sign.shows("Hi")
    await site.clock.run(310, step=31)
    assert [it.translation_key for it in issue_registry.issues.values()] == ["left_out_speaker"]
    await site.clock.during(sign.act("speak", message="Late"))
    player.free.set()
    await until(lambda: player.said == ["Late"] and not issue_registry.issues)


async def test_one_call_to_several_signs_is_announced_once(site, hass, player):
    signs = [await site.add("virtual/none", name, options=THROUGH) for name in "AB"]
    data = {"device_id": [it.device.id for it in signs], "lines": "Hi", "speech": WORDS}
    context = Context()
    for count in (1, 2):  # a script may say the same twice
        await hass.services.async_call("signboard", "show_message", data, True, context)
        assert player.said == [WORDS] * count
    for sign in signs:
        await sign.act("speak", message=WORDS)
    assert player.said == [WORDS] * 4


async def test_a_waiting_message_speaks_when_it_shows(site, player):
    sign = await site.add("fk/pty", options=THROUGH)
    await sign.act("show_message", lines="Fire", priority="critical", message_id="fire")
    assert (await left_out(sign), player.said) == ([], [])
    await sign.act("dismiss_message", message_id="fire")
    await until(lambda: player.said == [WORDS])


async def test_a_group_cannot_lead_back_to_a_sign(site, hass, player):
    sign = await site.add("virtual/none", options={"speak_through": "media_player.all"})
    members = [PLAYER, "media_player.gate_voice"]
    group = {"platform": "group", "name": "All", "entities": members}
    assert await async_setup_component(hass, "group", {})
    await hass.data["media_player"].async_setup_platform("group", group)
    await hass.async_block_till_done()
    await sign.act("speak", message=WORDS)
    await site.clock.run(2)
    assert player.said == [WORDS]


async def test_the_user_has_to_be_allowed_the_speaker(
    site, player, issue_registry, hass_read_only_user
):
    sign = await site.add("fk/pty", options=THROUGH)
    hass_read_only_user.mock_policy({"entities": {"domains": {"notify": True}}})
    guest = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await sign.act("speak", guest, message=WORDS)
    with pytest.raises(Unauthorized):
        await sign.use("notify.voice", "send_message", guest, message=WORDS)
    assert await left_out(sign, context=guest) == ["speech"]
    assert (player.said, issue_registry.issues) == ([], {})


async def test_a_renamed_speaker_is_followed(site, hass, player, entity_registry):
    sign = await site.add("virtual/none", options=THROUGH)
    entity_registry.async_update_entity(PLAYER, new_entity_id="media_player.porch")
    await hass.async_block_till_done()
    await sign.act("speak", message=WORDS)
    assert player.said == [WORDS]
