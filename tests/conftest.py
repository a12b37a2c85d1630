"""Fixtures. Importing the integration first keeps the plugin's own folder from hiding it."""

import asyncio
import logging
import time

import pytest
from homeassistant.core import Context
from hypothesis import settings

import custom_components.signboard  # noqa: F401

from .rig import Clock, Site

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)  # the plugin has it log all SQL


@pytest.fixture
async def site(hass, enable_custom_integrations, socket_enabled, tmp_path, monkeypatch):
    """Home Assistant with nothing wired yet. No emulator may have been mistreated at the end."""
    loop = asyncio.get_running_loop()
    loop.set_debug(False)  # its stack traces are slow enough to make boards time out
    clock, wall_time = Clock(loop), time.time
    monkeypatch.setattr(loop, "time", clock.loop_time)
    monkeypatch.setattr(time, "time", lambda: wall_time() + clock.skipped)
    monkeypatch.setattr(hass.config, "config_dir", str(tmp_path))  # blueprints are written there
    site = Site(hass, tmp_path, clock)
    yield site
    await site.close()
    clock.ticker.cancel()
    assert [
        it for port in site.ports for board in port.line.devices for it in board.violations
    ] == []


@pytest.fixture
def admin(hass_admin_user):
    """An administrator who is present."""
    return Context(user_id=hass_admin_user.id)
