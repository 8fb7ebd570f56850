# SPDX-License-Identifier: GPL-3.0-or-later
"""What the two-way link does with files, in simulated time."""

import os
from contextlib import ExitStack, closing

import numpy as np
import pytest
from gnuradio import blocks, dsc, gr
from gnuradio.dsc._formats.samples import Samples
from gnuradio.dsc._link.content import Content, open_content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore, MemoryStore
from PIL import Image, PngImagePlugin
from scipy.io import wavfile
from support import arrived, command, result_of, wait_until

AIR = Air({"channel": "awgn", "snr_db": 15, "k_factor": 0, "doppler": 0, "seed": 0})
PIXELS = np.random.default_rng(0).integers(0, 4, (24, 20, 3)).cumsum(1).astype(np.uint8)


def transfer(options="", status=0):
    return result_of(*f"transfer source --side side --out out --modem {options}".split(),
                     status=status)


def carry(content, out, side=None, offer=None):
    warnings = []
    with closing(FileStore(str(out), side, warnings.append)) as store:
        return simulate(content, offer or content.offer(), store, AIR), warnings


@pytest.mark.parametrize("options", [
    "--snr -4", "--snr 25 --sps 5 --rate 2e6", "--snr 10 --loss 0.3 --outage 0.03:1",
    "--snr 10 --scheme dsttcm --generators 13,6 --frame-bits 777",
    "--snr 12 --channel rayleigh --echo -6", "--snr 12 --channel rician --clock-ppm -80",
])
def test_a_file_arrives(pair, options):
    assert transfer(f"{options} --no-compare")["succeeded"] and arrived(pair)


def test_slow_fading_costs_little_more_than_its_capacity_says():
    random = np.random.default_rng(0)
    source = random.integers(0, 256, 600_000, np.uint8)
    side = source ^ np.packbits(random.random(8 * len(source)) < 0.1)
    content, store = Content.of_bytes("x", source.tobytes()), MemoryStore(side.tobytes())
    air = Air({"channel": "doppler", "snr_db": 10, "doppler": 20 / 500_000})
    sent = simulate(content, content.offer(), store, air)
    fewest = 8 * len(source) * 0.469 / 2.906  # H(0.1), and Rayleigh fading's capacity at 10 dB
    assert store.data == source.tobytes() and fewest / sent["air_symbols"] > 0.68


def test_the_ordinary_way_is_really_sent_and_agrees_with_its_estimate(pair):
    measured, estimated = transfer("--snr 6"), transfer("--snr 6 --no-compare")
    assert (measured["ordinary_measured"], estimated["ordinary_measured"]) == ("as_is", None)
    assert measured["air_symbols"] == estimated["air_symbols"]
    assert estimated["ordinary_symbols"] == pytest.approx(measured["ordinary_symbols"], rel=0.15)
    assert 0.5 < measured["saving"] < 1 - 0.286  # the entropy at a crossover of 0.05


def test_a_loss_to_the_ordinary_way_is_told(pair):
    (pair / "source").write_bytes(b"ab" * 7550)
    printed = command(*"transfer source --out out --modem --snr 10 --model bits".split()).stdout
    assert "none; it took" in printed and "times the airtime of the file with xz" in printed


@pytest.mark.parametrize("options", ["--snr -20", "--snr 10 --outage 0.03:100"])
def test_a_failure_keeps_what_was_there(pair, options):
    (pair / "out").write_text("old")
    assert transfer(f"{options} --timeout 0.5", status=1)["cause"]
    assert (pair / "out").read_text() == "old" and len(os.listdir()) == 3


@pytest.mark.parametrize("options, cause", [
    ("--ideal --latency 0.1", "--latency does not go with --ideal"),
    ("--out source", "would overwrite"),
    ("--frame-bits 200000", "to 100000"),
    ("--modem --sample-type uint8 --shape 100,151 --out x.jpg", "lossy"),
])
def test_options_that_do_not_fit_are_refused(pair, options, cause):
    finished = command(*f"transfer source --out out --snr 10 {options}".split())
    assert finished.returncode == 2 and cause in finished.stderr


@pytest.mark.parametrize("size", [0, 1, 1501])
def test_any_size(tmp_path, size):
    data = np.random.default_rng(0).bytes(size)
    assert carry(Content.of_bytes("x", data), tmp_path)[0]["succeeded"]
    assert (tmp_path / "x").read_bytes() == data


def save_with_text(path):
    text = PngImagePlugin.PngInfo()
    text.add_text("Title", "kept")
    Image.fromarray(PIXELS).save(path, pnginfo=text)


@pytest.mark.parametrize("name, save, as_samples", [
    ("a.png", Image.fromarray(PIXELS).save, True),
    ("a.pgm", Image.fromarray(PIXELS[..., 0]).save, True),
    ("a.ppm", Image.fromarray(PIXELS).save, True),
    ("a.npy", lambda path: np.save(path, PIXELS.astype(np.int16).reshape(2, 3, 4, -1)), True),
    ("a.wav", lambda path: wavfile.write(path, 8000, PIXELS.astype(np.int16).reshape(-1, 2)), True),
    ("a.jpg", Image.fromarray(PIXELS).save, False),
    ("a.png", save_with_text, True),
    ("a.png", lambda path: path.write_bytes(b"\x89PNG\r\n\x1a\n and no more"), False),
])
def test_a_file_goes_as_samples_only_if_they_are_the_whole_of_it(tmp_path, name, save, as_samples):
    save(tmp_path / name)
    with ExitStack() as stack:
        content = open_content(tmp_path / name, stack)
        progress, warnings = carry(content, tmp_path / "got", tmp_path / name)
    assert progress["succeeded"] and not warnings and bool(content.samples) == as_samples
    assert (tmp_path / "got").read_bytes() == (tmp_path / name).read_bytes()


def test_side_information_of_another_shape_is_left_out(tmp_path):
    np.save(tmp_path / "side.npy", PIXELS[12:])
    progress, warnings = carry(Content.of_samples("x", Samples(PIXELS, suffix=".npy")),
                               tmp_path / "got.npy", tmp_path / "side.npy")
    assert "is not used" in warnings[0] and np.array_equal(np.load(tmp_path / "got.npy"), PIXELS)


@pytest.mark.parametrize("name, written", [
    ("../up", "up"), ("/etc/abs", "abs"), ("caf\udce9", "caf\udce9"), ("..", None), ("", None),
    (".bashrc", None), ("a\x1b[2Jb", None), ("taken", None), ("link", None),
])
def test_an_offers_name_stays_in_the_folder_and_replaces_nothing(tmp_path, name, written):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    (inbox / "taken").write_text("old")
    (inbox / "link").symlink_to(tmp_path / "outside")
    progress = carry(Content.of_bytes(name, b"new"), inbox)[0]
    assert progress["succeeded"] == bool(written) and "\x1b" not in progress["cause"]
    assert set(os.listdir(inbox)) == {"taken", "link", written} - {None}
    assert (inbox / "taken").read_text() == "old" and os.listdir(tmp_path) == ["inbox"]


@pytest.mark.parametrize("notes", [
    b"", b"[", b"[" * 255, b"\xff\xfe", b'{"shape":[-24,-60]}', b'{"shape":"a","format":7}',
    b'{"format":"/../x"}', b'{"format":".jpg"}', b'{"mode":[]}', b'{"rate":1e999}',
    b'{"format":".wav"}', b'{"format":".png","mode":"CMYK"}', b'{"format":".pdf"}',
    b'{"format":".wav","rate":67108864,"shape":[1,1440]}', b'{"format":".h5"}',
])
def test_hostile_notes_give_the_samples_or_a_cause(tmp_path, notes):
    content = Content.of_samples("x", Samples(PIXELS))
    offer = dsc._native.offer(b"x", content.size, "incremental", 0, [], notes)
    offer.set_samples(**content.layout)
    progress = carry(content, tmp_path, offer=offer)[0]
    assert os.listdir(tmp_path) == ["x"] * progress["succeeded"]
    assert progress["succeeded"] or ": " in progress["cause"]


def test_content_past_the_limit_is_refused_before_it_is_read():
    with pytest.raises(ValueError, match="limit of 4 GiB"):
        content = Content("x", (1 << 32) + 1, lambda *_: pytest.fail("it was read"))
        simulate(content, content.offer(), MemoryStore(), AIR)


def test_the_blocks_face_each_other_in_one_flowgraph(pair):
    graph = gr.top_block()
    sender, receiver = dsc.file_sender("source"), dsc.file_receiver("out", side="side")
    graph.connect(sender, dsc.fading_channel("awgn", 20), receiver,
                  blocks.multiply_const_cc(0.01j), sender)
    graph.start()
    wait_until(lambda: sender.progress()["has_ended"] and receiver.progress()["has_ended"])
    graph.wait()
    assert sender.progress()["succeeded"] and receiver.progress()["succeeded"] and arrived(pair)


def test_a_block_that_fails_says_why(pair, capfd):
    graph, receiver = gr.top_block(), dsc.file_receiver("out", timeout=0.1)
    graph.connect(blocks.null_source(8), receiver, blocks.null_sink(8))
    graph.run()
    assert not receiver.progress()["succeeded"] and not (pair / "out").exists()
    assert "no sender was heard" in capfd.readouterr().out


@pytest.mark.parametrize("room", [
    "--carrier-offset -120k --swap-iq", "--rate 2.4M --symbol-rate 500k --tone 10:-50k",
    "--profile etu --doppler-hz 25", "--pulses 20:400e-6:5e-3",
    "--interference keyed.cu8 --interference-level 5",
])
@pytest.mark.slow
def test_a_file_crosses_each_of_the_emulators_rooms(pair, room):
    frequency = np.repeat(np.random.default_rng(0).choice([0.1, 0.2], 100), 50)
    keyed = np.concatenate([np.zeros(40_000), np.exp(2j * np.pi * np.cumsum(frequency))])
    np.uint8(128 + 100 * keyed.view(float)).tofile("keyed.cu8")
    options = "transfer source --side side --out out --snr 12 --modem --no-compare".split()
    clean = result_of(*options)["air_symbols"]
    assert result_of(*options, *room.split())["air_symbols"] < 3 * clean and arrived(pair)


def test_ends_that_clip_each_other_lower_their_power(pair):
    result = result_of(*"transfer source --side side --out out --snr 50 --modem "
                        "--overdrive 15".split())
    assert arrived(pair) and 18 <= result["backoff_db"] <= 24 and result["snr_db"] > 20
