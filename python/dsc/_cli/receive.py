# SPDX-License-Identifier: GPL-3.0-or-later
"""Receive files or video from `gr_dsc send` over a radio, with the help of similar ones."""

import sys
import threading
from argparse import ArgumentParser, Namespace
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

from .. import _signals
from .._formats.outputs import check_writable
from .._formats.recording import pair_of
from .._formats.transmission_log import TransmissionLog, log_output
from .._link.ordinary import estimate_symbols
from .._link.store import EXISTING, MOST_SENDERS, AccessPoint, FileStore, make_folder
from .._video.store import Inbox
from .._video.tally import Tally
from . import NOT_RECOVERED, SUCCESS, adaptation, options, radio_options
from .access_point_report import conclude_access_point, shares_of
from .link_report import ProgressLine, brief_report_of, conclude, report_of_inbox
from .on_air import run_station
from .reception import Reception
from .transfer_log import TransferLog


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE|FOLDER",
                        help="or - for stdout; in a folder, the file gets the sender's name")
    parser.add_argument("--keep-listening", action="store_true",
                        help="take transfer after transfer into the folder, until it is stopped")
    parser.add_argument("--existing", choices=EXISTING,
                        help="what a folder does with a name that it has (default: keep every "
                             "version with --keep-listening or several files, and else refuse)")
    parser.add_argument("--show", action="store_true", help="video in a window, as it comes")
    parser.add_argument("--side", type=Path, metavar="FILE|FOLDER",
                        help="what the receiver has; in a folder, each file's namesake")
    parser.add_argument("--senders", type=options.integer(1, MOST_SENDERS), default=1, metavar="N",
                        help="with the addresses 1 to N; each is decoded with the others' help")
    options.add_even_airtime(parser)
    options.add_log(parser)
    parser.add_argument("--record", type=Path, metavar="X.sigmf-meta",
                        help="keep what the radio hears, for gr_dsc rx to replay")
    options.add_mode(adaptation.add_policy(parser, "goodput"), adaptation.MODE_HELP)
    radio_options.add_two_way(parser)
    options.add_decoder(parser, "decoding")
    options.add_json(parser)


def _tell_of_radio(reception: Reception | None, arguments: Namespace) -> dict[str, Any]:
    """On stderr, and as keys for the JSON."""
    if reception:
        print(*reception.lines(), sep="\n", file=sys.stderr)
    return {"radio": reception and reception.as_json(), "fixed_point": arguments.fixed_point}


def _receive_several(arguments: Namespace, settings: dict[str, Any]) -> int:
    if arguments.show or arguments.keep_listening or arguments.out is None:
        raise ValueError("several senders need --out FOLDER, and do not go with --show or "
                         "--keep-listening")
    line = ProgressLine(f"Listening for {arguments.senders} senders.")
    with closing(AccessPoint(arguments.out, arguments.side, line.say, arguments.senders,
                             arguments.even_airtime, arguments.existing, resumes=True)
                 ) as access_point:
        progress, reception = run_station(access_point, None, arguments, line, **settings)
        shares = shares_of(progress, access_point)
    return conclude_access_point("receive", progress, shares, arguments.json,
                                 **_tell_of_radio(reception, arguments))


def _tell(log: TransferLog, rows: TransmissionLog, progress: dict[str, Any], inbox: Inbox) -> None:
    rows.end_transfer()
    has_come = progress["succeeded"]
    log.add(brief_report_of(progress, inbox), inbox.name, inbox.path if has_come else None,
            bool(has_come and inbox.files and inbox.files.is_unchanged))


def _serve(arguments: Namespace, settings: dict[str, Any]) -> int:
    if arguments.show or arguments.out is None:
        raise ValueError("--keep-listening needs --out FOLDER, and does not go with --show")
    make_folder(arguments.out, "--keep-listening needs")
    line, stop = ProgressLine("Listening for a sender."), threading.Event()
    files = FileStore(arguments.out, arguments.side, line.say, arguments.timeout,
                      arguments.existing or "keep", resumes=True)
    tell = partial(_tell, TransferLog("receive", line, arguments.json), settings["log"])
    _signals.end_gently(stop.set)
    with closing(Inbox(files, on_finish=tell, keeps_listening=True)) as inbox:
        progress, _ = run_station(inbox, None, arguments, line, stop=stop, **settings)
        cause = "the receiver was stopped" if stop.is_set() else progress["cause"]
        if inbox.name:
            inbox.tell_and_forget({**progress, "succeeded": inbox.is_whole,
                                   "cause": "" if inbox.is_whole else cause})
    if stop.is_set():
        return SUCCESS
    print(f"gr_dsc receive: {cause}", file=sys.stderr)
    return NOT_RECOVERED


def _receive(arguments: Namespace, settings: dict[str, Any]) -> int:
    if arguments.senders > 1:
        return _receive_several(arguments, settings)
    if arguments.keep_listening:
        return _serve(arguments, settings)
    if arguments.out is None and (arguments.side or not arguments.show):
        raise ValueError("--side needs --out" if arguments.show else "give --out, or --show")
    line = ProgressLine("Listening for a sender.")
    files = (None if arguments.out is None else
             FileStore(arguments.out, arguments.side, line.say, arguments.timeout,
                       arguments.existing, resumes=True))
    log = TransferLog("receive", line, arguments.json)
    tally = Tally() if arguments.show else None
    with closing(Inbox(files, tally.add) if tally else
                 Inbox(files, on_finish=partial(_tell, log, settings["log"]))) as inbox:
        progress, reception = run_station(inbox, None, arguments, line, tally, **settings)
        if log.count:
            _tell_of_radio(reception, arguments)
            return log.conclude(progress)
        fixed = arguments.mode and f"{progress['scheme']} in mode {arguments.mode}"
        report = report_of_inbox(progress, inbox, fixed_code=fixed)
        if progress["succeeded"] and files and not inbox.header:
            report.ordinary = estimate_symbols(files.ordinary_forms(), progress)
    out = inbox.path if progress["succeeded"] else report.incomplete if inbox.pictures else None
    return conclude("receive", report, "Received", inbox.path, arguments.json,
                    **_tell_of_radio(reception, arguments),
                    out=out and str(out))


def run(arguments: Namespace) -> int:
    settings = {**options.decoder_from(arguments), "adaptation": adaptation.for_station(arguments)}
    for path in pair_of(arguments.record) if arguments.record else ():
        check_writable(path)
    with log_output(arguments.log, partial(print, file=sys.stderr)) as log:
        return _receive(arguments, {**settings, "log": log})
