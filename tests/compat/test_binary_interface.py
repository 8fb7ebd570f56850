# SPDX-License-Identifier: GPL-3.0-or-later
"""A program that was built against a soname keeps running."""

import re
import subprocess

from gnuradio import dsc
from support import BUILD, ROOT, python

MAJOR = dsc.__version__.partition(".")[0]


def test_no_public_layout_changes_under_one_soname(tmp_path):
    """A new soname takes a new major version, and its own file from tools/public_layouts.py."""
    for library in ("lib/core/libdsc.so", "lib/blocks/libgnuradio-dsc.so"):
        dynamic = subprocess.check_output(["readelf", "-d", BUILD / library], text=True)
        assert re.search(r"soname: \[.*\.so\.(\d+)\]", dynamic)[1] == MAJOR
    today = python(ROOT / "tests/tools/public_layouts.py", home=tmp_path).splitlines()
    promised = (ROOT / f"tests/compat/data/layouts-{MAJOR}.txt").read_text().splitlines()
    assert not {*promised} - {*today}, "these have changed"
    assert not {*today} - {*promised}, "these are new, and should be added to the file"
