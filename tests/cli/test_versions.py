# SPDX-License-Identifier: GPL-3.0-or-later
"""Files against their older versions, and never much dearer than the compressed file."""

import lzma
import random
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio.dsc._link import content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import MemoryStore
from support import command, finish, launch, result_of

pytestmark = pytest.mark.usefixtures("pair")
BITS_OF_A_SYMBOL, CONNECTING = 2.9, 3300  # at 10 dB
AIR = Air({"channel": "awgn", "snr_db": 10})


def log_lines(count):
    draws = random.Random(0)
    return [f"{1700000000 + 7 * row},{draws.gauss(20, 3):.2f},{draws.randrange(999)}\n".encode()
            for row in range(count)]


LINES = log_lines(6000)


def carried(name, new, old=None, *options):
    """The result, with the airtime beyond connecting as the bytes of a plain file."""
    if new is not None:
        Path(name).write_bytes(new)
    if old:
        Path(f"old-{name}").write_bytes(old)
    side = ["--side", f"old-{name}"] * Path(f"old-{name}").exists()
    result = result_of("transfer", name, *side, "--out", f"got-{name}", "--snr", 10,
                       "--no-compare", *options)
    assert Path(f"got-{name}").read_bytes() == Path(name).read_bytes()
    return {**result, "cost": (result["air_symbols"] - CONNECTING) * BITS_OF_A_SYMBOL / 8}


@pytest.mark.parametrize("name", ["rolled.csv", "rolled.log"])
def test_a_rolled_log_costs_little_more_than_its_new_rows(name):
    result = carried(name, b"".join(LINES[300:]), b"".join(LINES[:-300]))
    assert result["model"] == "versions" and result["bytes_found"] > 100_000
    assert result["cost"] < len(lzma.compress(b"".join(LINES[-300:]))) + 1500


def test_changed_blocks_cost_their_own_bytes():
    draws = random.Random(0)
    old = draws.randbytes(2_000_000)
    new = bytearray(old)
    for place in draws.sample(range(0, len(old), 2001), 40):
        new[place:place + 2000] = draws.randbytes(2000)
    assert carried("a.bin", new, old)["air_symbols"] < 250_000


def test_noisy_copies_still_go_as_bits():
    assert carried("a", Path("source").read_bytes(), Path("side").read_bytes())["model"] == "bits"


def test_a_folder_goes_against_its_last_versions_and_the_recording_replays():
    for folder, lines in (("new", LINES[100:]), ("held", LINES[:-100])):
        Path(folder).mkdir()
        for name in ("a.log", "b.csv"):
            Path(folder, name).write_bytes(b"".join(lines))
    radio = ["--radio", f"emulator:{Path.cwd()}/air"]
    air = launch("emulate", "--snr", 15, "--listen", Path.cwd() / "air")
    try:
        receiver = launch("receive", *radio, "--side", "held", "--out", "got", "--record", "kept")
        told = finish(launch("send", "new", *radio, "--json"))[0]
        finish(receiver)
    finally:
        air.kill()
        air.communicate()
    assert told.count('"model": "versions"') == 2
    assert command("rx", "kept.sigmf-meta", "--side", "held", "--out", "again").returncode == 0
    for path in Path("new").iterdir():
        assert Path("got", path.name).read_bytes() == path.read_bytes()
        assert Path("again", path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("has_older", [False, True])
def test_a_long_file_is_compressed_only_when_that_is_asked_for(monkeypatch, has_older):
    text, packings = b"".join(b"line " + line + b" of a log" for line in LINES[:2000]), []
    Path("long").write_bytes(text)
    pack = content._Source._pack
    monkeypatch.setattr(content, "LONGEST_PACKED_AHEAD", 1000)
    monkeypatch.setattr(content._Source, "_pack",
                        lambda *arguments: packings.append(1) or pack(*arguments))
    with ExitStack() as stack:
        sent, store = content.open_content(Path("long"), stack), MemoryStore(text[9:] * has_older)
        result = simulate(sent, sent.offer(), store, AIR)
    assert store.data == text and result["fell_back"] == bool(packings) != has_older


def readings(seed):
    noise = np.random.default_rng(seed).normal(0, 0.05, 20000)
    return np.random.default_rng(0).normal(0, 8, 20000) + noise


def with_gaps(values):
    values[1000:1100], values[5], values[6] = np.nan, -np.inf, 1e30
    return values


@pytest.mark.parametrize("disguise", [
    lambda levels: np.round(levels / 10, 1), lambda levels: with_gaps(levels / 10),
    lambda levels: levels.astype("f4") * np.float32(3.3 / 4095) - np.float32(1.65)])
def test_whole_numbers_in_disguise_cost_what_integers_do(disguise):
    for name, seed in (("{}.npy", 1), ("old-{}.npy", 2)):
        levels = np.rint(10 * readings(seed))
        np.save(name.format("floats"), disguise(levels))
        np.save(name.format("integers"), levels.astype("i2"))
    assert carried("floats.npy", None)["cost"] < 1.2 * carried("integers.npy", None)["cost"]


def test_digital_silence_costs_nothing():
    for name, seed in (("{}.wav", 1), ("old-{}.wav", 2)):
        sound, silence = (100 * readings(seed)).astype("i2"), np.zeros(90000, "i2")
        soundfile.write(name.format("dense"), sound, 8000)
        soundfile.write(name.format("sparse"), np.r_[silence, sound[:9000], silence, sound[9000:]],
                        8000)
    assert carried("sparse.wav", None)["cost"] < 1.1 * carried("dense.wav", None)["cost"]


def test_a_transfer_that_turns_out_dearer_changes_over():
    """The side looks exact to the sketch, which reads it a byte at a time, and is not."""
    block = np.random.default_rng(0).integers(0, 256, 30000, np.uint8)
    new = np.tile(block, 10)
    old = new ^ np.packbits(np.random.default_rng(1).random(8 * len(new)) < 0.1)
    store, sent = MemoryStore(), content.Content.of_bytes("a", new.tobytes())
    packed = lzma.compress(new.tobytes())

    def flatter_the_sketch(offset, count):
        return (new if count == 1 else old)[offset:offset + count].tobytes()

    store.sides = [flatter_the_sketch]
    sent = content.replace(sent, make_fallback=lambda: content.replace(
        content.Content.of_bytes("a", packed), packing=("xz", len(new))))
    result = simulate(sent, sent.offer(), store, AIR)
    assert store.data == new.tobytes() and result["fell_back"]
    assert result["air_symbols"] - 2 * CONNECTING < 1.15 * 8 * len(packed) / BITS_OF_A_SYMBOL


def test_a_table_that_repeats_daily_costs_less_than_xz():
    text = "".join(f"{row},{800 * np.sin(row % 288 / 92) ** 2:.4f}\n" for row in range(9000))
    assert carried("sun.csv", text.encode())["cost"] < len(lzma.compress(text.encode()))


def test_a_clip_that_xz_makes_small_goes_as_a_file():
    clip = b"YUV4MPEG2 W160 H120 F10:1 Cmono\n" + 50 * (b"FRAME\n" + bytes(160 * 120))
    result = carried("black.y4m", clip)
    assert result["fallback"] == "xz" and result["cost"] < len(lzma.compress(clip)) + 1200
