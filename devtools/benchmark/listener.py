"""What the gate's guard adds to a call of another integration, timed inside one process."""

from tempfile import TemporaryDirectory
from time import process_time

from homeassistant import bootstrap, config_entries, loader
from homeassistant.core import HomeAssistant, callback

from custom_components.signboard.guards.reach import async_get_reach

from . import report

CALLS = (
    ("light", "turn_on", {"entity_id": "light.hall"}),
    ("switch", "turn_on", {"entity_id": "switch.kettle"}),
    ("homeassistant", "turn_on", {"area_id": "hall"}),
)


async def _microseconds(hass: HomeAssistant) -> list[float]:
    """Return the time of each call. The least counts, since a busy machine only adds time."""

    async def timed(domain: str, action: str, data: dict[str, str]) -> float:
        started = process_time()
        for _ in range(1000):
            await hass.services.async_call(domain, action, data, blocking=True)
        return (process_time() - started) * 1000

    return [min([await timed(*call) for _ in range(10)]) for call in CALLS]


async def measure() -> None:
    """Print a row for each kind of call."""
    with TemporaryDirectory() as folder:
        hass = HomeAssistant(folder)
        loader.async_setup(hass)
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        await bootstrap.async_load_base_functionality(hass)
        for domain, action, _ in CALLS:
            hass.services.async_register(domain, action, callback(lambda _: None))
        without = await _microseconds(hass)
        async_get_reach(hass)
        heard = await _microseconds(hass)
        await hass.async_stop(force=True)
    for (domain, action, _), before, after in zip(CALLS, without, heard, strict=True):
        measured = f"{after - before:.1f} µs on {before:.1f}"
        report(
            f"Added to another integration's {domain}.{action}", measured, met=after - before <= 20
        )
