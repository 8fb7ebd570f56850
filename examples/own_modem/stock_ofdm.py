#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""DSTTCM through GNU Radio's OFDM blocks on a two-tap channel, with and without ofdm_gains.

The receiver is given the timing, and estimates the channel from each packet's sync word.
"""

import argparse

import numpy as np
import pmt
from gnuradio import blocks, digital, dsc, fft, filter, gr

FFT_LEN, PREFIX = 64, 16
CARRIERS = [[carrier for carrier in range(-24, 25) if carrier]]
PACKET_SYMBOLS = 10  # of OFDM, after the sync word
TAPS = np.array([1, 0, 0, 0.9j]) / np.hypot(1, 0.9)

SYNC_WORD = np.zeros(FFT_LEN, complex)
SYNC_WORD[np.add(CARRIERS[0], FFT_LEN // 2)] = np.random.default_rng(0).choice([-1, 1], 48)


def modulator() -> list[gr.basic_block]:
    """A symbol of unit energy has unit energy on the air too."""
    return [
        # The allocator would move the frames' tags, so the decoder counts symbols instead.
        blocks.tag_gate(gr.sizeof_gr_complex),
        blocks.stream_to_tagged_stream(gr.sizeof_gr_complex, 1, 48 * PACKET_SYMBOLS, "length"),
        digital.ofdm_carrier_allocator_cvc(FFT_LEN, CARRIERS, [[]], [[]], [SYNC_WORD], "length"),
        fft.fft_vcc(FFT_LEN, False, [FFT_LEN ** -0.5] * FFT_LEN, True),
        digital.ofdm_cyclic_prefixer(FFT_LEN, FFT_LEN + PREFIX, 0, "length"),
        blocks.tag_gate(gr.sizeof_gr_complex)]


def demodulator() -> list[gr.basic_block]:
    # The static equaliser decides no symbols, and the frame equaliser is told to tag its taps.
    equaliser = digital.ofdm_equalizer_static(FFT_LEN, CARRIERS)
    return [
        blocks.keep_m_in_n(gr.sizeof_gr_complex, FFT_LEN, FFT_LEN + PREFIX, PREFIX),
        blocks.stream_to_vector(gr.sizeof_gr_complex, FFT_LEN),
        fft.fft_vcc(FFT_LEN, True, [FFT_LEN ** -0.5] * FFT_LEN, True),
        digital.ofdm_chanest_vcvc(SYNC_WORD, [], PACKET_SYMBOLS, max_carr_offset=0),
        blocks.stream_to_tagged_stream(gr.sizeof_gr_complex, FFT_LEN, PACKET_SYMBOLS, "length"),
        digital.ofdm_frame_equalizer_vcvc(equaliser.base(), PREFIX, "length",
                                          propagate_channel_state=True),
        digital.ofdm_serializer_vcc(FFT_LEN, CARRIERS, "length")]


def count_decoded(snr_db: float, frames: int) -> list[int]:
    """The frames that pass their CRC without the gains, and with them."""
    # A frame of this length fills 12 packets, so the last is not left waiting for more.
    code = dsc.dsttcm_code(mode=2, frame_bits=11488)
    source = dsc.correlated_source(crossover=0.1, seed=1, length=frames * code.frame_bits())
    channel = [filter.fir_filter_ccc(1, TAPS), dsc.fading_channel("awgn", snr_db, seed=2)]
    receiver = demodulator()
    adapter = dsc.ofdm_gains(FFT_LEN, CARRIERS)
    decoders = [dsc.joint_decoder(code), dsc.joint_decoder(code)]
    sinks = [blocks.vector_sink_b(), blocks.vector_sink_b()]

    graph = gr.top_block()
    graph.connect(source, dsc.transmitter(code), *modulator(), *channel, *receiver)
    graph.connect(receiver[-1], decoders[0], sinks[0])
    graph.connect(receiver[-1], adapter, decoders[1], sinks[1])
    graph.connect((adapter, 1), (decoders[1], 2))
    for decoder in decoders:
        graph.connect((source, 1), (decoder, 1))
    graph.run()
    return [sum(pmt.to_python(tag.value)["crc_ok"] for tag in sink.tags()) for sink in sinks]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--snr-db", type=float, default=12)
    parser.add_argument("--frames", type=int, default=60)
    options = parser.parse_args()
    without, with_gains = count_decoded(options.snr_db, options.frames)
    print(f"Of {options.frames} frames, {without} decode without the gains and {with_gains} with")
