"""All that Home Assistant can do to a board's entities without naming them.

None of it may close a relay, write flash, turn text into a QR code or speech, or fail.
"""

import re
from contextlib import suppress

import pytest
from homeassistant.components.media_player import intent as media_intents
from homeassistant.core import Context
from homeassistant.exceptions import ServiceNotSupported, Unauthorized
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import floor_registry as fr
from homeassistant.helpers import intent
from homeassistant.helpers import label_registry as lr
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockUser

from custom_components.signboard.families import FAMILIES
from custom_components.signboard.services import ACTIONS as OWN_ACTIONS
from tests.rig import until

_WIRED = [key for key, family in FAMILIES.items() if not family.standalone]
KINDS = [f"{family}/{'udp' if family == 'qyled' else 'pty'}" for family in _WIRED]
FULL_SIGNS = [it for it in KINDS if it not in ("video_wall/pty", "alpha/pty")]  # with relays
# Each entity, with # for its numbers, and whether an area or a device reaches it.
# A new entity has to be added here, once its actions have been thought through.
REACHED = """
    binary_sensor.input_# button.clear_messages button.freeze image.preview media_player.
    media_player.panel_#_# notify.display sensor.showing switch.screen text.line_# text.price
    button.next_page
"""
NOT_REACHED = """
    binary_sensor.connection button.pulse_relay_# button.sync_clock button.backlight_up
    button.backlight_down button.brightness_up button.brightness_down button.contrast_up
    button.contrast_down media_player.voice notify.qr_code notify.voice number.brightness
    number.horizontal_bezel number.vertical_bezel number.page number.pitch number.qr_brightness
    number.speed number.volume select.brightness_mode select.clock_color select.clock_line
    select.color_mode select.fan_mode select.layout select.line_#_color select.no_signal
    select.playlist
    select.polarity select.speaker sensor.bad_blocks sensor.colors sensor.display_state
    sensor.flash_writes sensor.material_state sensor.screen_size sensor.template_state
    sensor.address sensor.port switch.relay_# text.qr_code
"""
MUSIC = {"media_content_type": "music", "media_content_id": "http://127.0.0.1/song.mp3"}
# Each action of each platform, with what somebody might send to a whole area.
ACTIONS = {
    "button.press": {},
    "notify.send_message": {"message": "welcome"},
    "number.set_value": {"value": 3},
    "select.select_option": {"option": "eco"},
    **{f"select.select_{it}": {} for it in ("first", "last", "next", "previous")},
    "text.set_value": {"value": "welcome"},
    **{
        f"{domain}.{it}": {}
        for domain in ("homeassistant", "switch", "media_player")
        for it in ("turn_off", "toggle", "turn_on")
    },
    **{
        f"media_player.{it}": {}
        for it in """volume_up volume_down media_play_pause media_play media_pause media_stop
        media_next_track media_previous_track clear_playlist unjoin""".split()  # noqa: SIM905
    },
    "media_player.volume_set": {"volume_level": 0.9},
    "media_player.volume_mute": {"is_volume_muted": True},
    "media_player.media_seek": {"seek_position": 1},
    "media_player.play_media": MUSIC,
    "media_player.select_source": {"source": "HDMI"},
    "media_player.select_sound_mode": {"sound_mode": "Movie"},
    "media_player.shuffle_set": {"shuffle": True},
    "media_player.repeat_set": {"repeat": "all"},
    "media_player.join": {"group_members": []},
}
NOT_FOR_A_TARGET = {
    *("image.snapshot", "media_player.browse_media", "media_player.search_media"),
    "notify.persistent_notification",
}


@pytest.fixture(params=KINDS)
async def rig(site, hass, request, entity_registry):
    """A board with every entity enabled and a live line, in an area on a floor."""
    for domain in ("homeassistant", "scene"):
        assert await async_setup_component(hass, domain, {})
    subentries = [] if "wall" in request.param else [("live", {"slot": "line_3", "template": "L"})]
    if "qyled" in request.param:
        subentries.append(("field", {"name": "Price", "number": 41}))
    if subentries:
        subentries.append(("page", {"name": "Closed", "text": "Hi", "show_while": "schedule.none"}))
    rig = await site.add(request.param, subentries=subentries, options={"gap": 10})
    for entity in er.async_entries_for_config_entry(entity_registry, rig.entry.entry_id):
        entity_registry.async_update_entity(entity.entity_id, disabled_by=None)
    await rig.restart()
    entities = er.async_entries_for_config_entry(entity_registry, rig.entry.entry_id)
    rig.entity_ids = [it.entity_id for it in entities]
    floor = fr.async_get(hass).async_create("Ground")
    area = ar.async_get(hass).async_create("Drive", floor_id=floor.floor_id)
    lr.async_get(hass).async_create("Outside")
    dr.async_get(hass).async_update_device(rig.device.id, area_id=area.id)
    return rig


async def call(rig, action, context=None, **data):
    await rig.hass.services.async_call(*action.split("."), data, True, context)


async def no_harm(rig):
    await rig.clock.run(0.5)
    assert (rig.board.closings, rig.board.flash_writes) == ([], 0)
    assert [it for it in rig.board.spoken if not it.startswith("(")] == []  # stop, pause, resume
    assert getattr(rig.board, "qr", None) is None


async def test_the_tables_are_complete(rig, hass, entity_registry):
    for entity_id in rig.entity_ids:
        name = re.sub(r"\d+", "#", re.sub(r"\.gate_?", ".", entity_id))
        primary = entity_registry.async_get(entity_id).entity_category is None
        assert name in (REACHED if primary else NOT_REACHED).split()
    domains = {it.partition(".")[0] for it in rig.entity_ids}
    offered = hass.services.async_services()
    actions = {f"{domain}.{it}" for domain in domains for it in offered.get(domain, ())}
    assert actions - NOT_FOR_A_TARGET <= ACTIONS.keys()


async def aim(rig, how):
    """Return a target that takes in the whole board."""
    hass = rig.hass
    if how == "device label":
        dr.async_get(hass).async_update_device(rig.device.id, labels={"outside"})
    elif how == "area label":
        ar.async_get(hass).async_update("drive", labels={"outside"})
    elif how == "entity label":
        for entity_id in rig.entity_ids:
            er.async_get(hass).async_update_entity(entity_id, labels={"outside"})
    elif how == "group":
        assert await async_setup_component(hass, "group", {"group": {"all": rig.entity_ids}})
    elif "helpers" in how:
        groups = []
        for domain in ("button", "media_player", "notify", "switch"):
            if members := [it for it in rig.entity_ids if it.startswith(domain)]:
                flows = hass.config_entries.flow
                step = await flows.async_init("group", context={"source": "user"})
                step = await flows.async_configure(step["flow_id"], {"next_step_id": domain})
                await flows.async_configure(step["flow_id"], {"name": "All", "entities": members})
                await hass.async_block_till_done()
                er.async_get(hass).async_update_entity(f"{domain}.all", area_id="drive")
                groups.append(f"{domain}.all")
        return {"area_id": "drive"} if "area" in how else {"entity_id": groups}
    return {
        "device": {"device_id": rig.device.id},
        "area": {"area_id": "drive"},
        "floor": {"floor_id": "ground"},
        "group": {"entity_id": "group.all"},
    }.get(how, {"label_id": "outside"})


@pytest.mark.parametrize(
    "how",
    [
        *("device", "area", "floor", "device label", "area label", "entity label"),
        *("group", "group helpers", "group helpers in the area"),
    ],
)
async def test_every_action_on_every_target(rig, how):
    target = await aim(rig, how)
    for action, data in ACTIONS.items():
        # Home Assistant itself refuses an option or a feature that a chosen entity lacks.
        if action == "select.select_option" and how in ("entity label", "group"):
            continue
        with suppress(*[ServiceNotSupported] * ("group" in how)):
            await rig.clock.during(call(rig, action, **data, **target))
        assert getattr(rig.board, "qr", None) is None, action
        if action == "notify.send_message" and rig.state("notify.display"):
            await rig.shows("welcome")
    await no_harm(rig)


async def test_a_toggle_on_an_area_toggles_once(rig):
    await rig.use("switch.screen", "turn_on")
    for state in ("off", "on"):
        await call(rig, "homeassistant.toggle", area_id="drive")
        assert rig.state("switch.screen") == state


async def test_assist_on_an_area_and_a_floor(rig, hass):
    assert await async_setup_component(hass, "intent", {})
    await media_intents.async_setup_intents(hass)
    await rig.use("switch.screen", "turn_off")
    for place in ({"area": "Drive"}, {"floor": "Ground"}):
        for name, slots in (
            ("HassTurnOff", {}),
            ("HassSetVolume", {"volume_level": 90}),
            ("HassSetVolumeRelative", {"volume_step": "up"}),
            ("HassTurnOn", {"domain": ["button"]}),
            ("HassTurnOn", {}),
        ):
            slots = {key: {"value": it} for key, it in (place | slots).items()}
            with suppress(intent.MatchFailedError):  # nothing of that kind is exposed
                answer = await intent.async_handle(
                    hass, "test", name, slots, assistant="conversation"
                )
                assert answer.failed_results == []
    assert rig.state("switch.screen") == "on"
    await no_harm(rig)


@pytest.mark.parametrize("way", ["scene.turn_on", "homeassistant.turn_on", "scene.apply"])
async def test_a_scene_closes_no_relay_and_writes_no_flash(rig, hass, way):
    wanted = {}
    for state in hass.states.async_all(("switch", "number", "select", "media_player")):
        options = state.attributes.get("options", ["on" if state.domain != "number" else "2"])
        wanted[state.entity_id] = {"state": options[-1], "volume_level": 0.2}
    if way == "scene.apply":
        await rig.clock.during(call(rig, way, entities=wanted))
    else:
        await call(rig, "scene.create", scene_id="it", entities=wanted)
        await hass.async_block_till_done()
        await rig.clock.during(call(rig, way, entity_id="scene.it"))
    assert rig.state("switch.screen") == "on"
    await no_harm(rig)


async def snapshot(rig):
    await call(rig, "scene.create", scene_id="before", snapshot_entities=rig.entity_ids)
    await rig.hass.async_block_till_done()


async def restore(rig):
    await rig.clock.during(call(rig, "scene.turn_on", entity_id="scene.before"))
    await rig.clock.run(0.5)


@pytest.mark.parametrize("rig", FULL_SIGNS, indirect=True)
async def test_a_scene_brings_a_sign_back(rig):
    family = rig.entry.data["family"]
    style = {"ex_led100": {"effect": "paged", "stay": 2}, "fk": {}}.get(family, {"size": 24})
    await rig.act("set_line", line=1, text="A" * (300 if "qy" in family else 3), **style)
    await rig.act("set_line", line=4, text="`Y", align="right", color="green", clock="ex" in family)
    await rig.clock.run(0.5)
    lines = rig.board.screen
    qr = {"ex_led100": {"mode": "three_line"}, "fk": {"caption": "Pay"}}.get(family, {"x": 3})
    await rig.act("set_qr_code", content="pay", **qr)
    await rig.act("pulse_relay", relay=1, duration=5)
    await snapshot(rig)
    await rig.clock.run(6)
    code = rig.board.qr
    await rig.write("qr_code", "other")
    for line in (1, 2, 4):
        await rig.act("set_line", line=line, text="Other")
    await rig.use("switch.screen", "turn_off")
    await restore(rig)
    await until(lambda: rig.board.qr == code)
    await rig.write("qr_code", "")
    await rig.clock.until(lambda: rig.board.screen[0] == lines[0] and rig.board.lines[1] == "")
    await rig.clock.until(lambda: rig.board.screen[2:] == lines[2:])
    assert (rig.board.closings, rig.board.flash_writes) == ([(1, 5)], 0)


@pytest.mark.parametrize("rig", ["video_wall/pty"], indirect=True)
@pytest.mark.parametrize("layout", ["one_picture", "separate", "corner", "two pictures", "off"])
async def test_a_scene_brings_a_wall_back(rig, layout):
    await rig.use("switch.screen", "turn_on")
    await rig.use("media_player.", "select_source", source="HDMI")
    if layout == "separate":
        await rig.use("select.layout", "select_option", option=layout)
    elif layout == "corner":
        await rig.use("media_player.panel_1_1", "select_source", source="VGA")
        await rig.use("media_player.panel_3_2", "turn_off")
    elif layout == "two pictures":
        left = {"column": 1, "columns": 2, "source": "DVI"}
        await rig.act("set_wall_layout", rectangles=[left, {"column": 3, "source": "DVI"}])
    elif layout == "off":
        await rig.use("switch.screen", "turn_off")
    await rig.clock.run(0.3)
    before = dict(rig.board.panels)
    await snapshot(rig)
    await rig.use("switch.screen", "toggle")
    if layout != "off":
        await rig.act("set_wall_layout", rectangles={"row": 1, "source": "AV"}, rest="SDI")
    await restore(rig)
    assert rig.board.panels == before


@pytest.mark.parametrize("runner", ["script", "automation"])
@pytest.mark.parametrize("rig", FULL_SIGNS, indirect=True)
async def test_what_is_named_still_works_also_after_a_scene(rig, hass, runner):
    relay, button = rig.entity_id("switch.relay_1"), rig.entity_id("button.pulse_relay_1")
    er.async_get(hass).async_update_entity(rig.entity_id("notify.voice"), labels={"outside"})
    steps = [
        {"action": "scene.apply", "data": {"entities": {relay: "on"}}},
        {"action": "homeassistant.turn_on", "target": {"entity_id": relay, "area_id": "drive"}},
        {"action": "button.press", "target": {"entity_id": button}},
        # A label that has a voice and no screen means speech.
        {"action": "notify.send_message", "data": {"label_id": "outside", "message": "welcome"}},
    ]
    config = {
        "script": {"it": {"sequence": steps}},
        "automation": {
            "triggers": {"trigger": "state", "entity_id": "sensor.it"},
            "actions": steps,
        },
    }
    assert await async_setup_component(hass, runner, config)
    if runner == "script":
        await call(rig, "script.it")
    hass.states.async_set("sensor.it", "on")
    await until(lambda: rig.board.spoken)
    assert rig.board.closings == [(1, 0), (1, 1)]


FIELDS = {"line": 1, "text": "x", "relay": 1, "command": 1, "data": "01", "source": "AV"}
FIELDS |= {"rectangles": [{"source": "AV"}], "enabled": True, "fields": [1]}
FIELDS |= {"payload": [{"type": "debug_grid"}]}


async def test_a_read_only_user_changes_nothing(rig, hass, hass_read_only_user):
    user = Context(user_id=hass_read_only_user.id)
    for action, data in ACTIONS.items():
        with suppress(Unauthorized):
            await call(rig, action, user, area_id="drive", **data)
    for name, action in OWN_ACTIONS.items():
        if not name.startswith("read") and name != "identify_visitor":  # these change nothing
            with pytest.raises(Unauthorized):
                await rig.act(name, user, **{it: FIELDS.get(it, 1) for it in action.required})
    await no_harm(rig)
    assert rig.state("text.line_1") in (None, "")


@pytest.mark.parametrize("rig", FULL_SIGNS, indirect=True)
async def test_an_action_needs_the_permission_of_its_entity(rig, hass, admin):
    user = MockUser().add_to_hass(hass)
    allowed = map(rig.entity_id, ("text.line_1", "notify.display", "button.pulse_relay_2"))
    user.mock_policy({"entities": {"entity_ids": dict.fromkeys(allowed, True)}})
    context = Context(user_id=user.id)
    await rig.act("set_line", context, line=1, text="Mine")
    await rig.act("show_message", context, lines=["", "Hi"], speech="")
    for action, data in (
        ("pulse_relay", {"relay": 1}),
        ("set_line", {"line": 2, "text": "x"}),
        ("store_text", {"line": 2, "text": "x"}),
        ("set_qr_code", {"content": "x"}),
        ("show_message", {"lines": "x", "speech": "welcome"}),
        ("show_message", {"qr_code": "x"}),
        ("speak", {"message": "welcome"}),
        ("dismiss_message", {}),
        ("send_command", {"command": 1}),
    ):
        with pytest.raises(Unauthorized):
            await rig.act(action, context, **data)
    await rig.shows("Mine", "Hi")
    await no_harm(rig)
    user.mock_policy({"entities": True})  # an ordinary user, who is no administrator
    await rig.act("pulse_relay", context, relay=1)
    await until(lambda: rig.board.closings == [(1, 1)])
