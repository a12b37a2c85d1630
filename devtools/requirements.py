"""Prints what an environment needs beyond its dependency group, as the manifests give it."""

import json
import sys
from pathlib import Path

import homeassistant
from homeassistant.bootstrap import CORE_INTEGRATIONS, DEFAULT_INTEGRATIONS

from . import INTEGRATION

CORE = Path(homeassistant.__file__).parent
DOMAINS = {
    "test": {"camera", "conversation", "recorder", "tts", "usb"},
    "demo": {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS, "usb", "modbus"},
    "bare": {*CORE_INTEGRATIONS, *DEFAULT_INTEGRATIONS},
}


def own_requirements() -> list[str]:
    """Return Signboard's."""
    return list(json.loads((INTEGRATION / "manifest.json").read_text())["requirements"])


def requirements(environment: str) -> list[str]:
    """Return the lines of a requirements file. A bare Home Assistant has none of Signboard's."""
    waiting, seen = set(DOMAINS[environment]), set[str]()
    found = set() if environment == "bare" else set(own_requirements())
    while waiting:
        seen.add(domain := waiting.pop())
        manifest = json.loads((CORE / "components" / domain / "manifest.json").read_text())
        found.update(manifest.get("requirements", ()))
        waiting.update(manifest.get("dependencies", ()))
        if environment != "test":  # some of these are imported whether or not they are set up
            waiting.update(manifest.get("after_dependencies", ()))
        waiting -= seen
    return [f"--constraint {(CORE / 'package_constraints.txt').as_uri()}", *sorted(found)]


if __name__ == "__main__":
    print("\n".join(requirements(sys.argv[1])))
