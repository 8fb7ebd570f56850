# SPDX-License-Identifier: GPL-3.0-or-later
"""soft_decoder against LLRs from NumPy, ofdm_gains, and the examples of both."""

import runpy
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, dsc, gr
from support import ROOT, correlated_bits, frame_tag, run_block, source_of


def coded_bits(code: dsc.code, bits: np.ndarray) -> np.ndarray:
    """A row for each label, highest bit first."""
    labels, _ = run_block(dsc.encoder(code), bits)
    assert labels.max() >> (code.label_bits() - 1) == 1
    return labels[:, None] >> np.arange(code.label_bits())[::-1] & 1


def through_bpsk(coded: np.ndarray, snr_db: float) -> np.ndarray:
    noise_power = 10 ** (-snr_db / 10)
    noise = np.random.default_rng(1).normal(0, np.sqrt(noise_power / 2), coded.shape)
    return 4 * (2.0 * coded - 1 + noise) / noise_power


def decode(code: dsc.code, llrs: np.ndarray, side: np.ndarray, tags: Sequence[Any] = (),
           **settings: Any) -> tuple[np.ndarray, np.ndarray, list[dict[str, Any]]]:
    """Bits, posterior LLRs and reports."""
    decoder = dsc.soft_decoder(code, soft_side=side.dtype.kind == "f", **settings)
    bits, posterior = blocks.vector_sink_b(), blocks.vector_sink_f()
    graph = gr.top_block()
    graph.connect(source_of(llrs.ravel(), tags), decoder, bits)
    graph.connect(source_of(side), (decoder, 1), posterior)
    graph.run()
    return (np.array(bits.data()), np.array(posterior.data()),
            [pmt.to_python(tag.value) for tag in bits.tags()])


CODES = [*(dsc.dsttcm_code(mode, 1000) for mode in (1, 2, 3, 4)),
         dsc.dsttcm_code(2, 1000, punctured=False),
         dsc.dsttcm_code(frame_bits=1000, frame_symbols=256, modulation="16qam"),
         *(dsc.incremental_code(1000, symbols, modulation) for symbols, modulation in
           [(1600, "bpsk"), (512, "8psk"), (256, "shaped-64qam"), (192, "256qam"),
            (160, "1024qam")]),
         dsc.utcm_code(2, 1000, rho_time=0), dsc.relay_code(1000), dsc.ra_code(frame_bits=1000)]


@pytest.mark.parametrize("code", CODES, ids=repr)
def test_every_code_corrects_its_bits_on_another_modulation(code: dsc.code) -> None:
    bits, side = correlated_bits(3 * code.frame_bits(), 0.05)
    coded = coded_bits(code, bits)
    llrs = through_bpsk(coded, 3)
    assert len(coded) == 3 * code.frame_labels() and np.mean((llrs > 0) != coded) > 0.01
    decoded, posterior, reports = decode(code, llrs, side)
    assert np.array_equal(decoded, bits) and np.array_equal(posterior, 32.0 * bits - 16)
    assert [report["crc_ok"] for report in reports] == [True] * 3 and "snr_db" not in reports[0]


@pytest.mark.parametrize("mode, punctured_bit", [(1, 1), (2, 1), (3, 3), (4, 4)])
def test_the_bit_that_the_mapper_punctures_is_used(mode: int, punctured_bit: int) -> None:
    code = dsc.dsttcm_code(mode, 2000)
    bits, side = correlated_bits(2000, 0.5)
    llrs = through_bpsk(coded_bits(code, bits), 5)
    assert np.array_equal(decode(code, llrs, side)[0], bits)
    llrs[:, mode - punctured_bit] = 0
    assert not decode(code, llrs, side)[2][0]["crc_ok"]


def test_the_llrs_of_our_own_symbols_decode_as_the_symbols_do() -> None:
    code = dsc.dsttcm_code(1, 2000)
    bits, side = correlated_bits(4000, 0.1)
    llrs = through_bpsk(coded_bits(code, bits), -5) * [0, 1]
    sign = run_block(dsc.punctured_mapper(code), np.uint8([1]), dtype=np.complex64)[0]
    expected, _ = run_block(dsc.joint_decoder(code, 0.1, noise_power=4), llrs[:, 1] * sign, side)
    decoded = decode(code, llrs, side, crossover=0.1)[0]
    assert np.sum(decoded != bits) > 100 and np.sum(decoded != expected) < 3


@pytest.mark.parametrize("modulation", ["qpsk", "256qam", "1024qam"])
def test_without_a_code_the_posterior_is_the_sum_of_two_llrs(modulation: str) -> None:
    code = dsc.uncoded_code(1000, modulation=modulation)
    bits, side = correlated_bits(1000, 0.2)
    coded = coded_bits(code, bits)
    prior = (2.0 * side - 1) * np.random.default_rng(2).uniform(2, 4, 1000)
    # The side information overrules the channel in some bits, so the frame fails its CRC.
    posterior = decode(code, 1.5 * (2.0 * coded - 1), prior, crossover=0)[1]
    assert posterior == pytest.approx(prior + 1.5 * (2.0 * bits - 1), abs=0.01)


@pytest.mark.parametrize("code, snr_db", [(dsc.dsttcm_code(1), -9), (dsc.dsttcm_code(3), -5),
                                          (dsc.incremental_code(12000, 6000), -4)], ids=repr)
def test_posteriors_of_frames_that_fail_are_calibrated(code: dsc.code, snr_db: float) -> None:
    bits, side = correlated_bits(36000, 0.1)
    decoded, posterior, reports = decode(code, through_bpsk(coded_bits(code, bits), snr_db), side,
                                         crossover=0.1)
    assert not any(report["crc_ok"] for report in reports)
    assert np.all(posterior * (2 * decoded - 1) >= 0)
    for group in np.array_split(np.argsort(abs(posterior)), 4):
        promised = np.sum(1 / (1 + np.exp(abs(posterior[group]))))
        wrong = np.sum(decoded[group] != bits[group])
        assert abs(wrong - promised) < 0.05 * promised + 4 * np.sqrt(promised)


@pytest.mark.parametrize("code", [CODES[1], CODES[-4], CODES[-3], CODES[-1]], ids=repr)
def test_nan_says_nothing_and_infinity_is_sure(code: dsc.code) -> None:
    bits, side = correlated_bits(4 * code.frame_bits(), 0.05)
    random = np.random.default_rng(3)
    llrs = (2.0 * coded_bits(code, bits) - 1).reshape(4, -1) * np.inf
    llrs[0] = np.nan
    llrs[1] *= random.choice([-1, 1], llrs.shape[1])
    llrs[2, random.random(llrs.shape[1]) < 0.1] = np.nan
    decoded, posterior, reports = decode(code, llrs, side)
    assert [report["crc_ok"] for report in reports] == [False, False, True, True]
    assert reports[0]["erased_symbols"] == code.frame_symbols() and not reports[3]["erased_symbols"]
    assert np.all(abs(posterior) <= 16)
    assert np.array_equal(decoded[len(bits) // 2:], bits[len(bits) // 2:])


def test_tags_may_be_rounded_and_tell_of_lost_and_short_frames() -> None:
    code = CODES[0]
    bits, side = correlated_bits(5300, 0.05)
    llrs = through_bpsk(coded_bits(code, bits), 3).reshape(6, -1)
    sent = [(0, 0), (1, -3), (2, 0), (4, 0), (5, 4)]
    tags = [frame_tag(place * llrs.shape[1] + error, {"frame": frame, "bits": 5300 - 1000 * frame})
            for place, (frame, error) in enumerate(sent)]
    decoded, posterior, reports = decode(code, np.delete(llrs, 3, 0), side, tags)
    assert [report["crc_ok"] for report in reports] == [True, True, True, False, True, True]
    assert len(posterior) == 5300 and np.array_equal(decoded[4000:], bits[4000:])


def test_ofdm_gains_follow_the_stock_serializer() -> None:
    carriers, random = [[-4, -1, 2], [3, -2], [1, -3, 0, 2]], np.random.default_rng(4)
    taps = (random.normal(size=(2, 1, 8)) + 1j * random.normal(size=(2, 1, 8))).astype(np.complex64)
    tags = [gr.tag_utils.python_to_tag((5 * packet, pmt.intern(key), value)) for packet in (0, 1)
            for key, value in [("length", pmt.from_long(5)),
                               ("ofdm_sync_chan_taps", pmt.to_pmt(taps[packet, 0]))]]
    # Each carrier holds its own tap, so the serializer says which gain goes with which symbol.
    source = blocks.vector_source_c(np.repeat(taps, 5, 1).ravel(), False, 8, tags)
    serializer = digital.ofdm_serializer_vcc(8, carriers, "length", "", 1)
    adapter = dsc.ofdm_gains(8, carriers, symbols_skipped=1)
    sinks = [blocks.vector_sink_c() for _ in range(3)]
    graph = gr.top_block()
    graph.connect(source, serializer, adapter)
    for port, sink in zip([serializer, (adapter, 0), (adapter, 1)], sinks):
        graph.connect(port, sink)
    graph.run()
    equalised, symbols, gains = (np.array(sink.data()) for sink in sinks)
    assert len(gains) == 30 and np.array_equal(gains, equalised)
    assert symbols == pytest.approx(equalised * gains, rel=1e-5)


@pytest.mark.parametrize("arguments, name", [
    ((0, [[0]]), "fft_len"), ((8, [[8]]), "occupied_carriers"), ((8, [[-5]]), "occupied_carriers"),
    ((8, [[]]), "occupied_carriers"), ((8, [[1]], -1), "symbols_skipped")])
def test_ofdm_gains_names_a_bad_argument(arguments: tuple[Any, ...], name: str) -> None:
    with pytest.raises(ValueError, match=name):
        dsc.ofdm_gains(*arguments)


def example(name: str) -> dict[str, Any]:
    return runpy.run_path(str(ROOT / f"examples/own_modem/{name}.py"))


def test_the_example_of_ones_own_constellation() -> None:
    count_errors = example("own_constellation")["count_errors"]
    assert count_errors(snr_db=5, frames=5) == (0, 60000)
    assert count_errors(snr_db=2, frames=1)[0] > 100


def test_the_ofdm_example_decodes_only_with_the_gains() -> None:
    assert example("stock_ofdm")["count_decoded"](snr_db=12, frames=10) == [0, 10]
