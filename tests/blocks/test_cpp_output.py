# SPDX-License-Identifier: GPL-3.0-or-later
"""Flowgraphs that Companion writes as C++, built against an installed module."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import yaml
from support import BUILD, ROOT, correlated_bits, python


def build(folder: Path) -> Path:
    """With the CMakeLists.txt that Companion wrote."""
    prefix = folder.parent / "prefix"
    for step in (["--install", BUILD, "--prefix", prefix, "--component", "Unspecified"],
                 ["-S", folder, "-B", folder / "build", f"-DCMAKE_PREFIX_PATH={prefix}"],
                 ["--build", folder / "build"]):
        finished = subprocess.run(["cmake", *step], capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout + finished.stderr
    return folder / "build" / folder.name


def write_every_block(folder: Path) -> list[str]:
    return python(ROOT / "tests/tools/write_cpp.py", home=folder).splitlines()[-1].split()


def test_each_cpp_block_has_templates_that_keep_the_meaning_of_python(tmp_path: Path) -> None:
    written = {key.partition("dsc_")[2] for key in write_every_block(tmp_path)}
    defined = {path.name[4:-10] for path in (ROOT / "grc").glob("*.block.yml")}
    in_cpp = {name for name in defined
              if (ROOT / f"include/gnuradio/dsc/{name}.h").exists() or name.endswith("_code")}
    assert in_cpp <= written and len(in_cpp) > 20
    text = "".join(path.read_text() for path in (tmp_path / "every_block").glob("*.?pp"))
    for expected in ("make((1.0 * 1 / level), 7, 1048576,", "std::pow(level, 2)",
                     "set_crossover((1.0 * 1 / this->level))", "(1000 * level), true, {11, 6},",
                     r'"None\047s \124rue"', "250000.0", "dsc::thresholds{{0.0, 0.003"):
        assert expected in text


@pytest.mark.slow
def test_every_block_is_built_and_made(tmp_path: Path) -> None:
    write_every_block(tmp_path)
    subprocess.run([build(tmp_path / "every_block")], check=True, timeout=60)


def write_link(folder: Path, snr_db: str) -> Path:
    """A file's bits through the modem, with side information from another file."""
    def block(name: str, key: str, **parameters: str) -> dict[str, Any]:
        return {"name": name, "id": key, "parameters": parameters, "states": {"state": "enabled"}}

    def file(name: str, key: str, **more: str) -> dict[str, Any]:
        return block(name, key, type="byte", file=f'"{name}"', **more)

    chain = ["source", "transmitter", "modulator", "channel", "demodulator", "decoder", "out"]
    canvas = {
        "options": {"parameters": {"id": "cpp_link", "output_language": "cpp",
                                   "generate_options": "no_gui", "run_options": "run"},
                    "states": {"state": "enabled"}},
        "blocks": [block("snr_db", "parameter", type="eng_float", value="10"),
                   block("code", "variable_dsc_dsttcm_code", mode="2"),
                   file("source", "blocks_file_source", repeat="False"),
                   file("side", "blocks_file_source", repeat="False"),
                   block("transmitter", "dsc_transmitter"),
                   block("modulator", "dsc_burst_transmitter"),
                   block("channel", "dsc_fading_channel", channel="'awgn'", snr_db=snr_db),
                   block("demodulator", "dsc_burst_receiver"),
                   block("decoder", "dsc_joint_decoder"),
                   file("out", "blocks_file_sink", unbuffered="True")],
        "connections": [*([a, "0", b, "0"] for a, b in zip(chain, chain[1:])),
                        ["side", "0", "decoder", "1"], ["demodulator", "1", "decoder", "2"]],
        "metadata": {"file_format": 1}}
    (folder / "link.grc").write_text(yaml.safe_dump(canvas))
    python(shutil.which("grcc"), "link.grc", home=folder)
    return folder / "cpp_link"


@pytest.mark.slow
def test_a_link_is_built_and_follows_its_command_line(tmp_path: Path) -> None:
    program = build(write_link(tmp_path, "snr_db + 3"))
    bits, side = correlated_bits(60_000, 0.05)
    bits.tofile(tmp_path / "source")
    side.tofile(tmp_path / "side")

    def errors(*options: str) -> int:
        subprocess.run([program, *options], cwd=tmp_path, check=True, timeout=60)
        return int(np.count_nonzero(np.fromfile(tmp_path / "out", np.uint8) != bits))

    assert errors() == 0
    assert errors("--snr_db=0") > 100


def test_what_cpp_would_read_otherwise_is_refused(tmp_path: Path) -> None:
    with pytest.raises(AssertionError, match="snr_db // 2 cannot be written in C"):
        write_link(tmp_path, "snr_db // 2")
