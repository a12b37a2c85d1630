"""Saving and running automations, as the editor does."""

import shutil

import pytest
import yaml
from homeassistant.const import EVENT_CALL_SERVICE, EVENT_HOMEASSISTANT_STARTED
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events

from devtools import INTEGRATION

TEMPLATES = "homeassistant.helpers.template"


class Editor:
    """Calling it saves the automation "It"."""

    def __init__(self, hass, folder):
        self.hass, self._file, self._saved = hass, folder / "configuration.yaml", {}

    async def __call__(self, name, **inputs):
        await self._save("It", use_blueprint={"path": f"signboard/{name}.yaml", "input": inputs})
        assert self.hass.states.get("automation.it").state == "on"

    async def _save(self, alias, **config):
        self._saved[alias] = {"id": alias, "alias": alias} | config
        self._file.write_text(yaml.safe_dump({"automation": list(self._saved.values())}))
        assert await async_setup_component(self.hass, "automation", {})
        await self.hass.async_block_till_done()
        await self._call("reload", id=alias)

    async def _call(self, action, **data):
        await self.hass.services.async_call("automation", action, data, True)
        await self.hass.async_block_till_done()

    async def save_another(self):
        await self._save("Other", triggers=[], actions=[])

    async def run_actions(self):
        await self._call("trigger", entity_id="automation.it")

    async def start(self):
        """Do what Home Assistant does once it has started."""
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        await self.hass.async_block_till_done()


@pytest.fixture
async def use(site, hass, caplog):
    shutil.copytree(INTEGRATION / "blueprints", site.folder / "blueprints")
    yield Editor(hass, site.folder)
    await hass.services.async_call("automation", "turn_off", {"entity_id": "all"}, True)
    logged = (it for it in caplog.get_records("call") if it.levelname in ("WARNING", "ERROR"))
    assert [it.getMessage() for it in logged if it.name.startswith(TEMPLATES)] == []


@pytest.fixture
def put(hass):
    async def put(entity_id, state, **attributes):
        hass.states.async_set(entity_id, state, attributes)
        await hass.async_block_till_done()

    return put


@pytest.fixture
def messages(hass):
    """Returns the lines and speech of the messages since it was last called."""
    events = async_capture_events(hass, EVENT_CALL_SERVICE)

    def messages():
        calls = [it.data["service_data"] for it in events if it.data["service"] == "show_message"]
        events.clear()
        return [(*it["lines"], it.get("speech", "")) for it in calls]

    return messages
