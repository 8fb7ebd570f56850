# SPDX-License-Identifier: GPL-3.0-or-later
"""The log of transmissions, its figure, and recording and replaying the two-way link."""

import csv
import json
import signal
import threading
from contextlib import ExitStack, closing
from pathlib import Path

import numpy as np
import pytest
from gnuradio.dsc import _native
from gnuradio.dsc._cli import log_figure
from gnuradio.dsc._cli.main import _parser, _run
from gnuradio.dsc._formats.live_recording import LiveRecording, live_recording
from gnuradio.dsc._formats.recording_output import RecordingNotes
from gnuradio.dsc._formats.transmission_log import log_output, read_log
from gnuradio.dsc._link.content import open_content
from gnuradio.dsc._link.replay import StationRecorder
from gnuradio.dsc._link.simulated import Air, simulate
from gnuradio.dsc._link.store import FileStore
from gnuradio.dsc._video.cameras import camera_of
from gnuradio.dsc._video.sources import open_video
from gnuradio.dsc._video.store import Inbox
from support import arrived, correlated_bits, finish, launch, noisy_copies, wait_until

KEY = f"--key {_native.SIMULATED_KEY}"
# As release 2.0.0 writes it, less the columns that `plot` does not read.
STORED_LOG = """time,sender,frame,mode,symbols,snr_db,crc_ok,transfer,bits,format,version
1.000000,1,0,2,250,9.5,1,0,1000,gr-dsc log,1
1.000000,1,1,2,750,9.5,0,0,4000,gr-dsc log,1
1.500000,1,1,4,250,,1,0,4000,gr-dsc log,1
"""


@pytest.fixture
def run(capsys):
    """A command in this process, which spares starting Python. Gives what it printed."""
    def run_command(line, status=0):
        words = line.split()
        ended = _run(words, _parser().parse_args(words))
        printed = capsys.readouterr()
        assert ended == status, printed
        return json.loads(printed.out) if "--json" in words else printed.out + printed.err

    return run_command


def rows_in(name):
    with open(name, newline="") as file:
        return list(csv.DictReader(file))


def record(source="source", side="side", snr_db=8, air=None, **offer):
    """A simulated transfer, kept as `receive --record heard --log live.csv` keeps one."""
    air = Air({"channel": "awgn", "snr_db": snr_db}, **air or {})
    notes = RecordingNotes(air.sample_rate, air.sps, receiver={"senders": 1})
    with ExitStack() as stack:
        video = open_video(Path(source), stack)
        content = (camera_of(source, video, False, in_real_time=False) if video else
                   open_content(Path(source), stack, None))
        log = stack.enter_context(log_output(Path("live.csv"), pytest.fail))
        recorder = StationRecorder(
            stack.enter_context(live_recording(Path("heard"), notes, pytest.fail)), notes)
        files = FileStore(f"live{Path(source).suffix}", side and Path(side), len)
        inbox = stack.enter_context(closing(Inbox(files)))
        progress = simulate(content, content.offer(**offer), inbox, air,
                            on_start=lambda station: (log.observe(station),
                                                      station.record(recorder)))
    assert progress["succeeded"]
    return progress


def write_pair(size, crossover):
    for name, bits in zip(("source", "side"), correlated_bits(8 * size, crossover)):
        np.packbits(bits).tofile(name)


def edit_metadata(change):
    metadata = json.loads(Path("heard.sigmf-meta").read_text())
    change(metadata)
    Path("heard.sigmf-meta").write_text(json.dumps(metadata))


def test_a_log_agrees_with_what_the_senders_counted(pair, run):
    noisy_copies(pair, 2, 6000, 0.03)
    told = run("transfer 1.bin 2.bin --out in --snr 6,12 --ideal --no-compare --log log.csv --json")
    rows = rows_in("log.csv")
    assert {(row["format"], row["version"]) for row in rows} == {("gr-dsc log", "1")}
    for address, (sender, snr_db) in enumerate(zip(told["senders"], (6, 12)), 1):
        own = [row for row in rows if row["sender"] == str(address)]
        assert sum(int(row["symbols"]) for row in own) == sender["channel_symbols"]
        assert sum(int(row["bits"]) for row in own if row["crc_ok"] == "1") == 8 * 6000
        assert np.median([float(row["snr_db"]) for row in own]) == pytest.approx(snr_db, abs=1)


def test_a_log_replaces_no_input_and_no_earlier_log_for_nothing(pair, run):
    (pair / "old.csv").write_text("earlier")
    for options in ("--side side --log side", "--log source", "--log out",
                    "--side . --log old.csv"):
        assert "would overwrite" in run(f"transfer source --out out --snr 9 {options}", 2)
    run("transfer source --side missing --out out --snr 9 --log old.csv", 2)
    assert (pair / "old.csv").read_text() == "earlier"


def test_a_stored_log_is_drawn_with_its_throughput(pair, run):
    (pair / "log.csv").write_text(STORED_LOG + "2.000000,1,4")
    (pair / "excel.csv").write_text(STORED_LOG.replace(",", ";").replace(".", ","), "utf-16")
    for name in ("log.csv", "excel.csv"):
        log = read_log(pair / name)
        edges = log_figure.step_edges(log)
        assert edges.tolist() == [1, 1.5, 1.625]
        assert log_figure.throughput(log, edges).tolist() == [8000, 8000]
    run("plot log.csv excel.csv --out log.svg")
    assert all(word in (pair / "log.svg").read_text() for word in ("excel", "Mode", "kbit/s"))
    (pair / "log.csv").write_text(STORED_LOG.replace("log,1", "log,2"))
    assert "version 2" in run("plot log.csv --out log.svg", 2)


@pytest.mark.parametrize("scheme, air", [("incremental", {"loss": 0.25}), ("dsttcm", {"sps": 2.5})])
def test_a_replay_gives_the_same_file_and_the_same_log(pair, run, scheme, air):
    live = record(scheme=scheme, air=air)
    told = run(f"rx heard --side side --out out --log again.csv {KEY} --json")
    assert arrived(pair) and told["frames_done"] == live["frames"]
    assert (pair / "again.csv").read_text() == (pair / "live.csv").read_text()

    notes = json.loads((pair / "heard.sigmf-meta").read_text())["annotations"]
    starts = [each["core:sample_start"] for each in notes]
    sent = [each for each in notes if each["dsc:event"] == "sent"]
    assert starts == sorted(starts)
    assert sum(each["core:label"] == "timeout" for each in notes) == live["missed"]
    assert (live["missed"] > 0) == ("loss" in air)
    # The header begins with the version, 3, and then the kind.
    kinds = {(int(each["dsc:bits"][:2], 16) >> 2, each["core:label"]) for each in sent}
    assert kinds == {(0b110001, "sent accept"), (0b110011, "sent request"),
                     (0b110101, "sent final ACK")}
    answers = {each["core:sample_start"] for each in notes if each["core:label"] == "heard answer"}
    assert all(min(abs(1e6 * float(row["time"]) - start) for start in answers) < 2
               for row in rows_in("live.csv"))


def test_other_side_information_tells_which_frames_would_have_passed(pair, run):
    """The frames are short, so that they are more than the window holds."""
    write_pair(12_000, 0.05)
    source, live = np.fromfile("source", np.uint8), record(snr_db=5, frame_bits=320)
    assert live["frames"] == 300
    exact = run(f"rx heard --side source --out out {KEY} --log exact.csv --json")
    assert arrived(pair) and exact["symbols"] < live["channel_symbols"]

    # A frame that came at its first try has too few symbols to do without side information.
    tries = [int(row["frame"]) for row in rows_in("live.csv")]
    spoiled = [frame for frame in range(10, 300) if tries.count(frame) == 1][::90]
    for frame in spoiled:
        source[40 * frame:40 * frame + 40] = np.random.default_rng(frame).integers(0, 256, 40)
    source.tofile("other")
    told = run(f"rx heard --side other --out worse {KEY} --json", 1)
    assert told["lost_frames"] == spoiled and told["frames_done"] == 300 - len(spoiled)
    assert not (pair / "worse").exists()
    assert Path(told["incomplete"]).read_bytes() == (pair / "source").read_bytes()[:40 * spoiled[0]]


def test_a_replay_follows_the_recorded_choice_of_fallback(pair, run):
    words = np.random.default_rng(0).choice(["alpha", "beta", "gamma"], 3000)
    (pair / "source").write_text(" ".join(words))
    assert record(side=None)["fell_back"]
    run(f"rx heard --side source --out out --log again.csv {KEY}")
    assert arrived(pair) and rows_in("again.csv") == rows_in("live.csv")


def test_video_is_replayed_and_fails_without_its_side_information(pair, run):
    random = np.random.default_rng(0)
    scene = random.integers(0, 250, 48 * 32, np.uint8)
    for name, count in (("old.y4m", 1), ("new.y4m", 4)):
        (pair / name).write_bytes(b"YUV4MPEG2 W48 H32 F25:1 Cmono\n" + b"".join(
            b"FRAME\n" + (scene + random.integers(0, 3, len(scene), np.uint8)).tobytes()
            for _ in range(count)))
    live = record("new.y4m", "old.y4m")
    run(f"rx heard --side old.y4m --out out.y4m --log again.csv {KEY}")
    assert (pair / "out.y4m").read_bytes() == (pair / "new.y4m").read_bytes()
    assert rows_in("again.csv") == rows_in("live.csv")
    told = run(f"rx heard --out none.y4m {KEY} --json", 1)
    assert "do not decode" in told["cause"] and told["frames"] == live["frames"]
    assert told["lost_frames"][0] == 0 and not (pair / "none.y4m").exists()


def test_what_cannot_be_replayed_is_refused_with_its_cause(pair, run):
    write_pair(3000, 0.05)
    record()
    metadata = (pair / "heard.sigmf-meta").read_text()
    samples = np.fromfile("heard.sigmf-data", np.complex64)
    notes = json.loads(metadata)["annotations"]
    hello, *_, offer = (each for each in notes if each["core:label"] in ("heard hello",
                                                                         "heard offer"))
    assert "another key" in run("rx heard --out out", 2)
    assert "another key" in run("rx heard --out out --key none", 2)
    samples[offer["core:sample_start"] + offer["core:sample_count"]:].tofile("late.cf32")
    assert "starts after the offer" in run(f"rx late.cf32 --sps 2 --out out {KEY}", 2)
    samples[:hello["core:sample_start"]].tofile("noise.cf32")
    assert "no burst of the two-way link" in run("rx noise.cf32 --sps 2 --out out --log x.csv", 2)

    edit_metadata(lambda each: each["global"]["dsc:receiver"].update(senders=2))
    assert "access point" in run(f"rx heard --out out {KEY}", 2)
    for bits, cause in (("c7", "not a receiver's"), (7, "damaged")):
        (pair / "heard.sigmf-meta").write_text(metadata)
        edit_metadata(lambda each: [one.update({"dsc:bits": bits}) for one in each["annotations"]])
        assert cause in run(f"rx heard --out out {KEY}", 2)
    assert not (pair / "out").exists() and not (pair / "x.csv").exists()


def test_a_stalled_disk_neither_holds_up_a_recording_nor_loses_it():
    is_free, written = threading.Event(), []

    class Disk:
        def write(self, data):
            assert is_free.wait(30)
            written.append(data)

    recording = LiveRecording(Disk(), None, None, pytest.fail)
    samples = np.arange(2_000_000).astype(np.complex64)
    for piece in np.split(samples, 500):
        recording.write(piece)
    assert not written
    is_free.set()
    recording.stop()
    assert b"".join(written) == samples.tobytes()


@pytest.mark.slow
def test_a_service_and_the_emulator_are_replayed(pair, run):
    radio = "--radio emulator:./air"
    with ExitStack() as stack:
        def start(line):
            process = launch(*line.split())
            stack.callback(process.kill)
            return process

        (pair / "both").mkdir()
        for name in ("a", "b"):
            (pair / "both" / name).write_bytes((pair / "source").read_bytes())
        emulator = start("emulate --snr 15 --listen ./air --record third --json")
        receiver = start(f"receive --keep-listening --side side --out in {radio} --record heard "
                         "--log live.csv")
        sender = start(f"send both {radio}")
        finish(sender)
        # The rows are there while it still runs.
        wait_until(lambda: sum(int(row["side_bits"]) for row in rows_in("live.csv")
                               if row["crc_ok"] == "1") == 16 * 15_100)
        for process in (receiver, emulator):
            process.send_signal(signal.SIGINT)
            printed = finish(process)[0]
    run("rx heard --side side --out again --log again.csv")
    assert rows_in("again.csv") == rows_in("live.csv")
    assert {row["transfer"] for row in rows_in("live.csv")} == {"0", "1"}
    run("rx third --side source --out overheard")
    for folder in ("again", "overheard"):
        assert [path.read_bytes() for path in (pair / folder).rglob("[ab]")] == [
            (pair / "source").read_bytes()] * 2

    notes = json.loads((pair / "third.sigmf-meta").read_text())["annotations"]
    power = np.abs(np.fromfile("third.sigmf-data", np.complex64)) ** 2
    is_burst = np.zeros(len(power), bool)
    for each in notes:
        is_burst[each["core:sample_start"]:][:each["core:sample_count"]] = True
    assert len(notes) == json.loads(printed)["bursts"]
    assert power[~is_burst].mean() == pytest.approx(10 ** -1.5, rel=0.05)
