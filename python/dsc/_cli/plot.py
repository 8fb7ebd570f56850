# SPDX-License-Identifier: GPL-3.0-or-later
"""Overlay saved results of gr_dsc ber."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from .._formats.figures import figure_file
from .._workbench.curves import RATE_NAMES, draw_results
from .._workbench.result_file import read_result
from . import SUCCESS


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("results", type=Path, nargs="+", metavar="RESULT", help="a .json or .csv")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE",
                        help="a .png, .svg or .pdf")
    parser.add_argument("--label", action="append", metavar="TEXT",
                        help="once for each result (default: the settings that differ)")
    parser.add_argument("--rate", action="append", choices=list(RATE_NAMES),
                        help="once for each panel (default: ber or ser, and fer)")


def run(arguments: Namespace) -> int:
    documents = [read_result(path).document() for path in arguments.results]
    with figure_file(arguments.out, 1, 1) as figure:
        draw_results(figure, documents, arguments.label, arguments.rate)
    print(f"Wrote {arguments.out}")
    return SUCCESS
