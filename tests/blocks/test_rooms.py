# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver on what real radios and rooms do to a signal."""

import json

import numpy as np
import pytest
from support import correlated_bits, result_of
from tools import rooms

# 0.5 dB above the SNR at which a clean channel gives 99% of the frames.
NEEDED_DB = {1: -0.9, 4: 10.4}
BURST_SAMPLES = {1: 26804, 4: 8324}


class Recording:
    def __init__(self, folder, mode, frames, seed):
        self.folder, self.frames, self.random = folder, frames, np.random.default_rng(seed)
        for name, bits in zip(("source", "side"), correlated_bits(12000 * frames, 0.05, seed)):
            np.packbits(bits).tofile(folder / name)
        result_of("tx", folder / "source", "--out", folder / "x", "--mode", mode, "--unpunctured")
        sent = np.fromfile(folder / "x.sigmf-data", np.complex64)
        self.samples = sent / np.sqrt(np.mean(abs(sent) ** 2))

    def receive(self, samples, rate=rooms.RATE):
        samples.astype(np.complex64).tofile(self.folder / "x.sigmf-data")
        meta = json.loads((self.folder / "x.sigmf-meta").read_text())
        meta["global"]["core:sample_rate"] = rate
        (self.folder / "x.sigmf-meta").write_text(json.dumps(meta))
        result = result_of("rx", self.folder / "x", "--side", self.folder / "side",
                           "--out", self.folder / "out", status=None)
        return result["frames"] - result["frames_lost"], result["radio"]


def offset(hertz, then=lambda samples: samples):
    return lambda air, snr_db: air.receive(
        then(rooms.with_noise(rooms.shifted(air.samples, hertz), snr_db, air.random)))


def at_rate(rate, hertz=0):
    return lambda air, snr_db: air.receive(rooms.with_noise(
        rooms.resampled(rooms.shifted(air.samples, hertz), rate), snr_db, air.random, rate), rate)


def spoilt(spoil):
    return lambda air, snr_db: air.receive(rooms.with_noise(spoil(air), snr_db, air.random))


def pulses(length, mode):
    return spoilt(lambda air: rooms.with_pulses(air.samples, 20, length, BURST_SAMPLES[mode],
                                                air.random))


def etu(hertz):
    return spoilt(lambda air: rooms.through_etu(air.samples, hertz, air.random))


# The mode, the SNR, the path, and a figure that must be reported, with its least and most.
ROWS = {
    "+120 kHz": (1, NEEDED_DB[1], offset(120e3), "carrier_offset_hz", 119.9e3, 120.1e3),
    "-120 kHz": (4, NEEDED_DB[4], offset(-120e3), "carrier_offset_hz", -120.1e3, -119.9e3),
    "0.8 MS/s": (4, NEEDED_DB[4], at_rate(0.8e6), "symbol_rate", 499_999, 500_001),
    "1.024 MS/s": (1, NEEDED_DB[1], at_rate(1.024e6), "symbol_rate", 499_999, 500_001),
    "2.048 MS/s": (4, NEEDED_DB[4], at_rate(2.048e6), "symbol_rate", 499_999, 500_001),
    "2.4 MS/s, 100 kHz": (4, NEEDED_DB[4], at_rate(2.4e6, 100e3), "snr_db", 10, 10.8),
    "I and Q exchanged": (1, NEEDED_DB[1], offset(21e3, rooms.swapped), "iq_swapped", 1, 1),
    "pulses of 400 us": (1, 10, pulses(400, 1), "interfered", 0.01, 0.02),
    "pulses of 20 us": (4, 18, pulses(20, 4), "interfered", 0.002, 0.01),
    "a tone": (1, 8, spoilt(lambda air: rooms.with_tone(air.samples, 10, 77.7e3)), "tones", 1, 1),
    "ETU at 25 Hz": (4, 30, etu(25), "echoes_db", -15, -3),
    "ETU at 70 Hz": (4, 30, etu(70), "echoes_db", -15, -3),
    "dynamic_channel_model": (4, 30, spoilt(lambda air: rooms.through_dynamic_channel_model(
        air.samples, 25, int(air.random.integers(1000)))), "echoes_db", -15, -3),
}


@pytest.mark.parametrize("row", ["-120 kHz", "2.4 MS/s, 100 kHz", "I and Q exchanged",
                                 "pulses of 20 us", "a tone", "ETU at 25 Hz"])
def test_every_frame_arrives_and_the_cause_is_measured(tmp_path, row):
    mode, snr_db, path, figure, least, most = ROWS[row]
    frames, figures = path(Recording(tmp_path, mode, 20, seed=0), snr_db)
    assert frames == 20
    assert least <= figures[figure] <= most


@pytest.mark.slow
@pytest.mark.parametrize("row", ROWS)
def test_99_frames_in_100_arrive(tmp_path, row):
    mode, snr_db, path, figure, least, most = ROWS[row]
    runs = [path(Recording(tmp_path, mode, 100, seed), snr_db) for seed in (1, 2, 3)]
    assert sum(frames for frames, _ in runs) >= 297
    assert all(least <= figures[figure] <= most for _, figures in runs)
