# SPDX-License-Identifier: GPL-3.0-or-later
"""Remake a table: a code's designs, trellises or chart, the constellations, or the sample model."""

import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path

from .. import _tools  # type: ignore[attr-defined]
from .._formats.outputs import atomic_output
from . import SUCCESS, options
from .parallel import in_parallel
from .progress import progress_bar

FAMILIES = ("DSC_PLAIN", "DSC_GRADED", "DSC_HEAVY", "DSC_LIGHT")
DESIGNS_HEADING = """\
/* Made by gr_dsc design --candidates {candidates} --seed {seed}. Part of the air format.
 * Each line is a dsc_design, and ends with its number. */
"""
CHART_HEADING = """\
/* Made by gr_dsc design --table chart, from designs.inc. Each line ends with its channel. */
"""
SHAPES_HEADING = """\
/* Made by gr_dsc design --table shapes. Part of the air format. Above each dsc_shape is its share
 * of Shannon's capacity under BICM, at the SNR that it is made for, and the uniform one's. */
"""
TRELLISES_HEADING = """\
/* Made by gr_dsc design --table trellises --seed {seed}. Part of the air format. */
"""
DSTTCM_CHART_HEADING = """\
/* Made by gr_dsc design --table dsttcm-chart --seed {seed}, from binary_checks.inc. */
"""
LIGHT_CHART_HEADING = """\
/* Made by gr_dsc design --table light-chart, from designs.inc. */
"""
WEIGHTS_HEADING = """\
/* Made by gr_dsc design --table weights --clips {clips} --seed {seed}. */
"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="C initialisers")
    parser.add_argument("--table", choices=[*TABLES, "weights"], default="designs",
                        help="degrees and graphs (default), which of those a link uses where, "
                             "the shaped constellations, DSTTCM's binary trellises and their "
                             "chart, or the sample model's first weights")
    parser.add_argument("--candidates", type=options.integer(1, 10**6), default=4000, metavar="N",
                        help="tried for each design (default: 4000)")
    parser.add_argument("--clips", type=options.integer(1, 10**6), default=2000, metavar="N",
                        help="made up to train the weights on (default: 2000)")
    options.add_seed(parser)
    options.add_jobs(parser)


def _design_line(number: int, arguments: Namespace) -> str:
    nodes, systematic, planned_length, seed, family, efficiency = _tools.search_design(
        number, arguments.candidates, arguments.seed)
    return (f"{{{{{', '.join(map(str, nodes))}}}, {systematic}, {planned_length}, {seed}, "
            f"{FAMILIES[family]}, {efficiency:.3f}}}, /* {number} */\n")


def _chart_line(number: int, arguments: Namespace) -> str:
    designs, capacity, is_even = _tools.search_chart_row(number)
    return f"{{{','.join(map(str, designs))}}}, /* {capacity:.2f}{', even' * is_even} */\n"


def _shape_lines(number: int, arguments: Namespace) -> str:
    coordinates, name, snr_db, share, uniform = _tools.search_shape(number, arguments.candidates)
    return (f"/* {name} at {snr_db:g} dB: {share:.3f}, against {uniform:.3f} */\n"
            f"{{{{{', '.join(map(str, coordinates))}}}}},\n")


def _trellis_line(number: int, arguments: Namespace) -> str:
    memory, feedback, forward, crossover, efficiency = _tools.search_trellis(number, arguments.seed)
    return (f"{{1, {memory}, {{0{feedback:o}, 0{forward:o}}}}}, "
            f"/* an efficiency of {efficiency:.3f} at a crossover of {crossover:g} */\n")


def _efficiency_lines(capacity: float, row: list[tuple[int, float]]) -> str:
    cells = ", ".join(f"{{{design},{efficiency:.3f}}}" for design, efficiency in row)
    return textwrap.fill(f"{{{capacity:.3f}, {{{cells}}}}},", 100, subsequent_indent="  ") + "\n"


TABLES: dict[str, tuple[str, int, Callable[[int, Namespace], str]]] = {
    "trellises": (TRELLISES_HEADING, _tools.TRELLISES, _trellis_line),
    "dsttcm-chart": (DSTTCM_CHART_HEADING, _tools.EFFICIENCY_CHART_ROWS,
                     lambda row, given: _efficiency_lines(
                         *_tools.search_dsttcm_chart_row(row, given.seed))),
    "light-chart": (LIGHT_CHART_HEADING, _tools.EFFICIENCY_CHART_ROWS,
                    lambda row, _: _efficiency_lines(*_tools.search_light_chart_row(row))),
    "designs": (DESIGNS_HEADING, _tools.DESIGNS, _design_line),
    "chart": (CHART_HEADING, _tools.CHART_ROWS, _chart_line),
    "shapes": (SHAPES_HEADING, _tools.SHAPES, _shape_lines),
}


def _searched_table(arguments: Namespace) -> str:
    heading, count, search = TABLES[arguments.table]
    lines = progress_bar(in_parallel(lambda number: search(number, arguments), range(count),
                                     arguments.jobs), total=count)
    return heading.format(**vars(arguments)) + "".join(lines)


def _trained_weights(arguments: Namespace) -> str:
    from .._workbench.training_clips import training_clip  # SciPy would slow every command's start

    training = _tools.model_training(arguments.clips, arguments.seed)
    for number in progress_bar(range(arguments.clips)):
        clip = training_clip(arguments.seed, number)
        training.show(clip.pictures, *clip.shape, clip.is_420, clip.max_error, clip.has_side)
    lines = textwrap.wrap(", ".join(map(str, training.weights())), 100, break_on_hyphens=False)
    return WEIGHTS_HEADING.format(**vars(arguments)) + "\n".join(lines) + "\n"


def run(arguments: Namespace) -> int:
    with atomic_output(arguments.out) as file:
        make = _trained_weights if arguments.table == "weights" else _searched_table
        file.write(make(arguments).encode())
    print(f"Wrote {arguments.out}")
    return SUCCESS
