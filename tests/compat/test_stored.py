# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that each release stored, in data/VERSION, open whole.

Each recording is `gr_dsc tx` of the bytes 0 to 199.
"""

import json
import shutil

import pytest
from gnuradio import dsc
from support import ROOT, result_of

DATA = ROOT / "tests/compat/data"
SOURCE = bytes(range(200))


def stored(pattern):
    paths = sorted(DATA.glob(f"*/{pattern}"))
    assert {path.parent.name for path in paths} == {"1.0.0", "1.1.0"}
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(DATA)))


@stored("*.sigmf-meta")
def test_a_recording_decodes(path, tmp_path):
    (tmp_path / "side").write_bytes(bytes(byte ^ (byte % 4 == 0) for byte in SOURCE))
    result_of("rx", path, "--side", tmp_path / "side", "--out", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == SOURCE


@stored("result.*")
def test_a_result_opens_and_goes_on(path, tmp_path):
    copy = shutil.copy(path, tmp_path)
    then = dsc.load_result(copy)
    assert then["frames"].tolist() == [20, 20] and then["settings"]["pe"] == 0.07
    longer = dsc.error_rates([-1, 5], frames=30, out=copy, **then["settings"])
    assert longer["frames"].tolist() == [30, 30]
    assert dsc.load_result(copy)["points"][1] == then["points"][1]


@stored("thresholds.json")
def test_a_threshold_table_comes_back_through_a_selector(path, tmp_path):
    table = dsc.mode_selector(thresholds=dsc.load_thresholds(path)).thresholds()
    dsc.save_thresholds(table, tmp_path / "table")
    assert json.loads((tmp_path / "table").read_text()) == json.loads(path.read_text())
