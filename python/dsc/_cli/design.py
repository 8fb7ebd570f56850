"""Remake one of the incremental code's tables: designs, their chart, or constellations."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import _native
from .._formats.files import atomic_output
from . import SUCCESS, options
from .parallel import in_parallel
from .progress import progress_bar

FAMILIES = ("DSC_PLAIN", "DSC_GRADED", "DSC_HEAVY")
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


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="C initialisers")
    parser.add_argument("--table", choices=list(TABLES), default="designs",
                        help="degrees and graphs (default), which of those a link uses where, or "
                             "the shaped constellations")
    parser.add_argument("--candidates", type=options.integer(1, 10**6), default=4000, metavar="N",
                        help="tried for each design (default: 4000)")
    options.add_seed(parser)
    options.add_jobs(parser)


def _design_line(number: int, arguments: Namespace) -> str:
    nodes, systematic, planned_length, seed, family, efficiency = _native.search_design(
        number, arguments.candidates, arguments.seed)
    return (f"{{{{{', '.join(map(str, nodes))}}}, {systematic}, {planned_length}, {seed}, "
            f"{FAMILIES[family]}, {efficiency:.3f}}}, /* {number} */\n")


def _chart_line(number: int, arguments: Namespace) -> str:
    designs, capacity, is_even = _native.search_chart_row(number)
    return f"{{{','.join(map(str, designs))}}}, /* {capacity:.2f}{', even' * is_even} */\n"


def _shape_lines(number: int, arguments: Namespace) -> str:
    coordinates, name, snr_db, share, uniform = _native.search_shape(number, arguments.candidates)
    return (f"/* {name} at {snr_db:g} dB: {share:.3f}, against {uniform:.3f} */\n"
            f"{{{{{', '.join(map(str, coordinates))}}}}},\n")


TABLES = {
    "designs": (DESIGNS_HEADING, _native.DESIGNS, _design_line),
    "chart": (CHART_HEADING, _native.CHART_ROWS, _chart_line),
    "shapes": (SHAPES_HEADING, _native.SHAPES, _shape_lines),
}


def run(arguments: Namespace) -> int:
    heading, count, search = TABLES[arguments.table]
    with atomic_output(arguments.out) as file:
        lines = progress_bar(in_parallel(lambda number: search(number, arguments), range(count),
                                         arguments.jobs), total=count)
        file.write((heading.format(**vars(arguments)) + "".join(lines)).encode())
    print(f"Wrote {arguments.out}")
    return SUCCESS
