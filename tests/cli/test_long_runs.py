# SPDX-License-Identifier: GPL-3.0-or-later
"""Result files, resuming, and MPI."""

import json
import os
import resource
import signal
import subprocess

import pytest
from gnuradio import dsc
from support import BUILD, ROOT, command, isolated, result_of, wait_until

RUN = "ber --snr 0.5,1 --frame-bits 1200".split()


def frames_in(path):
    return int(dsc.load_result(path)["frames"].sum()) if path.exists() else 0


@pytest.mark.parametrize("name, how", [("run.json", signal.SIGKILL), ("run.csv", signal.SIGINT)])
@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_counts(tmp_path, name, how):
    out = tmp_path / name
    with subprocess.Popen([BUILD / "gr_dsc", *RUN, "--frames", "1000000000", "--out", out]) as run:
        try:
            wait_until(lambda: frames_in(out) > 0)
            second = command(*RUN, "--out", out)
            run.send_signal(how)
            run.wait(60)
        finally:
            run.kill()
    assert second.returncode == 2 and "another run" in second.stderr
    frames = frames_in(out) + 100
    resumed = result_of(*RUN, "--frames", frames, "--out", out, "--jobs", 3)
    assert resumed["points"] == result_of(*RUN, "--frames", frames)["points"]
    assert dsc.load_result(out)["points"] == resumed["points"]


@pytest.mark.parametrize("name", ["result.json", "result.csv"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_results_may_come_from_windows(tmp_path, name, encoding):
    original, copy = ROOT / "tests/compat/data/1.0.0" / name, tmp_path / f"é {name}"
    copy.write_text(original.read_text(), encoding, newline="\r\n")
    assert dsc.load_result(copy)["points"] == dsc.load_result(original)["points"]


@pytest.mark.parametrize("change, cause", [
    (lambda text: text.replace('"seed": 0', '"seed": 1'), "seed 1"),
    (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
    (lambda text: text.replace('"frames": 20,', '"frames": -1,'), "frames"),
    (lambda text: text.replace('"bits"', '"bytes"'), "bits"),
    (lambda text: text[:300], "JSON"),
    (lambda text: "[]", "not a result"),
])
def test_another_file_is_refused_and_kept(tmp_path, change, cause):
    text = change((ROOT / "tests/compat/data/1.0.0/result.json").read_text())
    (tmp_path / "run.json").write_text(text)
    finished = command(*"ber --snr 0 --pe 0.07 --out".split(), tmp_path / "run.json")
    assert finished.returncode == 2 and cause in finished.stderr
    assert (tmp_path / "run.json").read_text() == text and os.listdir(tmp_path) == ["run.json"]


@pytest.mark.parametrize("option, name", [("--out", "nowhere/a.json"), ("--out", "a.txt"),
                                          ("--plot", "nowhere/a.png"), ("--plot", "a.doc")])
def test_an_unwritable_output_is_found_before_the_run(tmp_path, option, name):
    finished = command(*RUN, "--frames", 10**12, option, name, cwd=tmp_path, timeout=60)
    assert finished.returncode == 2 and f"cannot write {name}" in finished.stderr


def test_a_full_disk_keeps_what_was_saved(tmp_path):
    out = tmp_path / "run.json"
    result_of(*RUN, "--frames", 5, "--out", out)
    saved = out.read_bytes()
    finished = command(*RUN, "--frames", 10**12, "--out", out, timeout=60,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
    assert finished.returncode == 2 and "run.json: File too large" in finished.stderr
    assert out.read_bytes() == saved and os.listdir(tmp_path) == ["run.json"]


def on_two_ranks(*words):
    return subprocess.run(
        isolated("mpirun", "--allow-run-as-root", "--oversubscribe", "-n", 2, BUILD / "gr_dsc",
                 *words), capture_output=True, text=True, timeout=100)


def test_two_ranks_count_as_one_does(tmp_path):
    finished = on_two_ranks(*RUN, "--frames", 3000, "--json", "--out", tmp_path / "run.json")
    assert finished.returncode == 0, finished.stderr
    assert json.loads(finished.stdout) == result_of(*RUN, "--frames", 3000, "--jobs", 1)


def test_an_error_ends_every_rank(tmp_path):
    finished = on_two_ranks(*RUN, "--out", tmp_path / "nowhere/run.json")
    assert finished.returncode == 2 and "cannot write" in finished.stderr
