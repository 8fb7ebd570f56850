# SPDX-License-Identifier: GPL-3.0-or-later
"""With no options, a command makes the best choice, and says what it found."""

import csv
import lzma
import shlex
import subprocess
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest
from gnuradio import dsc
from gnuradio.dsc._cli.commands import EXAMPLES
from gnuradio.dsc._cli.main import _attach_negative_values, _parser
from gnuradio.dsc._link.content import Content, open_content
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore, MemoryStore
from gnuradio.dsc._scene import street_shot
from PIL import Image
from support import BUILD, ROOT, arrived, command, result_of

AIR = Air({"channel": "awgn", "snr_db": 10, "k_factor": 0, "doppler": 0, "seed": 0})
SECOND_OFFER = 1000  # symbols, and part of connecting
RANDOM = np.random.default_rng(0)
TEXT = (ROOT / "LICENSE").read_bytes()
FIRMWARE = RANDOM.integers(0, 16, 20000, np.uint8).tobytes()
PATCHED = FIRMWARE[:9000] + b"patch" + FIRMWARE[9005:]
DRAWINGS = [np.frombuffer(dsc.street_scene(moment), np.uint8).reshape(300, 400)
            for moment in (1, 0)]
SHOTS = [street_shot(moment)[:200, :200] for moment in (1, 0)]


def write(name, data):
    if isinstance(data, bytes):
        Path(name).write_bytes(data)
    else:
        Image.fromarray(data).save(name)


def plain_airtime(data):
    content = Content.of_bytes("x", data)
    return simulate(content, content.offer(), MemoryStore(), AIR)["air_symbols"]


@pytest.mark.parametrize("suffix, source, side, most", [
    ("", TEXT[:9000] + b"one more line\n" + TEXT[9000:], TEXT, 1.15),
    ("", TEXT, TEXT[:17000] + TEXT[:-18150:-1], 1.15), ("", TEXT, b"", 1.15),
    ("", bytes(30000), bytes(30000), 1.15), ("", RANDOM.bytes(9000), RANDOM.bytes(9000), 1.15),
    (".png", *DRAWINGS, 1.15), (".pgm", *DRAWINGS, 1.15), (".jpg", *SHOTS, 1.15),
    (".png", SHOTS[0], SHOTS[1][::-1], 1.15),
    (".png", SHOTS[0][:30, :30], SHOTS[1][:30, :30], 1.15),
    (".png", RANDOM.integers(0, 2, (150, 150), np.uint8) * 255, SHOTS[1][:150, :150], 1.15),
    ("", PATCHED, FIRMWARE, 0.3), (".png", *SHOTS, 0.8),
], ids=range(13))
def test_our_choice_is_never_much_worse_than_the_ordinary_way(pair, suffix, source, side, most):
    write(f"a{suffix}", source)
    write(f"b{suffix}", side)
    data = Path(f"a{suffix}").read_bytes()
    with ExitStack() as stack:
        content = open_content(Path(f"a{suffix}"), stack)
        store = stack.enter_context(closing(FileStore("out", Path(f"b{suffix}"), len)))
        sent = simulate(content, content.offer(), store, AIR)
    assert (pair / "out").read_bytes() == data
    ordinary = plain_airtime(min(data, lzma.compress(data), key=len))
    assert sent["air_symbols"] < most * ordinary + SECOND_OFFER


def test_a_shift_is_told(pair):
    write("source", b"a new first line\n" + TEXT[:9000])
    write("side", TEXT[:9000])
    finished = command(*"transfer source --side side --out out --snr 10 --model bits".split())
    assert "shifted against each other, by about 17 bytes" in finished.stderr and arrived(pair)
    assert "did not help" in finished.stderr
    assert "every byte is exact" in finished.stdout


def test_a_fallback_is_written_in_the_format_that_is_asked_for(pair):
    write("a.png", DRAWINGS[0])
    assert result_of(*"transfer a.png --out out.npy --snr 10 --modem".split())["fallback"]
    assert np.array_equal(np.load("out.npy"), DRAWINGS[0])


@pytest.mark.parametrize("data, size", [(lzma.compress(bytes(10**7)), 100), (b"not xz", 6),
                                        (lzma.compress(b"x")[:-9], 1), (lzma.compress(b"x"), 2)],
                         ids=range(4))
def test_a_fallback_that_lies_leaves_nothing(tmp_path, data, size):
    content = Content("x", len(data), Content.of_bytes("x", data).read, packing=("xz", size))
    with closing(FileStore(str(tmp_path), None, len)) as store:
        assert "unpack" in simulate(content, content.offer(), store, AIR)["cause"]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("side", [[], ["--side", "side"]])
@pytest.mark.parametrize("scheme", [[], ["--scheme", "incremental"]])
def test_tx_and_rx_need_no_options(pair, scheme, side):
    write("source", TEXT[:5000])
    result_of("tx", "source", "--out", "air", *scheme)
    assert result_of("rx", "air", "--out", "out", *side)["verified"] and arrived(pair)


@pytest.mark.parametrize("options, noise, words", [
    ("--mode 1", 0, "--unpunctured"), ("--mode 4 --unpunctured", 0.15, "channel was too poor"),
    ("--scheme incremental --mode 3", 0.2, "channel was too poor"),
])
def test_rx_says_why_frames_fail(pair, options, noise, words):
    result_of(*f"tx source --out air.cf32 --format cf32 {options}".split())
    parts = np.fromfile("air.cf32", np.float32)
    (parts + RANDOM.normal(0, noise, len(parts))).astype(np.float32).tofile("air.cf32")
    assert words in result_of("rx", "air.cf32", "--out", "out", status=1)["cause"]


@pytest.mark.parametrize("line", [
    "{0} transfer - --side side --out - --snr 10 <source",
    "cat side | {0} transfer source --side - --out - --snr 10 --modem --json",
    "cat source | {0} tx - --out - --sps 3 | {0} rx - --side side --out -",
    "{0} tx source --out - --format CU8 | {0} rx - --format cu8 --out /dev/stdout",
    "{0} transfer source --side /dev/null --out /dev/null --snr 10 >&2 && cat source",
])
def test_pipes(pair, line):
    finished = subprocess.run(line.format(BUILD / "gr_dsc"), shell=True, capture_output=True)
    assert finished.stdout == (pair / "source").read_bytes(), finished.stderr
    assert sorted(path.name for path in pair.iterdir()) == ["side", "source"]


@pytest.mark.parametrize("delimiter, point", [(";", ","), (";", "."), ("\t", "."), (", ", ".")])
def test_a_result_that_a_spreadsheet_saved(tmp_path, delimiter, point):
    original = ROOT / "tests/compat/data/1.0.0/result.csv"

    def cell(text):
        if text.replace(".", "").replace("-", "").replace("e", "").isdigit():
            return text.replace(".", point)
        return '"' + text.replace('"', '""') + '"' if "," in text else text

    (tmp_path / "a.csv").write_text("".join(delimiter.join(map(cell, row)) + "\r\n"
                                            for row in csv.reader(original.open())))
    np.testing.assert_equal(dsc.load_result(tmp_path / "a.csv"), dsc.load_result(original))


def parse(line):
    return _parser().parse_args(_attach_negative_values(shlex.split(line)))


def test_values_are_taken_as_people_write_them():
    sent = parse("send x --radio uhd: --freq 2.4GHz --rate 500k --lo-offset -2M --scheme DSTTCM")
    assert (sent.freq, sent.sample_rate, sent.lo_offset, sent.scheme) == (
        2.4e9, 5e5, -2e6, "dsttcm")
    assert vars(parse("ber --channel AWGN --crossover 0.2")) == vars(parse("ber --channel awgn "
                                                                           "--pe 0.2"))
    assert parse("throughput --crossover 0.1,0.3").rho == [0.8, 0.4]


def test_every_option_has_help_and_every_command_an_example():
    commands = next(action.choices for action in _parser()._actions if action.dest == "command")
    for name, parser in commands.items():
        flags = parser._option_string_actions
        assert not [action.dest for action in parser._actions if (action.help or "(")[0] == "("]
        assert "--crossover" in flags or not {"--pe", "--rho"} & flags.keys()
        assert EXAMPLES[name] in parser.format_help()
        assert parse(EXAMPLES[name].removeprefix("gr_dsc")).command == name


@pytest.mark.parametrize("line, status, words", [
    ("transfer source --out out --snr 9 --channel awgn --doppler 0.1", 0, "--doppler has no"),
    ("tx source --out air --gain 30", 0, "--gain has no effect"),
    ("transfer source --out out --snr 20 --model samples --sample-type uint8 "
     "--frame-symbols 100000", 2, "at most 96000"),
])
def test_options_that_cannot_work_are_named(pair, line, status, words):
    finished = command(*line.split())
    assert finished.returncode == status and words in finished.stderr
