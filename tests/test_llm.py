"""The tools for assistants, called as a conversation agent calls them."""

import pytest
import voluptuous as vol
from homeassistant.core import Context
from homeassistant.helpers import llm
from homeassistant.setup import async_setup_component
from probatio import to_openapi

TOOLS = {"signboard__show_message", "signboard__dismiss_message"}


class Assistant:
    def __init__(self, hass, connect):
        self._hass, self._connect = hass, connect

    async def expose(self, *signs, should=True):
        """Send what the Expose page sends."""
        client = await self._connect()
        await client.send_json_auto_id(
            {"type": "homeassistant/expose_entity", "assistants": ["conversation"]}
            | {"entity_ids": [it.entity_id("notify.display") for it in signs]}
            | {"should_expose": should}
        )
        assert (await client.receive_json())["success"]

    async def api(self, context=None, device_id=None, assistant="conversation"):
        context = llm.LLMContext("test", context, "en", assistant, device_id)
        return await llm.async_get_api(self._hass, "assist", context)

    async def __call__(self, action, api=None, **arguments):
        api = api or await self.api()
        return await api.async_call_tool(llm.ToolInput(f"signboard__{action}_message", arguments))


@pytest.fixture
async def assistant(site, hass, hass_ws_client):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})
    return Assistant(hass, hass_ws_client)


def ours(api):
    return {it.name: it for it in api.tools if it.name.startswith("signboard")}


async def test_only_an_exposed_sign_is_reached(site, assistant):
    gate, shop = await site.add("fk/pty"), await site.add("qyled/udp", "Shop")
    await site.add("video_wall/pty", "Wall")
    assert not ours(await assistant.api())
    await assistant.expose(gate)
    assert not ours(await assistant.api(assistant="cloud.alexa"))
    tools = ours(api := await assistant.api())
    assert tools.keys() == TOOLS and "The LED signs are called: Gate or" in api.api_prompt
    schemas = [
        to_openapi(it.parameters, custom_serializer=api.custom_serializer) for it in tools.values()
    ]
    assert {name for it in schemas for name in it["properties"]} == {
        *("message", "name", "area", "color", "duration")
    }
    result = await assistant("show", message="Bay 07", color="green", area=None)
    assert (result.error, result.data) == (False, {"signs": [{"name": "Gate", "result": "shown"}]})
    await gate.shows("Bay 07")
    result = await assistant("show", message="Hi", name="Shop")
    assert (result.error, result.data) == (True, {"error": "No such sign", "signs": ["Gate"]})
    with pytest.raises(vol.Invalid):
        await assistant("show", message="Hi", device_id=shop.device.id)
    await assistant.expose(gate, should=False)
    assert (await assistant("dismiss", api)).error
    assert (gate.board.lines[0], shop.board.lines[0]) == ("Bay 07", "")
    assert (gate.board.closings, gate.board.flash_writes) == ([], 0)


async def test_by_name_alias_or_area(
    site, assistant, area_registry, device_registry, entity_registry
):
    gate, shop = await site.add("fk/pty"), await site.add("qyled/udp", "Shop")
    await assistant.expose(gate, shop)
    device_registry.async_update_device(
        shop.device.id, area_id=area_registry.async_create("Hall").id
    )
    entity_registry.async_update_entity("notify.gate_display", aliases=["Big one"])
    near_shop = await assistant.api(device_id=shop.device.id)
    for which, names in (
        ({"name": "gate"}, ["Gate"]),
        ({"name": "big one"}, ["Gate"]),
        ({"area": "hall"}, ["Shop"]),
        ({"api": near_shop}, ["Shop"]),
    ):
        result = await assistant("show", message="Hi", **which)
        assert [it["name"] for it in result.data["signs"]] == names
    for which in ({}, {"area": "Nowhere"}, {"area": "Hall", "name": "Gate"}):
        assert (await assistant("dismiss", **which)).error
    assert not (await assistant("dismiss", name="Shop")).error
    await shop.shows("")
    await gate.shows("Hi")


async def test_it_tells_the_truth_and_ends_no_alarm(site, assistant):
    async def told(action, **arguments):
        (outcome,) = (await assistant(action, **arguments)).data["signs"]
        return outcome.get("result") or outcome["error"]

    await assistant.expose(sign := await site.add("qyled/udp"))
    await sign.act("show_message", lines="Fire", priority="critical", duration=0)
    assert "waiting" in await told("show", message="Hi")
    assert "stays" in await told("dismiss")
    await sign.shows("Fire")
    await sign.act("dismiss_message")
    assert "Duration" in await told("show", message="Hi", duration=-1)
    await sign.use("switch.screen", "turn_off")
    assert "switched off" in await told("show", message="Hi")
    await sign.go_dark()
    assert "offline" in await told("show", message="Hi")


async def test_the_users_permission_counts(site, assistant, hass_read_only_user):
    await assistant.expose(sign := await site.add("qyled/udp"))
    await sign.act("show_message", lines="Stays", duration=0)
    api = await assistant.api(Context(user_id=hass_read_only_user.id))
    for result in (await assistant("show", api, message="Hi"), await assistant("dismiss", api)):
        assert result.error and "may not" in result.data["signs"][0]["error"]
    assert sign.board.lines[0] == "Stays"
