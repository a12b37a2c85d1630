"""Actions, triggers and the condition, by device, entity, area, floor and label."""

import pytest
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.rig import refused, until


@pytest.fixture
async def yard(site, area_registry, floor_registry, label_registry, device_registry):
    """Two signs and a wall in the yard, and a sign elsewhere."""
    area_registry.async_create("Yard", floor_id=floor_registry.async_create("Ground").floor_id)
    label_registry.async_create("Signs")
    kinds = {"Gate": "ex_led100/pty", "Shop": "qyled/udp", "Wall": "video_wall/pty"}
    rigs = [await site.add(kind, name) for name, kind in kinds.items()]
    for rig in rigs:
        device_registry.async_update_device(rig.device.id, area_id="yard", labels={"signs"})
    return *rigs, await site.add("fk/pty", "Far")


@pytest.fixture
def call(hass):
    return lambda action, response=False, **data: hass.services.async_call(
        "signboard", action, data, True, return_response=response
    )


INDIRECT = [{"area_id": "yard"}, {"floor_id": "ground"}, {"label_id": "signs"}]
ENTITIES = {"entity_id": ["text.gate_line_1", "image.gate_preview", "switch.shop_screen"]}


@pytest.mark.parametrize("target", [*INDIRECT, ENTITIES, ENTITIES | INDIRECT[0]])
async def test_each_board_that_can_acts_once(yard, call, target):
    gate, shop, _, far = yard
    answer = await call("show_message", True, lines="Hi", speech="welcome", **target)
    assert answer.keys() == {gate.device.id, shop.device.id}
    await gate.shows("Hi")
    await shop.shows("Hi")
    await until(lambda: gate.board.spoken)
    assert (len(gate.board.spoken), far.board.lines[0]) == (1, "")


async def test_a_board_that_cannot_is_an_error_if_named_or_alone(yard, call, device_registry):
    gate, shop, *_ = yard
    async with refused("some_failed", "Wall"):
        await call("show_message", lines="Hi", entity_id="media_player.wall", area_id="yard")
    await gate.shows("Hi")
    for rig in (gate, shop):
        device_registry.async_update_device(rig.device.id, area_id=None)
    with pytest.raises(Exception, match="Wall") as caught:
        await call("show_message", lines="Hi", area_id="yard")
    assert caught.value.translation_key == "no_board_can"
    async with refused("no_board"):
        await call("show_message", lines="Hi", area_id="nowhere")


@pytest.mark.parametrize("target", [*INDIRECT, {"entity_id": "all"}])
async def test_relays_and_flash_have_to_be_named(yard, call, target):
    for action, data in (
        ("pulse_relay", {"relay": 1}),
        ("store_text", {"line": 1, "text": "Hi"}),
        ("write_template", {}),
    ):
        with pytest.raises(Exception) as caught:
            await call(action, **data, **target)
        assert caught.value.translation_key == "name_the_board"
    assert not any(it.board.closings or it.board.flash_writes for it in yard if it is not yard[2])


async def test_a_relay_by_its_own_entity_and_no_other(yard, call):
    async with refused("other_relay"):
        await call("pulse_relay", relay=2, entity_id="button.gate_pulse_relay_1")
    await call("pulse_relay", relay=1, entity_id="button.gate_pulse_relay_1")
    await until(lambda: yard[0].board.closings)


@pytest.fixture
async def automate(hass):
    """Make an automation for each trigger, and return a function that tells which have run."""
    events = async_capture_events(hass, "ran")

    async def automate(**automations):
        config = [
            it | {"actions": {"event": "ran", "event_data": {"name": name}}}
            for name, it in automations.items()
        ]
        assert await async_setup_component(hass, "automation", {"automation": config})
        return lambda: sorted(it.data["name"] for it in events)

    return automate


def trigger(name, target, **more):
    return {"triggers": {"trigger": f"signboard.{name}", "target": target} | more}


async def test_inputs_trigger_but_not_by_coming_back(yard, automate, site):
    gate = yard[0]
    ran = await automate(
        area=trigger("input_closed", {"area_id": "yard"}),
        device=trigger("input_closed", {"device_id": gate.device.id}),
        other=trigger("input_closed", {"entity_id": "binary_sensor.gate_input_2"}),
        opened=trigger("input_opened", {"entity_id": "binary_sensor.gate_input_1"}),
    )
    gate.board.inputs[0] = True
    await until(lambda: ran() == ["area", "device"])
    await gate.go_dark()
    await gate.come_back()
    gate.board.inputs[0] = True
    await site.clock.until(lambda: gate.state("binary_sensor.input_1") == "on")
    gate.board.inputs[0] = False
    await until(lambda: "opened" in ran())
    assert ran() == ["area", "device", "opened"]


async def test_the_end_of_a_message_and_the_condition(yard, automate, site, hass):
    gate, _, _, far = yard
    area, wanted = {"area_id": "yard"}, {"options": {"message_id": "car"}}
    asked = {"triggers": {"trigger": "event", "event_type": "ask"}}
    showing = {"condition": "signboard.is_showing", "target": area}
    ran = await automate(
        ended=trigger("message_ended", area),
        car_ended=trigger("message_ended", area, **wanted),
        any=asked | {"conditions": showing},
        car=asked | {"conditions": showing | wanted},
    )

    async def ask():
        hass.bus.async_fire("ask")
        await hass.async_block_till_done()
        return ran()

    await far.act("show_message", lines="Hi", message_id="car", duration=1)
    assert await ask() == []
    await gate.act("show_message", lines="Hi", message_id="car", duration=5)
    await gate.act("show_message", lines="Fire", message_id="alarm", priority="high")
    assert await ask() == ["any"]
    await gate.act("dismiss_message", message_id="alarm")
    assert await ask() == ["any", "any", "car", "ended"]
    await site.clock.run(6)
    assert await ask() == ["any", "any", "car", "car_ended", "ended", "ended"]
