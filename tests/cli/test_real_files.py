# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as other programs write them cost what clean ones do, and arrive whole."""

import io
import json
import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio.dsc._formats.recording import open_recording
from gnuradio.dsc._formats.sound import read_sound
from gnuradio.dsc._link.content import Content
from PIL import Image, PngImagePlugin
from support import arrived, command, result_of

pytestmark = pytest.mark.usefixtures("pair")
RANDOM = np.random.default_rng(0)
WALKS = RANDOM.normal(0, 9, (3, 3000)).cumsum(1)
SOUND = (30 * WALKS[0]).astype("i2")


def table(row, header, seed=0, tail=""):
    columns = WALKS + np.random.default_rng(seed).normal(0, 0.1, WALKS.shape)
    return header + "\n" + "".join(row % (time, *values) + "\n"
                                   for time, values in enumerate(columns.T)) + tail


def airtime(name, side):
    finished = command("transfer", name, "--side", side, "--out", f"got-{name}", "--snr", 10,
                       "--no-compare", "--json")
    assert finished.returncode == 0 and not finished.stderr, finished.stderr
    return json.loads(finished.stdout)["air_symbols"]


CLEAN = "%d,%.1f,%.1f,%.1f", "t,a,b,c"


@pytest.mark.parametrize("text", [
    table(*CLEAN, tail="Total,99999999999.9,-5555555.5,7777777.7\n"),
    table("%5d,%8.1f,%8.1f,%8.1f", "    t,       a,       b,       c"),
    table("%-5d,%-8.1f,%-8.1f,%-8.1f", "t,a,b,c"), table("%5d %8.1f %8.1f %8.1f", "# t a b c"),
    table("%-5d %-8.1f %-8.1f %.1f", "t a b c")], ids=lambda text: text[20:45])
def test_totals_and_padding_add_nothing_to_a_preface(text):
    clean, own = (Content.of_table("a", each.encode()) for each in (table(*CLEAN), text))
    assert own.layout["channels"] == 3 and own.preface < clean.preface + 150


def test_a_table_is_known_by_its_content_and_matched_without_names():
    Path("side.csv").write_text(table(*CLEAN, seed=1))
    Path("a.csv").write_text(table(*CLEAN))
    Path("a.dat").write_text(table("%5d %8.1f %8.1f %8.1f", "", tail="sum 1e9 2e9 3e9\n"))
    assert airtime("a.dat", "side.csv") < 1.1 * airtime("a.csv", "side.csv")
    assert Path("got-a.dat").read_bytes() == Path("a.dat").read_bytes()


def test_a_png_keeps_its_chunks_at_no_cost():
    picture, notes = Image.fromarray(WALKS.reshape(90, 100).astype("u1")), PngImagePlugin.PngInfo()
    notes.add_text("Title", "mine")
    picture.save("bare.png")
    picture.save("full.png", dpi=(300, 300), pnginfo=notes)
    picture.point(lambda level: level + 1).save("side.png")
    assert airtime("full.png", "side.png") < airtime("bare.png", "side.png") + 2500
    got = Image.open("got-full.png")
    assert got.tobytes() == picture.tobytes() and got.info == Image.open("full.png").info


def test_a_wav_from_a_pipe_goes_as_samples_under_any_name():
    soundfile.write("bare.wav", SOUND, 8000)
    data = Path("bare.wav").read_bytes()
    Path("a.bin").write_bytes(b"RIFF\xff\xff\xff\xff" + data[8:36] + b"LIST\4\0\0\0INFO" +
                              b"data\xff\xff\xff\xff" + data[44:])
    soundfile.write("side.dat", SOUND + 1, 8000, format="WAV")
    assert airtime("a.bin", "side.dat") < airtime("bare.wav", "side.dat") + 1000
    assert Path("got-a.bin").read_bytes() == Path("a.bin").read_bytes()


def crc(data, width, polynomial):
    value = 0
    for bit in np.unpackbits(np.frombuffer(data, np.uint8)).tolist():
        value = (value << 1 ^ polynomial * (value >> width - 1 ^ bit)) % (1 << width)
    return value.to_bytes(width // 8, "big")


@pytest.mark.parametrize("length", [0, 192])
@pytest.mark.parametrize("depth, code", [(12, 2), (16, 4), (20, 5)])
def test_flac_of_any_depth_and_of_unknown_length(depth, code, length):
    """One verbatim block, written from the specification."""
    values = RANDOM.integers(-(1 << depth - 1), 1 << depth - 1, 192)
    head = bytes([0xFF, 0xF8, 0x10, code << 1, 0])
    block = head + crc(head, 8, 0x07) + b"\2" + np.packbits(
        values[:, None] >> np.arange(depth)[::-1] & 1).tobytes()
    info = struct.pack(">HH6xQ16x", 192, 192, 8000 << 44 | depth - 1 << 36 | length)
    file = b"fLaC\x80\0\0\x22" + info + block + crc(block, 16, 0x8005)
    array = read_sound(io.BytesIO(file)).array
    assert np.array_equal(array >> 8 * array.itemsize - depth, values)


@pytest.mark.parametrize("colour, samples, top", [
    ("422", 15 * 8 + 2 * 8 * 8, 255), ("411", 15 * 8 + 2 * 4 * 8, 255), ("444alpha", 480, 255),
    ("420p10", 15 * 8 + 2 * 8 * 4, 1023), ("422p12", 15 * 8 + 2 * 8 * 8, 4095),
    ("mono16", 120, 65535)])
def test_y4m_of_any_layout_and_depth_arrives_from_a_pipe(colour, samples, top):
    pictures = RANDOM.integers(0, top + 1, (3, samples)).astype("u1" if top == 255 else "<u2")
    Path("in").write_bytes(f"YUV4MPEG2 W15 H8 F10:1 C{colour}\n".encode() + b"".join(
        b"FRAME\n" + each.tobytes() for each in pictures))
    with open("in") as pipe:
        result = result_of("transfer", "-", "--out", "got.y4m", "--snr", 15, stdin=pipe)
    assert result["video"]["pictures"] == 3
    assert Path("got.y4m").read_bytes() == Path("in").read_bytes()


def samples_in(name):
    return np.concatenate([*open_recording(Path(name)).chunks()])


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
@pytest.mark.parametrize("stated", [0, 2400, 0xFFFFFFFF])
def test_an_iq_wav_is_read_to_its_end_whatever_its_header_says(subtype, stated):
    parts = RANDOM.uniform(-0.9, 0.9, (5000, 2)).astype("f4")
    soundfile.write("iq", parts, 48000, subtype, format="WAV")
    data = bytearray(Path("iq").read_bytes())
    struct.pack_into("<I", data, data.index(b"data") + 4, stated)
    Path("iq").write_bytes(data)
    assert np.allclose(samples_in("iq"), parts.view("c8")[:, 0], atol=1e-4)


def test_sigmf_may_have_several_channels_and_a_header_before_each_capture():
    both = RANDOM.normal(size=(300, 4)).astype("f4").view("c8")
    Path("x.dat").write_bytes(b"head" + both[:100].tobytes() + b"gap" + both[100:].tobytes() + b"!")
    Path("x.sigmf-meta").write_text(json.dumps({
        "global": {"core:datatype": "cf32_le", "core:num_channels": 2, "core:dataset": "x.dat",
                   "core:trailing_bytes": 1.0},
        "captures": [{"core:sample_start": 0, "core:header_bytes": 4},
                     {"core:sample_start": 100, "core:header_bytes": 3}]}))
    assert np.array_equal(samples_in("x.sigmf-meta"), both[:, 0])


@pytest.mark.parametrize("frame_bits, damage", [
    (12000, [(0.2, 0.3), (1.6, 1.7)]), (1001, [(0.2, 0.3), (0.9, 1.0), (1.5, 1.6)]),
    (12000, [(0.0, 0.5), (1.7, 2.0)])])
def test_rx_takes_each_frame_from_the_pass_that_has_it(pair, frame_bits, damage):
    result_of(*f"tx source --mode 2 --repeat 2 --frame-bits {frame_bits} --format cf32 "
              "--out x.cf32".split())
    samples = np.fromfile("x.cf32", "c8")
    for start, end in damage:
        samples[int(start * len(samples) / 2):int(end * len(samples) / 2)] = 0
    samples.tofile("x.cf32")
    heard = result_of(*"rx x.cf32 --side side --out out".split())
    assert arrived(pair) and heard["verified"] and heard["passes"] == 2
