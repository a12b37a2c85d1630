"""Huge text in any field, and diagnostics that give nothing away."""

import json
import logging

import pytest

from custom_components.signboard.diagnostics import async_get_config_entry_diagnostics
from custom_components.signboard.services import ACTIONS
from tests.rig import refused

HUGE = "欢" * 10_000_000


async def test_huge_text_is_refused_in_every_field(site):
    card = await site.add("qyled/udp")
    sent = len(card.board.frames)
    for name, action in ACTIONS.items():
        for field in action.fields if name != "identify_visitor" else ():
            for value in (HUGE, [{"source": HUGE}], [""] * 20_000):
                async with refused("too_much_text", 16384):
                    await card.act(name, response=name.startswith("read"), **{str(field): value})
    for field, limit in (("plate", 16384), ("event_id", 16384), ("known_plates", 500_000)):
        async with refused("too_much_text", limit):
            await site.hass.services.async_call(
                "signboard", "identify_visitor", {field: HUGE}, True, return_response=True
            )
    for entity in ("display", "qr_code", "voice"):
        async with refused("too_much_text"):
            await card.use(f"notify.{entity}", "send_message", message=HUGE)
    async with refused("too_much_text"):
        await card.use(
            "media_player.voice", "play_media", media_content_type="text", media_content_id=HUGE
        )
    assert len(card.board.frames) == sent


@pytest.mark.parametrize("kind", ["fk/socket", "qyled/dial", "ex_led100/udp"])
async def test_diagnostics_and_the_debug_log(site, hass, caplog, kind):
    caplog.set_level(logging.DEBUG, "custom_components.signboard")
    rig = await site.add(kind, password=0)
    await rig.write("line_4", "Secret")
    await rig.write("qr_code", "Secret")
    await rig.act("show_message", lines="Secret", message_id="Secret")
    report = await async_get_config_entry_diagnostics(hass, rig.entry)
    text = json.dumps(report)
    assert [
        it
        for it in ("Secret", "53 65 63", "127.0.0.1", "welcome", "0500000800050309")
        if it in text
    ] == []
    assert report["data"]["password"] == "**REDACTED**"
    assert (
        report["link"]["port_counters"]["frames_sent"]
        >= report["link"]["board_counters"]["answered"]
        > 0
    )
    assert {"answered"} <= {
        it["outcome"] for it in report["link"]["latest_frames"] if it["command"]
    }
    assert "53 65 63 72 65 74" in caplog.text and "Received " in caplog.text
