# SPDX-License-Identifier: GPL-3.0-or-later
"""Researchers' files as samples: every type, what else they hold, and side information that is
nearly alike."""

import struct
import wave
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import png
import pytest
import soundfile
from gnuradio.dsc._link.content import open_content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore
from PIL import Image, ImageCms, PngImagePlugin
from support import command, result_of

AIR = Air({"channel": "awgn", "snr_db": 15, "k_factor": 0, "doppler": 0, "seed": 0})
RANDOM = np.random.default_rng(0)
COLOURS = RANDOM.integers(0, 256, (40, 36, 3), np.uint8)
# Large enough that its first channel, which is all that a side picture can spare, outweighs chance.
GREYS = np.random.default_rng(1).integers(0, 256, (100, 90), np.uint8)
WAVE = np.sin(np.arange(6000) / 9)[:, None] * [0.7, -0.3] + RANDOM.normal(0, 0.02, (6000, 2))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def send(source, out, side=None):
    """The airtime, and all that either end remarked."""
    remarks = []
    with ExitStack() as stack:
        content = open_content(Path(source), stack, "samples")
        store = stack.enter_context(closing(FileStore(out, side and Path(side), remarks.append)))
        progress = simulate(content, content.offer(), store, AIR)
    assert progress["succeeded"], progress["cause"]
    return progress["air_symbols"], " ".join([content.remark or "", *remarks]).strip()


@pytest.mark.parametrize("shape", [(300,), (6, 7, 9)])
@pytest.mark.parametrize("dtype", ["?", "u4", ">i4", "u8", "i8", "f2", "f4", "f8"])
def test_arrays_of_any_bit_pattern(dtype, shape):
    dtype = np.dtype(dtype)
    values = np.frombuffer(RANDOM.bytes(np.prod(shape) * dtype.itemsize), "u1")
    values = (values & 1 if dtype == bool else values.copy()).view(dtype).reshape(shape)
    if dtype.kind == "f":
        values.flat[:4] = np.nan, -0.0, np.inf, -np.inf
    np.save("a.npy", values)
    send("a.npy", "out.npy", "a.npy")
    got = np.load("out.npy")
    assert got.shape == shape and got.astype(dtype).tobytes() == values.tobytes()


def test_small_values_cost_the_same_in_int64_and_int16():
    values = np.rint(1000 * WAVE[:, 0])
    airtime = {}
    for dtype in ("int16", "int64"):
        np.save("a.npy", values.astype(dtype))
        np.save("b.npy", (values + RANDOM.integers(-2, 3, len(values))).astype(dtype))
        airtime[dtype] = send("a.npy", "out.npy", "b.npy")[0]
    assert airtime["int64"] < 1.1 * airtime["int16"]


@pytest.mark.parametrize("name, subtype", [
    ("a.wav", "PCM_U8"), ("a.wav", "PCM_24"), ("a.wav", "PCM_32"), ("a.wav", "FLOAT"),
    ("a.wav", "DOUBLE"), ("a.flac", "PCM_16"), ("a.flac", "PCM_24"),
])
@pytest.mark.slow
def test_sound(name, subtype):
    soundfile.write(name, WAVE[:1500], 44100, subtype)
    assert send(name, "out", name)[1] == ""
    got, info = soundfile.read("out")[0], soundfile.info("out")
    assert (info.subtype, info.samplerate, info.format) == (subtype, 44100, name[2:].upper())
    assert np.array_equal(got, soundfile.read(name)[0])


@pytest.mark.parametrize("riff_size, data_size", [(0, 0), (36, 0), (0xFFFFFFFF,) * 2,
                                                  (0x7FFFF024, 0x7FFFF000)])
def test_a_wav_from_a_pipe(riff_size, data_size):
    frames = (WAVE[:500] * 20000).astype("<i2").tobytes()
    with open("a.wav", "wb") as file:
        file.write(struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", riff_size, b"WAVEfmt ", 16, 1, 2, 8000,
                               32000, 4, 16, b"data", data_size) + frames)
    send("a.wav", "out.wav")
    with wave.open("out.wav") as got:
        assert got.readframes(1000) == frames


def test_a_wavs_loudspeakers_are_carried_and_so_are_its_tags():
    with soundfile.SoundFile("a.wav", "w", 8000, 2, "PCM_16", format="WAVEX") as sound:
        sound.title = "mine"
        sound.write(WAVE[:300])
    with open("a.wav", "r+b") as file:
        file.seek(40)
        file.write(struct.pack("<I", 0x30))
    assert send("a.wav", "out.wav")[1] == ""
    assert open("out.wav", "rb").read() == open("a.wav", "rb").read()
    assert "channel mask, tags" in send("a.wav", "out.flac")[1]


@pytest.mark.parametrize("header, samples", [
    (b"P5\n36 40\n4095\n", COLOURS[..., 0].astype(">u2") * 16),
    (b"P6\n36 40\n1023\n", COLOURS.astype(">u2") * 4), (b"P5\n36 40\n100\n", COLOURS[..., 0] // 3),
])
def test_netpbm_of_any_depth(header, samples):
    data = header + samples.astype(samples.dtype.newbyteorder(">")).tobytes()
    open("a.pnm", "wb").write(data)
    send("a.pnm", "out.pnm", "a.pnm")
    assert open("out.pnm", "rb").read() == data


@pytest.mark.parametrize("planes", [2, 3, 4])
def test_colour_png_of_16_bits(planes):
    rows = RANDOM.integers(0, 1 << 16, (12, 10 * planes)).tolist()
    with open("a.png", "wb") as file:
        png.Writer(10, 12, greyscale=planes < 3, alpha=planes != 3, bitdepth=16,
                   gamma=0.5).write(file, rows)
    send("a.png", "out.png")
    _, _, got, about = png.Reader("out.png").read()
    assert list(map(list, got)) == rows and about["gamma"] == 0.5


def save_decorated(name, mode):
    exif, chunks = Image.Exif(), PngImagePlugin.PngInfo()
    exif.update({274: 6, 271: "a maker"})
    chunks.add(b"gAMA", struct.pack(">I", 45455))
    chunks.add_text("Title", "mine")
    picture = Image.fromarray(COLOURS).convert(mode)
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    picture.save(name, exif=exif.tobytes(), pnginfo=chunks, icc_profile=profile,
                 transparency=picture.getpixel((0, 0)))


@pytest.mark.parametrize("name, mode", [("a.png", "RGB"), ("a.png", "L"), ("a.jpg", "RGB")])
def test_how_a_picture_looks_is_carried_and_the_rest_is_named(name, mode):
    save_decorated(name, mode)
    finished = command("transfer", name, "--out", "out.png", "--model", "samples", "--snr", 20,
                       "--no-compare")
    assert "every sample is exact" in finished.stdout
    assert ("EXIF data" in finished.stderr) == (name == "a.jpg")
    sent, got = Image.open(name), Image.open("out.png")
    assert got.getexif()[274] == 6
    assert all(got.info.get(key) == sent.info.get(key)
               for key in ("icc_profile", "gamma", "transparency"))
    assert np.array_equal(got.convert("RGBA"), sent.convert("RGBA"))


def test_what_the_outputs_format_cannot_hold_is_named():
    save_decorated("a.png", "L")
    remarks = send("a.png", "out.pgm")[1]
    assert all(name in remarks for name in ("orientation", "transparent colour", "'tEXt'"))


@pytest.mark.parametrize("source, side", [
    (COLOURS, COLOURS[:-3, :-2]), (COLOURS[:-3], COLOURS),
    (COLOURS, np.dstack([COLOURS, COLOURS[..., 0]])),
    (np.dstack([GREYS] * 3), GREYS),
    (np.asarray(Image.fromarray(COLOURS).convert("L")), COLOURS),
])
@pytest.mark.slow
def test_a_side_picture_that_is_nearly_alike_helps(source, side):
    Image.fromarray(source).save("a.png")
    Image.fromarray(side).save("b.png")
    airtime, remarks = send("a.png", "out.png", "b.png")
    assert np.array_equal(Image.open("out.png"), source) and "is fitted" in remarks
    assert airtime < send("a.png", "out.png")[0]


@pytest.mark.parametrize("side, subtype", [(WAVE[:-200], "PCM_16"),
                                           (np.tile(WAVE, (2, 1)), "FLOAT")])
@pytest.mark.slow
def test_side_sound_of_another_length_or_depth_helps(side, subtype):
    soundfile.write("a.wav", WAVE, 8000, "PCM_16")
    soundfile.write("b.wav", side, 8000, subtype)
    words = "transfer a.wav --side b.wav --out out.wav --model samples --channel awgn --snr 15"
    assert result_of(*words.split())["saving"] > 0.3
    assert open("out.wav", "rb").read() == open("a.wav", "rb").read()
