# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_dsc tx and rx on files."""

import json
import re
import shutil
import tarfile
import zipfile

import numpy as np
import pytest
from gnuradio import blocks, channels, dsc, gr
from gnuradio.dsc._formats.iq_types import PARTS, from_bytes, to_bytes
from scipy.io import wavfile
from support import arrived, command, result_of, run_block, source_of

FRAME_SAMPLES = 2 * 13402


def send(options=""):
    result_of(*f"tx source --out x.sigmf-meta {options}".split())
    return np.fromfile("x.sigmf-data", np.complex64)


def receive(name="x", options="", status=0):
    return result_of(*f"rx {name} --side side --out out {options}".split(), status=status)


def keep_only_core_fields(folder, datatype="cf32_le", **more):
    fields = {"core:datatype": datatype, "core:version": "1.0.0", **more}
    (folder / "x.sigmf-meta").write_text(json.dumps({"global": fields}), encoding="utf-8-sig")


@pytest.mark.parametrize("options", [
    "--mode 1", "--mode 2 --sps 3", "--mode 3 --sps 8 --frame-bits 777", "--mode 4 --unpunctured",
    "--mode 2 --frame-bits 100000",
])
def test_a_recording_crosses_gnu_radios_channel_model(pair, options):
    sent = send(options)
    assert 0.5 < abs(sent.view(np.float32)).max() <= 0.8
    model = channels.channel_model(0.03, 0.0035, 1 + 25e-6, [1, 0, 0.3j], 1)
    heard = run_block(model, np.pad(sent, (1234, 50)), dtype=np.complex64)[0]
    ((heard + 0.4) * np.complex64(1e-4)).tofile("x.sigmf-data")
    keep_only_core_fields(pair)
    assert receive()["frames_lost"] == 0 and arrived(pair)


def test_the_overhead_of_mode_1_is_within_12_percent(pair):
    (pair / "source").write_bytes(bytes(1500 * 40))
    with_frames = len(send())
    (pair / "source").write_bytes(b"")
    ending = len(send())
    assert (with_frames - ending) / 2 <= 1.12 * 40 * 12000
    assert ending / 2 == 2 * 1082  # the seal, and the last burst


@pytest.mark.parametrize("name", ["x", "x.sigmf-meta", "x.sigmf-data", "x.sigmf"])
def test_any_name_will_do(pair, name):
    send("--mode 4")
    if name == "x.sigmf":
        with tarfile.open(name, "w") as archive:
            for part in pair.glob("x.sigmf-*"):
                archive.add(part, f"x/{part.name}")
                part.unlink()
    receive(name)
    assert arrived(pair)


@pytest.mark.parametrize("datatype, parts, scale, zero", [
    ("ci16_le", "<i2", 3000, 0), ("ci16_be", ">i2", 3000, 0), ("ci8", "i1", 100, 0),
    ("cu8", "u1", 100, 127.5), ("cu32_be", ">u4", 300, 2**31), ("cf64_le", "<f8", 1e6, 0),
])
def test_other_types_of_samples(pair, datatype, parts, scale, zero):
    sent = send("--mode 4").view(np.float32).astype(float)
    np.round(sent * scale + zero).astype(parts).tofile("x.sigmf-data")
    keep_only_core_fields(pair, datatype)
    shutil.copy("x.sigmf-data", "raw.bin")
    shutil.copy("x.sigmf-data", f"raw.{datatype}")
    for name, options in (("x", ""), ("raw.bin", f"--format {datatype}"), (f"raw.{datatype}", "")):
        assert receive(name, options)["frames"] == 11
    assert arrived(pair)


@pytest.mark.parametrize("datatype", PARTS)
def test_each_type_is_written_as_it_is_read(datatype):
    samples = np.array([0.5 - 1j, 1 + 0j], np.complex64)
    written = to_bytes(samples, datatype)
    assert len(written) == 2 * int(re.search(r"\d+", datatype)[0]) // 4
    assert np.allclose(from_bytes(written, datatype), samples, atol=0.004)


def pack(name):
    if name.endswith(".wav"):
        wavfile.write(name, 2_400_000, np.int16(2e4 * np.fromfile("x.sigmf-data", "2f4")))
    elif name.endswith(".zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in ("x.sigmf-data", "x.sigmf-meta"):
                archive.write(part, f"x/{part}")
    else:
        with tarfile.open(name, f"w:{name[-2:]}") as archive:
            for part in ("x.sigmf-data", "x.sigmf-meta"):
                archive.add(part, f"x/{part}")


@pytest.mark.parametrize("name", ["y.sigmf.gz", "y.sigmf.xz", "y.sigmf.zip", "y.wav"])
@pytest.mark.slow
def test_packed_recordings_at_another_rate(pair, name):
    send("--mode 4 --rate 2.4M --symbol-rate 500k")
    pack(name)
    assert receive(name)["radio"]["symbol_rate"] == 500_000 and arrived(pair)
    whole = (pair / name).read_bytes()
    (pair / name).write_bytes(whole[:30 if name.endswith(".wav") else len(whole) // 2])
    finished = command("rx", name, "--out", "out")
    assert finished.returncode == 2 and "is not a usable" in finished.stderr and arrived(pair)


@pytest.mark.slow
def test_any_symbol_rate_that_is_told_or_recorded(pair):
    send("--mode 4 --rate 1M --symbol-rate 700k")
    assert receive()["frames"] == 11
    assert receive("x.sigmf-data", "--format cf32 --rate 1M --symbol-rate 700k")["frames"] == 11
    finished = command(*"tx source --out y --symbol-rate 800k".split())
    assert finished.returncode == 2 and "1.35 to 256 times" in finished.stderr


@pytest.mark.slow
def test_a_pipe_keeps_a_first_burst_of_millions_of_samples(pair):
    rates = "--format cu8 --rate 2.5M --symbol-rate 100k"
    result_of(*f"tx source --frame-bits 100000 --out long {rates}".split())
    with open("long", "rb") as pipe:
        result_of(*f"rx - --side side --out out {rates}".split(), stdin=pipe)
    assert arrived(pair)


@pytest.mark.slow
def test_a_recording_without_frames_is_described(pair):
    noise = np.random.default_rng(0).normal(size=400_000).view(complex)
    (noise + 3 * np.exp(0.4j * np.pi * np.arange(len(noise)))).astype("c8").tofile("tone.cf32")
    noise.astype("c8").tofile("noise.cf32")
    assert "at +200 kHz" in command(*"rx tone.cf32 --rate 1M --out out".split()).stderr
    np.tile([1, -1], 50_000).astype("c8").tofile("pure.cf32")
    assert "above the floor" in command(*"rx pure.cf32 --out out".split()).stderr
    assert "only noise" in command(*"rx noise.cf32 --out out".split()).stderr


@pytest.mark.parametrize("size", [0, 1])
def test_tiny_files(pair, size):
    (pair / "source").write_bytes(b"x" * size)
    send("--unpunctured")
    assert receive()["frames"] == size and arrived(pair)


def test_a_truncated_recording_keeps_its_first_frames(pair):
    (pair / "x.sigmf-data").write_bytes(send().tobytes()[:int(8 * 3.2 * FRAME_SAMPLES) | 3])
    result = receive(status=1)
    assert (result["frames"], result["lost_frames"], result["complete"]) == (4, [3], False)
    assert (pair / "out").read_bytes()[:4500] == (pair / "source").read_bytes()[:4500]


@pytest.mark.parametrize("damage", [np.nan, np.inf, 0])
def test_damaged_bursts_cost_only_their_frames(pair, damage):
    samples = send()
    for frame in (0, 4, 10):
        samples[frame * FRAME_SAMPLES:(frame + 1) * FRAME_SAMPLES] = damage
    samples[2 * FRAME_SAMPLES + 5000] = damage
    samples.tofile("x.sigmf-data")
    result = receive(status=1)
    assert result["lost_frames"] == [0, 4, 10] and result["source_bits"] == 8 * 15_100
    assert result["drops"].get("bad_samples", 0) == (3 * FRAME_SAMPLES + 1 if damage else 0)


@pytest.mark.parametrize("size", [2000, 15_100])
def test_a_sender_that_starts_again_is_not_taken_for_one_file(pair, size):
    first = send()[:3 * FRAME_SAMPLES]
    (pair / "source").write_bytes((pair / "side").read_bytes()[:size])
    np.concatenate([first, send()]).tofile("x.sigmf-data")
    assert receive(status=1)["mixed"]


def test_the_end_of_an_earlier_transmission_is_skipped(pair):
    samples = send()
    np.concatenate([samples[11 * FRAME_SAMPLES:], samples]).tofile("x.sigmf-data")
    assert receive()["frames"] == 11 and arrived(pair)


def test_noise_leaves_the_output_alone(pair):
    np.random.default_rng(0).normal(size=400_000).astype(np.float32).tofile("noise.cf32")
    (pair / "out").write_text("old")
    assert receive("noise.cf32", status=1)["frames"] == 0
    assert (pair / "out").read_text() == "old"


def test_the_wrong_frame_length_is_pointed_out(pair):
    send()
    finished = command(*"rx x --side side --out out --frame-bits 500".split())
    assert finished.returncode == 1 and "--frame-bits" in finished.stderr


@pytest.mark.parametrize("metadata, cause", [
    ("{", "not valid JSON"), ("[]", '"global"'), ('{"global": {}}', "core:datatype"),
    ('{"global": {"core:datatype": "rf32_le"}}', "rf32_le"),
    ('{"global": {"core:datatype": "cu8", "core:num_channels": 0}}', "num_channels"),
    ('{"global": {"core:datatype": "cu8", "core:dataset": "../x"}}', "core:dataset"),
    ('{"global": {"core:datatype": "cu8"}, "captures": [{"core:header_bytes": -1}]}',
     "header_bytes"),
])
def test_broken_metadata_is_named(pair, metadata, cause):
    (pair / "x.sigmf-meta").write_text(metadata)
    (pair / "x.sigmf-data").write_text("samples!")
    finished = command(*"rx x --out out".split())
    assert finished.returncode == 2 and cause in finished.stderr


@pytest.mark.parametrize("words", ["rx x --out x.sigmf-data", "rx x --out x.sigmf-meta",
                                   "rx x.sigmf-meta --format cf32 --out x.sigmf-meta",
                                   "tx x.sigmf-data --out x"])
def test_no_input_is_overwritten(pair, words):
    send("--mode 4")
    finished = command(*words.split())
    assert finished.returncode == 2 and "overwrite" in finished.stderr


@pytest.mark.parametrize("scheme", ["dsttcm", "incremental"])
def test_a_replay_of_an_adaptive_transfer_succeeds(pair, scheme):
    bits, side = (np.unpackbits(np.fromfile(name, np.uint8)) for name in ("source", "side"))
    graph, air = gr.top_block(), blocks.file_sink(8, "x.cf32")
    transmitter = dsc.adaptive_transmitter(in_flight=4, timeout=0.01, scheme=scheme)
    receiver, bursts = dsc.adaptive_receiver(scheme=scheme), dsc.burst_transmitter()
    lossy = dsc.feedback_channel(loss=0.5)
    graph.connect(source_of(bits), transmitter, dsc.fading_channel("awgn", -2), receiver,
                  blocks.null_sink(1))
    graph.connect(source_of(side), (receiver, 1))
    graph.connect(transmitter, bursts, air)
    graph.msg_connect(receiver, "feedback", lossy, "in")
    graph.msg_connect(lossy, "out", transmitter, "feedback")
    graph.run()
    air.close()
    assert receive("x.cf32")["drops"]["duplicates"] > 0 and arrived(pair)


def test_two_files_that_are_spliced_between_frames_are_not_taken_for_one(pair):
    first = send("--unpunctured")
    assert receive()["verified"]
    (pair / "source").write_bytes((pair / "side").read_bytes())
    second, cut = send("--unpunctured"), 2 * 13402 * 4
    np.concatenate([first[:cut], second[cut:]]).tofile("x.sigmf-data")
    result = receive(status=1)
    assert result["mixed"] and result["frames_lost"] == 0
