# SPDX-License-Identifier: GPL-3.0-or-later
"""What rooms and radios do to a recording, written apart from the emulator so that each checks the
other. Samples are at 1 MS/s and 2 for each symbol, with a mean power of 1."""

from fractions import Fraction

import numpy as np
from gnuradio import blocks, channels, gr
from scipy import signal

RATE = 1e6
# 3GPP TS 36.104, annex B.2.
ETU_NS = [0, 50, 120, 200, 230, 500, 1600, 2300, 5000]
ETU_DB = [-1, -1, -1, 0, 0, 0, -3, -5, -7]


def noise(count, power, random):
    return random.normal(0, np.sqrt(power / 2), 2 * count).view(complex)


def with_noise(samples, snr_db, random, rate=RATE):
    return samples + noise(len(samples), 2 * rate / RATE * 10 ** (-snr_db / 10), random)


def shifted(samples, hertz):
    return samples * np.exp(2j * np.pi * hertz / RATE * np.arange(len(samples)))


def swapped(samples):
    return samples.imag + 1j * samples.real


def resampled(samples, rate):
    ratio = Fraction(int(rate), int(RATE))
    return signal.resample_poly(samples, ratio.numerator, ratio.denominator)


def with_tone(samples, level_db, hertz):
    return samples + shifted(np.full(len(samples), 10 ** (level_db / 20)), hertz)


def with_pulses(samples, level_db, length, every, random):
    samples = samples.copy()
    for first in range(0, len(samples) - every + 1, every):
        first += random.integers(every - length)
        samples[first:first + length] += noise(length, 10 ** (level_db / 10), random)
    return samples


def through_etu(samples, doppler_hz, random):
    """Each path's gain is a sum of 16 rays from random directions, as in Clarke's model."""
    powers = 10 ** (np.array(ETU_DB) / 10)
    spectrum, hertz = np.fft.fft(samples), np.fft.fftfreq(len(samples), 1 / RATE)
    times = np.arange(0, len(samples) + 50, 50)
    heard = 0
    for delay, power in zip(ETU_NS, powers / powers.sum()):
        turns = np.outer(times, doppler_hz / RATE * np.cos(random.uniform(0, 2 * np.pi, 16)))
        gains = np.exp(2j * np.pi * (turns + random.random(16))).sum(axis=1) * np.sqrt(power / 16)
        late = np.fft.ifft(spectrum * np.exp(-2j * np.pi * hertz * delay * 1e-9))
        heard = heard + late * np.interp(np.arange(len(samples)), times, gains)
    return heard


def through_dynamic_channel_model(samples, doppler_hz, seed):
    """GNU Radio's own, with a carrier and a clock that wander, and ETU's echoes."""
    sizes = 10 ** (np.array(ETU_DB) / 20)
    model = channels.dynamic_channel_model(
        RATE, 0.01, 20, 0.01, 1000, 8, doppler_hz, False, 0,
        [8 + delay * 1e-9 * RATE for delay in ETU_NS], (sizes / np.linalg.norm(sizes)).tolist(),
        24, 0, seed)
    graph, sink = gr.top_block(), blocks.vector_sink_c()
    graph.connect(blocks.vector_source_c([*samples, *[0] * 100]), model, sink)
    graph.run()
    return np.array(sink.data())
