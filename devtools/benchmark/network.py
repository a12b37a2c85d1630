"""QYLED cards over UDP: data fields and pictures."""

from collections import Counter
from time import perf_counter

from PIL import Image

from emulator.line import Line
from emulator.ports import LOOPBACK, Udp
from emulator.qyled import Qyled

from ..hass import Hass, config_folder, home_assistant
from . import caller, report

SECONDS = 10


async def add_card(hass: Hass, name: str) -> tuple[Qyled, Udp, str]:
    card = Qyled(name, size=(128, 64), colors=3)
    await (udp := Udp(Line(card))).open()
    link = {"host": LOOPBACK, "port": udp.port, "family": "qyled"}
    return card, udp, await hass.add_board(link, name=name, voice="built_in")


async def _fields(hass: Hass, card: Qyled, entry_id: str) -> None:
    numbers = range(1, 71)
    for number in numbers:
        await hass.change(entry_id, "field", name=f"F{number}", number=number)
    await hass.wait_for("binary_sensor.card_connection", "on")
    changes, round_, started = Counter[int](), 0, perf_counter()
    async with caller(hass) as texts:
        while perf_counter() - started < SECONDS:
            value = f"{(round_ := round_ + 1):016}"
            await texts.run(
                "text.set_value",
                [{"entity_id": f"text.card_f{it}", "value": value} for it in numbers],
            )
            changes.update(number for number, text in card.fields.items() if text == value)
    rate = min(changes[number] for number in numbers) / (perf_counter() - started)
    report("70 fields, all changing", f"each {rate:.0f} times a second", met=rate >= 10)


async def _pictures(hass: Hass, card: Qyled) -> None:
    for number in range(2):
        Image.effect_noise((128, 64), 60 + number).convert("RGB").save(
            hass.folder / f"www/{number}.png"
        )
    fields = {"device_id": await hass.device_id("Card"), "message_id": "film"}
    started = perf_counter()
    async with caller(hass) as pictures:
        while perf_counter() - started < SECONDS:
            await pictures.run(
                "signboard.show_image", [fields | {"path": f"www/{card.pictures_shown % 2}.png"}]
            )
    rate = card.pictures_shown / (perf_counter() - started)
    report("128 by 64 three-colour pictures", f"{rate:.0f} a second", met=rate >= 30)


async def measure() -> None:
    """Print the rows for one card."""
    with config_folder() as folder:
        (folder / "www").mkdir()
        async with home_assistant(folder) as hass:
            card, udp, entry_id = await add_card(hass, "Card")
            await _pictures(hass, card)
            await hass.call("button.press", entity_id="button.card_clear_messages")
            await _fields(hass, card, entry_id)
            udp.close()
