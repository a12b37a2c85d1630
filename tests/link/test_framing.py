"""Properties of every parser."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from custom_components.signboard.families.alpha.protocol import ReplyParser
from custom_components.signboard.families.ex_led100.protocol import FrameParser as ExParser
from custom_components.signboard.families.fk.protocol import FrameParser as FkParser
from custom_components.signboard.families.qyled import protocol
from custom_components.signboard.families.qyled.framing import BusParser, PacketParser
from emulator.device import modbus_crc
from emulator.line import FALSE_HEADERS
from tests.rig import read_vectors

_QYLED = [row for row in read_vectors("vectors/qyled.tsv") if row["direction"] != "request"]
_FK_BODY = bytes.fromhex("01 64 00 01 00 01 2A")
GOOD = {
    ReplyParser: [bytes.fromhex("01 30 30 30 02 45 26 36 03 30 30 41 36 04")],
    ExParser: [row["frame"] for row in read_vectors("vectors/ex-led100.tsv")],
    FkParser: [b"\xaa\x55" + _FK_BODY + modbus_crc(_FK_BODY + bytes(2)).to_bytes(2) + b"\xaf"],
    PacketParser: [row["frame"] for row in _QYLED if row["link"] != "rs485"],
    BusParser: [row["frame"] for row in _QYLED if row["link"] == "rs485"],
}
_FRAMES = st.sampled_from([frame for frames in GOOD.values() for frame in frames])
_TORN = st.builds(lambda frame, at: frame[: at % len(frame)], _FRAMES, st.integers(0))
STREAMS = st.lists(_FRAMES | _TORN | st.binary() | st.just(FALSE_HEADERS), max_size=12).map(
    b"".join
)
each_parser = pytest.mark.parametrize("parser", GOOD)


@each_parser
@given(stream=STREAMS, cuts=st.lists(st.integers(0, 400)))
def test_the_split_does_not_matter(parser, stream, cuts):
    whole = parser().feed(stream)
    for edges in (sorted({0, *cuts, len(stream)}), range(len(stream) + 1)):
        reader = parser()
        pieces = (stream[a:b] for a, b in pairwise(edges))
        assert [frame for piece in pieces for frame in reader.feed(piece)] == whole


@each_parser
@given(garbage=STREAMS, data=st.data())
def test_the_next_good_frame_is_found_at_once(parser, garbage, data):
    frame = data.draw(st.sampled_from(GOOD[parser]))
    reader = parser()
    reader.feed(garbage)
    found = [it.raw for it in reader.feed(frame)]
    # One time in 256, a torn frame and the start of this one pass a one-byte check together.
    if found and frame not in found and parser in (ExParser, BusParser):
        found = [it.raw for it in reader.feed(bytes(parser.longest) + frame)]
    assert frame in found


@each_parser
@given(stream=STREAMS)
def test_the_buffer_is_bounded(parser, stream):
    reader = parser()
    for _ in range(3):
        reader.feed(stream + FALSE_HEADERS * 80)
        assert reader.buffered <= parser.longest <= 8192


@given(STREAMS.map(lambda stream: stream[17:]))
def test_no_content_makes_a_reader_raise(content):
    assert isinstance(protocol.parse_status(content), protocol.Status | None)
    assert isinstance(protocol.parse_fields(content), dict | None)
    assert protocol.parse_clock(content) is None or len(content) == 8
