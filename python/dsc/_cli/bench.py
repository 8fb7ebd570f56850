# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure speed and memory, beside gr-trellis's turbo decoder in the same run."""

from argparse import ArgumentParser, Namespace
from typing import Any

from .. import _native
from .._link.link_schemes import BURST_SCHEMES
from . import SUCCESS, bench_trials, options, output
from .bench_trials import FRAME_BITS, ITERATIONS, Trial
from .progress import progress_bar

# With gr_dsc ber's defaults: the threshold as Es/N0, and frames for a trial.
OTHER_SCHEMES = {"dsttcm": (0, 400), "incremental": (-2.3, 100), "utcm": (-4.2, 50),
                 "ra": (-6.1, 1), "relay": (-7.8, 40)}
LENGTHS = (1200, 12_000, 120_000, 1_000_000)
# The speeds that are also given over gr-trellis's.
COMPARED = ("decoder", "threshold", "exact", "block", "block_on_all_cores", "radio", "ideal",
            "modem")

Row = dict[str, Any]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--rounds", type=options.integer(1, 100), default=5, metavar="N",
                        help="each figure is the best of this many (default: 5)")
    options.add_json(parser)


def _mode_trials(mode: int) -> list[Trial]:
    return [bench_trials.core(mode, FRAME_BITS), bench_trials.at_threshold(mode),
            bench_trials.exact(mode), bench_trials.block(mode, 1, "block"),
            bench_trials.block(mode, 0, "block_on_all_cores"), bench_trials.radio(mode)]


def _scheme_trials(scheme: str) -> list[Trial]:
    threshold_db, frames = OTHER_SCHEMES[scheme]
    return [bench_trials.other_scheme(scheme, threshold_db + 1, frames),
            bench_trials.other_scheme(scheme, threshold_db, -(-frames // 2), "threshold")]


def _plan() -> dict[str, list[tuple[Row, list[Trial]]]]:
    """Each table's rows, and the trials that fill them in."""
    sizes = {bits: bench_trials.decoder_megabytes(bits) for bits in LENGTHS}
    return {
        "modes": [({"mode": mode}, _mode_trials(mode)) for mode in bench_trials.SNR_DB_OF_MODE],
        "lengths": [({"frame_bits": bits, "megabytes": size}, [bench_trials.core(1, bits)])
                    for bits, size in sizes.items()],
        "schemes": [({"scheme": scheme}, _scheme_trials(scheme)) for scheme in OTHER_SCHEMES],
        "links": [({"scheme": scheme},
                   [bench_trials.link(scheme, is_ideal) for is_ideal in (True, False)])
                  for scheme in BURST_SCHEMES],
        "ber": [({"jobs": jobs}, [bench_trials.workbench(jobs)]) for jobs in (1, 2)],
    }


def _measure(rounds: int) -> dict[str, Any]:
    plan, reference, gr_trellis = _plan(), dict[str, float](), bench_trials.gr_trellis()
    trials = []
    for table in plan.values():
        trials.append((reference, gr_trellis))
        trials += [(row, trial) for row, own in table for trial in own]

    # The trials take turns, so that a busy spell on the machine slows all alike.
    for row, trial in progress_bar(trials * rounds, unit=" trials"):
        for name, speed in trial().items():
            row[name] = max(row.get(name, 0), speed)
    tables = {name: [row for row, _ in table] for name, table in plan.items()}
    for row in (*tables["modes"], *tables["schemes"], *tables["links"]):
        row |= {f"{name}_ratio": row[name] / reference["decoder"]
                for name in COMPARED if name in row}
    return {"kernel": _native.kernel_name(), "gr_trellis": reference["decoder"], **tables}


def _print_table(title: str, rows: list[Row], columns: dict[str, str]) -> None:
    def cell(row: Row, name: str) -> str:
        value = row[name]
        if not isinstance(value, float):
            return str(value)
        ratio = f" ({row[f'{name}_ratio']:.0f})" if f"{name}_ratio" in row else ""
        return f"{value:.{0 if value >= 100 else 1}f}{ratio}"

    lines = [list(columns.values()), *([cell(row, name) for name in columns] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    print(f"\n{title}")
    for line in lines:
        print("   ".join(map(str.rjust, line, widths)))


def run(arguments: Namespace) -> int:
    result = _measure(arguments.rounds)
    if arguments.json:
        output.print_json("bench", result)
        return SUCCESS
    print(f"Source Mbit/s on the {result['kernel']} kernel. In brackets, times gr-trellis's "
          f"pccc_decoder_b (min-sum): {result['gr_trellis']:.3f}")
    _print_table(f"DSTTCM, {ITERATIONS} full iterations with demapping, on one core and 1 dB above "
                 "threshold unless marked", result["modes"],
                 {"mode": "mode", "decoder": "decoder", "threshold": "at threshold",
                  "exact": "exact only", "block": "as a block",
                  "block_on_all_cores": "on all cores", "transmitter": "transmitter",
                  "test_bench": "test bench"})
    _print_table("Burst receiver and decoder on all cores, 1 dB above threshold, with early stop",
                 result["modes"], {"mode": "mode", "radio_msamples": "Msample/s",
                                   "radio": "Mbit/s"})
    _print_table("The other schemes on one core, with early stop", result["schemes"],
                 {"scheme": "scheme", "decoder": "1 dB above", "threshold": "at threshold"})
    _print_table(f"A file over the link at {bench_trials.LINK_SNR_DB} dB, in wall time",
                 result["links"],
                 {"scheme": "scheme", "ideal": "transfer --ideal", "modem": "transfer"})
    _print_table("Mode 1 by frame length", result["lengths"],
                 {"frame_bits": "bits", "decoder": "decoder", "megabytes": "memory (MB)"})
    one, two = (row["speed"] for row in result["ber"])
    print(f"\ngr_dsc ber in mode 1: {one:.1f} on one core, and {two / one:.2f} times that on two")
    return SUCCESS
