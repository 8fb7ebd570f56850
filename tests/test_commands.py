# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_dsc, as users call it."""

import os
import resource
import signal
import subprocess

import pytest
from PIL import Image
from support import BUILD, command, result_of, wait_until


def transfer(options):
    return f"transfer source --side side --out out --mode 1 {options}".split()


@pytest.mark.parametrize("channel", ["awgn", "rayleigh", "block-rayleigh", "rician", "doppler"])
def test_transfer_is_exact(pair, channel):
    result = result_of(*transfer(f"--channel {channel} --snr 20"))
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()
    assert (result["source_bits"], result["channel_symbols"]) == (8 * 15_100, 11 * 12032)
    assert (result["frames"], result["frames_lost"], result["retransmissions"]) == (11, 0, 0)


def test_a_command_starts_without_the_slowest_imports():
    loaded = command("--version", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "gnuradio.dsc" in loaded and "scipy.signal" not in loaded and "PyQt5" not in loaded


def test_transfer_names_the_frames_it_lost(pair):
    side = bytearray((pair / "side").read_bytes())
    for frame in (2, 3, 7):
        side[1500 * frame:1500 * (frame + 1)] = bytes(1500)
    (pair / "side").write_bytes(side)
    finished = command(*transfer("--snr 4"))
    assert finished.returncode == 1 and "2-3, 7." in finished.stderr
    assert (pair / "out").read_bytes()[12_000:] == (pair / "source").read_bytes()[12_000:]


@pytest.mark.parametrize("name, size", [("side", 0), ("side", 5000), ("source", 0), ("source", 1)])
def test_transfer_reports_unequal_lengths(pair, name, size):
    os.truncate(name, size)
    finished = command(*transfer("--unpunctured --snr 6"))
    assert finished.returncode == 0 and "The side information has" in finished.stderr
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()


@pytest.mark.parametrize("options, cause", [
    ("--out source", "overwrite"), ("--out link", "overwrite"), ("--out .", "regular file"),
    ("--out nowhere/out", "nowhere/out"), ("--side absent", "absent"), ("--side .", "regular file"),
    ("--mode 5", "--mode"), ("--snr nan", "--snr"), ("--generators 13", "generators"),
    ("--generators 19,6", "octal"), ("--frame-bits 2000000", "--frame-bits"),
])
def test_transfer_refuses_and_touches_nothing(pair, options, cause):
    os.symlink("side", "link")
    before = {path: path.read_bytes() for path in pair.iterdir()}
    finished = command(*transfer(f"--snr 4 {options}"))
    assert finished.returncode == 2 and cause in finished.stderr
    assert "Traceback" not in finished.stderr
    assert {path: path.read_bytes() for path in pair.iterdir()} == before


def test_a_write_that_fails_keeps_the_old_output(pair):
    (pair / "out").write_text("old")
    os.truncate("source", 3_000_000)
    finished = command(
        *transfer("--unpunctured --snr 20"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000,) * 2))
    assert finished.returncode == 2 and "too large" in finished.stderr
    assert sorted(os.listdir()) == ["out", "side", "source"]
    assert (pair / "out").read_text() == "old"


def test_an_interrupted_transfer_leaves_nothing(pair):
    os.truncate("source", 10**9)
    with subprocess.Popen([BUILD / "gr_dsc", *transfer("--snr 4")]) as process:
        wait_until(lambda: any(path.stat().st_size for path in pair.glob(".gr_dsc*")))
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 130
    assert sorted(os.listdir()) == ["side", "source"]


def test_demo_draws_its_figure(tmp_path):
    finished = command("demo", cwd=tmp_path)
    assert finished.returncode == 0
    assert Image.open(tmp_path / "dsc-demo.png").size[0] > 500


@pytest.mark.slow
def test_bench_measures_every_mode():
    result = result_of("bench", "--rounds", 1)
    assert [row["mode"] for row in result["modes"]] == [1, 2, 3, 4]
    assert all(row["block_ratio"] > 0 for row in result["modes"])
