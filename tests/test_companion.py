"""The examples and block definitions, compiled by grcc and run."""

import os
import shutil
import subprocess
import sys

import pytest
import yaml
from gnuradio import dsc
from support import ROOT


def python(*words, home):
    finished = subprocess.run([sys.executable, *map(str, words)], capture_output=True, text=True,
                              env={**os.environ, "HOME": str(home)}, cwd=home, timeout=100)
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def compile_example(name, folder):
    python(shutil.which("grcc"), "-o", folder, ROOT / "examples" / f"{name}.grc", home=folder)
    return folder / f"{name}.py"


def run_qt_example(name, folder, action):
    """Bits and errors at the meter."""
    printed = python(ROOT / "tests/run_qt_example.py", compile_example(name, folder), 4,
                     "window.png", action, home=folder)
    return [int(word) for word in printed.split()[-2:]]


def test_the_loopback_example(tmp_path):
    printed = python(compile_example("loopback", tmp_path), home=tmp_path)
    assert printed == "0 errors in 1200000 bits\n"


def test_the_qt_demonstration_follows_its_sliders(tmp_path):
    bits, errors = run_qt_example(
        "dsttcm_demo", tmp_path,
        "graph.set_snr_db(-5); graph.set_correlation(0.2); graph.set_fading('rician')")
    assert errors > 0.05 * bits > 0


@pytest.mark.parametrize("name", sorted(set(dsc.__all__) - {"code"}))
def test_each_block_has_a_documented_definition(name):
    definition = yaml.safe_load((ROOT / f"grc/dsc_{name}.block.yml").read_text())
    assert f"dsc.{name}(" in str(definition["templates"])
    assert definition["documentation"]
