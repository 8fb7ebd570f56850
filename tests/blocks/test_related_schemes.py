# SPDX-License-Identifier: GPL-3.0-or-later
"""URC-TCM, repeat-accumulate codes and the relay."""

import os
import zlib

import numpy as np
import pmt
import pytest
from gnuradio import blocks, dsc, gr
from PIL import Image
from support import command, correlated_bits, result_of, run_block, source_of, transmit

CODES = {
    **{f"utcm {bits}": lambda size, bits=bits: dsc.utcm_code(bits, size, 0.9, 0.1)
       for bits in (1, 2, 3, 4)},
    "utcm spatial": lambda size: dsc.utcm_code(2, size, rho_time=0, gray=False),
    "relay": lambda size: dsc.relay_code(size, doping=2, stay_0=0.6, stay_1=0.4),
    "at relay": lambda size: dsc.relay_code(size, doping=16, at_relay=True),
    "ra": lambda size: dsc.ra_code(frame_bits=size),
    "ara": lambda size: dsc.ra_code(frame_bits=size, second=True, first_accumulator=True,
                                    inner_doping=3),
}
# Recordings depend on these. They must never change.
KNOWN_LABELS = {
    "utcm 1": 0xe4153e79, "utcm 2": 0xafd824ce, "utcm 3": 0xba551870, "utcm 4": 0xfd9bf5db,
    "utcm spatial": 0xafd824ce, "relay": 0x613f0d82, "at relay": 0x3a8c68dc, "ra": 0xd89b8fa7,
    "ara": 0x9e042f9b,
}


def point(options):
    return result_of("ber", *options.split())["points"][0]


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("size", [72, 6000])
def test_each_code_goes_through_the_burst_modem(name, size):
    code = CODES[name](size)
    bits, side = correlated_bits(3 * size + 12, 0.05)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    bursts, decoder = dsc.burst_receiver(), dsc.joint_decoder(code)
    graph.connect(source_of(bits), dsc.transmitter(code), dsc.burst_transmitter(),
                  dsc.fading_channel("awgn", 25), bursts, decoder, sink)
    graph.connect(source_of(side), (decoder, 1))
    graph.connect((bursts, 1), (decoder, 2))
    graph.run()
    assert sink.data() == bits.tolist()


@pytest.mark.parametrize("name", CODES)
def test_the_labels_are_the_known_ones(name):
    bits = np.unpackbits(np.arange(150, dtype=np.uint8))
    assert zlib.crc32(run_block(dsc.encoder(CODES[name](1200)), bits)[0]) == KNOWN_LABELS[name]


def draw(length, **settings):
    graph, sinks = gr.top_block(), [blocks.vector_sink_b(), blocks.vector_sink_b()]
    source = dsc.correlated_source(length=length, **settings)
    for port, sink in enumerate(sinks):
        graph.connect((source, port), sink)
    graph.run()
    return [np.array(sink.data()) for sink in sinks]


def test_the_source_has_its_two_correlations():
    bits, side = np.reshape(draw(300_000, bits=3, crossover=0.2, rho_time=0.8), (2, -1, 3))
    assert (bits == side).all(axis=1).mean() == pytest.approx(0.6 + 0.4 / 8, abs=0.005)
    assert (bits[1:] == bits[:-1]).all(axis=1).mean() == pytest.approx(0.8 + 0.2 / 8, abs=0.005)
    bits = draw(300_000, stay_0=0.9, stay_1=0.6)[0]
    assert [np.mean(bits[1:][bits[:-1] == value] == value) for value in (0, 1)] == pytest.approx(
        [0.9, 0.6], abs=0.008)


@pytest.mark.parametrize("bits, rho_time, paper_db, limit_db", [
    (1, 0, -1.09, -3.47), (2, 0, 1.51, -2.81), (1, 0.8, -6.38, -8.75), (3, 0.8, -6.71, -11.08),
])
@pytest.mark.slow
def test_utcm_meets_its_paper_and_not_the_limit(bits, rho_time, paper_db, limit_db):
    options = f"--scheme utcm --snr-unit eso --bits {bits} --rho-time {rho_time} --paper --snr"
    assert point(f"{options} {paper_db + 0.3} --frames 10 --frame-bits {bits}0000")["ser"] <= 1e-4
    assert point(f"{options} {limit_db} --frames 2")["fer"] == 1


@pytest.mark.slow
def test_utcms_defaults_gain_a_decibel_with_nothing_given():
    options = "--scheme utcm --snr-unit eso --frame-bits 20000 --frames 20 --snr -6.65 --estimate"
    assert point(options)["ser"] <= 1e-4


@pytest.mark.parametrize("options, most", [
    ("--scheme ra --frame-bits 40000 --frames 2 --snr-unit eso --snr -0.9 --estimate", 1e-4),
    ("--scheme ra --frame-bits 20000 --frames 2 --snr -2 --channel rayleigh", 1e-4),
    ("--scheme ra --frame-bits 20000 --frames 2 --rate compression --pe 0.05 --snr 12", 3e-3),
    ("--scheme relay --frames 10 --snr -7.2", 1e-4),
    ("--scheme relay --frames 10 --snr -7 --location C --stay 0.9", 1e-4),
    ("--scheme relay --frames 6 --snr -2 --link-gains 0 0 --stay 0.95 --stay-1 0.6", 1e-4),
    ("--scheme dsttcm --frames 20 --snr 2 --second-gain 3 --estimate", 1e-5),
])
@pytest.mark.slow
def test_two_streams_decode_together(options, most):
    assert point(options)["ber"] <= most


def test_kernels_agree_on_the_other_schemes():
    for options in ("utcm --snr -7", "ra --snr -7 --frame-bits 5000", "relay --snr -9"):
        rates = [result_of(*f"ber --frames 2 --iterations 6 --scheme {options}".split(),
                           env={**os.environ, "DSC_KERNEL": kernel})["points"][0]["ber"]
                 for kernel in ("portable", "")]
        assert rates[0] == pytest.approx(rates[1], rel=0.02) != 0


@pytest.mark.parametrize("second_stream", ["whole", "missing", "noise", "cut"])
def test_the_first_stream_survives_whatever_becomes_of_the_second(second_stream):
    codes = [dsc.ra_code(frame_bits=4000, second=second) for second in (False, True)]
    sources = correlated_bits(11_000, 0.1)
    (first, tags), (second, second_tags) = map(transmit, codes, sources)
    second = {"whole": second, "missing": second[:0], "cut": second[:len(second) // 3 + 9],
              "noise": np.random.default_rng(0).permutation(second)}[second_stream]
    graph, decoder = gr.top_block(), dsc.pair_decoder(*codes, iterations=30)
    sinks = [blocks.vector_sink_b(), blocks.vector_sink_b()]
    streams = [source_of(first, tags), source_of(second, second_tags[:len(second)])]
    for port, stream in enumerate(streams):
        graph.connect(stream, dsc.fading_channel("awgn", 0, seed=port), (decoder, port))
        graph.connect((decoder, port), sinks[port])
    graph.run()
    assert sinks[0].data() == sources[0].tolist()
    passed = [pmt.to_python(tag.value)["crc_ok"] for tag in sinks[1].tags()]
    assert sum(passed) == {"whole": 3, "cut": 1}.get(second_stream, 0) and len(passed) == 3


@pytest.mark.parametrize("options", [["--binary", "--snr", -10], ["--snr", -8.2]])
@pytest.mark.slow
def test_the_picture_experiment(tmp_path, options):
    Image.frombytes("L", (400, 300), dsc.street_scene()).resize((100, 100), 0).convert("RGB").save(
        tmp_path / "in.png")
    wrong = result_of("relay-picture", tmp_path / "in.png", "--out", tmp_path / "out.png",
                      *options)["wrong_pixels"]
    assert 3 * wrong["Relay and memory"] < wrong["Relay only"] < wrong["Neither"]
    onto_itself = command("relay-picture", tmp_path / "in.png", "--out", tmp_path / "in.png")
    assert onto_itself.returncode == 2


@pytest.mark.parametrize("make, settings", [
    *[(dsc.utcm_code, settings) for settings in [
        {"bits": 5}, {"frame_bits": 101}, {"rho_space": 2}, {"rho_time": -1},
        {"generators": [0o6, 2, 4]},
    ]],
    *[(dsc.ra_code, settings) for settings in [
        {"rate": "1/2"}, {"crossover": 0.7}, {"variable_degrees": {2: 0.5}},
        {"check_degrees": {0: 1}}, {"check_degrees": {1: 2, 2: -1}}, {"doping_rate": 0},
        {"inner_doping": -1}, {"frame_bits": 1_000_000},
    ]],
    (dsc.relay_code, {"doping": 0}), (dsc.relay_code, {"stay_1": 1.5}),
    (dsc.correlated_source, {"bits": 0}), (dsc.correlated_source, {"stay_0": 0.9, "bits": 2}),
])
def test_bad_settings_are_named(make, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        make(**settings)


@pytest.mark.parametrize("block", [dsc.pair_decoder, dsc.relay])
def test_codes_of_different_lengths_are_refused(block):
    with pytest.raises(ValueError, match="frame_bits"):
        block(dsc.relay_code(100), dsc.relay_code(200))


def test_another_schemes_option_is_refused():
    finished = command(*"ber --scheme relay --snr 0 --pe 0.1".split())
    assert finished.returncode == 2 and "--pe" in finished.stderr
