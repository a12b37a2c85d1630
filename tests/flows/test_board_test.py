"""The guided test, answered by an owner who looks at the emulator."""

import pytest

from custom_components.signboard.diagnostics import async_get_config_entry_diagnostics
from custom_components.signboard.errors import NotSent
from tests.rig import ENGLISH, until


class Owner:
    def __init__(self, rig):
        self.rig, self.flows, self.asked = rig, rig.hass.config_entries.options, []

    async def start(self):
        self.step = await self.flows.async_init(self.rig.entry.entry_id)
        await self.answer(test_board=True)

    async def answer(self, **answers):
        self.step = await self.flows.async_configure(self.step["flow_id"], answers)
        self.asked.append(self.step.get("step_id"))
        await self.rig.clock.run(0.3)

    def looks(self):
        board = self.rig.board
        return {
            "silent": lambda: board.lines[0] == "Test 123",
            "text": lambda: board.lines[0] == "Test 123",
            "color": lambda: board.screen[0].color == "green",
            "qr_code": lambda: board.qr.text == "Signboard",
            "timed": lambda: board.lines[0] == "Test 123" and not board.qr,
            "voice": lambda: board.spoken,
            "relay": lambda: board.closings,
            "blink": lambda: all(it.on for it in board.panels.values()),
        }[self.step["step_id"]]()

    async def go_on(self, until=None, disconnected=True):
        while (step := self.step.get("step_id")) not in (None, until):
            if step == "disconnect":
                await self.answer(disconnected=disconnected)
            elif step in ("summary", "clip"):
                await self.answer(**{"then": "finish"} if step == "clip" else {})
            else:
                await self.answer(seen="as_described" if self.looks() else "nothing")
        await self.rig.hass.async_block_till_done()


async def begin(site, kind, **more):
    owner = Owner(await site.add(kind, **more))
    return owner, owner.rig


@pytest.mark.parametrize("kind", ["ex_led100/pty", "fk/pty", "qyled/dial", "video_wall/pty"])
async def test_a_good_board_is_left_as_it_was(site, hass, kind):
    owner, rig = await begin(site, kind)
    data = dict(rig.entry.data)
    await site.clock.during(owner.start())
    await owner.go_on(disconnected=False)
    results = (await async_get_config_entry_diagnostics(hass, rig.entry))["options"]["test_results"]
    steps = ["blink"] if "wall" in kind else ["text", "color", "qr_code", "timed", "voice"]
    assert results == dict.fromkeys(steps, "as_described") | (
        {} if "wall" in kind else {"relay": "skipped"}
    )
    assert (rig.entry.data, rig.board.closings, rig.board.flash_writes) == (data, [], 0)
    step = await owner.flows.async_init(rig.entry.entry_id)
    await owner.flows.async_configure(step["flow_id"], {})
    assert rig.entry.options["test_results"] == results


async def test_it_finds_the_other_voice_build_and_write_only(site, hass):
    owner, card = await begin(site, "fk/pty")
    card.board.synthesizer, card.port.line.send = True, lambda data: None
    await site.clock.until(lambda: card.state("binary_sensor.connection") == "off")
    await owner.start()
    await owner.go_on(until="summary")
    assert owner.step["description_placeholders"]["changes"] == "Write only, Voice"
    await owner.go_on()
    assert (card.entry.data["voice"], card.entry.data["write_only"]) == ("synthesizer", True)
    assert card.board.closings == [(1, 1)]


async def test_it_finds_an_old_card_and_asks_before_each_pulse(site):
    owner, card = await begin(site, "qyled/udp", quirks=["old"], voice="none")
    await owner.start()
    await owner.go_on()
    assert owner.asked[-6:] == ["disconnect", "relay", "disconnect", "relay", "summary", None]
    assert (card.entry.options["old_firmware"], card.entry.data["voice"]) == (True, "built_in")


async def test_clips_are_named_one_by_one(site):
    owner, gate = await begin(site, "ex_led100/pty", options={"clip_names": ""})
    await owner.start()
    await owner.go_on(until="clip")
    await owner.answer(name="Welcome", then="next")
    await owner.answer(then="again")
    await owner.answer(name="welcome", then="next")
    assert "only once" in owner.step["description_placeholders"]["reason"]
    await owner.answer(name="Goodbye", then="finish")
    await owner.go_on()
    await gate.act("speak", message="goodbye, welcome")
    await until(lambda: gate.board.spoken == ["clips 1", "clips 2", "clips 2", "clips 2 1"])


async def test_a_dead_board_and_unreadable_replies(site, hass):
    owner, gate = await begin(site, "ex_led100/pty")
    gate.faults["deaf"] = 1
    gate.port.line.on_bytes = lambda data: gate.port.line.send(data + b"\x12\x34")
    await site.clock.until(lambda: gate.state("binary_sensor.connection") == "off")
    await owner.start()
    await owner.go_on()
    assert owner.asked == ["silent", "summary", None] and "write_only" not in gate.entry.data
    await site.clock.until(lambda: gate.state("binary_sensor.connection") == "off")
    report = await async_get_config_entry_diagnostics(hass, gate.entry)
    assert set(report["link"]["unreadable_replies"]) == {"12 34"}


async def test_an_error_is_shown_and_closing_the_dialog_clears_the_sign(site, hass):
    owner, card = await begin(site, "qyled/udp")
    await card.write("line_1", "Usual")
    card.board.refusing = {0x50}
    await owner.start()
    await owner.go_on(until="qr_code")
    assert "0x32" in owner.step["description_placeholders"]["reason"]
    await owner.answer(seen="nothing")
    owner.flows.async_abort(owner.step["flow_id"])
    await until(lambda: card.board.lines[0] == "Usual", 2)
    await hass.config_entries.async_unload(card.entry.entry_id)
    await owner.start()
    assert owner.step["reason"] == "not_loaded"


def told(owner):
    """Return the form's description, as the frontend fills it in."""
    text = ENGLISH["options"]["step"][owner.step["step_id"]]["description"]
    return text.format(**owner.step["description_placeholders"])


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("ex_led100/pty", ["slogan", "9600 baud", "A and B", "QR brightness"]),
        ("fk/socket", ["Password", "Modbus", "knob"]),
        ("fk/camera", ["camera's own LED output"]),
        ("qyled/udp", ["template", "UDP cannot tell", "Y1"]),
        ("qyled/dial", ["TCP client"]),
        ("qyled_rs485/tcp", ["Address", "tcp://", "Y1"]),
        ("alpha/pty", ["reaches every sign", "beeper"]),
        ("wled/http", ["live override", "4048", "Color Order"]),
        ("video_wall/udp", ["DISPLAX", "Most gateways want TCP"]),
    ],
)
async def test_each_no_is_answered_for_the_family_and_the_link(site, kind, words):
    owner, _ = await site.clock.during(begin(site, kind))
    await site.clock.during(owner.start())
    assert "What to check" not in told(owner)
    while (step := owner.step["step_id"]) != "summary":
        is_question = step != "disconnect"
        answer = {"seen": "nothing"} if is_question else {"disconnected": True}
        await site.clock.during(owner.answer(**answer))
        assert ("What to check next" in told(owner)) == is_question
    assert [it for it in words if it not in told(owner)] == []
    assert ("template" in told(owner)) == kind.startswith("qyled")


async def test_a_link_that_has_worked_is_not_blamed(site):
    owner, _ = await begin(site, "fk/pty")
    await owner.start()
    await owner.answer(seen="different")
    assert "**Lines** and **Width**" in told(owner) and "baud" in told(owner)
    await owner.answer(seen="as_described")
    assert "What to check" not in told(owner)
    await owner.answer(seen="nothing")
    assert "four lines" in told(owner) and "baud" not in told(owner)


async def test_a_port_that_fails_while_a_silent_board_is_tried(site, monkeypatch):
    owner, gate = await begin(site, "ex_led100/pty")
    await gate.go_dark()

    def fail(*_):
        raise NotSent("not_connected")

    monkeypatch.setattr(gate.entry.runtime_data.board.bus, "write", fail)
    await site.clock.during(owner.start())
    assert (owner.asked, owner.step["errors"]) == (["silent"], {"base": "test_failed"})
