# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_dsc, as users call it."""

import os
import resource

import pytest
from PIL import Image
from support import command, result_of


def transfer(options):
    return f"transfer source --side side --out out --mode 1 {options}".split()


@pytest.mark.parametrize("channel", ["awgn", "rayleigh", "block-rayleigh", "rician", "doppler"])
def test_transfer_is_exact(pair, channel):
    result = result_of(*transfer(f"--ideal --channel {channel} --snr 30"))
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()
    assert (result["source_bits"], result["channel_symbols"]) == (8 * 15_100, 11 * 12032)
    assert (result["frames"], result["frames_lost"], result["retransmissions"]) == (11, 0, 0)


def test_a_command_starts_without_the_slowest_imports():
    loaded = command("--version", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert "gnuradio.dsc" in loaded and "scipy.signal" not in loaded and "PyQt5" not in loaded


def test_transfer_keeps_what_came_beside_the_output(pair):
    side = bytearray((pair / "side").read_bytes())
    side[3000:4500] = bytes(1500)
    (pair / "side").write_bytes(side)
    result = result_of(*transfer("--snr 4 --patience 20"), status=1)
    assert result["lost_frames"] == list(range(2, 11)) and "side information" in result["cause"]
    assert result["incomplete"] == "out.incomplete" and not (pair / "out").exists()
    assert (pair / "out.incomplete").read_bytes() == (pair / "source").read_bytes()[:3000]


@pytest.mark.parametrize("name, size", [("side", 0), ("side", 5000), ("source", 0), ("source", 1)])
def test_transfer_reports_unequal_lengths(pair, name, size):
    os.truncate(name, size)
    finished = command(*transfer("--unpunctured --snr 6"))
    assert finished.returncode == 0 and "The side information has" in finished.stderr
    assert (pair / "out").read_bytes() == (pair / "source").read_bytes()


@pytest.mark.parametrize("options, cause", [
    ("--out source", "overwrite"), ("--out link", "overwrite"), ("--out .", "overwrite"),
    ("--out nowhere/out", "nowhere/out"), ("--side absent", "absent"),
    ("--side /dev/zero", "regular file"),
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
        *transfer("--unpunctured --snr 20 --ideal --model bits"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000,) * 2))
    assert finished.returncode == 1 and "too large" in finished.stderr
    assert sorted(os.listdir()) == ["out", "side", "source"]
    assert (pair / "out").read_text() == "old"


def test_demo_draws_its_figure(tmp_path):
    finished = command("demo", cwd=tmp_path)
    assert finished.returncode == 0
    assert Image.open(tmp_path / "dsc-demo.png").size[0] > 500


@pytest.mark.slow
def test_bench_measures_every_mode():
    result = result_of("bench", "--rounds", 1)
    assert [row["mode"] for row in result["modes"]] == [1, 2, 3, 4]
    assert all(row["block_ratio"] > 0 for row in result["modes"])
