# SPDX-License-Identifier: GPL-3.0-or-later
"""Side information as samples: the blocks, and every kind of file."""

import wave

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from PIL import Image
from support import command, result_of

SCENES = [np.frombuffer(dsc.street_scene(moment), np.uint8).reshape(300, 400) for moment in (1, 0)]
CORNERS = [scene[190:240, 200:270] for scene in SCENES]


def send(folder, source, side, out, *options):
    return ("transfer", folder / source, "--side", folder / side, "--out", folder / out, "--model",
            "samples", "--channel", "awgn", "--snr", 10, "--no-compare", *options)


def picture_of(grey, mode):
    if mode == "I":
        return Image.fromarray(grey.astype(np.uint16) * 257)
    colours = Image.fromarray(np.stack([grey, 255 - grey, grey // 2, grey | 15], -1))
    return colours.convert("RGB").quantize(16) if mode == "P" else colours.convert(mode)


@pytest.mark.parametrize("mode, suffix", [("L", "pgm"), ("RGB", "bmp"), ("RGBA", "png"),
                                          ("LA", "tif"), ("P", "png"), ("P", "gif"), ("I", "png"),
                                          ("I", "tif"), ("I", "pgm"), ("1", "png")])
def test_pictures_arrive_exactly(tmp_path, mode, suffix):
    for name, grey in zip("ab", CORNERS):
        picture_of(grey, mode).save(tmp_path / f"{name}.png")
    result_of(*send(tmp_path, "a.png", "b.png", f"out.{suffix}"))
    common = "I" if mode == "I" else "RGBA"
    sent, got = (np.asarray(Image.open(tmp_path / name).convert(common))
                 for name in ("a.png", f"out.{suffix}"))
    assert np.array_equal(sent, got)


def test_inks_stay_inks(tmp_path):
    for name, grey in zip("ab", CORNERS):
        picture_of(grey, "CMYK").save(tmp_path / f"{name}.tif")
    result_of(*send(tmp_path, "a.tif", "b.tif", "out.tif"))
    sent, got = (Image.open(tmp_path / name) for name in ("a.tif", "out.tif"))
    assert got.mode == "CMYK" and sent.tobytes() == got.tobytes()


def test_sound_arrives_exactly_in_half_the_airtime_of_its_raw_bits(tmp_path):
    random = np.random.default_rng(0)
    sound = random.integers(-20000, 20000, (20000, 2))
    for name, samples in (("a.wav", sound + random.integers(-4, 4, sound.shape)), ("b.wav", sound)):
        with wave.open(str(tmp_path / name), "wb") as file:
            file.setparams((2, 2, 22050, 0, "NONE", ""))
            file.writeframes(samples.astype("<i2").tobytes())
    result = result_of(*send(tmp_path, "a.wav", "b.wav", "out.wav"))
    assert (tmp_path / "out.wav").read_bytes() == (tmp_path / "a.wav").read_bytes()
    assert 3.16 * result["channel_symbols"] / sound.size < 16 / 2


@pytest.mark.parametrize("shape, dtype", [((), "u1"), ((999,), ">i2"), ((5, 6, 7, 30), "i1")])
def test_unrelated_arrays_arrive_exactly(tmp_path, shape, dtype):
    for seed, name in enumerate(("a.npy", "b.npy")):
        samples = np.random.default_rng(seed).integers(0, 1 << 16, shape)
        np.save(tmp_path / name, samples.astype(dtype))
    result_of(*send(tmp_path, "a.npy", "b.npy", "out.npy"))
    assert np.array_equal(np.load(tmp_path / "out.npy"), np.load(tmp_path / "a.npy"))


@pytest.mark.parametrize("options", [[], ["--scheme", "dsttcm"], ["--mode", 2],
                                     ["--feedback-delay", 4, "--feedback-loss", 0.2]])
def test_raw_samples_on_every_link(tmp_path, options):
    for name, grey in zip(("a.yuv", "b.yuv"), CORNERS):
        grey.tofile(tmp_path / name)
    result_of(*send(tmp_path, "a.yuv", "b.yuv", "out.yuv", "--shape", "50,70", *options))
    assert (tmp_path / "out.yuv").read_bytes() == CORNERS[0].tobytes()


@pytest.mark.slow
def test_samples_take_less_airtime_than_bits(tmp_path):
    for name, scene in zip(("a.pgm", "b.pgm"), SCENES):
        Image.fromarray(scene).save(tmp_path / name)
    words = send(tmp_path, "a.pgm", "b.pgm", "out.pgm", "--scheme", "incremental")
    assert (result_of(*words)["channel_symbols"] <
            0.7 * result_of(*words, "--model", "bits")["channel_symbols"])


@pytest.mark.parametrize("source, side, out, causes", [
    ("grey.png", "grey.png", "out.jpg", ["lossy"]),
    ("deep.png", "deep.png", "out.gif", ["out.gif"]),
    ("grey.png", "grey.png", "out.wav", ["sample rate"]),
    ("grey.png", "grey.png", "out.mp4", ["not written as .mp4"]),
    ("deep.ppm", "deep.ppm", "out.bmp", ["out.bmp"]),
    ("complex.npy", "complex.npy", "out.npy", ["complex128"]),
    ("huge.pgm", "grey.png", "out.png", ["limit"]),
    ("cut.png", "grey.png", "out.png", ["cut.png"]),
    ("a.eps", "grey.png", "out.png", ["PostScript"]),
    ("text", "grey.png", "out.png", ["--sample-type"]),
])
def test_what_would_lose_something_is_refused(tmp_path, source, side, out, causes):
    Image.fromarray(CORNERS[0]).save(tmp_path / "grey.png")
    picture_of(CORNERS[0], "I").save(tmp_path / "deep.png")
    Image.fromarray(CORNERS[0]).save(tmp_path / "a.eps")
    np.save(tmp_path / "complex.npy", np.zeros(4, complex))
    (tmp_path / "deep.ppm").write_bytes(b"P6 1 1 65535 123456")
    (tmp_path / "huge.pgm").write_bytes(b"P5 9000 9000 255 ")
    (tmp_path / "cut.png").write_bytes((tmp_path / "grey.png").read_bytes()[:80])
    (tmp_path / "text").write_text("no samples")
    before = set(tmp_path.iterdir())
    finished = command(*send(tmp_path, source, side, out))
    assert finished.returncode == 2 and all(cause in finished.stderr for cause in causes)
    assert set(tmp_path.iterdir()) == before


def test_a_stream_of_pictures_from_one_source():
    film = np.stack([SCENES[0][200:260, shift:shift + 80] for shift in range(0, 18, 3)])
    source, sink = blocks.vector_source_b(film.ravel().tolist()), blocks.vector_sink_b()
    sender, receiver = dsc.adaptive_transmitter(2000, scheme="incremental"), dsc.sample_receiver(
        80, 60, frame_bits=2000)
    graph = gr.top_block()
    graph.connect(source, dsc.plane_splitter(80, 60, frame_bits=2000), sender,
                  dsc.fading_channel("awgn", 10), receiver, sink)
    graph.connect(source, blocks.delay(1, 80 * 60), (receiver, 1))
    graph.msg_connect(receiver, "feedback", sender, "feedback")
    graph.run()
    assert sink.data() == film.ravel().tolist()
    tags = [pmt.to_python(tag.value) for tag in sink.tags()]
    assert [(tag["picture"], tag["crc_ok"]) for tag in tags] == [(i, True) for i in range(6)]
