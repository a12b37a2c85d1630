"""Adding a virtual sign, and a WLED matrix by its address or by discovery."""

import json
import socket
from ipaddress import ip_address

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.signboard.families import FAMILIES
from custom_components.signboard.link.endpoint import Web, parse_web
from devtools import INTEGRATION
from emulator.ports import LOOPBACK
from emulator.wled import Wled
from tests.rig import ENGLISH, until

from .test_config_flow import Dialog


async def reconfigure(hass, entry):
    dialog = Dialog(hass)
    context = {"source": "reconfigure", "entry_id": entry.entry_id}
    dialog.step = await dialog.flows.async_init("signboard", context=context)
    return dialog


async def announce(hass, web, *, with_mac=True):
    """Start the flow as zeroconf would. No discovery runs."""
    record = ZeroconfServiceInfo(
        ip_address=ip_address("::1"),
        ip_addresses=[ip_address("::1"), ip_address(web.host)],
        port=web.port,
        hostname="wled-matrix.local.",
        type="_wled._tcp.local.",
        name="wled-matrix._wled._tcp.local.",
        properties={"mac": web.device.mac} if with_mac else {},
    )
    dialog = Dialog(hass)
    dialog.step = await dialog.flows.async_init(
        "signboard", context={"source": "zeroconf"}, data=record
    )
    await hass.async_block_till_done()
    return dialog


@pytest.fixture
def names(monkeypatch):
    """A name server that knows only these names."""
    known = {}

    def look_up(host, port, *_, **__):
        if host not in known:
            raise socket.gaierror
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (known[host], port or 0))]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    return known


async def test_a_virtual_sign_needs_no_answer_and_can_be_resized(site, hass):
    await (await Dialog(hass).start("virtual")).answer()
    dialog = await (await Dialog(hass).start("virtual")).answer(name=" ")
    entry = dialog.step["result"]
    assert dialog.data == {"family": "virtual", "width": 128, "height": 32, "lines": 0}
    assert entry.title == "Virtual sign 2"

    dialog = await reconfigure(hass, entry)
    assert dialog.defaults["name"] == "Virtual sign 2"
    await dialog.answer(height=24, lines=5)
    assert (dialog.error, dialog.told["limit"]) == ("lines_too_low", "4")
    await dialog.answer(height=24, lines=3)
    assert dialog.step["reason"] == "reconfigure_successful"
    await until(lambda: hass.states.get("text.virtual_sign_2_line_3"))


async def test_a_matrix_is_added_by_its_address(site, hass):
    web = await site.wire("http", Wled(64, 32, "Hall"))
    dialog = await (await Dialog(hass).start("wled")).answer(host=f" HTTP://{web.address}/#Colors ")
    entry, mac = dialog.step["result"], dr.format_mac(web.device.mac)
    assert (entry.title, entry.unique_id) == ("Hall", mac)
    assert dialog.data == {
        "family": "wled",
        "host": web.host,
        "port": web.port,
        "protocol": "http",
        "width": 64,
        "height": 32,
        "mac": mac,
    }
    await until(lambda: web.device.pixels)  # it says hello
    assert hass.states.get("text.hall_line_4") and not hass.states.get("text.hall_line_5")
    options = await hass.config_entries.options.async_init(entry.entry_id)
    await hass.config_entries.options.async_configure(options["flow_id"], {"lines": 5})
    await until(lambda: hass.states.get("text.hall_line_5"))
    again = await (await Dialog(hass).start("wled")).answer(host=web.address, name="Twice")
    assert (again.step["reason"], again.told) == ("already_configured", {"name": "Hall"})
    elsewhere = await site.wire("http", Wled(64, 32))
    elsewhere.device.mac = web.device.mac
    moved = await (await Dialog(hass).start("wled")).answer(host=elsewhere.address)
    assert (moved.step["reason"], entry.data["host"]) == ("address_updated", elsewhere.host)
    await hass.async_block_till_done()
    assert "zeroconf" not in hass.config.components


@pytest.mark.parametrize(
    ("typed", "host", "port"),
    [
        ("192.0.2.7", "192.0.2.7", 80),
        ("wled-hall.local.", "wled-hall.local", 80),
        ("http://WLED.local/settings/sync?x=1", "wled.local", 80),
        ("192.0.2.7：8080/", "192.0.2.7", 8080),
        ("[2001:db8::7]:81", "2001:db8::7", 81),
    ],
)
def test_an_address_is_read_as_people_write_it(typed, host, port):
    assert parse_web(typed) == Web(host, port)


async def test_each_wrong_address_gets_its_own_message(site, hass, names):
    web = await site.wire("http", matrix := Wled())
    dialog = await Dialog(hass).start("wled")

    async def error(host=web.address):
        await site.clock.during(dialog.answer(host=host))
        assert ENGLISH["config"]["error"][dialog.error].format_map(dialog.told)
        return dialog.error

    for typed in ("", "udp://wled.local", "two words", "wled.local:0"):
        assert await error(typed) == "invalid_web_address"
    assert await error("nowhere.local") == "web_unknown_host"
    for fault in ("silent", "busy"):
        web.line.faults = {fault: 1}
        assert await error() == f"web_{fault}"
    web.line.faults = {}
    odd = {"state": {"on": 1, "bri": "x"}, "info": {"mac": matrix.mac, "ver": "16"}}
    for body in ("<html>", "[]", "{}", '{"info": 3}', "[" * 100_000, json.dumps(odd)):
        web.canned["/json/si"] = (200, body.encode())
        assert await error() == "web_unreadable"
    for status in (302, 401, 404):
        web.canned["/json/si"] = (status, b"{}")
        assert await error() == "web_unreadable"
    web.canned.clear()
    matrix.resize(256, 256)
    assert await error() == "wled_too_large"
    matrix.quirks.add("strip")
    assert await error() == "wled_no_matrix"
    matrix.version = "0.13.3"
    assert (await error(), dialog.told["version"]) == ("wled_too_old", "0.13.3")
    web.close()
    assert await error() == "web_unreachable"
    assert (web.heard, list(matrix.posts)) == (b"", [])


@pytest.mark.parametrize("with_mac", [True, False])
async def test_a_matrix_is_offered_once_when_it_is_discovered(site, hass, with_mac):
    web = await site.wire("http", Wled(name="Hall"))
    dialog = await announce(hass, web, with_mac=with_mac)
    assert dialog.told == {"host": web.host, "width": "32", "height": "8"}
    assert (await announce(hass, web)).step["reason"] == "already_in_progress"
    await dialog.answer()
    assert (dialog.step["title"], dialog.data["host"]) == ("Hall", web.host)
    assert (await announce(hass, web)).step["reason"] == "already_configured"


async def test_a_strip_is_never_offered(site, hass):
    web = await site.wire("http", Wled())
    web.device.quirks.add("strip")
    assert (await announce(hass, web)).step["reason"] == "not_a_sign"


async def test_a_matrix_that_was_ignored_can_still_be_added(site, hass):
    web = await site.wire("http", Wled())
    mac = dr.format_mac(web.device.mac)
    MockConfigEntry(domain="signboard", source="ignore", unique_id=mac).add_to_hass(hass)
    assert (await announce(hass, web)).step["reason"] == "already_configured"
    dialog = await (await Dialog(hass).start("wled")).answer(host=web.address)
    assert hass.config_entries.async_entries("signboard") == [dialog.step["result"]]


@pytest.mark.parametrize("how", ["announced", "added again", "reconfigured", "unloaded"])
async def test_a_new_address_is_followed(site, hass, how):
    rig = await site.add("wled/http")
    await rig.write("line_1", "Hi")
    rig.port.close()
    moved = await site.wire("http", rig.board)
    if how == "announced":
        await announce(hass, moved)
    elif how == "added again":
        await (await Dialog(hass).start("wled")).answer(host=moved.address)
    else:
        if how == "unloaded":
            await hass.config_entries.async_unload(rig.entry.entry_id)
        dialog, other = await reconfigure(hass, rig.entry), await site.wire("http", Wled())
        assert (await dialog.answer(host=other.address)).error == "web_other_device"
        await dialog.answer(host=moved.address)
    await until(lambda: moved.heard)
    assert (rig.entry.title, rig.entry.state) == ("Gate", ConfigEntryState.LOADED)


async def test_a_host_name_is_followed_and_kept_while_it_works(site, hass, names):
    first = await site.wire("http", matrix := Wled())
    names["hall.local"] = first.host
    dialog = await (await Dialog(hass).start("wled")).answer(host=f"hall.local:{first.port}")
    entry = dialog.step["result"]
    text = {"entity_id": "text.wled_line_1", "value": "Hi"}
    await hass.services.async_call("text", "set_value", text, blocking=True)
    await announce(hass, first)
    first.close()
    second = await site.wire("http", matrix, port=first.port)
    names["hall.local"] = second.host
    await site.clock.until(lambda: second.heard)
    assert entry.data["host"] == "hall.local"

    names["hall.local"] = LOOPBACK
    second.close()
    await site.clock.until(lambda: hass.states.get("binary_sensor.wled_connection").state == "off")
    await second.open()
    await announce(hass, second)
    assert entry.data["host"] == second.host


def test_the_manifest_lists_what_the_families_listen_for():
    listed = json.loads((INTEGRATION / "manifest.json").read_text())["zeroconf"]
    types = {it.standalone.announced_as for it in FAMILIES.values() if it.standalone}
    assert set(listed) == types - {None}
