# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV as a table: byte for byte, whatever its habits, and matched to a neighbour's by name."""

from contextlib import ExitStack, closing

import numpy as np
import pytest
from gnuradio.dsc._native import LARGEST_TABLE, table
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
    """The table as a receiver has it from the preface, its signals, and the preface's size."""
    content = Content.of_table("a.csv", data)
    signals = np.frombuffer(content.read(content.preface, content.size), "<i4")
    return (table(content.offer(), content.read(0, content.preface)),
            signals.reshape(content.layout["width"], -1), content.preface)


HABITS = {
    "clean": lambda text: text.encode(),
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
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
    assert preface.text(signals.tobytes()) == data
    is_known = np.arange(ROWS) % 97 != 5
    assert np.array_equal(signals[is_known], readings(1)[is_known])
    assert size < unpacked(log(1).encode())[2] + 100
    assert preface.fit(table(log(1).encode())) == signals.tobytes()


def test_any_way_of_writing_a_number_comes_back():
    cells = ["-0.0", "+3", "007", "1.50", ".5", "5.", "1e-05", "-1.2E+03", "0.30000000000000004",
             "9" * 18, "-" + "9" * 18, "9" * 50, "12.5 °C", "1,5", "", "--3", "３", "0", "1 2 3"]
    random = np.random.default_rng(0)
    for _ in range(100):
        habits = random.choice(cells, (3, 3))
        data = "\n".join("\t".join([str(row), *(random.choice(each) for each in habits)])
                         for row in range(20)).encode()
        preface, signals, _ = unpacked(data)
        assert preface.text(signals.tobytes()) == data


def test_a_side_is_matched_by_its_names_and_its_times():
    preface, signals, _ = unpacked(log(1, range(100, 130)).encode())
    rows = [line.split(",") for line in log(2, range(10)).replace("gas", "GAS").splitlines()]
    side = "\n".join(";".join([gas, "7", time, heat]) for time, heat, _, gas in rows).encode()
    fitted = np.frombuffer(preface.fit(table(side)), "<i4").reshape(-1, 2)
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
    (b"a,b\n1,2\n", "fewer than 16 rows"), (log(1).encode("utf-16"), "not text in UTF-8"),
    (b"a,b\n" * 99, "no column of numbers"), (b"1,2\n" * (LARGEST_TABLE // 4 + 1), "8 MiB")],
    ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_no_table_goes_as_a_plain_file_and_says_why(tmp_path, data, reason):
    (tmp_path / "a.csv").write_bytes(data)
    finished = command("transfer", tmp_path / "a.csv", "--out", tmp_path / "out", "--snr", 20,
                       "--modem", "--no-compare")
    assert finished.returncode == 0 and reason in finished.stderr
    assert (tmp_path / "out").read_bytes() == data


@pytest.mark.parametrize("change, cause", [
    ({"packing": ("table", 30000)}, "was offered"), ({"packing": None}, "its preface is damaged"),
    ({"read": lambda offset, count: bytes(count)}, "does not describe a table")])
def test_a_false_offer_of_a_table_leaves_nothing(tmp_path, change, cause):
    content = Content(**{**vars(Content.of_table("a.csv", log(1).encode())), **change})
    with closing(FileStore(str(tmp_path), None, len)) as store:
        assert cause in simulate(content, content.offer(), store, AIR)["cause"]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("packing", [("table", 1 << 40), ("table", 10), ("xz", 100)])
def test_an_impossible_packing_is_refused(packing):
    with pytest.raises(ValueError, match="describe a table|xz is for bits"):
        Content(**{**vars(Content.of_table("a.csv", log(1).encode())), "packing": packing}).offer()


def test_random_numerals_come_back_with_the_values_that_python_reads():
    random = np.random.default_rng(0)
    for form in ("{:.3f}", "{:+09.2f}", "{:g}", "{:.0f}00"):
        cells = [form.format(round(each, 2)) for each in random.normal(0, 300, 500)]
        preface, signals, _ = unpacked(data := "\n".join(cells).encode())
        assert preface.text(signals.tobytes()) == data
        units = {"{:.0f}00": 100}.get(form, 0.01)
        assert signals[:, 0].tolist() == [round(float(each) / units) for each in cells]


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
