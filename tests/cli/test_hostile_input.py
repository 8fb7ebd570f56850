# SPDX-License-Identifier: GPL-3.0-or-later
"""Damaged and forged files, odd paths, and interruptions."""

import io
import json
import os
import resource
import signal
import struct
import subprocess
import zlib

import numpy as np
import pytest
from fuzz import files
from support import BUILD, ROOT, command, result_of, wait_until

MEMORY_CAP = 2 << 30


@pytest.mark.parametrize("target", files.TARGETS)
def test_a_reader_succeeds_or_names_a_cause(target):
    files.fuzz(target, trials=100)


@pytest.mark.parametrize("path", sorted(files.FINDINGS.glob("*_file-*")), ids=lambda p: p.name)
def test_findings_are_refused(path):
    with pytest.raises(ValueError, match=path.name):
        files.TARGETS[path.name.partition("-")[0]][0](path)


def png_of_size(width, height):
    def chunk(kind, data):
        return struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))

    header = struct.pack(">II5B", width, height, 8, 0, 0, 0, 0)
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header)
            + chunk(b"IDAT", zlib.compress(bytes(1000))) + chunk(b"IEND", b""))


def npy_of_shape(shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        file, {"descr": "|u1", "fortran_order": False, "shape": shape})
    return file.getvalue() + bytes(100)


FORGED = {
    "wide.png": png_of_size(12_000, 12_000),
    "vast.png": png_of_size(2_000_000, 2_000_000),
    "vast.pgm": b"P5 100000 100000 255 " + bytes(100),
    "long.npy": npy_of_shape((10**12,)),
    "header.npy": b"\x93NUMPY\x02\x00\xf0\xff\xff\xff{}",
    "long.wav": struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 0xFFFFFFF0, b"WAVEfmt ", 16, 1, 1, 8000,
                            16000, 2, 16, b"data", 0xFFFFFF00) + bytes(100),
}


def under_a_memory_cap(*words):
    return command(*words, timeout=60, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP,) * 2))


@pytest.mark.parametrize("name, words", [
    *((name, "transfer {} --model samples --snr 9 --out out.npy") for name in FORGED),
    ("vast.png", "relay-picture {} --out out.png"),
    ("sparse.raw", "transfer {} --model samples --snr 9 --out out.npy"),
    ("sparse.json", "transfer source --thresholds {} --snr 9 --out out"),
    ("sparse.json", "plot {} --out out.png"),
    ("sparse.sigmf-meta", "rx {} --side side --out out"),
])
def test_a_forged_size_is_refused_without_the_memory(pair, name, words):
    (pair / name).write_bytes(FORGED.get(name, b""))
    if name not in FORGED:
        os.truncate(name, 8 << 30)
    finished = under_a_memory_cap(*words.format(name).split())
    assert finished.returncode == 2 and name in finished.stderr, finished.stderr
    assert not list(pair.glob("out*"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_text_from_windows_in_folders_with_spaces_and_accents(pair, encoding):
    folder = pair / "mes données"
    folder.mkdir()
    table, metadata, out = folder / "été 1.json", folder / "été 1.sigmf-meta", folder / "reçu 1"
    result_of("tx", "source", "--mode", 2, "--out", metadata)
    for path, original in ((table, ROOT / "tests/compat/data/1.0.0/thresholds.json"),
                           (metadata, metadata)):
        path.write_text(json.dumps(json.loads(original.read_text()), indent=1), encoding,
                        newline="\r\n")
    for words in (["rx", metadata], ["transfer", "source", "--snr", 9, "--thresholds", table]):
        result_of(*words, "--side", "side", "--out", out)
        assert out.read_bytes() == (pair / "source").read_bytes()
        out.unlink()


def has_worked_for(process, seconds):
    ticks = open(f"/proc/{process.pid}/stat").read().rpartition(")")[2].split()[11]
    return int(ticks) >= seconds * os.sysconf("SC_CLK_TCK")


@pytest.mark.parametrize("words", [
    "tx source --mode 1 --out out.sigmf-meta", "design --out out --candidates 1000000",
    "compare --frames 1000000 --plot out.png", "exit --scheme ra --plot out.png",
])
@pytest.mark.slow
def test_ctrl_c_ends_a_command_and_leaves_no_output(pair, words):
    os.truncate("source", 10**7)
    with subprocess.Popen([BUILD / "gr_dsc", *words.split()], stderr=subprocess.PIPE,
                          text=True) as process:
        try:
            wait_until(lambda: has_worked_for(process, 1.5))
            process.send_signal(signal.SIGINT)
            assert "Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 130 and sorted(os.listdir()) == ["side", "source"]
