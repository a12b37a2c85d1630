"""Editing pages in the card, and the preview of their form."""

import pytest

from tests.rig import until

from .test_card import Card, lit

PAGES = [("page", {"name": it, "text": it}) for it in "ABC"]


async def open_form(rig, kind):
    flows = rig.hass.config_entries.subentries
    form = await flows.async_init((rig.entry.entry_id, kind), context={"source": "user"})
    assert form["preview"] == "signboard"
    return form["flow_id"]


async def preview(card, flow_id, typed, flow_type="card"):
    asked = {"flow_id": flow_id, "flow_type": flow_type, "user_input": typed}
    await card.client.send_json_auto_id({"type": "signboard/start_preview"} | asked)
    answer = await card.client.receive_json()
    return await card.frame() | {"id": answer["id"]} if answer["success"] else answer["error"]


async def test_pages_are_moved(site, hass_ws_client):
    rig, card = await site.add("fk/udp", subentries=PAGES), Card(await hass_ws_client())
    ids = {it.title: key for key, it in rig.entry.subentries.items()}
    for name, position, order in (("C", 1, "CAB"), ("A", 9, "CBA"), ("B", -1, "BCA")):
        assert (await card.ask("move_page", page=ids[name], position=position))["success"]
        await until(
            lambda order=order: rig.attributes("select.playlist")["options"][2:] == [*order]
        )
    answer = await card.ask("move_page", page="gone", position=1)
    assert answer["error"]["translation_key"] == "no_such_page"


@pytest.mark.parametrize(("kind", "field"), [("page", "text"), ("live", "template")])
async def test_a_form_shows_what_it_holds_and_sends_nothing(
    site, hass_ws_client, hass_client_no_auth, kind, field
):
    rig, card = await site.add("fk/udp"), Card(await hass_ws_client())
    flow_id, typed = await open_form(rig, kind), {field: "{{ 6 * 7 }}", "color": "green"}
    assert lit((await preview(card, flow_id, typed))["screen"], "green")
    for unfinished in ({}, {field: "{{ 6 *"}, {"entity_id": "sen", "slot": ["x"], "image": 5}):
        assert "Nothing to show" in (await preview(card, flow_id, unfinished))["error"]
    too_long = await preview(card, flow_id, {field: "x" * 20000})
    assert too_long["translation_key"] == "too_much_text"
    shown = await preview(card, flow_id, typed, "config_subentries_flow")
    address, browser = f"/api/image_proxy/{shown['entity_id']}", await hass_client_no_auth()
    token = {"token": shown["attributes"]["access_token"]}
    assert (await (await browser.get(address, params=token)).read())[:4] == b"\x89PNG"
    assert (await browser.get(address, params={"token": "guess"})).status == 404
    await card.client.send_json_auto_id({"type": "unsubscribe_events", "subscription": shown["id"]})
    await card.client.receive_json()
    assert (await browser.get(address, params=token)).status == 404
    assert (rig.board.lines[0], rig.entry.subentries) == ("", {})
    assert (await preview(card, "closed", typed))["translation_key"] == "form_is_closed"


async def test_only_an_administrator_may(site, hass, hass_ws_client, hass_read_only_access_token):
    rig = await site.add("fk/udp", subentries=PAGES)
    card = Card(await hass_ws_client(hass, hass_read_only_access_token))
    moved = await card.ask("move_page", page=next(iter(rig.entry.subentries)), position=2)
    shown = await preview(card, await open_form(rig, "page"), {"text": "Hi"})
    assert moved["error"]["code"] == shown["code"] == "unauthorized"
