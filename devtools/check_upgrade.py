"""What each release set up and stored has to work in this checkout."""

import asyncio
import json
import os
import shutil
import sys
import tarfile
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from typing import Any

from . import INTEGRATION, ROOT, processes
from .hass import Hass, config_folder, home_assistant
from .processes import CheckFailed, run, until
from .requirements import own_requirements
from .upgrade_sites import FirstSite, SecondSite

# States that tell of the moment, and not of what is stored.
FLEETING = ("binary_sensor.", "button.", "image.", "notify.")


async def _entities(hass: Hass) -> tuple[set[tuple[Any, ...]], dict[str, str]]:
    """Return the identity of each entity, and the states that have to survive."""
    own = [
        it
        for it in await hass.command("config/entity_registry/list")
        if it["platform"] == "signboard"
    ]
    lasting = {it["entity_id"] for it in own if not it["entity_id"].startswith(FLEETING)}
    return (
        {(it["id"], it["entity_id"], it["device_id"], it["disabled_by"]) for it in own},
        {
            it["entity_id"]: it["state"]
            for it in await hass.request("GET", "/api/states")
            if it["entity_id"] in lasting and "_relay_" not in it["entity_id"]
        },
    )


async def _unpack_release(folder: Path, site: FirstSite) -> dict[str, str]:
    """Put the release into a configuration, and return the environment that it needs."""
    archive, packages = folder / "release.tar", folder / "release-packages"
    await run("git", "-C", ROOT, "archive", "-o", archive, site.release, *site.folders)
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")
    manifest = json.loads((folder / "custom_components/signboard/manifest.json").read_text())
    if dropped := set(manifest["requirements"]) - set(own_requirements()):
        install = ("pip", "install", "--python", sys.executable, "--target", packages)
        await run(os.environ["UV"], *install, *dropped)
    return os.environ | {"PYTHONPATH": str(packages)}


def _expect(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise CheckFailed(f"After the upgrade, {what} differ:\n{found}\ninstead of\n{expected}")


async def _expect_states(hass: Hass, states: dict[str, str]) -> None:
    """Wait for the states, since a blueprint may show a short message after the start."""

    async def changed() -> dict[str, str | None]:
        _, now = await _entities(hass)
        return {key: now.get(key) for key, state in states.items() if now.get(key) != state}

    async def unchanged() -> bool:
        return not await changed()

    with suppress(CheckFailed):
        await until("the states are back", unchanged)
    found = await changed()
    _expect("the states", found, {key: states[key] for key in found})


async def _upgrade_from(kind: type[FirstSite]) -> None:
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(config_folder(kind.configuration, link=False))
        site = kind(folder)
        env = await _unpack_release(folder, site)
        for port in site.ports:
            await port.open()
            stack.callback(port.close)
        async with home_assistant(folder, env=env) as released:
            await site.add(released)
            await site.check_more(released, 1)
            first = await site.run_script(released, 1)
            screens, _ = await site.run_script(released, 2)
            identities, states = await _entities(released)

        shutil.rmtree(folder / "custom_components/signboard")
        (folder / "custom_components/signboard").symlink_to(INTEGRATION)
        for sign in (*site.signs, *site.moving):
            sign.power(True)
        async with home_assistant(folder, after=released) as hass:
            try:
                await until("the screens are back", lambda: site.screens() == screens, 30)
            finally:
                _expect("the screens", site.screens(), screens)
            _expect("the relays, speech and flash", site.deeds(), [([], [], 0, [])] * 5)
            identities_now, _ = await _entities(hass)
            _expect("the entities", identities - identities_now, set())
            await _expect_states(hass, states)
            _expect("the script's results", await site.run_script(hass, 1), first)
            await site.check_more(hass, 2)
            _expect("the log's complaints", hass.complaints(), [])


async def _check(kind: type[FirstSite]) -> str | None:
    """Return what has failed, if anything has."""
    release = kind.release
    try:
        await run("git", "-C", ROOT, "cat-file", "-e", f"{release}^{{commit}}")
    except CheckFailed:
        print(f"\n*** SKIPPED THE UPGRADE FROM {release}: this clone lacks that commit. ***\n")
        return None
    try:
        await _upgrade_from(kind)
    except CheckFailed as failure:
        return f"From {release}: {failure}"
    print(f"Upgraded from {release}: entities, stored screens and released calls still work.")
    return None


async def _main() -> None:
    async with asyncio.TaskGroup() as group:  # side by side, since each mostly waits
        checks = [group.create_task(_check(kind)) for kind in (FirstSite, SecondSite)]
    if failures := [failure for it in checks if (failure := it.result())]:
        raise CheckFailed("\n".join(failures))


if __name__ == "__main__":
    processes.main(_main())
