"""The manual's examples run, and it names every action and command."""

import re

import pytest
import yaml
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.script import Script
from PIL import Image

from custom_components.signboard.families.video_wall.commands import COMMANDS
from custom_components.signboard.services import ACTIONS
from devtools import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [
    pytest.param(yaml.safe_load(block), id=f"{page.stem}-{number}")
    for page in PAGES
    for number, block in enumerate(re.findall(r"```yaml\n(.*?)```", page.read_text(), re.DOTALL))
]
BOARDS = {"Gate": "ex_led100/pty", "Entry": "fk/pty", "Shop": "qyled/udp", "Wall": "video_wall/pty"}
BOARDS["Virtual_sign"] = "virtual/none"


@pytest.mark.parametrize("example", EXAMPLES)
async def test_an_example_runs(site, hass, admin, monkeypatch, example):
    (site.folder / "www").mkdir()
    Image.new("RGB", (8, 8), "red").save(site.folder / "www/logo.png")
    monkeypatch.setattr(hass.config, "config_dir", str(site.folder))
    hass.config.allowlist_external_dirs = {str(site.folder / "www")}
    field = [("field", {"name": "Price", "number": 41})]
    rigs = [
        await site.add(kind, name, subentries=field * (name == "Shop"))
        for name, kind in BOARDS.items()
        if name.lower() in str(example).lower()
    ]

    def commands():
        """Count the frames that are neither probes nor the clock, and a virtual sign's message."""
        wired = (rig.entry.runtime_data.board for rig in rigs if rig.port)
        history = (it for board in wired for it in board.channel.history)
        virtual = (rig.state("sensor.showing") != "standing" for rig in rigs if not rig.port)
        return sum(virtual) + sum(
            it.command not in ("read_inputs", "version", "get_status", "set_clock")
            for it in history
        )

    hass.states.async_set("alert.garage_door", "on")
    before = commands()
    steps = cv.SCRIPT_SCHEMA(example if isinstance(example, list) else example["actions"])
    await Script(hass, steps, "Example", "signboard").async_run(context=admin)
    assert commands() > before


def test_every_action_and_wall_command_is_in_the_manual():
    actions, wall = ((ROOT / "docs" / it).read_text() for it in ("actions.md", "video-wall.md"))
    assert [name for name in ACTIONS if f"`{name}`" not in actions] == []
    assert [
        name for name, row in COMMANDS.items() if f"| {row.code:02X} | `{name}` |" not in wall
    ] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", it.lower()).replace(" ", "-") for it in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                file,
                anchor,
            )
