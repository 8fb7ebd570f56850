# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands and snippets of the README and the guide run as they are printed."""

import os
import re
import shlex
import subprocess
import sys
import wave

import numpy as np
import pytest
from gnuradio.dsc._cli.main import _attach_negative_values, _parser
from PIL import Image
from support import BUILD, ROOT, noisy_copies, python, unshared

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs/guide").glob("*.md"))]
# These install, or look for hardware. ./run check debian and conda run the first kind.
ELSEWHERE = re.compile(r"\./run (demo|test)|cmake |sudo ")
ON_A_RADIO = re.compile(r"--radio (uhd|soapy):")
# The emulator and a listening receiver are killed, so their status is not asked.
ENDLESS = re.compile(r"gr_dsc emulate|--keep-listening")


def snippets(language, chosen=lambda text: True):
    return pytest.mark.parametrize("text", [
        pytest.param(text.replace("\\\n", ""), id=f"{page.stem}-{number}") for page in PAGES
        for number, text in enumerate(re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text()))
        if chosen(text)])


@pytest.fixture
def readers_files(tmp_path):
    """What the guide takes its reader to have."""
    random = np.random.default_rng(0)
    for path, name in zip(noisy_copies(tmp_path, 2, 20_000, 0.02), ("new.bin", "old.bin")):
        path.rename(tmp_path / name)
    scene, walk = random.integers(0, 250, (48, 64)), random.integers(-99, 100, 4000).cumsum()
    shots = [(scene + random.integers(0, 3, scene.shape)).astype(np.uint8) for _ in range(4)]
    (tmp_path / "photos").mkdir()
    for shot, name in zip(shots, ("new", "old", "photos/a", "photos/b")):
        Image.fromarray(shot).save(tmp_path / f"{name}.png")
    (tmp_path / "clip.y4m").write_bytes(b"YUV4MPEG2 W64 H48 F25:1 Cmono\n" + b"".join(
        b"FRAME\n" + shot.tobytes() for shot in shots))
    for sound, table in ("left", "north"), ("right", "south"):
        readings = (walk + random.integers(-2, 3, len(walk))).astype("<i2")
        with wave.open(str(tmp_path / f"{sound}.wav"), "wb") as file:
            file.setparams((1, 2, 8000, 0, "NONE", ""))
            file.writeframes(readings.tobytes())
        np.savetxt(tmp_path / f"{table}.csv", readings, "%d", header="level", comments="")
    for name in "README.md", "examples":
        (tmp_path / name).symlink_to(ROOT / name)
    (tmp_path / "new.txt").write_text("".join(f"{number}\n" for number in range(20_000)))
    (tmp_path / "old.txt").write_text("".join(f"{number}\n" for number in range(1, 20_000)))
    return tmp_path


@pytest.mark.slow
@snippets("sh", lambda text: not ELSEWHERE.search(text) and not ON_A_RADIO.search(text))
def test_commands_succeed(text, readers_files):
    lines = [line + " jobs+=($!)" * (line.endswith("&") and not ENDLESS.search(line))
             for line in text.replace("./run python", sys.executable).replace("/tmp/", "./")
             .splitlines()]
    script = "\n".join([*lines, 'for job in "${jobs[@]}"; do wait "$job"; done', "wait"])
    # With a namespace of processes, nothing outlives a script that fails.
    finished = subprocess.run(
        unshared("-npf", "ip link set lo up", "bash", "-ec", script), cwd=readers_files,
        env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}",
             "XDG_RUNTIME_DIR": str(readers_files)}, capture_output=True, text=True, timeout=150)
    assert finished.returncode == 0, finished.stdout + finished.stderr


@snippets("sh", ON_A_RADIO.search)
def test_commands_for_radios_have_options_that_exist(text):
    for line in text.splitlines():
        program, *words = shlex.split(line, comments=True)
        assert program == "gr_dsc" and _parser().parse_args(_attach_negative_values(words))


@snippets("python", lambda text: "graph.run()" in text)
def test_flowgraphs_deliver_their_bits(text, tmp_path):
    assert re.fullmatch(r"0 errors in 1200000 bits|2000000 bits in \d+ symbols",
                        python("-c", text, home=tmp_path).splitlines()[-1])


@snippets("python", lambda text: "graph.run()" not in text)
def test_other_snippets_are_those_of_an_example(text):
    def code(source):
        return "".join(source.split())

    assert any(code(text) in code(path.read_text()) for path in (ROOT / "examples").rglob("*.py"))
