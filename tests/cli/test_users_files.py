# SPDX-License-Identifier: GPL-3.0-or-later
"""With default settings, nothing of a user's is lost, changed or left lying about."""

import os
import signal
import subprocess
import threading
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest
from gnuradio import dsc
from gnuradio.dsc._cli import paths
from gnuradio.dsc._cli.main import _parser
from gnuradio.dsc._formats.outputs import atomic_output
from gnuradio.dsc._link.content import open_content
from gnuradio.dsc._link.simulated import IdealAir, simulate
from gnuradio.dsc._link.store import FileStore
from PIL import Image
from support import BUILD, arrived, command, finish, launch, result_of, wait_for_draft

AIR = IdealAir({"channel": "awgn", "snr_db": 15})
QUICKLY = "--snr 15 --no-compare"
RANDOM = np.random.default_rng(0)
TEXTS = [b"%d is a number\n" % first * 9000 for first in (1, 2)]
PICTURES = [b"P5 60 50 255\n" + RANDOM.bytes(3000) for _ in range(2)]


def run(line, **options):
    return command(*line.split(), timeout=60, **options)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def carry(content):
    with closing(FileStore("out", None, len)) as store:
        simulate(content, content.offer(), store, AIR)


def rewrite(name, data):
    with open(name, "r+b") as file:
        file.write(data)


@pytest.mark.parametrize("old, new", [TEXTS, PICTURES, (TEXTS[0], TEXTS[1] + b"more")],
                         ids=range(3))
def test_a_source_that_is_rewritten_before_it_is_sealed_is_refused(pair, old, new):
    Path("a").write_bytes(old)
    with ExitStack() as stack, pytest.raises(ValueError, match="a changed while"):
        content = open_content(Path("a"), stack)
        rewrite("a", new)
        carry(content)


def test_a_log_that_grows_arrives_as_it_was(pair):
    Path("a").write_bytes(TEXTS[0])
    with ExitStack() as stack:
        content = open_content(Path("a"), stack)
        with open("a", "ab") as log:
            log.write(b"one more line\n")
        carry(content)
    assert Path("out").read_bytes() == TEXTS[0]


@pytest.mark.parametrize("line, head", [
    (f"transfer a --out out {QUICKLY}", b""), (f"transfer a --out out {QUICKLY} --ideal", b""),
    ("tx a --out out --format cu8", b""),
    (f"transfer a --out out {QUICKLY}", b"YUV4MPEG2 W100 H100 Cmono\n")], ids=range(4))
def test_a_source_that_is_rewritten_on_its_way_fails(pair, line, head):
    old, new = (head + b"".join(b"FRAME\n" + RANDOM.bytes(10_000) for _ in range(300))
                for _ in range(2))
    Path("a").write_bytes(old)
    Path("out").write_text("earlier")
    process = launch(*line.split())
    wait_for_draft(process, 5000)
    rewrite("a", new)
    assert "change" in process.communicate(timeout=100)[1] and process.returncode in (1, 2)
    assert Path("out").read_text() == "earlier"


@pytest.mark.parametrize("name", ["/proc/version", "/sys/devices/system/cpu/online"])
def test_a_file_that_misstates_its_size_arrives_whole(pair, name):
    result_of(*f"transfer {name} --out . {QUICKLY}".split())
    result_of("tx", name, "--out", "air")
    result_of("rx", "air", "--out", "out")
    assert Path(Path(name).name).read_bytes() == Path("out").read_bytes() == Path(name).read_bytes()
    with ExitStack() as stack:  # as the blocks open it
        assert open_content(Path(name), stack).size == len(Path(name).read_bytes()) > 0


def test_a_guess_never_replaces_a_file(pair):
    result_of(*"tx source --mode 4 --out air".split())
    Path("out").write_text("good")
    kept = [result_of(*"rx air --out out".split(), status=1)["out"] for _ in range(2)]
    assert kept == ["out.incomplete", "out.incomplete-2"] and Path("out").read_text() == "good"
    assert os.path.getsize("out.incomplete") == os.path.getsize("source")
    for route in ("--modem", "--ideal --mode 4 --patience 3"):
        result_of(*f"transfer source --out out --snr -15 --timeout 1 {route}".split(), status=1)
    assert Path("out").read_text() == "good"


@pytest.mark.parametrize("line", [
    "transfer source side --side a.png --plot a.png --out inbox --snr 9",
    "transfer source side --plot link.png --interference a.png --out inbox --snr 9",
    "transfer source a.png --plot inbox/a.png --out inbox --snr 9",
    "transfer source --thresholds a.png --out hard.png --snr 9",
    "transfer source --interference air --out air.sigmf-data --snr 9",
    "tx air.sigmf-data --out air", "rx air --out air.sigmf-meta",
    "rx --radio emulator:./none --side air.sigmf-data --record air --out out",
    "rx --radio emulator:./none --record new --out new.sigmf-data",
    "emulate --snr 9 --interference air.sigmf-meta --record air", "plot a.png --out link.png",
    "ber --snr 1 --out new.svg --plot ./new.svg", "relay-picture a.png --out hard.png",
    "video-demo a.png --animation link.png", "transfer - --out a.png --snr 9",
])
def test_no_output_is_an_input_or_another_output(pair, line):
    Path("a.png").write_text("mine")
    os.symlink("a.png", "link.png")
    os.link("a.png", "hard.png")
    Path("air.sigmf-meta").write_text('{"global": {"core:datatype": "cf32_le"}}')
    Path("air.sigmf-data").write_bytes(bytes(80))
    before = contents(pair)
    with open("a.png") as stdin:
        finished = run(line, stdin=stdin)
    assert finished.returncode == 2 and "would overwrite" in finished.stderr
    assert contents(pair) == before


def test_that_check_knows_every_argument_that_names_a_file():
    commands = next(action.choices for action in _parser()._actions if action.dest == "command")
    named = {action.dest for parser in commands.values() for action in parser._actions
             if action.type is Path or "FILE" in str(action.metavar)}
    named.remove("policy")  # a .py, which no output of those commands may be
    assert named <= {*paths.WHOLE_INPUTS, *paths.STREAMED_INPUTS, *paths.OUTPUTS}


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM, signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_nothing(pair, number):
    Path("source").write_bytes(RANDOM.bytes(20_000_000))
    process = launch(*f"transfer source --out out {QUICKLY} --model bits".split())
    wait_for_draft(process, 0)
    process.send_signal(number)
    finish(process, -number if number == signal.SIGKILL else 130)
    assert sorted(os.listdir()) == ["side", "source"]


def test_a_writer_that_has_stalled_does_not_hold_rx(pair):
    result_of(*"tx source --out air --format cf32".split())
    with subprocess.Popen([BUILD / "gr_dsc", *"rx - --out out".split()],
                          stdin=subprocess.PIPE) as process:
        process.stdin.write(Path("air").read_bytes()[:1_500_000])
        wait_for_draft(process, 0)
        process.send_signal(signal.SIGHUP)
        assert process.wait(30) == 130


def in_background(action, *arguments):
    thread = threading.Thread(target=action, args=arguments, daemon=True)
    thread.start()
    return thread


def copy(origin, to):
    Path(to).write_bytes(Path(origin).read_bytes())


@pytest.mark.parametrize("lines", [[f"transfer in --side held --out got {QUICKLY}"],
                                   ["tx in --out air.cu8", "rx air.cu8 --side held --out got"]])
def test_named_pipes(pair, lines):
    for name in ("in", "held", "got", "air.cu8"):
        os.mkfifo(name)
    threads = [in_background(copy, *names)
               for names in (("source", "in"), ("side", "held"), ("got", "out"))]
    for process in [launch(*line.split()) for line in lines]:
        finish(process)
    threads[-1].join(30)
    assert arrived(pair) and Path("got").is_fifo()


def test_the_reader_of_a_named_pipe_learns_of_a_failure(pair):
    os.mkfifo("got")
    reader = in_background(copy, "got", "out")
    result_of(*"transfer source --out got --snr -20 --timeout 0.2".split(), status=1)
    reader.join(30)
    assert Path("out").read_bytes() == b""


@pytest.mark.parametrize("line", [
    "transfer {} --out out --snr 9 --max-error 1", "transfer {}x --out out --snr 9",
    "transfer {} --out {}x --snr 9", "transfer source --out out --snr 9 {}x --bad{}",
    "tx source --out {}x", "rx {} --out out", "plot {} --out a.png",
    "relay-picture {} --out a.png"])
def test_a_name_does_not_steer_the_terminal(pair, line):
    Path(name := "a\x1b]0;title\x07\x9b2J").write_text("words")
    finished = run(line.replace("{}", name))
    assert "a?]0;title??2J" in finished.stdout + finished.stderr
    assert not {*"\x1b\x07\x9b"} & {*finished.stdout, *finished.stderr}


@pytest.mark.parametrize("head, size, options, cause", [
    (b"", 5 << 30, "--max-error 2", "limit of 4 GiB"), (b"", 5 << 30, "", "limit of 4 GiB"),
    (b"", 1 << 30, "--max-error 2", "is none"), (b"", 1 << 30, "--mode 1 --policy paper", "--mode"),
    (b"P5 9000 9000 255\n", 81_000_017, "--max-error 2", "limit of 67108864 samples"),
    (b"P5 30000 30000 255\n", 900_000_019, "--max-error 2", "limit of 67108864 samples"),
    (b"P5 9000 9000 255\n", 81_000_017, "--out got.png", "cannot write got.png"),
    (b"P5 90 90 255\n", 100, "--max-error 2", "shorter than its header"),
])
def test_a_refusal_comes_before_the_work_and_names_the_cause(pair, head, size, options, cause):
    Path("a").write_bytes(head)
    os.truncate("a", size)
    finished = run(f"transfer a --out out --snr 9 {options}")
    assert finished.returncode == 2 and cause in finished.stderr
    assert "Compressing" not in finished.stderr


def test_an_output_takes_the_umask_without_setting_it(pair, monkeypatch):
    before = os.umask(0o027)
    try:
        with monkeypatch.context() as patch:
            patch.setattr(os, "umask", lambda mask: pytest.fail("that races with other threads"))
            os.chmod("side", 0o600)
            for name in ("new", "side"):
                with atomic_output(Path(name)) as file:
                    file.write(b"x")
    finally:
        os.umask(before)
    assert [os.stat(name).st_mode & 0o777 for name in ("new", "side")] == [0o640, 0o600]


def test_a_system_without_nameless_files_leaves_no_draft(pair, monkeypatch):
    monkeypatch.delattr(os, "O_TMPFILE")
    dsc.save_thresholds(dsc.mode_selector().thresholds(), "table")
    with pytest.raises(KeyboardInterrupt), atomic_output(Path("side")):
        raise KeyboardInterrupt
    assert sorted(os.listdir()) == ["side", "source", "table"] and os.path.getsize("side")


def test_a_broadcast_is_written_in_the_format_that_is_asked_for(pair):
    pixels = RANDOM.integers(0, 256, (20, 30), np.uint8)
    Image.fromarray(pixels).save("a.png")
    result_of(*"tx a.png --out air".split())
    result_of(*"rx air --out got.npy".split())
    assert np.array_equal(np.load("got.npy"), pixels)
    assert "got.jpg.png" in run("rx air --out got.jpg").stderr and not Path("got.jpg").exists()
    assert Path("got.jpg.png").read_bytes() == Path("a.png").read_bytes()
