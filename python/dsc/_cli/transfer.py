# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file over a simulated channel to a receiver that holds a similar one."""

import math
import time
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from .._formats.thresholds import table_output, write_table
from .._formats.transmission_log import TransmissionLog, log_output
from .._link.content import Content
from .._link.simulated import simulate
from .._link.store import FileStore
from .._video.store import Inbox, video_path
from . import adaptation, air_options, options, transfer_access_point, video_options
from .link_report import conclude, report_of_inbox
from .simulation import Simulation

LEAST_SNR_DB = -4  # at which the modem connects


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="what the sender has")
    parser.add_argument("more", type=Path, nargs="*", metavar="FILE",
                        help="what other senders have")
    parser.add_argument("--side", type=Path, metavar="FILE|FOLDER",
                        help="what the receiver has; in a folder, the file's namesake")
    parser.add_argument("--out", metavar="FILE", required=True,
                        help="what it recovers, or a folder for several")
    parser.add_argument("--snr", type=options.snr_list, dest="snrs", metavar="DB", required=True,
                        help="Es/N0, or one for each sender, such as 0,5,10")
    route = parser.add_mutually_exclusive_group()
    route.add_argument("--modem", action="store_false", dest="ideal", default=False,
                       help="through the modem and the emulator (default)")
    route.add_argument("--ideal", action="store_true",
                       help="on a channel of symbols, whose true gains the receiver is given")
    options.add_even_airtime(parser)
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="of several senders: the Slepian-Wolf region, and their airtimes")
    options.add_model(parser)
    video_options.add_arguments(parser)
    options.add_code(parser, adaptation.MODE_HELP, usual_modulation="adapt",
                     longest_frame=options.LONGEST_TWO_WAY_FRAME,
                     usual_frame="chosen for the file, or 12000 at a fixed rate",
                     usual_scheme="incremental, unless --mode or another option is dsttcm's")
    options.add_hint(parser)
    group = adaptation.add_policy(parser, "goodput")
    adaptation.add_feedback(group, "when --timeout has passed")
    group.add_argument("--save-thresholds", type=Path, metavar="FILE",
                       help="write the threshold table with what was learned")
    parser.add_argument("--no-compare", action="store_true",
                        help="only estimate the ordinary way, and do not send it")
    options.add_decoder(parser, "decoding")
    options.add_channel(parser, "awgn", air_options.USUAL_DOPPLER)
    air_options.add_arguments(parser, "radios, but not with --ideal")
    parser.add_argument("--timeout", type=options.number(1e-3, 1e7), metavar="S",
                        help="simulated time that an end waits (default: 10)")
    options.add_key(parser, "a fixed, public one")
    options.add_log(parser)
    options.add_json(parser)
    parser.set_defaults(frame_bits=None)


def _send_one(arguments: Namespace, simulation: Simulation, log: TransmissionLog,
              stack: ExitStack) -> int:
    files = FileStore(arguments.out, arguments.side, simulation.line.say,
                      arguments.timeout or math.inf)
    inbox = stack.enter_context(closing(Inbox(files)))
    learned = arguments.save_thresholds and stack.enter_context(
        table_output(arguments.save_thresholds))
    content = (video_options.camera_from(arguments) if arguments.video else
               options.content_from(arguments, stack, arguments.file))
    offer = options.offer_from(arguments, content)
    if offer.is_stream:
        video_path(files, offer)
    else:
        files.check(offer)

    def save_table(receiver: Any) -> None:
        if learned:
            write_table(receiver.thresholds() or simulation.first_table(), learned)

    start = time.monotonic()
    progress = simulate(content, offer, inbox, simulation.air, on_start=log.observe,
                        on_end=save_table, **simulation.running)
    wall_seconds = time.monotonic() - start
    if not (progress["succeeded"] or arguments.ideal) and arguments.snrs[0] < LEAST_SNR_DB:
        progress["cause"] += f"; the modem needs {LEAST_SNR_DB} dB, and --ideal goes lower"
    report = report_of_inbox(progress, inbox, offer, simulation.fixed_code)
    if progress["succeeded"] and isinstance(content, Content):
        simulation.compare(report, arguments.file, content, simulation.air)
    simulation.line.clear()
    return conclude("transfer", report, "Received", inbox.path, arguments.json,
                    simulation.heading(), **simulation.settings(wall_seconds))


def run(arguments: Namespace) -> int:
    if len(arguments.snrs) not in (1, 1 + len(arguments.more)):
        raise ValueError(f"give --snr one value, or one for each file, not {len(arguments.snrs)}")
    for_the_other = ["save_thresholds"] if arguments.more else ["plot", "even_airtime"]
    if flag := options.first_given(arguments, for_the_other):
        raise ValueError(f"{flag} is for {'one file' if arguments.more else 'several files'}")
    simulation = Simulation(arguments)
    with ExitStack() as stack:
        stack.callback(simulation.line.clear)
        send = transfer_access_point.run if arguments.more else _send_one
        log = stack.enter_context(log_output(arguments.log, simulation.line.say))
        status = send(arguments, simulation, log, stack)
    return status
