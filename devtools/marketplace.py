"""Runs the Marketplace's own validation and download on the last commit.

A small server on loopback answers in GitHub's place, and no other host can be asked.
"""

import base64
import io
import logging
import tempfile
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from logging.handlers import BufferingHandler
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch
from zipfile import ZipFile

import aiohttp
from aiohttp import web
from aiohttp.test_utils import TestServer
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from emulator.ports import LOOPBACK

from . import ROOT
from .processes import CheckFailed, run

PACKAGE = "homeassistant.components.marketplace"  # from 2026.11
REPOSITORY = "owner/signboard"
TAG = "release"


def _github(archive: bytes) -> web.Application:
    """Serve an archive as a repository with one release."""
    files = ZipFile(io.BytesIO(archive))
    top = files.namelist()[0]
    tree = [
        {
            "path": it.filename.removeprefix(top).rstrip("/"),
            "type": "tree" if it.is_dir() else "blob",
        }
        for it in files.infolist()[1:]
    ]
    answers = {
        "": {"id": 1, "full_name": REPOSITORY, "default_branch": "main"},
        "/releases": [{"tag_name": TAG, "draft": False, "prerelease": False, "assets": []}],
        f"/git/trees/{TAG}": {"tree": tree},
    }

    async def answer(request: web.Request) -> web.Response:
        if request.path.endswith(".zip"):
            return web.Response(body=archive)
        path = request.path.removeprefix(f"/repos/{REPOSITORY}")
        if path.startswith("/contents/"):
            content = base64.b64encode(files.read(top + path.removeprefix("/contents/")))
            return web.json_response({"type": "file", "content": content.decode()})
        return web.json_response(answers[path])

    app = web.Application()
    app.router.add_get("/{path:.*}", answer)
    return app


async def _only_loopback(
    request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType
) -> aiohttp.ClientResponse:
    if request.url.host != LOOPBACK:
        raise CheckFailed(f"The Marketplace would have asked {request.url}.")
    return await send(request)


@asynccontextmanager
async def _repository(archive: bytes, folder: Path) -> AsyncIterator[Any]:
    """Lend the Marketplace's view of the archive, in a Home Assistant that is never started."""
    base, profiles, repositories = (
        import_module(f"{PACKAGE}.{it}") for it in ("base", "profiles", "repositories")
    )
    hass: Any = HomeAssistant(str(folder))
    hass.data[LOVELACE_DATA] = SimpleNamespace(resource_mode="storage")
    async with (
        TestServer(_github(archive), host=LOOPBACK) as server,
        aiohttp.ClientSession(
            middlewares=[_only_loopback], timeout=aiohttp.ClientTimeout(total=60)
        ) as session,
    ):
        urls = dict.fromkeys(
            ("api", "github", "raw", "catalog"), f"http://{LOOPBACK}:{server.port}"
        )
        profile = profiles.DownloadProfile(id="loopback", operator="this check", **urls)
        # Home Assistant's own session would join the mDNS group on the machine's network.
        with patch.multiple(
            base, get_profile=lambda _: profile, async_get_clientsession=lambda _: session
        ):
            manager = base.MarketplaceManager(hass, SimpleNamespace(data={}, options={}))
        try:
            yield repositories.IntegrationRepository(manager, REPOSITORY)
        finally:
            await hass.async_stop(force=True)


async def install(folder: Path, commit: str = "HEAD") -> None:
    """Put a commit into a configuration folder, unless the Marketplace objects to anything."""
    with tempfile.NamedTemporaryFile(suffix=".zip") as file:
        await run("git", "-C", ROOT, "archive", f"--prefix={TAG}/", "-o", file.name, commit)
        archive = file.read()
    warnings = BufferingHandler(1000)  # it only logs a value that it ignores
    warnings.setLevel(logging.WARNING)
    logging.getLogger(PACKAGE).addHandler(warnings)
    try:
        async with _repository(archive, folder) as repository:
            await repository.validate_repository()
            objections = [it.translation_key for it in repository.validate.errors]
            if not repository.can_install or await repository.async_replaces_built_in():
                objections.append("it needs a newer Home Assistant, or replaces a part of it")
            if not objections:
                await repository.download_repository_zip()
                await repository.async_check_written_content()
    except HomeAssistantError as error:
        objections = [error.translation_key]
    finally:
        logging.getLogger(PACKAGE).removeHandler(warnings)
    if objections := objections + [it.getMessage() for it in warnings.buffer]:
        raise CheckFailed(f"The Marketplace objects: {objections}")
