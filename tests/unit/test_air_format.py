# SPDX-License-Identifier: GPL-3.0-or-later
"""A sender that follows only the two pages on the air format agrees with the module."""

import numpy as np
import pytest
import zmq
from gnuradio import dsc

from support import arrived, correlated_bits, finish, launch, noisy_copies, result_of
from tools import reference_codes as codes
from tools import reference_link, reference_sender
from tools import reference_related_codes as related
from tools.reference_sender import Dsttcm, Incremental

KEY = "0001-0203-0405-0607-0809-0a0b-0c0d-0e0f-be45"
LEAD_IN = 450  # samples, at the usual rate


def same(ours, theirs):
    return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=0, atol=1e-5)


@pytest.fixture
def content(tmp_path):
    """In frames of 400 bits, its third is short."""
    for path, name in zip(noisy_copies(tmp_path, 2, 130, 0.01), ("source", "side")):
        path.rename(tmp_path / name)
    return (tmp_path / "source").read_bytes()


@pytest.mark.parametrize("punctured", [True, False])
@pytest.mark.parametrize("mode", [1, 2, 3, 4])
def test_dsttcm_symbols(mode, punctured):
    for frame_bits, count in (64, 64), (1001, 1001), (1001, 500):
        bits, _ = correlated_bits(count, 0)
        assert same(codes.dsttcm_frame(bits, frame_bits, mode, punctured),
                    dsc.encode(dsc.dsttcm_code(mode, frame_bits, punctured), bits))


@pytest.mark.parametrize("constellation, symbols, hint, family", [
    *((name, 320, None, "plain") for name in codes.CONSTELLATIONS),
    ("qpsk", 160, 0.02, "plain"), ("qpsk", 2400, 0.5, "plain"), ("bpsk", 960, 0.1, "heavy")])
def test_incremental_symbols(constellation, symbols, hint, family):
    bits, _ = correlated_bits(300, 0)
    code = dsc.incremental_code(300, symbols, constellation, hint, heavy=family == "heavy")
    theirs = dsc.encode(code, bits)
    # Which design a code chooses is no part of the format.
    sequences = (codes.coded_sequence(bits, 300, design)
                 for design in codes.DESIGNS if design.family == family)
    assert any(same(codes.incremental_symbols(sequence, constellation, symbols), theirs)
               for sequence in sequences)


@pytest.mark.parametrize("gray", [True, False])
@pytest.mark.parametrize("m, rho, generators", [
    (1, 0.5, (0o7, 0o4)), (1, 0.6, (0o3, 0o2)), (2, 0.2, (0o13, 2, 4)), (2, 0.3, (0o7, 2, 4)),
    (3, 0.1, (0o27, 2, 4, 0o10)), (3, 0.2, (0o11, 2, 4, 0o10)), (4, 0.8, (0o37, 2, 4, 0o10, 0o20))])
def test_utcm_symbols(m, rho, generators, gray):
    bits, _ = correlated_bits(600, 0)
    assert same(related.utcm_frame(bits, m, generators, gray),
                dsc.encode(dsc.utcm_code(m, 600, rho, rho, gray), bits))


@pytest.mark.parametrize("doping, at_relay", [(1, False), (2, False), (16, True)])
def test_relay_symbols(doping, at_relay):
    bits, _ = correlated_bits(601, 0)
    assert same(related.relay_frame(bits, doping, at_relay),
                dsc.encode(dsc.relay_code(601, doping, at_relay), bits))


@pytest.mark.parametrize("doping_rate, accumulates, inner_doping, second", [
    (1, True, 0, False), (0.8, False, 1, True), (0.5, False, 7, False)])
def test_repeat_accumulate_symbols(doping_rate, accumulates, inner_doping, second):
    bits, _ = correlated_bits(601, 0)
    settings = dict(variable_degrees={2: 0.29, 4: 0.45, 13: 0.26},
                    check_degrees={1: 0.2, 2: 0.2, 3: 0.6}, doping_rate=doping_rate,
                    first_accumulator=accumulates, inner_doping=inner_doping, second=second)
    assert same(related.ra_frame(bits, **settings),
                dsc.encode(dsc.ra_code(frame_bits=601, **settings), bits))


def test_samples_are_those_of_tx(tmp_path, content):
    result_of("tx", tmp_path / "source", "--out", tmp_path / "air", "--format", "cf32",
              "--sps", 2, "--mode", 2, "--frame-bits", 400)
    theirs = np.fromfile(tmp_path / "air", np.complex64)
    ours = reference_sender.send(content, Dsttcm(400, 2, punctured=True))
    assert same(ours / abs(ours).max(), theirs / abs(theirs).max())


@pytest.mark.parametrize("scheme", [
    pytest.param(Dsttcm(400, 3, punctured=False), id="dsttcm"),
    pytest.param(Incremental(480, 0, "qpsk", 3776), id="plain-in-88-blocks"),
    pytest.param(Incremental(400, 20, "qpsk", 192, mark=70), id="graded-from-a-mark"),
    pytest.param(Incremental(400, 89, "16qam", 160), id="light"),
    pytest.param(Incremental(400, 41, "shaped-64qam", 64), id="graded-and-shaped"),
    *(pytest.param(Incremental(400, design, "16qam", 160), id=f"dsttcm-{design}")
      for design in (95, 109, 117, 127))])
def test_rx_recovers_a_file(tmp_path, content, scheme):
    reference_sender.send(content, scheme).tofile(tmp_path / "air")
    result = result_of("rx", tmp_path / "air", "--format", "cf32", "--side", tmp_path / "side",
                       "--out", tmp_path / "out")
    assert result["verified"] and arrived(tmp_path)


@pytest.mark.parametrize("scheme, wanted, key", [
    ("dsttcm", 1, "none"), ("incremental", 2, "none"), ("incremental", 2, KEY), ("dsttcm", 3, KEY)])
def test_receive_gets_a_file(tmp_path, content, scheme, wanted, key):
    sender = reference_link.Sender(content, "source", scheme, 400, wanted, key=key)
    silence = np.zeros(4000, np.complex64)
    with zmq.Context() as context, context.socket(zmq.PULL) as back, \
            context.socket(zmq.PUSH) as forth:
        back.rcvtimeo = forth.sndtimeo = 30_000
        forth.linger = 0
        back.bind(f"ipc://{tmp_path}/back")
        forth.bind(f"ipc://{tmp_path}/forth")
        receiver = launch("receive", "--radio", f"zmq:ipc://{tmp_path}/back,ipc://{tmp_path}/forth",
                          "--side", tmp_path / "side", "--out", tmp_path / "out", "--timeout", 30,
                          "--key", key)
        try:
            forth.send(np.concatenate([silence, sender.hello(), silence]))
            while sender.outcome is None:
                heard = back.recv()
                # The receiver asks again when a reply is late.
                while back.poll(0):
                    heard = back.recv()
                reply = sender.reply(np.frombuffer(heard, np.complex64)[LEAD_IN:])
                forth.send(np.concatenate([reply, silence]))
            finish(receiver)
        finally:
            receiver.kill()
    assert sender.outcome == 0 and arrived(tmp_path)
