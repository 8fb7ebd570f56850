"""Receive a file from `gr_dsc send` over a radio, with the help of a similar one."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from .._link.ordinary import estimate_symbols
from .._link.store import FileStore
from . import options, radio_options
from .link_report import ProgressLine, conclude, report_of_store
from .on_air import run_station


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE|FOLDER", required=True,
                        help="in a folder, the file gets the sender's name and replaces nothing")
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    radio_options.add_two_way(parser)
    options.add_decoder(parser, "decoding")
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    line = ProgressLine("Listening for a sender.")
    with closing(FileStore(arguments.out, arguments.side, line.say)) as store:
        progress, reception = run_station(store, None, arguments, line,
                                          **options.decoder_from(arguments))
        report = report_of_store(progress, store)
        if progress["succeeded"]:
            report.ordinary = estimate_symbols(store.ordinary_forms(), progress)
    if reception:
        print(*reception.lines(), sep="\n", file=sys.stderr)
    return conclude("receive", report, "Received", store.path, arguments.json,
                    radio=reception and reception.as_json(), fixed_point=arguments.fixed_point,
                    out=str(store.path) if progress["succeeded"] else None)
