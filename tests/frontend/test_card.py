"""The WebSocket commands behind the card."""

import asyncio
import base64
import io

import pytest
from PIL import Image

from custom_components.signboard.frontend import commands
from tests.rig import SIGNS

ENTITY = "binary_sensor.gate_connection"


class Card:
    def __init__(self, client):
        self.client = client

    async def ask(self, command, **data):
        await self.client.send_json_auto_id(
            {"type": f"signboard/{command}", "entity_id": ENTITY} | data
        )
        return await self._next(lambda it: it["type"] == "result")

    async def frame(self, wanted=lambda _: True):
        return (await self._next(lambda it: "event" in it and wanted(it["event"])))["event"]

    async def _next(self, wanted):
        async with asyncio.timeout(20):
            while not wanted(message := await self.client.receive_json()):
                pass
        return message


def lit(screen, color):
    image = Image.open(io.BytesIO(base64.b64decode(screen["still"].partition(",")[2])))
    red, green, _ = (it.getextrema()[1] > 150 for it in image.convert("RGB").split())
    return (red, green) == (color == "red", color == "green")


@pytest.mark.parametrize("kind", SIGNS)
async def test_watching_previewing_and_dismissing(site, hass_ws_client, kind):
    rig, card = await site.add(kind), Card(await hass_ws_client())
    assert lit((await card.ask("preview", lines="Hi", color="green"))["result"], "green")
    assert (await card.ask("watch"))["success"]
    assert ((await card.frame())["messages"], rig.board.lines[0]) == ([], "")
    await rig.act("show_message", lines="<b>Far too wide for the sign</b>", duration=0)
    await rig.act("show_message", lines="Fire", color="red", priority="high", duration=0)
    frame = await card.frame(lambda it: len(it["messages"]) == 2)
    assert [it["showing"] for it in frame["messages"]] == [True, False]
    assert lit(frame["screen"], "red") and not frame["screen"]["strips"]
    await card.ask("dismiss", key=frame["messages"][0]["key"])
    await rig.shows("<b>Far too wide for the sign</b>")
    await rig.restart()
    await rig.go_dark()
    assert len((await card.frame(lambda it: it["offline"]))["screen"]["strips"]) == 1


async def test_the_clock_runs_only_while_it_is_watched(site, hass_ws_client, monkeypatch):
    rig, card, drawn = await site.add("ex_led100/pty"), Card(await hass_ws_client()), []
    draw = commands.async_frame
    monkeypatch.setattr(commands, "async_frame", lambda it: drawn.append(it) or draw(it))
    await rig.act("set_line", line=1, text="`H:`N:`S", clock=True)
    assert not drawn
    await card.ask("watch")
    assert (await card.frame())["screen"] != (await card.frame())["screen"]
    await card.client.close()
    await site.clock.run(1)
    drawn.clear()
    await site.clock.run(3)
    assert not drawn


async def test_a_wall(site, hass_ws_client):
    rig, card = await site.add("video_wall/pty"), Card(await hass_ws_client())
    await rig.use(
        "media_player.", "select_source", source=rig.attributes("media_player.")["source_list"][0]
    )
    await card.ask("watch", entity_id="media_player.gate")
    panels = (await card.frame())["wall"]
    assert len(panels) == 6 and all(it["source"] for it in panels)
    for entity, key in (("media_player.gate", "unsupported"), ("sun.sun", "not_a_board")):
        answer = await card.ask("preview", lines="Hi", entity_id=entity)
        assert answer["error"]["translation_key"] == key


async def test_permissions(
    site, hass, hass_ws_client, hass_read_only_access_token, hass_read_only_user
):
    await site.add("fk/pty")
    card = Card(await hass_ws_client(hass, hass_read_only_access_token))
    assert (await card.ask("preview", lines="Hi"))["success"]
    assert (await card.ask("dismiss", key=1))["error"]["code"] == "unauthorized"
    hass_read_only_user.mock_policy({})
    for answer in (await card.ask("watch"), await card.ask("preview", lines="Hi")):
        assert answer["error"]["code"] == "unauthorized"


async def test_the_preview_image_marks_a_board_that_is_offline(site, hass_client):
    rig, client = await site.add("fk/pty"), await hass_client()

    async def preview():
        return await (await client.get("/api/image_proxy/image.gate_preview")).read()

    await rig.write("line_1", "Open")
    online = await preview()
    await rig.go_dark()
    assert (await preview())[:4] == b"\x89PNG" and await preview() != online
    await rig.come_back()
    assert await preview() == online


async def test_a_frame_tells_what_the_controls_need(site, hass_ws_client):
    pages = [("page", {"name": it, "text": it}) for it in "AB"]
    rig = await site.add("qyled/udp", subentries=pages)
    card = Card(await hass_ws_client())
    await rig.act("show_message", lines=["", "Later"], duration=90)
    await rig.use("switch.screen", "turn_off")
    await card.ask("watch")
    frame = await card.frame()
    (message,) = frame["messages"]
    assert (frame["lit"], message["priority"]) == (False, "normal")
    assert 70 < message["until"] - frame["now"] <= 90
    assert [it["name"] for it in frame["pages"] if it["id"] == frame["page"]] == ["A"]
    assert frame["entities"]["brightness"] == "number.gate_brightness"
    assert "relay" not in str(frame)


async def test_a_moving_icon_and_a_countdown_that_scrolls_on(site, hass, hass_ws_client):
    hass.config.allowlist_external_dirs = {str(site.folder)}
    first, second = (Image.new("RGB", (8, 8), it) for it in ("red", "lime"))
    first.save(file := site.folder / "dot.gif", save_all=True, append_images=[second], duration=500)
    rig, card = await site.add("virtual/none"), Card(await hass_ws_client())
    await card.ask("watch", entity_id="image.gate_preview")
    strips = []
    for left in (59, 58):
        text = f"The car park closes in {left} s"
        await rig.act("show_message", lines=text, icon=str(file), message_id="it")
        frame = await card.frame(lambda it, text=text: text in str(it["messages"]))
        strips += frame["screen"]["strips"]
    assert strips[0]["key"] == strips[1]["key"] and strips[0]["image"] != strips[1]["image"]
    assert [it["ends"] for it in frame["screen"]["icons"]] == [[0.5, 1.0]]
