# SPDX-License-Identifier: GPL-3.0-or-later
"""Overlay saved results of gr_dsc ber, or logs of the two-way link."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._formats.figures import figure_file
from .._formats.streams import name_of
from .._formats.transmission_log import is_log, read_log
from .._workbench.curves import RATE_NAMES, draw_results
from .._workbench.result_file import read_result
from . import SUCCESS
from .log_figure import draw_logs


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("results", type=Path, nargs="+", metavar="RESULT",
                        help="a .json or .csv of ber, or the .csv of --log")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE",
                        help="a .png, .svg or .pdf")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="once for each result (default: the settings that differ, or a "
                             "log's name)")
    parser.add_argument("--rate", action="append", choices=list(RATE_NAMES),
                        help="once for each panel (default: ber or ser, and fer)")


def _plot_logs(arguments: Namespace) -> None:
    paths = arguments.results
    if other := next((path for path in paths if not is_log(path)), None):
        raise ValueError(f"{name_of(other)} is not a log, so it cannot be drawn with logs")
    if arguments.rate:
        raise ValueError("--rate is for results of gr_dsc ber, and not for logs")
    if arguments.label and len(arguments.label) != len(paths):
        raise ValueError(f"give --label once for each log, not {len(arguments.label)} times")
    stems = [path.stem for path in paths]
    names = stems if len(set(stems)) == len(paths) else [*map(name_of, paths)]
    logs = [*map(read_log, paths)]
    with figure_file(arguments.out, 9, 7) as figure:
        draw_logs(figure, logs, arguments.label or names)


def _plot_results(arguments: Namespace) -> None:
    documents = [read_result(path).document() for path in arguments.results]
    with figure_file(arguments.out, 1, 1) as figure:
        draw_results(figure, documents, arguments.label, arguments.rate)


def run(arguments: Namespace) -> int:
    (_plot_logs if any(map(is_log, arguments.results)) else _plot_results)(arguments)
    print(f"Wrote {arguments.out}")
    return SUCCESS
