"""What the action editor offers a board, and what a new board shows."""

from unittest.mock import AsyncMock

import pytest
from homeassistant.components.websocket_api import automation
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import TargetSelector
from homeassistant.util.yaml import load_yaml_dict

from custom_components.signboard.families import ACTIONS
from devtools import INTEGRATION
from tests.rig import EVERY_FAMILY


@pytest.mark.parametrize("kind", EVERY_FAMILY)
async def test_a_board_is_offered_what_it_can_do(site, hass, monkeypatch, kind):
    # Only our own descriptions: those of media players need packages that the tests lack.
    ours = {
        name: {"target": TargetSelector.CONFIG_SCHEMA(it["target"])}
        for name, it in load_yaml_dict(INTEGRATION / "services.yaml").items()
        if "target" in it
    }
    described = AsyncMock(return_value={"signboard": ours})
    monkeypatch.setattr(automation, "async_get_all_service_descriptions", described)
    rig = await site.add(kind)
    board = rig.entry.runtime_data.board
    found = await automation.async_get_services_for_target(hass, {"device_id": rig.device.id}, True)
    offered = {it.removeprefix("signboard.") for it in found if it.startswith("signboard.")}
    assert offered & ACTIONS.keys() == board.actions.keys()
    pictures = getattr(board, "draws_pictures", False)
    can = {
        "pulse_relay": board.relays is not None,
        "store_text": board.relays is not None,  # the same families have both
        # A filter knows the family, but not that this matrix is too small for a code.
        "set_qr_code": getattr(board, "qr_options", None) is not None or "wled" in kind,
        "show_image": pictures,
        "draw": pictures,
        "set_field": "qyled" in kind,
        "show_message": "wall" not in kind,
        "send_command": board.bus is not None,
    }
    assert {it: it in offered for it in can} == can


@pytest.mark.parametrize("kind", EVERY_FAMILY)
async def test_paying_by_qr_code_offers_the_signs_that_show_codes(site, entity_registry, kind):
    blueprint = load_yaml_dict(INTEGRATION / "blueprints/automation/signboard/pay_by_qr.yaml")
    wanted = blueprint["blueprint"]["input"]["signs"]["selector"]["device"]["entity"]
    rig = await site.add(kind)
    own = {it.entity_id for it in er.async_entries_for_device(entity_registry, rig.device.id)}
    is_offered = any(
        it.entity_id in own and it.attributes.get("device_class") == wanted["device_class"]
        for it in rig.hass.states.async_all(wanted["domain"])
    )
    assert is_offered == (getattr(rig.entry.runtime_data.board, "qr_options", None) is not None)


async def test_a_new_card_hides_what_few_use_and_an_old_one_does_not(site, entity_registry):
    card = await site.add("qyled/udp")

    def hidden():
        entries = er.async_entries_for_config_entry(entity_registry, card.entry.entry_id)
        return {it.entity_id for it in entries if it.hidden}

    rare = {"switch.gate_relay_3", "number.gate_page", "sensor.gate_bad_blocks"}
    assert rare <= hidden()
    assert not hidden() & {"switch.gate_relay_2", "number.gate_brightness", "notify.gate_display"}
    for entity_id in hidden():
        assert card.hass.states.get(entity_id)
        entity_registry.async_update_entity(entity_id, hidden_by=None)
    await card.restart()
    assert hidden() == set()


async def test_a_brightness_that_was_sent_with_the_mode_is_known(site):
    card = await site.add("qyled/udp")
    await card.use("select.brightness_mode", "select_option", option="manual")
    assert card.state("number.brightness") == "100"
