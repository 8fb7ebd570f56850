# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure the SNR that each mode needs, and write the selector's threshold table."""

from argparse import ArgumentParser, Namespace
from itertools import product
from pathlib import Path

from .. import _native, _tools  # type: ignore[attr-defined]
from .._formats.thresholds import CHANNELS, MODES, table_output, write_table
from . import SUCCESS, options
from .parallel import in_parallel
from .progress import progress_bar

# Closest where the punctured modes' thresholds are steepest.
CROSSOVERS = [0, 0.003, 0.01, 0.02, 0.035, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25,
              0.35, 0.5]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="a .json file")
    parser.add_argument("--frames", type=options.integer(1, 100_000), default=100, metavar="N",
                        help="for each of the 256 entries (default: 100)")
    options.add_frame_bits(parser)
    options.add_seed(parser)
    options.add_jobs(parser)


def run(arguments: Namespace) -> int:
    entries = list(product(CHANNELS, MODES, CROSSOVERS))

    def measure(entry: tuple[str, tuple[int, bool], float]) -> float:
        channel, mode, crossover = entry
        return float(_tools.measure_threshold(*mode, arguments.frame_bits, crossover, channel,
                                              arguments.seed, arguments.frames))

    with table_output(arguments.out) as file:
        found = iter(progress_bar(in_parallel(measure, entries, arguments.jobs),
                                  total=len(entries)))
        snr_db = [[[round(next(found), 2) for _ in CROSSOVERS] for _ in MODES] for _ in CHANNELS]
        write_table(_native.thresholds(CROSSOVERS, snr_db), file)
    print(f"Wrote {arguments.out}")
    return SUCCESS
