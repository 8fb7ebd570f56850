# SPDX-License-Identifier: GPL-3.0-or-later
"""Sends a long file in each case of docs/link.md, and fails below its least share of the limit."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PROGRAM = Path(__file__).parents[2] / "build/gr_dsc"
SIZE = 2_000_000
MOVING_DRAWS, STILL_DRAWS = 16, 16  # one transfer through fading varies by 15%
# The scheme, the crossover and the SNR. Then the least share of the limit on an ideal channel and
# through the modem, and the least share of the time on the air.
CASES = [
    ("incremental", 0.003, 10, 0.72, 0.60, 0), ("incremental", 0.01, 10, 0.80, 0.70, 0),
    ("incremental", 0.03, 20, 0.80, 0.70, 0), ("incremental", 0.1, 0, 0.87, 0.77, 0),
    ("incremental", 0.1, 10, 0.87, 0.77, 0), ("incremental", 0.1, 20, 0.86, 0.77, 0),
    ("incremental", 0.1, 28, 0.80, 0.70, 0), ("incremental", 0.3, 3, 0.84, 0.74, 0.70),
    ("incremental", 0.5, 10, 0.90, 0.80, 0), ("dsttcm", 0.1, 10, 0.44, 0.44, 0),
]
MOST_ROUNDS = 3


def transfer(source, side, folder, *options):
    return json.loads(subprocess.check_output(
        [PROGRAM, "transfer", source, "--side", side, "--out", folder / "out", "--json",
         *options], stderr=subprocess.DEVNULL))


def write_pair(folder, crossover, size=SIZE):
    random = np.random.default_rng(0)
    source = random.integers(0, 256, size, np.uint8)
    source.tofile(folder / "source")
    (source ^ np.packbits(random.random(8 * size) < crossover)).tofile(folder / "side")
    return source


def keeps_its_rate(folder, profile, snr_db):
    """Fading at 25 Hz, against the mean over the same echoes held still at several draws."""
    def rate(size, hertz, seed):
        write_pair(folder, 0.1, size)
        sent = transfer(folder / "source", folder / "side", folder, "--snr", str(snr_db),
                        "--no-compare", "--profile", profile, "--doppler-hz", str(hertz),
                        "--seed", str(seed))
        return 8 * size / sent["air_symbols"]

    moving = np.mean([rate(SIZE // 10, 25, seed) for seed in range(MOVING_DRAWS)])
    still = np.mean([rate(SIZE // 10, 0, seed) for seed in range(STILL_DRAWS)])
    print(f"{profile} at {snr_db} dB: {moving:.2f} bits for a symbol at 25 Hz, and {still:.2f} "
          f"held still", flush=True)
    return moving >= 0.8 * still


def holds(folder, scheme, crossover, snr_db, least_ideal, least_share, least_busy):
    source = write_pair(folder, crossover)

    def send(*options):
        sent = transfer(folder / "source", folder / "side", folder, "--scheme", scheme, "--snr",
                        str(snr_db), "--channel", "awgn", "--no-compare", *options)
        assert (folder / "out").read_bytes() == source.tobytes()
        return sent

    ideal, sent = send("--ideal"), send()
    entropy = -sum(p * math.log2(p) for p in (crossover, 1 - crossover))
    fewest = 8 * SIZE * entropy / math.log2(1 + 10 ** (snr_db / 10))
    ideal_share, share = fewest / ideal["channel_symbols"], fewest / sent["air_symbols"]
    busy = sent["air_symbols"] / 500_000 / sent["seconds"]
    ratio = sent["air_symbols"] / sent["ordinary_symbols"]["as_is"]
    print(f"{scheme:12} pe {crossover:<5} {snr_db:3} dB: ideal {ideal_share:.1%} of the limit in "
          f"{ideal['feedback_rounds']:.2f} rounds; modem {sent['air_symbols']:10,} symbols, "
          f"{share:.1%}, {sent['return_symbols'] / sent['air_symbols']:.1%} return, "
          f"air busy {busy:.0%}, {ratio:.2f} of the file as it is", flush=True)
    return (ideal_share >= least_ideal and ideal["feedback_rounds"] <= MOST_ROUNDS and
            share >= least_share and busy >= least_busy and
            (crossover < 0.5 or abs(ratio - 1) < 0.05))


with tempfile.TemporaryDirectory() as name:
    verdicts = [holds(Path(name), *case) for case in CASES]
    verdicts += [keeps_its_rate(Path(name), profile, snr_db)
                 for profile in ("epa", "etu") for snr_db in (10, 20)]
    if len(sys.argv) == 3:
        print(transfer(*sys.argv[1:], Path(name), "--snr", "10"))
sys.exit(not all(verdicts))
