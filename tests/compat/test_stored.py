# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that each release stored, in data/VERSION, open whole.

Each recording is of the bytes 0 to 199, from `gr_dsc tx` or, in two-way, from a receiver. There,
`versions` is of the lines 0 to 1,999.
"""

import json
import shutil

import pytest
from gnuradio import dsc
from gnuradio.dsc._formats.transmission_log import read_log
from support import ROOT, result_of

DATA = ROOT / "tests/compat/data"
SOURCE = bytes(range(200))
SIDE = bytes(byte ^ (byte % 4 == 0) for byte in SOURCE)
LINES = "".join(f"{number}\n" for number in range(2000)).encode()
KEY = "0001-0203-0405-0607-0809-0a0b-0c0d-0e0f-be45"


def stored(pattern, releases=("1.0.0", "1.1.0")):
    paths = sorted(DATA.glob(f"*/{pattern}"))
    assert {path.relative_to(DATA).parts[0] for path in paths} == set(releases)
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(DATA)))


@stored("*.sigmf-meta")
def test_a_recording_decodes(path, tmp_path):
    (tmp_path / "side").write_bytes(SIDE)
    result_of("rx", path, "--side", tmp_path / "side", "--out", tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == SOURCE


@stored("two-way/*.sigmf-meta", ["2.0.0"])
def test_a_two_way_recording_replays_as_its_log_says(path, tmp_path):
    source, side = ((LINES, LINES.replace(b"\n999\n", b"\n")) if path.stem == "versions" else
                    (SOURCE, SIDE))
    (tmp_path / "side").write_bytes(side)
    result_of("rx", path, "--side", tmp_path / "side", "--out", tmp_path / "out", "--key", KEY,
              "--log", tmp_path / "log.csv")
    assert (tmp_path / "out").read_bytes() == source
    then, now = (read_log(log) for log in (path.with_suffix(".csv"), tmp_path / "log.csv"))
    assert then["symbols"].tolist() == now["symbols"].tolist() != []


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
