# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive a file or video from `gr_dsc send` over a radio, with the help of a similar one."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path
from typing import Any

from .._link.ordinary import estimate_symbols
from .._link.store import MOST_SENDERS, AccessPoint, FileStore
from .._video.store import Inbox
from .._video.tally import Tally
from . import adaptation, options, radio_options
from .access_point_report import conclude_access_point, shares_of
from .link_report import ProgressLine, conclude, report_of_inbox
from .on_air import run_station
from .reception import Reception


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE|FOLDER",
                        help="or - for stdout; in a folder, the file gets the sender's name and "
                             "replaces nothing")
    parser.add_argument("--show", action="store_true", help="video in a window, as it comes")
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--senders", type=options.integer(1, MOST_SENDERS), default=1, metavar="N",
                        help="with the addresses 1 to N; each is decoded with the others' help")
    options.add_even_airtime(parser)
    options.add_mode(adaptation.add_policy(parser), adaptation.MODE_HELP)
    radio_options.add_two_way(parser)
    options.add_decoder(parser, "decoding")
    options.add_json(parser)


def _tell_of_radio(reception: Reception | None, arguments: Namespace) -> dict[str, Any]:
    """On stderr, and as keys for the JSON."""
    if reception:
        print(*reception.lines(), sep="\n", file=sys.stderr)
    return {"radio": reception and reception.as_json(), "fixed_point": arguments.fixed_point}


def _receive_several(arguments: Namespace, settings: dict[str, Any]) -> int:
    if arguments.show or arguments.out is None:
        raise ValueError("several senders need --out FOLDER, and do not go with --show")
    line = ProgressLine(f"Listening for {arguments.senders} senders.")
    with closing(AccessPoint(arguments.out, arguments.side, line.say, arguments.senders,
                             arguments.even_airtime)) as access_point:
        progress, reception = run_station(access_point, None, arguments, line, **settings)
        shares = shares_of(progress, access_point)
    return conclude_access_point("receive", progress, shares, arguments.json,
                                 **_tell_of_radio(reception, arguments))


def run(arguments: Namespace) -> int:
    settings = {**options.decoder_from(arguments), "adaptation": adaptation.for_station(arguments)}
    if arguments.senders > 1:
        return _receive_several(arguments, settings)
    if arguments.out is None and (arguments.side or not arguments.show):
        raise ValueError("--side needs --out" if arguments.show else "give --out, or --show")
    line = ProgressLine("Listening for a sender.")
    files = (None if arguments.out is None else
             FileStore(arguments.out, arguments.side, line.say, arguments.timeout))
    tally = Tally() if arguments.show else None
    with closing(Inbox(files, tally.add) if tally else Inbox(files)) as inbox:
        progress, reception = run_station(inbox, None, arguments, line, tally, **settings)
        fixed = arguments.mode and f"{progress['scheme']} in mode {arguments.mode}"
        report = report_of_inbox(progress, inbox, fixed_code=fixed)
        if progress["succeeded"] and files and not inbox.header:
            report.ordinary = estimate_symbols(files.ordinary_forms(), progress)
    out = inbox.path if progress["succeeded"] else report.incomplete if inbox.pictures else None
    return conclude("receive", report, "Received", inbox.path, arguments.json,
                    **_tell_of_radio(reception, arguments),
                    out=out and str(out))
