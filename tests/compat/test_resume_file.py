# SPDX-License-Identifier: GPL-3.0-or-later
"""A resume file of format 1, written as docs/reference/air-format-3.md gives it."""

import hashlib
import struct
import zlib
from contextlib import closing

import numpy as np
import pytest
from gnuradio.dsc._link.content import Content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore
from tools.reference_link import Sender

SOURCE, FRAME_BITS = np.random.default_rng(0).bytes(700), 1003  # six frames, the last one short
BITS = "".join(f"{byte:08b}" for byte in SOURCE)


def record(frame):
    bits = BITS[frame * FRAME_BITS:][:FRAME_BITS]
    fields = (struct.pack("<IQ", len(bits), frame) +
              bytes(int(bits[i:i + 8], 2) for i in range(0, len(bits), 8)))
    return struct.pack("<I", zlib.crc32(fields)) + fields


@pytest.mark.parametrize("records, resumed", [
    ([*map(record, (1, 0, 5, 3))], 4), ([*map(record, range(6))], 6),
    ([record(0), record(1)[:-1]], 1), ([record(0), bytes(4) + record(1)[4:], record(2)], 1),
], ids=["out of order", "whole", "cut short", "damaged"])
def test_it_is_resumed(tmp_path, records, resumed):
    offer = Sender(SOURCE, "", "incremental", FRAME_BITS, 0).offer()
    (tmp_path / f".gr_dsc-{hashlib.sha256(b'name').hexdigest()[:16]}.resume").write_bytes(
        b"gr-dsc resume 1\n" + hashlib.sha256(bytes(map(int, offer))).digest() + b"".join(records))
    content = Content.of_bytes("name", SOURCE)
    with closing(FileStore(str(tmp_path), None, len, resumes=True)) as store:
        progress = simulate(content, content.offer(frame_bits=FRAME_BITS), store,
                            Air({"channel": "awgn", "snr_db": 15}))
    assert progress["succeeded"] and progress["frames_resumed"] == resumed
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("name", SOURCE)]
