"""Sentences, through Home Assistant's own conversation agent."""

import pytest
from homeassistant.components import conversation
from homeassistant.core import Context
from homeassistant.setup import async_setup_component


@pytest.fixture
async def say(site, hass):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})

    async def say(text):
        result = await conversation.async_converse(hass, text, None, Context())
        return result.response.speech["plain"]["speech"]

    return say


async def test_the_message_stays_as_it_was_said(site, say, use, messages):
    sign = await site.add("qyled/udp")
    await use("sign_by_voice", signs=[sign.device.id])
    assert await say("Show Gate B12 on the sign.") == "Done"
    await sign.shows("Gate B12")
    messages()
    for text in (
        *("007", "12,50", "1.10", "-5°C", "Back at 12:30, Anna!", "Are you OK?", "¿Qué tal?"),
        *("50% off (today)", "a+b [c] \\d", "{{ 1 + 1 }}", "欢迎光临", "Dr. No"),
    ):
        await say(f"show {text} on the sign")
        assert messages() == [(text, "")]


async def test_clearing_spares_an_alarm(site, say, use):
    sign = await site.add("qyled/udp")
    await use("sign_by_voice", signs=[sign.device.id])
    await say("show Hi on the sign")
    await sign.act("show_message", lines="Fire", priority="critical", message_id="alarm")
    assert await say("Clear the sign") == "Done"
    await sign.shows("Fire")
    await sign.act("dismiss_message", message_id="alarm")
    await sign.shows("")


async def test_own_sentences_and_run_actions(site, say, use, messages):
    sign = await site.add("qyled/udp")
    await use("sign_by_voice", signs=[sign.device.id], show_sentences=["write {message}"])
    await say("Write Back at 5.")
    await use.run_actions()
    assert messages() == [("Back at 5", ""), ("write ...", "")]


async def test_a_failure_is_not_answered_with_done(site, say, use):
    await site.add("qyled/udp")
    await use("sign_by_voice", signs=["a sign that was deleted"])
    for sentence in ("show Hi on the sign", "clear the sign"):
        assert await say(sentence) == "Sorry, that did not reach the sign."


@pytest.mark.parametrize(
    ("language", "show", "clear"),
    [
        ("de", "Zeige Tor 2 auf der Anzeige an", "Lösche die Anzeige"),
        ("es", "Muestra Tor 2 en el letrero", "Borra el letrero"),
        ("zh-Hans", "在显示屏上显示Tor 2。", "清空显示屏"),
        ("de", "show Tor 2 on the sign", "clear the sign"),
    ],
)
async def test_other_languages(site, hass, say, use, language, show, clear):
    hass.config.language = language
    sign = await site.add("qyled/udp")
    await use("sign_by_voice", signs=[sign.device.id])
    await say(show)
    await sign.shows("Tor 2")
    await say(clear)
    await sign.shows("")
