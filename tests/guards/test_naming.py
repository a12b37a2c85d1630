"""A relay closes once for each call that names it, and never without one."""

from contextlib import suppress

import pytest
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import intent
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_capture_events

from custom_components.signboard.guards import debts
from devtools.nests import Nests
from emulator.fk import Fk
from tests.rig import refused, until

RELAY, BUTTON = "switch.gate_relay_1", "button.gate_pulse_relay_1"
CLOSE = {"action": "switch.turn_on", "target": {"entity_id": RELAY}}


@pytest.fixture
async def gate(site, hass, entity_registry):
    for domain in ("homeassistant", "scene"):
        assert await async_setup_component(hass, domain, {})
    rig = await site.add("ex_led100/pty")
    entity_registry.async_update_entity(RELAY, labels={"outside"})
    return rig


def call(hass, action, context=None, wait=True, **data):
    return hass.services.async_call(*action.split("."), data, wait, context)


async def helper(hass, domain, **options):
    entry = MockConfigEntry(domain=domain, title="Helper", options=options)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await hass.async_block_till_done()


async def closings(gate):
    """Return the closings so far. A pulse of the other relay marks their end."""
    await gate.hass.async_block_till_done()
    await gate.act("pulse_relay", relay=2)
    await until(lambda: (2, 1) in gate.board.closings)
    seen = gate.board.closings[:-1]
    gate.board.closings.clear()
    return seen


def in_a_listener(hass, *calls):
    async def run(each):
        with suppress(HomeAssistantError):
            await each

    @callback
    def listener(_):
        for each in calls:
            hass.async_create_task(run(each), eager_start=True)

    hass.bus.async_listen_once("go", listener)
    hass.bus.async_fire("go")


@pytest.mark.parametrize("seed", [1, 2, 3])
async def test_random_nests(gate, hass, seed):
    nests = Nests(hass, gate.board, seed)
    await nests.build()
    assert await nests.play(30) > 5


async def test_no_relay_closes_unnamed_when_no_call_can_be_followed(site, hass):
    async_capture_events(hass, "call_service")  # an earlier listener hides how an event came
    nests = Nests(hass, (await site.add("ex_led100/pty")).board, 4, can_follow=False)
    await nests.build()
    assert await nests.play(40) > 5


async def test_all_that_names_a_relay(gate, hass, hass_client, hass_ws_client, entity_registry):
    by_id = CLOSE | {"target": {"entity_id": entity_registry.async_get(RELAY).id}}
    label = {"action": "homeassistant.turn_on", "target": {"label_id": "outside"}}
    scripts = {
        "plain": [by_id],
        "both": [{"parallel": [label, CLOSE]}],
        "after": [{"scene": "scene.open"}, {"repeat": {"count": 2, "sequence": [label]}}, CLOSE],
    }
    config = {
        "script": {name: {"sequence": it} for name, it in scripts.items()},
        "template": {
            "switch": {"name": "Proxy", "turn_on": {"action": "script.plain"}, "turn_off": []}
        },
    }
    for domain in ("script", "template", "api", "intent"):
        assert await async_setup_component(hass, domain, config)
    await call(hass, "scene.create", scene_id="open", entities={RELAY: "off"})
    await helper(hass, "group", group_type="switch", name="All", entities=[RELAY], all=False)
    await helper(hass, "switch_as_x", entity_id=RELAY, target_domain="cover", invert=False)
    async_expose_entity(hass, "conversation", RELAY, True)
    rest, socket = await hass_client(), await hass_ws_client()
    message = {"type": "call_service", "domain": "switch", "service": "turn_on"}
    name = {"name": {"value": hass.states.get(RELAY).name}, "domain": {"value": ["switch"]}}

    async def by_websocket():
        await socket.send_json_auto_id(message | {"target": {"entity_id": RELAY}})
        assert (await socket.receive_json())["success"]

    ways = {
        "REST": lambda: rest.post("/api/services/switch/turn_on", json={"entity_id": RELAY}),
        "WebSocket, as the dashboard": by_websocket,
        "toggle": lambda: call(hass, "homeassistant.toggle", entity_id=RELAY),
        "as typed": lambda: call(hass, "switch.turn_on", entity_id=f"switch.x, {RELAY.upper()}"),
        "script": lambda: call(hass, "script.plain"),
        "script.turn_on": lambda: call(hass, "script.turn_on", entity_id="script.plain"),
        "parallel": lambda: call(hass, "script.both"),
        "after a scene": lambda: call(hass, "script.after"),
        "Alexa": lambda: call(hass, "switch.turn_on", wait=False, entity_id="switch.proxy"),
        "cover": lambda: call(hass, "cover.open_cover", entity_id="all"),
        "Assist": lambda: intent.async_handle(
            hass, "test", "HassTurnOn", name, assistant="conversation"
        ),
    }
    for way, close in ways.items():
        await call(hass, "switch.turn_off", label_id="outside")  # opening needs no name
        assert gate.state("switch.relay_1") == "off"
        await close()
        assert await closings(gate) == [(1, 0)], way


@pytest.mark.parametrize("entity_id", [[BUTTON, "button.helper"], "all"])
async def test_a_button_and_its_group_pulse_once(gate, hass, entity_registry, entity_id):
    entity_registry.async_remove("button.gate_pulse_relay_2")
    await helper(hass, "group", group_type="button", name="Helper", entities=[BUTTON])
    await call(hass, "button.press", entity_id=entity_id)
    assert await closings(gate) == [(1, 1)]


async def test_a_direct_call_opens_but_does_not_close(gate, hass):
    relay, context = hass.data["switch"].get_entity(RELAY), Context()
    await call(hass, "switch.turn_on", context, entity_id=RELAY)
    await relay.async_turn_off()
    assert gate.state("switch.relay_1") == "off"
    for _ in range(2):
        async with refused("not_named", "Relay 1"):
            await relay.async_turn_on()
        relay.async_set_context(context)
    async with refused("not_named"):
        await hass.data["number"].get_entity("number.gate_volume").async_set_native_value(3)
    assert (await closings(gate), gate.board.flash_writes) == ([(1, 0)], 0)


async def test_a_call_that_found_the_board_away_leaves_nothing_behind(gate, hass):
    context = Context()
    await helper(hass, "group", group_type="switch", name="Helper", entities=[RELAY], all=False)
    await gate.go_dark()
    for entity_id in (RELAY, "switch.helper"):
        await call(hass, "switch.turn_on", context, entity_id=entity_id)
    await gate.come_back()
    in_a_listener(hass, call(hass, "switch.turn_on", context, label_id="outside"))
    assert await closings(gate) == []
    await call(hass, "switch.turn_on", context, entity_id=RELAY)
    assert await closings(gate) == [(1, 0)]


async def test_a_scene_that_is_deleted_while_it_runs(gate, hass):
    await call(hass, "scene.create", scene_id="it", entities={RELAY: "on"})
    await hass.async_block_till_done()
    await call(hass, "scene.turn_on", wait=False, entity_id="scene.it")
    await call(hass, "scene.delete", entity_id="scene.it")
    assert await closings(gate) == []


async def test_a_group_of_players_writes_no_flash(gate, hass):
    voice = "media_player.gate_voice"
    await helper(hass, "group", group_type="media_player", name="Helper", entities=[voice])
    await call(hass, "media_player.volume_up", entity_id="media_player.helper")
    await closings(gate)
    assert gate.board.flash_writes == 0


async def test_a_full_ledger_fails_closed_until_its_debts_expire(gate, hass, monkeypatch):
    monkeypatch.setattr(debts, "MOST_DEBTS", 2)
    contexts = [Context() for _ in range(3)]
    in_a_listener(hass, *(call(hass, "scene.apply", it, entities={RELAY: "on"}) for it in contexts))
    assert await closings(gate) == []
    async with refused("not_named"):
        await call(hass, "switch.turn_on", contexts[0], entity_id=RELAY)
    await call(hass, "switch.turn_on", entity_id=RELAY)  # a person, whose call is the first
    gate.clock.skipped += debts.DEBT_SECONDS
    await gate.clock.run(0.5)
    await call(hass, "switch.turn_on", contexts[2], entity_id=RELAY)
    assert await closings(gate) == [(1, 0), (1, 0)]


async def test_one_car_is_seen_once_by_two_signs(site, hass):
    boards = Fk(), Fk(address=101)
    camera = await site.wire("camera", *boards)
    rigs = [
        await site.add("fk/camera", f"Sign {n}", on=(camera, it), address=100 + n)
        for n, it in enumerate(boards)
    ]
    ids, ran = [it.device.id for it in rigs], async_capture_events(hass, "ran")
    automations = [
        {
            "mode": "parallel",
            "triggers": {"trigger": "signboard.plate_seen", "target": {"device_id": target}},
            "actions": {"event": "ran", "event_data": {"n": n}},
        }
        for n, target in enumerate((ids, *ids))
    ]
    assert await async_setup_component(hass, "automation", {"automation": automations})
    for plate in ("AB123", "CD456"):
        camera.see(plate)
    await until(lambda: len(ran) >= 6)
    await hass.async_block_till_done()
    assert sorted(it.data["n"] for it in ran) == [0, 0, 1, 1, 2, 2]
