"""A family is one folder."""

import re
from dataclasses import fields

from custom_components.signboard.boards.settings import SignSettings
from custom_components.signboard.families import ACTIONS, FAMILIES
from devtools import INTEGRATION

# Settings of one family that are also ordinary words of the contract.
SHARED_WORDS = {"voice", "height", "colors", "columns", "rows", "gap", "mac"}


def test_no_python_outside_the_families_names_one_or_its_settings_or_actions():
    settings = {it.name for family in FAMILIES.values() for it in fields(family.settings)}
    settings -= {it.name for it in fields(SignSettings)} | SHARED_WORDS
    names = [*FAMILIES, *ACTIONS, *settings, "ex-led100", "gb2312", "gbk", "displax"]
    pattern = re.compile(rf"(?<!Type\.)\b({'|'.join(names)})\b", re.IGNORECASE)
    assert [
        (path.name, found)
        for path in INTEGRATION.rglob("*.py")
        if "families" not in path.parts and (found := pattern.findall(path.read_text()))
    ] == []


def test_no_family_imports_another():
    folders = [it for it in (INTEGRATION / "families").glob("*/") if it.name != "__pycache__"]
    pattern = re.compile(rf"from \.\.({'|'.join(it.name for it in folders)})\b")
    assert [it for f in folders for it in f.glob("*.py") if pattern.search(it.read_text())] == []
