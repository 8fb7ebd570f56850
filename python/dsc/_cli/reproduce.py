# SPDX-License-Identifier: GPL-3.0-or-later
"""Remake the tables and figures of the four papers."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .._formats.outputs import atomic_output, check_writable
from .._workbench.result import Point
from .._workbench.runner import Watcher
from .._workbench.workers import Workers, launched_as_ranks, with_workers
from . import SUCCESS, options, output
from .papers import dsttcm, dsttcm_modem, relay, repeat_accumulate, utcm
from .papers.lab import Lab
from .progress import progress_bar

PAPERS = {"dsttcm": dsttcm, "dsttcm-modem": dsttcm_modem, "utcm": utcm, "ra": repeat_accumulate,
          "relay": relay}


def add_arguments(parser: ArgumentParser) -> None:
    effort = parser.add_mutually_exclusive_group()
    effort.add_argument("--quick", action="store_true", help="few frames (default)")
    effort.add_argument("--full", action="store_true", help="enough frames to quote")
    parser.add_argument("--paper", action="append", choices=list(PAPERS),
                        help="one to reproduce (default: all)")
    parser.add_argument("--out", type=Path, default=Path("dsc-papers"), metavar="FOLDER",
                        help="for the report, figures and results; a run goes on from these "
                             "(default: dsc-papers)")
    options.add_workers(parser)
    options.add_json(parser)


class _Progress(Watcher):
    def __init__(self, bar: Any) -> None:
        self._bar = bar

    def finished(self, point: Point) -> None:
        self._bar.update()


def _reproduce(workers: Workers, arguments: Namespace) -> int:
    arguments.out.mkdir(parents=True, exist_ok=True)
    check_writable(report := arguments.out / "report.md")
    effort = "full" if arguments.full else "quick"
    sections = [f"# The papers, at the {effort} setting\n"]
    tables = []
    for name in dict.fromkeys(arguments.paper or PAPERS):
        first = len(sections)
        sections.append(f"## {PAPERS[name].TITLE}\n")
        with progress_bar(desc=name, unit=" points") as bar:
            lab = Lab(arguments.out, arguments.full, workers, _Progress(bar))
            for table in PAPERS[name].tables(lab):
                tables.append({"paper": name, **asdict(table)})
                sections += table.markdown()
        if not arguments.json:
            print("\n".join(sections[first:]), flush=True)
    with atomic_output(report) as file:
        file.write("\n".join(sections).encode())
    if arguments.json:
        output.print_json("reproduce", {"setting": effort, "tables": tables})
    else:
        print(f"Wrote {report}, with the figures beside it")
    return SUCCESS


def run(arguments: Namespace) -> int:
    return with_workers(lambda workers: _reproduce(workers, arguments), arguments.jobs,
                        launched_as_ranks() and not arguments.no_mpi)
