"""A WLED matrix, on which Signboard is a guest."""

from itertools import pairwise

import pytest
import yaml
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.signboard.diagnostics import async_get_config_entry_diagnostics
from devtools import INTEGRATION
from tests.rig import ENGLISH, until

MODIFIERS = {"tt": 0, "udpn": {"nn": True}}
TOO_WIDE = "This text is much too wide for any matrix, and so it has to scroll by"


@pytest.fixture
async def rig(site):
    return await site.add("wled/http")


async def shows_preview(rig):
    """Wait until the matrix shows, pixel for pixel, what the preview does."""
    wanted = await rig.preview()
    assert any(wanted)
    await rig.clock.until(lambda: rig.board.pixels == wanted)


def notices(hass):
    return {it.translation_key for it in ir.async_get(hass).issues.values()}


async def test_with_nothing_to_show_it_sends_nothing(rig):
    await rig.clock.run(10, step=0.5)
    assert (rig.port.heard, list(rig.board.posts)) == (b"", [])
    assert (rig.state("switch.screen"), rig.state("number.brightness")) == ("on", "50")
    assert rig.state("binary_sensor.connection") == "on"
    assert rig.state("sensor.flash_writes") is None
    assert "assumed_state" not in rig.attributes("number.brightness")


@pytest.mark.parametrize("ending", ["dismissed", "expired", "emptied", "unloaded"])
async def test_the_matrix_is_given_back_at_once(rig, hass, ending):
    if ending == "emptied":
        await rig.write("line_1", "Hi")
    else:
        await rig.act("show_message", lines="Hi", duration=3 if ending == "expired" else 0)
    await shows_preview(rig)
    if ending == "expired":
        await rig.clock.until(lambda: rig.board.posts)
    elif ending == "unloaded":
        await hass.config_entries.async_unload(rig.entry.entry_id)
    else:
        await (rig.write("line_1", "") if ending == "emptied" else rig.act("dismiss_message"))
    assert list(rig.board.posts) == [{"live": False} | MODIFIERS]
    await rig.clock.run(5, step=0.5)
    assert (rig.board.live, rig.board.streams) == (False, 1)


@pytest.mark.parametrize(("tenths", "interval"), [(25, 1.0), (650, 1.0), (10, 0.4)])
async def test_a_still_picture_outlasts_the_time_out(site, rig, tenths, interval):
    rig.board.realtime["timeout"] = tenths
    await rig.restart()
    await rig.write("line_1", "Hi")
    started = site.hass.loop.time()
    await rig.clock.run(8, step=0.05)
    assert rig.board.pushes == pytest.approx((site.hass.loop.time() - started) / interval, rel=0.25)
    assert {it for _, it in rig.board.pictures} == {await rig.preview()}


@pytest.mark.parametrize(
    ("size", "stride"), [((32, 8), 1), ((48, 30), 1), ((64, 32), 2), ((64, 64), 3)]
)
async def test_a_larger_matrix_scrolls_in_fewer_and_longer_steps(site, size, stride):
    rig = await site.add("wled/http", width=size[0], height=size[1], options={"lines": 1})
    await rig.act("show_message", lines=TOO_WIDE, duration=0)
    await rig.clock.until(lambda: len({it for _, it in rig.board.pictures}) > 3)
    rig.board.pictures.clear()
    await until(lambda: len(rig.board.pictures) >= 15)
    row = 3 * size[0]

    def moved(before, after):
        for by in range(1, size[0] // 2):
            rows = range(0, len(before), row)
            if all(before[at + 3 * by : at + row] == after[at : at + row - 3 * by] for at in rows):
                return by
        return None

    steps = {moved(a, b) for (_, a), (_, b) in pairwise(rig.board.pictures)} - {None}
    assert min(steps) == stride * max(size[1] // 16, 1)


async def test_screen_and_brightness_reach_the_device(rig):
    await rig.write("line_1", "Hi")
    await rig.use("number.brightness", "set_value", value=20)
    await rig.use("switch.screen", "turn_off")
    await rig.use("number.brightness", "set_value", value=100)
    assert list(rig.board.posts) == [
        it | MODIFIERS
        for it in (
            {"on": True, "bri": 51},
            {"live": False},
            {"on": False},
            {"on": False, "bri": 255},
        )
    ]
    await rig.clock.run(5, step=0.5)
    assert (rig.board.on, rig.board.live) == (False, False)
    await rig.use("switch.screen", "turn_on")
    await shows_preview(rig)
    assert (rig.board.on, rig.board.brightness) == (True, 255)


async def test_screen_and_brightness_follow_the_owner(rig):
    await rig.write("line_1", "Hi")
    await rig.use("number.brightness", "set_value", value=20)
    rig.board.brightness = 200
    rig.board.switch_light(False)
    await rig.clock.until(lambda: not rig.board.live)
    assert (rig.state("switch.screen"), rig.state("number.brightness")) == ("off", "78")
    await rig.act("show_message", lines="Ho", duration=0)
    await rig.clock.run(5, step=0.5)
    assert (rig.board.on, rig.board.brightness, rig.board.streams) == (False, 200, 1)
    rig.board.switch_light(True)
    await rig.clock.until(lambda: rig.state("switch.screen") == "on")
    await shows_preview(rig)
    assert [it for it in rig.board.posts if "live" not in it] == [rig.board.posts[0]]


@pytest.mark.parametrize("call", ["message", "brightness", "restart"])
async def test_a_matrix_that_was_switched_off_a_moment_ago_stays_off(rig, hass, call):
    rig.board.switch_light(False)
    if call == "brightness":
        await rig.use("number.brightness", "set_value", value=20)
    elif call == "restart":
        await hass.config_entries.async_reload(rig.entry.entry_id)
    await rig.act("show_message", lines="Hi")
    await rig.clock.run(2, step=0.5)
    assert (rig.board.on, rig.board.streams, rig.state("switch.screen")) == (False, 0, "off")


async def test_a_call_counts_even_if_the_owner_s_change_is_not_known_yet(rig):
    rig.board.brightness = 10
    rig.board.switch_light(False)
    await rig.use("switch.screen", "turn_on")
    assert (rig.board.on, rig.board.brightness) == (True, 10)
    rig.board.brightness = 255
    await rig.use("number.brightness", "set_value", value=4)
    assert rig.board.brightness == 10


async def test_a_critical_message_lights_the_screen_for_as_long_as_it_lasts(rig):
    await rig.use("switch.screen", "turn_off")
    await rig.act("show_message", lines="Fire", priority="critical", duration=0)
    await shows_preview(rig)
    await rig.clock.run(5, step=0.5)
    assert (rig.board.on, rig.state("switch.screen")) == (True, "off")
    rig.board.switch_light(False)
    await shows_preview(rig)
    await rig.act("dismiss_message")
    assert (rig.board.on, rig.board.live) == (False, False)


@pytest.mark.parametrize("is_noticed", [False, True])
async def test_after_a_power_cut_all_that_was_set_from_here_comes_back(rig, is_noticed):
    await rig.write("line_1", "Hi")
    await rig.use("number.brightness", "set_value", value=20)
    await rig.clock.run(20, step=1)
    if is_noticed:
        await rig.go_dark()
    rig.board.power(True)
    await rig.clock.until(lambda: rig.board.brightness == 51)
    await shows_preview(rig)


async def test_a_matrix_that_starts_dark_is_left_dark(site, rig):
    await rig.write("line_1", "Hi")
    rig.board.quirks.add("boots_dark")
    await rig.go_dark()
    await rig.come_back()
    await rig.clock.run(3, step=0.5)
    assert (rig.board.pixels, rig.state("switch.screen")) == (None, "off")


async def test_what_is_set_during_an_outage_is_delivered_after_it(rig, caplog):
    await rig.write("line_1", "Hi")
    rig.port.close()
    await rig.clock.until(lambda: rig.state("binary_sensor.connection") == "off")
    await rig.write("line_1", "Ho")
    await rig.use("number.brightness", "set_value", value=20)
    rig.board.brightness = 7
    await rig.port.open()
    await shows_preview(rig)
    await rig.clock.until(lambda: rig.board.brightness == 51)
    assert caplog.text.count("Gate is offline: No web page can be reached") == 1


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        *(("busy", "web_busy"), ("silent", "web_silent"), ("slow", "web_silent")),
        *((it, "web_unreadable") for it in ("huge", "not_json", "cut_off")),
    ],
)
async def test_a_bad_reply_is_refused_and_the_picture_comes_back(rig, hass, caplog, fault, reason):
    await rig.write("line_1", "Hi")
    rig.faults[fault] = 1
    await rig.clock.until(lambda: rig.state("binary_sensor.connection") == "off", 20)
    await rig.clock.until(lambda: not rig.board.live)
    assert ENGLISH["config"]["error"][reason] in caplog.text
    rig.faults.clear()
    await shows_preview(rig)
    report = await async_get_config_entry_diagnostics(hass, rig.entry)
    assert report["link"]["board_counters"][reason] >= 3
    assert rig.port.host not in str(report) and rig.entry.unique_id not in str(report)


async def test_a_device_that_is_often_busy_and_loses_packets_still_follows(site):
    rig = await site.add("wled/http", width=64, height=32)
    rig.faults |= {"busy": 0.3, "lost": 0.3}
    for number in range(1, 7):
        await rig.clock.during(rig.write("line_4", str(number)))
        await rig.clock.during(rig.use("number.brightness", "set_value", value=number * 10))
        await shows_preview(rig)
    assert (rig.board.brightness, rig.state("binary_sensor.connection")) == (153, "on")


async def test_a_new_size_is_followed(rig):
    await rig.act("show_message", lines="Hi", duration=0)
    rig.board.resize(40, 16)
    await rig.clock.until(lambda: rig.state("text.line_2") == "")
    await rig.settled()
    await shows_preview(rig)
    assert (rig.entry.data["width"], len(rig.board.pixels)) == (40, 40 * 16 * 3)


async def test_another_device_at_its_address_is_left_alone(rig, caplog):
    await rig.write("line_1", "Hi")
    own, rig.board.mac = rig.board.mac, "02000000ffff"
    await rig.clock.until(lambda: rig.state("binary_sensor.connection") == "off")
    await rig.use("switch.screen", "turn_off")
    await rig.clock.run(5, step=0.5)
    assert (rig.board.live, list(rig.board.posts)) == (False, [])
    assert "Another WLED device answers" in caplog.text
    rig.board.mac = own
    await rig.clock.until(lambda: not rig.board.on)


@pytest.mark.parametrize(
    ("realtime", "segment", "notice", "setting"),
    [
        ({"en": False}, {}, "wled_not_receiving", "Receive UDP realtime"),
        ({"rlm": False}, {}, "wled_no_maps", "Respect LED Maps"),
        ({"offset": -2}, {}, "wled_offset", "Realtime LED offset"),
        ({"dmx": {"addr": 3}}, {}, "wled_start_address", "DMX start address"),
        ({"mso": True}, {"stop": 16}, "wled_segment", "Use main segment only"),
        ({"mso": True}, {"mi": True}, "wled_segment", "Use main segment only"),
    ],
)
async def test_a_setting_that_spoils_the_picture_is_named(
    rig, hass, realtime, segment, notice, setting
):
    usual = dict(rig.board.realtime)
    rig.board.realtime, rig.board.segment = usual | realtime, segment
    await rig.clock.run(65, step=1)
    await rig.clock.until(lambda: notices(hass) == {notice})
    assert setting in ENGLISH["issues"][notice]["title"]
    rig.board.realtime = usual
    await rig.clock.until(lambda: not notices(hass), 20)


async def test_an_override_and_a_lost_2d_set_up_raise_notices(rig, hass):
    await rig.write("line_1", "Hi")
    rig.board.override = 2
    await rig.clock.until(lambda: notices(hass) == {"wled_override"})
    rig.board.override = 0
    rig.board.quirks.add("strip")
    await rig.clock.until(lambda: notices(hass) == {"wled_no_matrix"} and not rig.board.live)
    rig.board.quirks.clear()
    await shows_preview(rig)
    assert notices(hass) == set()


async def test_harmless_or_hidden_settings_raise_none(site, hass):
    hidden, rig = await site.add("wled/http", "PIN", quirks=["pin"]), await site.add("wled/http")
    rig.board.realtime |= {"mso": True, "dmx": {"addr": 2}, "maxbri": True}
    await rig.restart()
    await hidden.write("line_1", "Hi")
    await shows_preview(hidden)
    assert notices(hass) == set()


async def test_the_device_is_linked_to_that_of_core_s_integration(rig, hass, hass_ws_client):
    (entry := MockConfigEntry(domain="wled")).add_to_hass(hass)
    theirs = dr.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, connections={(dr.CONNECTION_NETWORK_MAC, rig.board.mac)}
    )
    assert await async_setup_component(hass, "config", {})
    client = await hass_ws_client(hass)
    await client.send_json_auto_id(
        {"type": "config/device_registry/list_linked_devices", "device_id": rig.device.id}
    )
    assert theirs.id in str((await client.receive_json())["result"])
    assert rig.device.sw_version == "16.0.0"
    assert rig.device.configuration_url == f"http://{rig.port.address}"


async def test_the_drawing_that_the_form_offers_fits_the_smallest_matrix(site):
    forms = yaml.safe_load((INTEGRATION / "services.yaml").read_text())
    payload, lit = forms["draw"]["fields"]["payload"]["default"], []
    for name, size in (("Small", {}), ("Large", {"width": 64, "height": 32})):
        rig = await site.add("wled/http", name, **size)
        await rig.act("draw", payload=payload)
        await until(lambda rig=rig: rig.board.pixels)
        lit.append(sum(map(bool, rig.board.pixels)))
        assert rig.state("select.line_1_color") == "white"
    assert lit[0] == lit[1] > 50
