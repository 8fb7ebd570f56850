"""Sends 1 MB through the modem in each case of docs/link.md, and fails below its least share."""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PROGRAM = Path(__file__).parents[2] / "build/gr_dsc"
SIZE = 1_000_000
MOVING_DRAWS, STILL_DRAWS = 5, 16
# The scheme, the crossover, the SNR, and the least share of the limit and of the time on the air.
CASES = [
    ("incremental", 0.1, 0, 0.70, 0), ("incremental", 0.1, 10, 0.70, 0),
    ("incremental", 0.01, 10, 0.55, 0), ("incremental", 0.03, 20, 0.58, 0),
    ("dsttcm", 0.1, 10, 0.44, 0), ("incremental", 0.3, 3, 0.70, 0.70),
    ("incremental", 0.5, 10, 0.75, 0),
]


def transfer(source, side, folder, *options):
    return json.loads(subprocess.check_output(
        [PROGRAM, "transfer", source, "--side", side, "--out", folder / "out", "--modem", "--json",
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

    moving = np.mean([rate(SIZE // 5, 25, seed) for seed in range(MOVING_DRAWS)])
    still = np.mean([rate(SIZE // 5, 0, seed) for seed in range(STILL_DRAWS)])
    print(f"{profile} at {snr_db} dB: {moving:.2f} bits for a symbol at 25 Hz, and {still:.2f} "
          f"held still", flush=True)
    return moving >= 0.8 * still


def holds(folder, scheme, crossover, snr_db, least_share, least_busy):
    source = write_pair(folder, crossover)
    sent = transfer(folder / "source", folder / "side", folder, "--scheme", scheme,
                    "--snr", str(snr_db), "--no-compare")
    entropy = -sum(p * math.log2(p) for p in (crossover, 1 - crossover))
    share = 8 * SIZE * entropy / math.log2(1 + 10 ** (snr_db / 10)) / sent["air_symbols"]
    busy = sent["air_symbols"] / 500_000 / sent["seconds"]
    estimate = sent["ordinary_symbols"]["as_is"] / sent["air_symbols"]
    print(f"{scheme:12} pe {crossover:<5} {snr_db:3} dB: {sent['air_symbols']:9,} symbols, "
          f"{share:.1%} of the limit, {sent['return_symbols'] / sent['air_symbols']:.1%} return, "
          f"air busy {busy:.0%}, the file as it is takes {estimate:.2f} times as many", flush=True)
    return ((folder / "out").read_bytes() == source.tobytes() and share >= least_share and
            busy >= least_busy and (crossover < 0.5 or abs(estimate - 1) < 0.05))


with tempfile.TemporaryDirectory() as name:
    verdicts = [holds(Path(name), *case) for case in CASES]
    verdicts += [keeps_its_rate(Path(name), profile, snr_db)
                 for profile in ("epa", "etu") for snr_db in (10, 20)]
    if len(sys.argv) == 3:
        print(transfer(*sys.argv[1:], Path(name), "--snr", "10"))
sys.exit(not all(verdicts))
