"""Every language has every text, and every text that the code asks for exists."""

import ast
import json
import re

import pytest
import yaml
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector
from PIL import Image

from custom_components.signboard.families import FAMILIES, KNOWN_STYLES
from custom_components.signboard.flows.checks import WIRED
from custom_components.signboard.services import ACTIONS
from devtools import INTEGRATION

ADDED = {"board", "field", "element"}  # by whoever knows which one it is
ERRORS = {"SignboardError", "InvalidInput", "Refused", "NotSent", "TooLate", "NoReply"}
ERRORS |= {"Unreadable", "_SendAgain"}


def flat(tree, prefix=""):
    if not isinstance(tree, dict):
        return {prefix[1:]: tree}
    return {
        key: text for name, it in tree.items() for key, text in flat(it, f"{prefix}.{name}").items()
    }


def load(name):
    return flat(json.loads((INTEGRATION / name).read_text()))


def placeholders(text):
    return set(re.findall(r"{(\w+)}", text))


ENGLISH, ICONS = load("translations/en.json"), load("icons.json")


@pytest.mark.parametrize("language", ["zh-Hans", "de", "es"])
def test_keys_and_placeholders_are_equal(language):
    texts = load(f"translations/{language}.json")
    assert all(text.strip() for text in texts.values())
    assert {key: placeholders(it) for key, it in texts.items()} == {
        key: placeholders(it) for key, it in ENGLISH.items()
    }


def test_every_error_has_its_text_and_every_text_its_error():
    texts = [
        (match[1] or match[2], placeholders(text) - ADDED)
        for key, text in ENGLISH.items()
        if (match := re.fullmatch(r"exceptions\.(\w+)\.message|.*\.error\.(\w+)", key))
    ]
    raised = [
        (node.args[0].value, {keyword.arg for keyword in node.keywords} - ADDED)
        for path in INTEGRATION.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ERRORS
    ]
    assert (
        [it for it in raised if it not in texts] == [it for it in texts if it not in raised] == []
    )


def test_every_action_field_has_its_form_and_its_text():
    forms = yaml.safe_load((INTEGRATION / "services.yaml").read_text())
    for texts in (ENGLISH, ICONS):
        assert {it.split(".")[1] for it in texts if it.startswith("services.")} == ACTIONS.keys()
    assert forms.keys() == ACTIONS.keys()
    for name, form in forms.items():
        assert f"services.{name}.description" in ENGLISH and f"services.{name}.service" in ICONS
        fields = {}
        for key, field in form.get("fields", {}).items():
            fields |= field.get("fields", {key: field})
            assert "fields" not in field or f"services.{name}.sections.{key}.name" in ENGLISH
        assert fields.keys() == ACTIONS[name].fields.keys()
        assert ("target" in form) == (name != "identify_visitor")
        assert {it for it in fields if fields[it].get("required")} == set(ACTIONS[name].required)
        prefix = f"services.{name}.fields."
        assert {it.split(".")[3] for it in ENGLISH if it.startswith(prefix)} == fields.keys()
        for key, field in fields.items():
            assert {
                f"services.{name}.fields.{key}.{it}" for it in ("name", "description")
            } <= ENGLISH.keys()
            choices = selector.validate_selector(field["selector"]).get("select", {})
            if name == "show_message" and key in KNOWN_STYLES and choices:
                assert set(choices["options"]) == set(map(str, KNOWN_STYLES[key]))
            if group := choices.get("translation_key"):
                assert {
                    f"selector.{group}.options.{it}" for it in choices["options"]
                } <= ENGLISH.keys()


@pytest.mark.parametrize(
    ("form", "step", "more"),
    [
        ("question", "config.step.board", {"name", "test", "family"}),
        (
            "option",
            "options.step.init",
            {"test_board", "use_speaker", "speak_through", "tts_engine"},
        ),
    ],
)
def test_every_question_and_option_has_help_and_no_other_has(form, step, more):
    families = WIRED if form == "question" else FAMILIES  # the others have steps of their own
    asked = [it for family in families.values() for it in family.settings.asked(form).items()]
    for part in ("data", "data_description"):
        texts = {it.rpartition(".")[2] for it in ENGLISH if it.startswith(f"{step}.{part}.")}
        assert texts == dict(asked).keys() | more
    choices = (f"{key}.options.{it}" for key, how in asked if not how.free for it in how.choices)
    assert {f"selector.{it}" for it in choices} <= ENGLISH.keys()
    listed = {it.rpartition(".")[2] for it in ENGLISH if it.startswith("selector.family.")}
    assert listed == {"auto", *WIRED}
    for key in FAMILIES.keys() - WIRED.keys():
        assert {
            f"config.step.{key}.title",
            f"config.step.user.menu_options.{key}",
        } <= ENGLISH.keys()


@pytest.mark.parametrize("kind", ["ex_led100/pty", "fk/pty", "qyled/udp", "video_wall/pty"])
async def test_entities_have_names_and_icons_and_the_same_ids_in_german(
    site, hass, entity_registry, kind
):
    hass.config.language = "de"
    rig = await site.add(kind)
    assert hass.states.get("switch.gate_screen").name == "Gate Bildschirm"
    for entity in er.async_entries_for_config_entry(entity_registry, rig.entry.entry_id):
        if entity.entity_id != "media_player.gate":  # which is the device itself
            key = f"entity.{entity.domain}.{entity.translation_key}"
            assert f"{key}.name" in ENGLISH
            assert f"{key}.default" in ICONS or entity.original_device_class
            assert {
                f"{key}.state.{it}" for it in (entity.capabilities or {}).get("options", ())
            } <= ENGLISH.keys()


@pytest.mark.parametrize("language", ["en", "de", "es", "zh-Hans"])
async def test_no_two_entities_share_a_name(site, hass, language):
    hass.config.language = language
    for kind in ("ex_led100/pty", "fk/pty", "qyled/udp", "video_wall/pty"):
        await site.add(kind, kind)
    names = [it.name for it in hass.states.async_all()]
    assert len(names) > 80 and [it for it in names if names.count(it) > 1] == []


def test_the_brand_icons():
    for name, side in (("icon.png", 256), ("icon@2x.png", 512)):
        with Image.open(INTEGRATION / "brand" / name) as image:
            assert image.size == (side, side)
