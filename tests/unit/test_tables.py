# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV as a table: byte for byte, whatever its habits, and matched to a neighbour's by name."""

from contextlib import ExitStack, closing

import numpy as np
import pytest
from gnuradio.dsc._formats.side_tables import fit_table
from gnuradio.dsc._formats.table_content import Preface, pack_table
from gnuradio.dsc._formats.tables import LARGEST_TABLE, read_table
from gnuradio.dsc._link.content import Content, open_content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore
from support import command, result_of

ROWS = 1200
AIR = Air({"channel": "awgn", "snr_db": 15})


def readings(seed):
    """In tenths and in hundreds, of weather that every seed shares."""
    weather = np.cumsum(np.random.default_rng(0).normal(0, 60, (ROWS, 2)), 0)
    return np.rint(weather + np.random.default_rng(seed).normal(0, 1, (ROWS, 2))).astype(int)


def log(seed, skipped=()):
    rows = [f'2020-01-{1 + hour // 24:02} {hour % 24:02}:00,'
            f'{"NA" if hour % 97 == 5 else heat / 10},"{"NESW"[hour * hour // 50 % 4]}",{100 * gas}'
            for hour, (heat, gas) in enumerate(readings(seed)) if hour not in skipped]
    return "\n".join(['"time","heat","wind","gas"', *rows, ""])


def unpacked(data):
    preface, signals = pack_table(data)
    return Preface(preface, *signals.shape, len(data)), signals, len(preface)


HABITS = {
    "clean": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "title": lambda text: ("Météo 2020,,,\n\n" + text).encode("cp1252"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "spaces": lambda text: text.replace(",", ", ").encode(),
    "blank rows": lambda text: text.replace("0\n2020-01-1", "0\n\n2020-01-1").encode(),
    "shortest numbers": lambda text: text.replace(".0,", ",").rstrip().encode(),
    "quoted separators": lambda text: text.replace('"N"', '"N, or ""so"""').encode(),
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_habit_changes_no_value_and_costs_little(habit):
    data = HABITS[habit](log(1))
    preface, signals, size = unpacked(data)
    assert preface.file_of(signals.tobytes()) == data
    is_known = np.arange(ROWS) % 97 != 5
    assert np.array_equal(signals[is_known], readings(1)[is_known])
    assert size < unpacked(log(1).encode())[2] + 100
    assert fit_table(read_table(log(1).encode()), preface.table) == signals.tobytes()


def test_any_way_of_writing_a_number_comes_back():
    cells = ["-0.0", "+3", "007", "1.50", ".5", "5.", "1e-05", "-1.2E+03", "0.30000000000000004",
             "9" * 18, "-" + "9" * 18, "9" * 50, "12.5 °C", "1,5", "", "--3", "３", "0", "1 2 3"]
    random = np.random.default_rng(0)
    for _ in range(100):
        habits = random.choice(cells, (3, 3))
        data = "\n".join("\t".join([str(row), *(random.choice(each) for each in habits)])
                         for row in range(20)).encode()
        preface, signals, _ = unpacked(data)
        assert preface.file_of(signals.tobytes()) == data


def test_a_side_is_matched_by_its_names_and_its_times():
    preface, signals, _ = unpacked(log(1, range(100, 130)).encode())
    rows = [line.split(",") for line in log(2, range(10)).replace("gas", "GAS").splitlines()]
    side = "\n".join(";".join([gas, "7", time, heat]) for time, heat, _, gas in rows).encode()
    fitted = np.frombuffer(fit_table(read_table(side), preface.table), "<i4").reshape(-1, 2)
    assert np.abs(fitted - signals)[10:].max() < 10


def test_a_neighbours_log_saves_airtime_and_the_file_is_exact(tmp_path):
    for name, text in (("a.csv", log(1)), ("b.csv", log(2, range(50, 70)))):
        (tmp_path / name).write_text(text)
    words = ["transfer", tmp_path / "a.csv", "--out", tmp_path / "out", "--snr", 10, "--modem"]
    alone = result_of(*words, "--no-compare")
    helped = result_of(*words, "--side", tmp_path / "b.csv")
    assert (tmp_path / "out").read_text() == log(1) and helped["exact"] == "bytes"
    assert helped["model_bits"] < 0.8 * alone["model_bits"] and helped["saving"] > 0


@pytest.mark.parametrize("data, reason", [
    (b"a,b\n1,2\n", "fewer than 16 rows"), (b"1,2\0\n" * 99, "not text"),
    (b"a,b\n" * 99, "no column of numbers"), (b"1,2\n" * (LARGEST_TABLE // 4 + 1), "8 MiB")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_no_table_goes_as_a_plain_file_and_says_why(tmp_path, data, reason):
    (tmp_path / "a.csv").write_bytes(data)
    finished = command("transfer", tmp_path / "a.csv", "--out", tmp_path / "out", "--snr", 20,
                       "--modem", "--no-compare")
    assert finished.returncode == 0 and reason in finished.stderr
    assert (tmp_path / "out").read_bytes() == data


@pytest.mark.parametrize("change, cause", [
    ({"notes": b'{"table":99999999999}'}, "do not describe a table"),
    ({"notes": b'{"table":30000}'}, "was offered"), ({"notes": b""}, "its preface is damaged"),
    ({"read": lambda offset, count: bytes(count)}, "does not describe a table")])
def test_a_false_offer_of_a_table_leaves_nothing(tmp_path, change, cause):
    content = Content(**{**vars(Content.of_table("a.csv", log(1).encode())), **change})
    with closing(FileStore(str(tmp_path), None, len)) as store:
        assert cause in simulate(content, content.offer(), store, AIR)["cause"]
    assert not list(tmp_path.iterdir())


def test_a_side_that_is_no_table_is_left_out_with_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text(log(1))
    (tmp_path / "side").write_bytes(bytes(99))
    warnings = []
    with ExitStack() as stack:
        content = open_content(tmp_path / "a.csv", stack, "samples")
        store = stack.enter_context(closing(FileStore(str(tmp_path / "out"), tmp_path / "side",
                                                      warnings.append)))
        assert simulate(content, content.offer(), store, AIR)["succeeded"]
    assert len(warnings) == 1 and "is no table" in warnings[0]
