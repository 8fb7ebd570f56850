#!/usr/bin/python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""DSTTCM on GNU Radio's 8PSK, with a puncturing pattern of one's own.

Try another PATTERN or CONSTELLATION, or --snr-db 3.
"""

import argparse

import numpy as np
from gnuradio import blocks, digital, dsc, fec, gr

# Mode 1's label is a systematic bit and then a parity bit. This sends every parity bit, and one
# systematic bit in four: 2.4 source bits on each symbol.
PATTERN = [1, 1, 0, 1, 0, 1, 0, 1]
CONSTELLATION = digital.constellation_8psk()


class demapper(gr.interp_block):
    """Exact LLRs, highest bit first. The stock soft decoder's are not to scale in every release."""

    def __init__(self, points: np.ndarray, noise_power: float) -> None:
        width = len(points).bit_length() - 1
        super().__init__("demapper", [np.complex64], [np.float32], width)
        self.points, self.noise_power = points, noise_power
        self.is_one = np.arange(len(points))[:, None] >> np.arange(width)[::-1] & 1

    def work(self, inputs: list[np.ndarray], outputs: list[np.ndarray]) -> int:
        count = len(outputs[0]) // self.is_one.shape[1]
        distances = abs(inputs[0][:count, None] - self.points) ** 2
        likely = np.exp((distances.min(1, keepdims=True) - distances) / self.noise_power) + 1e-30
        outputs[0][:] = np.log((likely @ self.is_one) / (likely @ (1 - self.is_one))).ravel()
        return len(outputs[0])


def count_errors(snr_db: float, frames: int) -> tuple[int, int]:
    """Wrong bits, and all bits."""
    code = dsc.dsttcm_code(mode=1)
    points = np.array(CONSTELLATION.points())
    points /= np.sqrt(np.mean(abs(points) ** 2))

    source = dsc.correlated_source(crossover=0.1, seed=1, length=frames * code.frame_bits())
    # Input 1 fills each hole in the pattern with an LLR of 0.
    depuncturer = blocks.patterned_interleaver(gr.sizeof_float, [1 - sent for sent in PATTERN])
    decoder = dsc.soft_decoder(code)
    meter = dsc.error_meter()

    graph = gr.top_block()
    llrs = demapper(points, 10 ** (-snr_db / 10))
    graph.connect(
        source,
        dsc.encoder(code),
        # The depuncturer would misplace the frames' tags, so the decoder counts LLRs instead.
        blocks.tag_gate(gr.sizeof_char),
        blocks.unpack_k_bits_bb(code.label_bits()),
        fec.puncture_bb(len(PATTERN), int("".join(map(str, PATTERN)), 2)),
        blocks.pack_k_bits_bb(CONSTELLATION.bits_per_symbol()),
        digital.chunks_to_symbols_bc(points),
        dsc.fading_channel("awgn", snr_db, seed=2),
        llrs,
        depuncturer,
        decoder,
        meter)
    if not all(PATTERN):
        graph.connect(blocks.null_source(gr.sizeof_float), (depuncturer, 1))
    graph.connect((source, 1), (decoder, 1))
    graph.connect(source, (meter, 1))
    graph.run()
    return meter.errors(), meter.bits()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--snr-db", type=float, default=5)
    parser.add_argument("--frames", type=int, default=20)
    print("{} errors in {} bits".format(*count_errors(**vars(parser.parse_args()))))
