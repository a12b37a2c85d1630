"""The voice as a media player."""

import pytest

from tests.rig import SIGNS, refused, until
from tests.speaker import add_speaker


@pytest.mark.parametrize(
    ("kind", "said"),
    zip(SIGNS, ["clips 1", "<01>", "[m3][s5][t5][v5][g2][h2]Welcome & !"], strict=True),
)
async def test_tts_speak_makes_the_board_say_it(site, hass, monkeypatch, kind, said):
    rig = await site.add(kind)
    await add_speaker(hass, monkeypatch, ["Any"])
    data = {
        "entity_id": "tts.any",
        "media_player_entity_id": "media_player.gate_voice",
        "message": "Welcome & !",
    }
    await hass.services.async_call("tts", "speak", data, True)
    await rig.use(
        "media_player.voice",
        "play_media",
        media_content_type="text",
        media_content_id="Welcome & !",
    )
    await until(lambda: rig.board.spoken == [said, said])
    for media_id in ("http://127.0.0.1/bell.mp3", "media-source://tts/-stream-/x.mp3"):
        async with refused("no_audio", "tts.speak"):
            await rig.use(
                "media_player.voice",
                "play_media",
                media_content_type="music",
                media_content_id=media_id,
            )


@pytest.mark.parametrize(
    ("kind", "count", "title"),
    zip(SIGNS, [1, 117, 80], ["welcome", "欢迎光临 welcome", "Information 1"], strict=True),
)
async def test_the_media_browser_lists_what_can_be_played(site, hass, kind, count, title):
    rig = await site.add(kind)
    data = {"entity_id": "media_player.gate_voice"}
    listing = await hass.services.async_call(
        "media_player", "browse_media", data, True, return_response=True
    )
    clips = listing["media_player.gate_voice"].children
    assert (len(clips), clips[0].title) == (count, title)
    await rig.act("speak", clips=[it.media_content_id for it in clips[-40:]])
    await until(lambda: rig.board.spoken)


@pytest.mark.parametrize(("kind", "levels"), zip(SIGNS, ["676", "565", "676"], strict=True))
async def test_the_volume_steps_on_a_new_board(site, kind, levels):
    rig = await site.add(kind)
    for action, level in zip(("volume_up", "volume_up", "volume_down"), levels, strict=True):
        await rig.use("media_player.voice", action)
        assert rig.state("number.volume") == level
