# SPDX-License-Identifier: GPL-3.0-or-later
"""send, receive and emulate as separate processes, in real time."""

import json
import os
import select
import signal
import subprocess
import threading
from contextlib import contextmanager

import numpy as np
import pytest
import zmq
from gnuradio import channels
from gnuradio.dsc._link.emulator import GREETING, LONGEST_BURST, MAGIC, parse_address
from support import BUILD, arrived, command, finish, launch, run_block, wait_for_draft

EMULATOR = "--radio emulator:./air"


@pytest.fixture
def start():
    """Whatever a failed test leaves running is ended."""
    started = []

    def start_command(options):
        started.append(launch(*options.split()))
        return started[-1]

    yield start_command
    for process in started:
        process.kill()
        process.communicate()


def result(process, status=0):
    return json.loads(finish(process, status)[0])


def stop(emulator):
    emulator.send_signal(signal.SIGINT)
    return result(emulator)


def files_in(folder):
    return {path.name for path in folder.iterdir()} - {"air"}


def test_three_commands_carry_a_file_and_agree_on_its_airtime(pair, start):
    (pair / "inbox").mkdir()
    sender = start(f"send {pair}/source {EMULATOR} --json")
    receiver = start(f"receive --side side --out inbox {EMULATOR} --record own --log live.csv")
    emulator = start("emulate --snr 8 --echo -10 --listen ./air --record heard --json")
    sent, (summary, progress), air = result(sender), finish(receiver), stop(emulator)
    assert (pair / "inbox/source").read_bytes() == (pair / "source").read_bytes()
    assert files_in(pair / "inbox") == {"source"} and not (pair / "air").exists()
    assert sent["source_bits"] == 8 * 15_100
    assert sent["forward_symbols"] + sent["return_symbols"] == sent["air_symbols"]
    assert sent["air_symbols"] <= air["air_symbols"] < 1.5 * sent["air_symbols"]
    assert "every byte is exact" in summary and "with xz" in summary
    assert "SNR" in progress and "kbit/s" in progress
    recorded = json.loads((pair / "heard.sigmf-meta").read_text())["global"]
    assert recorded["core:sample_rate"] == 1e6
    assert os.path.getsize("heard.sigmf-data") > 16 * air["air_symbols"]
    replay = command(*"rx own --side side --out out --log again.csv".split())
    assert replay.returncode == 0 and arrived(pair), replay.stderr
    assert (pair / "again.csv").read_text() == (pair / "live.csv").read_text()


@pytest.mark.parametrize("victim", ["sender", "receiver", "emulator"])
@pytest.mark.slow
def test_when_one_is_killed_the_others_fail_and_leave_no_output(pair, start, victim):
    (pair / "source").write_bytes(np.random.default_rng(0).bytes(5_000_000))
    running = {"emulator": start("emulate --snr 10 --listen ./air"),
               "receiver": start(f"receive --out out {EMULATOR} --timeout 8"),
               "sender": start(f"send source {EMULATOR} --timeout 8 --model bits")}
    wait_for_draft(running["receiver"], 10_000)
    running.pop(victim).kill()
    running.pop("emulator", None)
    for process in running.values():
        told = finish(process, status=1)[1]
        assert ("emulator has ended" if victim == "emulator" else "fell silent") in told
    assert not (pair / "out").exists()
    (resume_file,) = pair.glob(".gr_dsc-*.resume")
    assert files_in(pair) == {"source", "side", resume_file.name,
                              *["out.incomplete"] * (victim != "receiver")}


def test_a_receiver_keeps_to_its_file_while_the_sender_stalls(pair, start):
    (pair / "first.bin").write_bytes(np.random.default_rng(0).bytes(500_000))
    start("emulate --snr 15 --listen ./air")
    receiver = start(f"receive --out out {EMULATOR}")
    first = start(f"send first.bin {EMULATOR} --model bits")
    wait_for_draft(receiver, 10_000)
    first.send_signal(signal.SIGSTOP)
    assert "part way through other content" in finish(start(f"send source {EMULATOR}"), 1)[1]
    first.send_signal(signal.SIGCONT)
    assert "the sender's first.bin; every byte is exact" in finish(receiver)[0]
    assert (pair / "out").read_bytes() == (pair / "first.bin").read_bytes()


@pytest.mark.parametrize("choice, modes", [("--policy paper", {"4 punctured"}),
                                           ("--mode 2 --unpunctured", {"2 unpunctured"})])
def test_the_papers_adaptation_runs_between_radios(pair, start, choice, modes):
    start("emulate --snr 16 --listen ./air")
    ends = [start(f"receive --side side --out out {EMULATOR} --json {choice}"),
            start(f"send source {EMULATOR} --json")]
    for each in map(result, ends):
        assert each["scheme"] == "dsttcm" and {*each["modes"]} == modes
    assert arrived(pair)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_a_reader_that_has_stalled_does_not_hold_the_receiver(pair, start, number):
    (pair / "long").write_bytes(bytes(200_000))
    start("emulate --snr 15 --listen ./air")
    receiver = start(f"receive --out - {EMULATOR} --timeout {60 if number else 3}")
    start(f"send long {EMULATOR}")
    assert select.select([receiver.stdout], [], [], 60)[0]
    if number:
        receiver.send_signal(number)
    assert receiver.wait(30) == (130 if number else 1)
    assert number or "nothing has read the output stream for 3 s" in receiver.stderr.read()


@pytest.mark.parametrize("options, cause", [
    (f"send source {EMULATOR}", "no emulator answers"),
    ("send source --radio zmq:ipc://a,ipc://b", "no receiver answered"),
    ("receive --out out --radio zmq:ipc://a,ipc://b", "no sender was heard"),
])
def test_an_end_that_is_alone_says_so(pair, options, cause):
    finished = command(*options.split(), "--timeout", 0.3, "--json")
    assert finished.returncode == 1 and cause in finished.stderr
    assert not json.loads(finished.stdout)["succeeded"] and files_in(pair) == {"source", "side"}


@pytest.mark.parametrize("options, cause", [
    ("send source --radio soup", "a radio is"),
    ("send source --radio zmq:ipc://a", "two ZeroMQ addresses"),
    ("send source --radio zmq:a,b", "not a ZeroMQ address"),
    ("send source --radio emulator:here", "[HOST:]PORT"),
    (f"send absent {EMULATOR}", "No such file"),
    (f"send source {EMULATOR} --generators 13,6 --scheme incremental", "--scheme incremental"),
    (f"receive --out absent/ {EMULATOR}", "no such folder"),
    (f"receive --out side --side side {EMULATOR}", "would overwrite"),
    ("emulate --snr 3 --listen ./side", "cannot listen"),
    ("emulate --snr 3 --latency 100", "latency"),
])
def test_bad_usage_is_refused_before_any_waiting(pair, options, cause):
    finished = command(*options.split())
    assert finished.returncode == 2 and cause in finished.stderr
    assert files_in(pair) == {"source", "side"}


@pytest.fixture
def ask():
    """Sends a message to ./air on a new socket, and gives the socket."""
    def send(*frames):
        sockets.append(context.socket(zmq.DEALER))
        sockets[-1].routing_id, sockets[-1].rcvtimeo = b"%d" % len(sockets), 60_000
        sockets[-1].connect("ipc://air")
        sockets[-1].send_multipart(frames)
        return sockets[-1]

    context, sockets = zmq.Context(), []
    yield send
    context.destroy(linger=0)


def test_the_emulator_is_local_and_ignores_nonsense(pair, start, ask):
    assert (parse_address(""), parse_address("7000")) == ("127.0.0.1:52400", "127.0.0.1:7000")
    emulator = start("emulate --snr 3 --listen ./air --json")
    assert ask(MAGIC, b"").recv().startswith(MAGIC)
    for nonsense in ([b"x"], [b"x"] * 3, [b"unknown", bytes(8)], [b"1", b""], [b"1", bytes(9)],
                     [b"1", bytes(8 * LONGEST_BURST + 8)]):
        assert not ask(*nonsense).poll(200)
    ask(b"1", bytes(8)).recv()
    assert stop(emulator)["bursts"] == 1


def test_a_full_emulator_has_room_once_a_radio_leaves(pair, start, ask):
    start("emulate --snr 3 --rate 100k --listen ./air")
    radios = [ask(MAGIC, b"") for _ in range(19)]
    assert all(len(each.recv()) == GREETING.size for each in radios)
    assert "is full" in finish(start(f"send source {EMULATOR}"), 1)[1]
    radios[0].close()
    assert "no receiver answered" in finish(start(f"send source {EMULATOR} --timeout 1"), 1)[1]


def test_a_socket_is_taken_over_only_when_abandoned(pair, start):
    first = start("emulate --snr 3 --listen ./air")
    assert "Listening at ./air:" in first.stderr.readline()
    assert "cannot listen" in finish(start("emulate --snr 3 --listen ./air"), 2)[1]
    first.kill()
    first.wait()
    finish(start("emulate --snr 3 --listen ./air --seconds 0.1"))


@contextmanager
def own_channel(spoil):
    """Between zmq:ipc://0,ipc://3 and zmq:ipc://2,ipc://1. Gives the lengths of the bursts."""
    lengths, is_done = [], threading.Event()
    with zmq.Context() as context:
        context.linger = 0
        sockets = [context.socket(kind) for kind in (zmq.PULL, zmq.PUSH) * 2]
        for number, each in enumerate(sockets):
            each.bind(f"ipc://{number}")

        def relay():
            while not is_done.is_set():
                for source in zmq.select(sockets[::2], [], [], 0.02)[0]:
                    burst = np.frombuffer(source.recv(), np.complex64)
                    lengths.append(len(burst))
                    sink = sockets[sockets.index(source) + 1]
                    for piece in spoil(burst) if sink.poll(2000, zmq.POLLOUT) else ():
                        sink.send(piece)

        thread = threading.Thread(target=relay)
        thread.start()
        try:
            yield lengths
        finally:
            is_done.set()
            thread.join()
            for each in sockets:
                each.close()


def cut_anywhere(burst):
    data = burst.tobytes()
    return [data[first:first + 1001] for first in range(0, len(data), 1001)]


def through_gnu_radios_model(burst):
    """It holds the last few samples back, and no silence follows."""
    model = channels.channel_model(0.05, 0.004, 1 + 20e-6, [1, 0.2j], len(burst))
    return [run_block(model, burst, dtype=np.complex64)[0]]


@pytest.mark.parametrize("spoil", [cut_anywhere, through_gnu_radios_model])
def test_a_users_own_channel(pair, start, spoil):
    with own_channel(spoil) as lengths:
        receiver = start("receive --side side --out out --radio zmq:ipc://2,ipc://1 --json")
        sent = result(start("send source --radio zmq:ipc://0,ipc://3 --json"))
        received = result(receiver)
    assert arrived(pair)
    radiated = sum(lengths) - len(lengths) * (450 + 64)  # each has a lead-in and a tail
    assert (sent["air_symbols"], sent["bursts"]) == (radiated / 2, len(lengths))
    assert received["air_symbols"] <= sent["air_symbols"] < 30_000


def test_requests_take_a_radio_of_their_own(pair, start):
    emulator = start("emulate --snr 6 --listen ./air --json")
    with own_channel(cut_anywhere):
        receiver = start(f"receive --side side --out out {EMULATOR} --return-radio zmq:ipc://2,")
        sent = result(start(f"send source {EMULATOR} --return-radio zmq:,ipc://3 --json"))
        finish(receiver)
    assert arrived(pair) and stop(emulator)["air_symbols"] == sent["forward_symbols"]


@pytest.mark.slow
def test_each_listener_names_the_other_kind_of_sender(pair, start):
    start("emulate --snr 10 --listen ./air")
    sender = start(f"send source {EMULATOR}")
    told = finish(start(f"rx --out out {EMULATOR} --seconds 3"), status=1)[1]
    assert "listen with gr_dsc receive" in told
    sender.kill()
    (pair / "long").write_bytes(bytes(2_000_000))
    start(f"tx long {EMULATOR}")
    told = finish(start(f"receive --out out {EMULATOR} --timeout 3"), status=1)[1]
    assert "listen with gr_dsc rx" in told


def test_tx_and_rx_take_any_radio(pair, start):
    start("emulate --snr 10 --listen ./air")
    listener = start(f"rx --side side --out out {EMULATOR} --json")
    assert "Listening" in listener.stderr.readline()
    finish(start(f"tx source {EMULATOR}"))
    assert result(listener)["verified"] and arrived(pair)
    os.remove("out")
    with own_channel(cut_anywhere):
        listener = start("rx --side side --out out --radio zmq:,ipc://1")
        assert "Listening" in listener.stderr.readline()
        finish(start("tx source --radio zmq:ipc://0,"))
        finish(listener)
        assert "No frame" in finish(start("rx --out x --radio zmq:,ipc://1 --seconds 0.2"), 1)[1]
    assert arrived(pair)


def test_the_c_example_sends_to_the_command(pair, start):
    receiver = start("receive --side side --out out --radio zmq:ipc://back,ipc://forth")
    with zmq.Context() as context, context.socket(zmq.PUSH) as forth, \
            context.socket(zmq.PULL) as back:
        forth.bind("ipc://forth")
        back.bind("ipc://back")
        sender = subprocess.Popen([BUILD / "tests/send_file", "source"], bufsize=0,
                                  stdin=subprocess.PIPE, stdout=subprocess.PIPE)

        def pass_bursts_on():
            while piece := sender.stdout.read(1 << 16):
                forth.send(piece)

        thread = threading.Thread(target=pass_bursts_on)
        thread.start()
        with pytest.raises(BrokenPipeError):
            while True:
                sender.stdin.write(back.recv() if back.poll(2) else bytes(8000))
        thread.join()
        assert sender.wait() == 0
        finish(receiver)
    assert arrived(pair)
