"""Putting the blueprints where Home Assistant finds them, without undoing what a user did.

A blueprint cannot be translated, so its default texts are filled in as it is copied.
"""

import asyncio
import hashlib
import json
import logging
import re
from collections.abc import Collection, Mapping
from pathlib import Path

from homeassistant.const import EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Event, HomeAssistant
from homeassistant.helpers.storage import Store
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN

VERSION = 1
_OURS = Path(__file__).parents[1] / "blueprints/automation" / DOMAIN
# The first release's, which users copied by hand.
_COPIED_BY_HAND = {
    "alarm_takeover.yaml": "10e85b0e517a3cf7",
    "free_spaces.yaml": "4f972fd9fd24ba16",
    "gate_welcome.yaml": "31197c1c9fa3fceb",
    "night_dimming.yaml": "559df96c2d1c985e",
    "pay_by_qr.yaml": "15e80d59a5eb5bb8",
    "queue_call.yaml": "ee582890ba97d71e",
}
_TRANSLATED = re.compile(r"^( *(?:default:|-) ).*  # translated: (\w+)$", re.MULTILINE)
_LANGUAGE = re.compile(rb"# Default texts: ([\w-]+)\s")  # the first line, unless it is English

type _Texts = Mapping[str, str]


def _digest(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _language_of(content: bytes | None) -> str:
    return found[1].decode() if (found := _LANGUAGE.match(content or b"")) else "en"


def _in_language(ours: bytes, language: str, texts: Mapping[str, _Texts]) -> bytes:
    """Replace each marked default. A list of sentences keeps the English one too."""

    def translate(line: re.Match[str]) -> str:
        key = f"component.{DOMAIN}.common.{line[2]}"
        if (text := texts[language][key]) == texts["en"][key]:
            return line[0]
        own = line[1] + json.dumps(text, ensure_ascii=False)
        return f"{line[0]}\n{own}" if line[1].endswith("- ") else own

    english = ours.decode().replace("\r\n", "\n")
    translated = _TRANSLATED.sub(translate, english)
    return ours if translated == english else f"# Default texts: {language}\n{translated}".encode()


def _read(folder: Path) -> dict[str, bytes]:
    return {it.name: it.read_bytes() for it in folder.glob("*.yaml")}


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


async def _async_wanted(
    hass: HomeAssistant, ours: Mapping[str, bytes], languages: Mapping[str, str]
) -> dict[str, bytes]:
    """Return each blueprint in the language that it is to have."""
    texts = {
        language: await async_get_translations(hass, language, "common", [DOMAIN])
        for language in {"en", *languages.values()}
    }
    return {name: _in_language(ours[name], it, texts) for name, it in languages.items()}


async def _async_update(
    hass: HomeAssistant, folder: Path, in_use: Collection[str]
) -> Collection[str]:
    """Add the new ones, and update those that are as we left them. Return their names."""
    store = Store[dict[str, str]](hass, VERSION, f"{DOMAIN}.blueprints")
    before = await store.async_load()
    ours, theirs = [await hass.async_add_executor_job(_read, it) for it in (_OURS, folder)]
    installed = dict(before or (_COPIED_BY_HAND if theirs else {}))
    languages = {}
    for name, content in ours.items():
        found = _digest(theirs[name]) if name in theirs else None
        if found == installed.get(name):
            # An automation saves only what was typed. Other defaults would change what it shows,
            # and the name of the clip that it plays.
            keeps = found and name in in_use
            languages[name] = _language_of(theirs[name]) if keeps else hass.config.language
        elif found == _digest(content):  # copied by hand, as it is now
            languages[name] = hass.config.language
        # Otherwise the user has edited or deleted it.
    wanted = await _async_wanted(hass, ours, languages)
    changed = {name: it for name, it in wanted.items() if it != theirs.get(name)}
    await hass.async_add_executor_job(_write, folder, changed)
    installed |= {name: _digest(it) for name, it in wanted.items()}
    if installed != before:
        await store.async_save(installed)
    return changed.keys()


async def async_install_blueprints(hass: HomeAssistant, _component: str) -> None:
    """Bring the blueprints up to date, now and when Home Assistant's language changes."""
    from homeassistant.components import automation  # loaded by now, and heavy if it is not

    blueprints = automation.helpers.async_get_blueprints(hass)
    folder, lock = blueprints.blueprint_folder / DOMAIN, asyncio.Lock()
    names = await hass.async_add_executor_job(lambda: [it.name for it in _OURS.glob("*.yaml")])

    async def install(event: Event | None = None) -> None:
        if event and "language" not in event.data:
            return
        async with lock:
            in_use = {
                it for it in names if automation.automations_with_blueprint(hass, f"{DOMAIN}/{it}")
            }
            try:
                changed = await _async_update(hass, folder, in_use)
            except OSError:
                logger = logging.getLogger(__name__)
                logger.warning("The blueprints could not be written to %s", folder)
                return
            if changed:
                await blueprints.async_reset_cache()
            if in_use.intersection(changed):
                await hass.services.async_call(automation.DOMAIN, "reload")

    # Core is adding its examples in the background, but only if it finds no folder.
    for _ in range(100):
        if await hass.async_add_executor_job(blueprints.blueprint_folder.exists):
            break
        await asyncio.sleep(0.05)
    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, install)
    await install()
