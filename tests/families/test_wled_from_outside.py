"""WLED's protocol, checked by other people's code and against real devices' answers."""

import json
import random
import socket
from pathlib import Path

import aiohttp
import pytest
from c64cast.wled.wled_sink import WledPixelReceiver
from homeassistant.helpers import issue_registry as ir
from PIL import Image
from wled import WLED

from emulator.ports import LOOPBACK
from emulator.wled import Wled
from tests.flows.test_config_flow import Dialog
from tests.rig import until

VECTORS = Path(__file__).parents[3] / "shared/vectors/wled"
needs_vectors = pytest.mark.skipif(not VECTORS.is_dir(), reason="no devices' answers are at hand")


@pytest.mark.parametrize("size", [(32, 8), (64, 32), (40, 12)])
async def test_another_receiver_gets_each_pixel_of_the_preview(site, hass, size):
    rig = await site.add("wled/http", width=size[0], height=size[1])
    (www := site.folder / "www").mkdir()
    hass.config.allowlist_external_dirs = {str(www)}
    noise = Image.frombytes("RGB", size, random.Random(1).randbytes(3 * size[0] * size[1]))
    noise.save(www / "noise.png")
    receiver = WledPixelReceiver(*size, host=LOOPBACK, ddp_port=0, wled_port=0)
    assert receiver.start()

    async def is_received():
        wanted = await rig.preview()
        assert any(wanted)
        await until(
            lambda: (it := receiver.latest()) is not None and it[..., ::-1].tobytes() == wanted
        )
        return wanted

    try:
        with socket.socket(type=socket.SOCK_DGRAM) as relay:
            to = (LOOPBACK, receiver.bound_ports()[0])
            rig.port.line.on_bytes = lambda packet: relay.sendto(packet, to)
            await rig.act("show_message", lines="21°", color="#ff8010", icon="mdi:home")
            await is_received()
            await rig.act("show_image", path="www/noise.png")
            assert await is_received() == noise.tobytes()
            rig.port.line.on_bytes = rig.port.heard.extend
    finally:
        receiver.stop()


@pytest.mark.parametrize(
    ("size", "headers"),
    [
        ((32, 8), ["41 01 0B 01 00000000 0300"]),
        ((40, 12), ["41 01 0B 01 00000000 05A0"]),  # a full packet is pushed too
        ((40, 24), ["40 01 0B 01 00000000 05A0", "41 01 0B 01 000005A0 05A0"]),
        ((32, 16), ["40 01 0B 01 00000000 05A0", "41 01 0B 01 000005A0 0060"]),
    ],
)
async def test_the_headers(site, size, headers):
    rig = await site.add("wled/http", width=size[0], height=size[1])
    await rig.write("line_1", "Hi")
    await site.clock.until(lambda: rig.board.pushes > 16)
    packets = list(rig.board.frames)
    assert [it[:10] for it in packets[: len(headers)]] == list(map(bytes.fromhex, headers))
    assert [it[1] for it in packets[:: len(headers)]][:16] == [*range(1, 16), 1]


async def test_core_s_client_reads_the_emulator_as_a_matrix(site):
    rig = await site.add("wled/http", width=40, height=12)
    await rig.use("number.brightness", "set_value", value=20)
    await rig.write("line_1", "Hi")
    await until(lambda: rig.board.live)

    async def to_its_port(request, send):  # the client knows only port 80
        request.url = request.url.with_port(rig.port.port)
        return await send(request)

    connector = aiohttp.TCPConnector(resolver=aiohttp.ThreadedResolver())
    async with aiohttp.ClientSession(connector=connector, middlewares=[to_its_port]) as session:
        device = await WLED(rig.port.host, session=session).update()
    assert (device.info.leds.matrix.width, device.info.leds.matrix.height) == (40, 12)
    assert (device.info.mac_address, device.info.live_mode) == (rig.board.mac, "DDP")
    assert (device.state.on, device.state.brightness) == (True, 51)


@needs_vectors
@pytest.mark.parametrize("version", ["0.14.4", "0.15.4", "16.0.0"])
async def test_real_strips_are_refused(site, hass, version):
    web = await site.wire("http", Wled())
    web.canned["/json/si"] = (200, (VECTORS / f"strip-{version}.json").read_bytes())
    dialog = await (await Dialog(hass).start("wled")).answer(host=web.address)
    assert dialog.error == "wled_no_matrix"


@needs_vectors
@pytest.mark.parametrize("size", [(32, 8), (16, 16)])
async def test_real_matrices_are_taken_with_no_notice(site, hass, size):
    answer = json.loads((VECTORS / "composed-matrix-32x8.json").read_text())
    if size == (16, 16):
        answer["state"] = json.loads((VECTORS / "matrix-16x16-state.json").read_text())
        answer["info"]["leds"]["matrix"] = {"w": 16, "h": 16}
    answer["info"]["liveseg"] = 0  # the main segment is the whole matrix
    web = await site.wire("http", Wled(*size))
    web.canned["/json/si"] = (200, json.dumps(answer).encode())
    web.canned["/json/cfg"] = (200, (VECTORS / "matrix-16x16-cfg-excerpt.json").read_bytes())
    dialog = await (await Dialog(hass).start("wled")).answer(host=web.address)
    assert (dialog.data["width"], dialog.data["height"]) == size
    await until(lambda: web.device.pixels)
    assert hass.states.get("number.wled_brightness").state == "50"
    assert not ir.async_get(hass).issues
