# SPDX-License-Identifier: GPL-3.0-or-later
"""link_sender and link_receiver on the emulator. tests/unit/segments.cc has their faults."""

import math
import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from support import correlated_bits, source_of, wait_until

SNR_DB, CROSSOVER = 12, 0.05
CAPACITY = math.log2(1 + 10 ** (SNR_DB / 10))
BITS, SIDE = correlated_bits(400_003, CROSSOVER)
LOG_KEYS = {"time", "burst", "sender", "frame", "attempt", "scheme", "mode", "symbols", "snr_db",
            "crossover", "iterations", "crc_ok"}


def on_air(*ends):
    graph, air = gr.top_block(), dsc.air_emulator(snr_db=SNR_DB, radios=len(ends))
    for port, end in enumerate(ends):
        graph.connect((air, port), end, (air, port))
    return graph


def messages(store):
    return [store.get_message(i) for i in range(store.num_messages())]


def post(block, port, message):
    block._post(pmt.intern(port), message)


def send_bits(bits, side, mode=None, sender=None, **options):
    """What came out, the receiver's progress and its reports."""
    sender, receiver = sender or dsc.link_sender(), dsc.link_receiver(**options)
    graph, sink, reports = on_air(sender, receiver), blocks.vector_sink_b(), blocks.message_debug()
    graph.connect(source_of(bits), (sender, 1))
    graph.connect((receiver, 1), sink)
    if side is not None:
        graph.connect(source_of(side), (receiver, 1))
    graph.msg_connect(receiver, "report", reports, "store")
    for each in mode or ():
        post(receiver, "mode", pmt.to_pmt(each))
    graph.run()
    assert sender.progress()["succeeded"] == receiver.progress()["succeeded"]
    return sink.data(), receiver.progress(), [*map(pmt.to_python, messages(reports))]


@pytest.mark.parametrize("side", ["hard", "soft", None])
def test_a_finite_stream_arrives_and_ends_both_blocks(side):
    # The soft values know which half of the differences are theirs, and have holes.
    soft = np.where(np.arange(len(SIDE)) % 2, 3 * (2.0 * SIDE - 1), 20 * (2.0 * BITS - 1))
    soft[::1000] = np.nan
    given = {"hard": SIDE, "soft": soft.astype(np.float32), None: None}[side]
    got, progress, reports = send_bits(BITS, given, soft_side=side == "soft")
    assert got == BITS.tolist() and progress["source_bits"] == len(BITS)
    least = len(BITS) * {"hard": 0.286, "soft": 0.143, None: 1}[side] / CAPACITY
    assert least < progress["channel_symbols"] < 1.6 * least
    assert LOG_KEYS <= set(reports[0])
    assert sum(each["symbols"] for each in reports) == progress["channel_symbols"]
    assert sum(each["bits"] for each in reports if each["crc_ok"]) == len(BITS)


def test_the_mode_port_sets_the_constellation_the_amount_and_the_design(capfd):
    choice = {"mode": 4, "symbols": 16000, "design": 9}
    got, _, reports = send_bits(BITS[:192_000], SIDE, [choice, {"mode": 2, "size": 1}])
    assert got == BITS[:192_000].tolist() and "does not know the key 'size'" in capfd.readouterr().out
    firsts = [each for each in reports if each["attempt"] == 0 and each["bits"] == 96_000]
    assert firsts and all(choice.items() <= each.items() and "shaped" not in each for each in firsts)


def test_the_mode_port_sets_dsttcms_mode():
    _, progress, reports = send_bits(BITS[:36_000], SIDE, [{"mode": 2, "punctured": False}],
                                     policy="paper")
    assert progress["succeeded"] and progress["scheme"] == "dsttcm"
    assert {(each["mode"], each["punctured"]) for each in reports} == {(2, False)}


def test_packed_bytes_end_the_stream_with_an_error(capfd):
    got, progress, _ = send_bits(np.packbits(BITS), None)
    assert not got and "broke off" in progress["cause"] and "Unpack" in capfd.readouterr().out


class Gate(gr.sync_block):
    def __init__(self):
        super().__init__("gate", [np.uint8], [np.uint8])
        self.is_open = threading.Event()

    def work(self, inputs, outputs):
        if not self.is_open.wait(0.01):
            return 0
        outputs[0][:] = inputs[0]
        return len(inputs[0])


@pytest.mark.slow
def test_one_source_feeds_both_ends_and_a_stopped_sink_holds_it_back():
    total, sender, receiver, gate = 12_000_000, dsc.link_sender(), dsc.link_receiver(), Gate()
    graph, meter = on_air(sender, receiver), dsc.error_meter()
    source = dsc.correlated_source(crossover=0.001, length=total, seed=1)
    graph.connect(source, (sender, 1))
    graph.connect((source, 1), (receiver, 1))
    graph.connect((receiver, 1), gate, meter)
    again = dsc.correlated_source(crossover=0.001, length=total, seed=1)
    graph.connect(again, (meter, 1))
    graph.connect((again, 1), blocks.null_sink(1))
    graph.start()
    try:
        wait_until(lambda: receiver.progress()["source_bits"] > 2_000_000)
        wait_until(lambda: sender.progress()["source_bits"] == receiver.progress()["source_bits"])
        bursts = receiver.progress()["bursts"]
        wait_until(lambda: receiver.progress()["bursts"] >= bursts + 4)  # the ends stay in touch
        assert sender.progress()["source_bits"] < total * 2 / 3
    finally:
        gate.is_open.set()
    graph.wait()
    assert (meter.bits(), meter.errors()) == (total, 0)
    assert receiver.progress()["model_bits"] < 0.013 * total  # H(0.001) is 0.0114


def test_two_senders_help_each_other():
    senders = [dsc.link_sender(address=address) for address in (1, 2)]
    receiver, sinks = dsc.link_receiver(senders=2), [blocks.vector_sink_b() for _ in senders]
    graph = on_air(*senders, receiver)
    for index, bits in enumerate([BITS, SIDE]):
        graph.connect(source_of(bits), (senders[index], 1))
        graph.connect((receiver, 1 + index), sinks[index])
    graph.run()
    assert [sink.data() for sink in sinks] == [BITS.tolist(), SIDE.tolist()]
    needs = sorted(each["model_bits"] / len(BITS) for each in receiver.progress()["senders"])
    assert needs == pytest.approx([0.286, 1], abs=0.01)


def pdu(metadata, data):
    return pmt.cons(pmt.to_pmt(metadata), pmt.init_u8vector(len(data), list(data)))


def test_pdus_keep_their_metadata_and_pair_by_id(capfd):
    rng = np.random.default_rng(2)
    kinds = [{}, {"id": "north", "gain": 1.5}, {"id": 2**40 + 3, "taps": np.arange(3, dtype="f4")},
             {"id": -7, "nested": {"at": (1, 2j)}, "wide": np.ones(2, "c8"), "odd": np.ones(3, "i2")}]
    kinds += [{"id": number} for number in range(40)]
    sent = [pdu(each, rng.bytes(int(size))) for each, size in
            zip(kinds, [1, 20_000, *rng.integers(1, 400, len(kinds))])]
    sender, receiver = dsc.link_sender(packets=True), dsc.link_receiver(packets=True)
    graph, store = on_air(sender, receiver), blocks.message_debug()
    graph.msg_connect(receiver, "pdus", store, "store")
    for each in reversed(sent[:9] + sent[10:]):  # one never comes
        post(receiver, "side", each)
    for each in [pmt.PMT_T, pdu({}, bytes((1 << 20) + 1)), *sent]:
        post(sender, "pdus", each)
    post(sender, "system", pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    graph.run()
    assert [*map(pmt.serialize_str, messages(store))] == [*map(pmt.serialize_str, sent)]
    progress, told = receiver.progress(), capfd.readouterr().out
    assert progress["succeeded"] and progress["model_bits"] < 0.1 * progress["source_bits"]
    assert "no pair of a dictionary" in told and "past the limit of 1 MiB" in told


def test_a_finite_source_of_pdus_ends_both_blocks():
    from gnuradio import pdu as stock

    data = np.packbits(BITS[:80_000])
    sender, receiver = dsc.link_sender(packets=True), dsc.link_receiver(packets=True, side_wait=0)
    graph, store = on_air(sender, receiver), blocks.message_debug()
    cutter = stock.tagged_stream_to_pdu(gr.types.byte_t, "length")
    graph.connect(source_of(data), blocks.stream_to_tagged_stream(1, 1, 100, "length"), cutter)
    graph.msg_connect(cutter, "pdus", sender, "pdus")
    graph.msg_connect(receiver, "pdus", store, "store")
    graph.run()
    assert [pmt.u8vector_elements(pmt.cdr(each)) for each in messages(store)] == data.reshape(
        -1, 100).tolist()


@pytest.mark.parametrize("make, word", [
    (lambda: dsc.link_sender(max_delay=-1), "max_delay"), (lambda: dsc.link_sender(key="x"), "key"),
    (lambda: dsc.link_sender(scheme="ldpc"), "scheme"), (lambda: dsc.link_sender(address=0), "address"),
    (lambda: dsc.link_receiver(policy="best"), "policy"), (lambda: dsc.link_receiver(sps=0), "sps"),
    (lambda: dsc.link_receiver(senders=17), "senders"),
    (lambda: dsc.link_receiver(side_wait=math.nan), "side_wait")])
def test_a_bad_argument_is_named(make, word):
    with pytest.raises(ValueError, match=word):
        make()
