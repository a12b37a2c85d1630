"""An image file's header bounds the memory that it takes."""

import io
import struct
import subprocess
import sys
import zlib

import pytest
from PIL import Image

from custom_components.signboard.errors import InvalidInput
from custom_components.signboard.render.pictures import icon_picture
from devtools import ROOT

PEAK = """
import re, sys
from concurrent.futures import ThreadPoolExecutor
from custom_components.signboard.render.pictures import icon_picture

def megabytes(name):
    return int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000

data, before = sys.stdin.buffer.read(), megabytes("VmRSS")
with ThreadPoolExecutor(2) as pool:
    first, second = pool.map(icon_picture, [data] * 2, [16] * 2)
print(megabytes("VmHWM") - before, first.pixels[0])
"""


def png(width, height, *chunks):
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        (len(it) - 4).to_bytes(4) + it + zlib.crc32(it).to_bytes(4) for it in (header, *chunks)
    )


def saved(kind, **options):
    Image.new("RGB", (16, 16), "red").save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_two_of_the_largest_pictures_at_once_stay_under_300_mb():
    packer, row = zlib.compressobj(1), b"\0" + b"\xff\0\0\x80" * 7000
    rows = b"".join(packer.compress(row) for _ in range(7000)) + packer.flush()
    data = png(7000, 7000, b"IDAT" + rows, b"IEND")
    run = {"input": data, "capture_output": True, "cwd": ROOT, "timeout": 240}
    peak, red = subprocess.run([sys.executable, "-c", PEAK], check=True, **run).stdout.split()
    assert float(peak) < 300 and int(red) == 128


def test_what_would_take_more_is_refused_from_its_header():
    small, large = struct.pack(">HH", 16, 16), struct.pack(">HH", 7000, 7000)
    scans = saved("JPEG", progressive=True, subsampling=0).replace(b"\x08" + small, b"\x08" + large)
    far_frame = b"," + struct.pack("<HHHHB", 9000, 9000, 1, 1, 0) + b"\2\2\x44\1\0;"
    film = png(4000, 4000, b"acTL" + struct.pack(">II", 2, 0), b"IDAT")
    long_note = b"!\xfe" + b"\1a" * 2000 + b"\0" + far_frame
    for data, key, limit in (
        (scans, "image_too_many_pixels", 32),
        (saved("GIF")[:-1] + far_frame, "image_too_many_pixels", 50),
        (film, "image_too_many_pixels", 8),
        (png(1, 40_000_000, b"IDAT"), "image_too_long", 30_000),
        (saved("GIF")[:-1] + long_note, "image_unreadable", None),
    ):
        with pytest.raises(InvalidInput) as caught:
            icon_picture(data, 16)
        assert (caught.value.key, caught.value.placeholders.get("limit")) == (key, limit)
