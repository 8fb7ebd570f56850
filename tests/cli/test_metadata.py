# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file holds besides its samples goes with them, or is refused or named."""

import io
import struct
import zlib
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import png
import pytest
import soundfile
from gnuradio.dsc._link.content import open_content
from gnuradio.dsc._link.simulated import IdealAir, simulate
from gnuradio.dsc._link.store import FileStore
from PIL import Image, PngImagePlugin, TiffImagePlugin
from support import command

RANDOM = np.random.default_rng(0)
COLOURS = RANDOM.integers(0, 256, (21, 19, 3), np.uint8)
GREYS = COLOURS[..., 0].copy()
DEEP = RANDOM.integers(0, 30000, (21, 19)).astype(np.uint16)
GEOTIFF = {270: "a survey", 33550: (0.5, 0.5, 0.0), 33922: (0.0, 0.0, 0.0, 4e5, 5e6, 0.0),
           34735: (1, 1, 0, 1, 3072, 0, 1, 32633), 65000: "private"}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def send(source, out, max_error=0, model="samples"):
    """The receiver's progress, and its remarks."""
    remarks = []
    with ExitStack() as stack:
        content = open_content(Path(source), stack, model, max_error=max_error)
        store = stack.enter_context(closing(FileStore(out, None, remarks.append)))
        progress = simulate(content, content.offer(max_error=max_error), store,
                            IdealAir({"channel": "awgn", "snr_db": 20}))
    return progress, " ".join(remarks)


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def tiff(array, **options):
    tags = TiffImagePlugin.ImageFileDirectory_v2()
    tags.update(GEOTIFF)
    return saved(Image.fromarray(array).save, "TIFF", tiffinfo=tags, dpi=(300, 150), **options)


def wav(subtype):
    data = saved(soundfile.write, DEEP.astype(np.int16).reshape(-1, 3), 8000, subtype, format="WAV")
    return b"RIFF" + struct.pack("<I", len(data) + 4) + data[8:] + b"bext\4\0\0\0mine"


# Each file, and the number of its bytes that are samples.
UNCOMPRESSED = {
    "two.pgm": (b"P5\n# mine\n19 21\n255\n" + GREYS.tobytes() + b"P5 1 2 255 ab", GREYS.size),
    "deep.pgm": (b"P5 19 21 30000\n" + DEEP.astype(">u2").tobytes() + b"tail", 2 * DEEP.size),
    "a.tif": (tiff(COLOURS), COLOURS.size), "deep.tif": (tiff(DEEP), 2 * DEEP.size),
    "a.bmp": (saved(Image.fromarray(COLOURS).save, "BMP", dpi=(3, 7)) + b"tail", COLOURS.size),
    "a.npy": (saved(np.save, np.asfortranarray(DEEP.astype(">u2"))), 2 * DEEP.size),
    "a.wav": (wav("PCM_16"), 2 * DEEP.size),
}


def samples_in(name):
    if name.endswith(".wav"):
        return soundfile.read(name, dtype="int16")[0].astype(int)
    if name.endswith("deep.pgm"):
        return np.frombuffer(Path(name).read_bytes()[15:-4], ">u2").astype(int)
    return np.load(name).astype(int) if name.endswith(".npy") else np.asarray(Image.open(name), int)


@pytest.mark.parametrize("name", UNCOMPRESSED)
def test_only_the_samples_of_a_file_change_within_the_bound(name):
    data, sample_bytes = UNCOMPRESSED[name]
    Path(name).write_bytes(data)
    assert send(name, "exact")[1] == "" and Path("exact").read_bytes() == data
    assert send(name, f"got-{name}", 3)[1] == ""
    assert 0 < abs(samples_in(f"got-{name}") - samples_in(name)).max() <= 3
    got = Path(f"got-{name}").read_bytes()
    changed = np.flatnonzero(np.frombuffer(got, np.uint8) != np.frombuffer(data, np.uint8))
    assert np.ptp(changed) < 1.06 * sample_bytes  # a BMP pads its rows


def test_a_wav_of_24_bits_keeps_its_chunks():
    Path("a.wav").write_bytes(wav("PCM_24"))
    with ExitStack() as stack:
        assert open_content(Path("a.wav"), stack).samples
    send("a.wav", "got.wav")
    assert Path("got.wav").read_bytes() == wav("PCM_24")


def test_a_picture_in_text_keeps_its_comments_and_what_follows():
    Path("a.pgm").write_bytes(b"P2\n# mine\n3 2 9\n1 2 3\n4 5 6\nP2 1 1 9 7\n")
    send("a.pgm", "got.pgm")
    assert Path("got.pgm").read_bytes().split() == Path("a.pgm").read_bytes().split()


@pytest.mark.parametrize("max_error", [0, 2])
@pytest.mark.parametrize("array", [COLOURS, DEEP], ids=["colour", "deep"])
def test_a_compressed_tiff_keeps_its_tags(array, max_error):
    Path("a.tif").write_bytes(tiff(array, compression="tiff_lzw"))
    assert send("a.tif", "got.tif", max_error)[1] == ""
    sent, got = Image.open("a.tif"), Image.open("got.tif")
    assert {tag: got.tag_v2[tag] for tag in GEOTIFF} == GEOTIFF and got.info["dpi"] == (300, 150)
    assert abs(np.asarray(got, int) - np.asarray(sent, int)).max() <= max_error


def chunks_of(name):
    return [chunk for chunk in png.Reader(name).chunks() if chunk[0] != b"IDAT"]


@pytest.mark.parametrize("mode, max_error", [("RGB", 0), ("RGB", 2), ("P", 0), ("1", 0), ("P", 2)])
def test_a_png_keeps_its_chunks(mode, max_error):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Title", "mine")
    chunks.add(b"prVt", b"private", after_idat=True)
    picture = Image.fromarray(COLOURS)
    (picture.quantize(11) if mode == "P" else picture.convert(mode)).save(
        "a.png", pnginfo=chunks, dpi=(300, 300), icc_profile=zlib.compress(COLOURS.tobytes()))
    assert send("a.png", "got.png", max_error)[1] == ""
    sent, got = Image.open("a.png"), Image.open("got.png")
    assert abs(np.asarray(got.convert("RGB"), int) - sent.convert("RGB")).max() <= max_error
    assert max_error or sent.tobytes() == got.tobytes()
    is_recoloured = mode == "P" and max_error
    assert chunks_of("got.png") == chunks_of("a.png") or is_recoloured and (
        chunks_of("got.png")[1:] == [each for each in chunks_of("a.png")[1:] if each[0] != b"PLTE"])


def test_a_flac_keeps_its_tags():
    with soundfile.SoundFile("a.flac", "w", 8000, 1, "PCM_16") as sound:
        sound.title = "mine"
        sound.write(DEEP.astype(np.int16).ravel())
    assert send("a.flac", "got.flac", 5)[1] == ""
    with soundfile.SoundFile("got.flac") as got:
        assert got.title == "mine" and 0 < abs(got.read(dtype="int16") - DEEP.ravel()).max() <= 5


def jpeg():
    exif = Image.Exif()
    exif[271] = "a maker"
    return saved(Image.fromarray(COLOURS).save, "JPEG", exif=exif)


@pytest.mark.parametrize("name, data, lost", [
    ("a.gif", saved(Image.fromarray(GREYS).save, "GIF", comment="mine"), "its comment"),
    ("a.wav", wav("ULAW"), "'bext'"), ("a", jpeg(), "EXIF data"),
    ("a.pgm", b"P2 2 1 9 1 # mine\n 2", "comments")], ids=range(4))
def test_what_cannot_be_carried_is_refused_unless_another_format_is_asked_for(name, data, lost):
    Path(name).write_bytes(data)
    refused = send(name, f"got-{name}", 1)[0]
    assert lost in refused["cause"] and refused["channel_symbols"] == 0
    assert not Path(f"got-{name}").exists()
    assert lost in send(name, "got.npy", 1)[1] and np.load("got.npy").size


@pytest.mark.parametrize("model", [None, "bits", "samples"])
@pytest.mark.parametrize("name, data, left", [
    ("a.png", saved(Image.fromarray(COLOURS).save, "PNG", dpi=(300, 300)), "its resolution"),
    ("a.tif", tiff(COLOURS), "ModelPixelScaleTag"), ("a.jpg", jpeg(), "EXIF data"),
    ("two.pgm", UNCOMPRESSED["two.pgm"][0], "what follows its first picture")], ids=range(4))
def test_another_format_gets_the_samples_and_names_the_rest(name, data, left, model):
    Path(name).write_bytes(data)
    assert left in send(name, "got.npy", model=model)[1]
    assert np.array_equal(np.load("got.npy"), Image.open(name))


@pytest.mark.parametrize("name, data, out", [
    ("a.png", saved(Image.fromarray(COLOURS).save, "PNG", dpi=(300, 300)), "got.jpg"),
    ("a.png", saved(Image.fromarray(COLOURS).save, "PNG"), "got.gif"),
    ("a.png", saved(Image.fromarray(np.zeros((2, 20000, 3), np.uint8)).save, "PNG"), "got.webp"),
    ("a.npy", saved(np.save, -DEEP.astype(np.int16)), "got.png"),
    ("a.npy", saved(np.save, DEEP), "got.csv"), ("a.wav", wav("PCM_16"), "got.mp3"),
    ("a.txt", b"words", "got.npy")], ids=range(7))
def test_a_format_that_cannot_be_written_is_refused_before_any_content(name, data, out):
    Path(name).write_bytes(data)
    progress = send(name, out, model=None)[0]
    assert f"cannot write {out}" in progress["cause"] and progress["channel_symbols"] == 0


def test_video_is_not_written_under_another_formats_name():
    Path("a.y4m").write_bytes(b"YUV4MPEG2 W2 H2 Cmono\nFRAME\nabcd")
    finished = command(*"transfer a.y4m --out got.mp4 --snr 9".split())
    assert finished.returncode == 2 and "only as Y4M" in finished.stderr
