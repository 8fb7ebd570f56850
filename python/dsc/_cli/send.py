# SPDX-License-Identifier: GPL-3.0-or-later
"""Send files or Y4M video over a radio to `gr_dsc receive`, which asks only for what it lacks."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from .. import _signals
from .._formats.files import open_input, printable
from .._link.batch import Batch, Member, list_files
from .._link.content import Content, open_content
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import estimate_symbols, ordinary_forms
from .._link.store import MOST_SENDERS
from . import options, radio_options, video_options
from .link_report import ProgressLine, Report, conclude
from .on_air import run_station
from .transfer_log import TransferLog


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE|FOLDER", help="to send, or - for stdin")
    parser.add_argument("more", type=Path, nargs="*", metavar="FILE|FOLDER",
                        help="to go in the same connection")
    radio_options.add_two_way(parser)
    parser.add_argument("--address", type=options.integer(1, MOST_SENDERS), default=1, metavar="K",
                        help="among the senders of `receive --senders` (default: 1)")
    parser.add_argument("--scheme", choices=list(LINK_SCHEMES),
                        help="the code (default: incremental, unless the receiver asks for dsttcm)")
    options.add_model(parser)
    video_options.add_arguments(parser)
    options.add_generators(parser)
    options.add_frame_bits(parser, "chosen for the file", options.LONGEST_TWO_WAY_FRAME)
    options.add_json(parser)
    parser.set_defaults(frame_bits=None)


def _run(host: Any, offer: Any, arguments: Namespace, line: ProgressLine) -> dict[str, Any]:
    return run_station(host, offer, arguments, line, address=arguments.address,
                       any_scheme=not options.implied_scheme(arguments))[0]


def _send_video(arguments: Namespace) -> int:
    camera = video_options.camera_from(arguments)
    offer = options.offer_from(arguments, camera)
    line = ProgressLine("Calling a receiver.")
    if camera.is_live:  # so that the receiver learns of the end
        line.on_connection = lambda: _signals.end_gently(camera.stop)
    progress = _run(camera, offer, arguments, line)
    return conclude("send", Report(progress, offer, are_bytes_exact=False), "Sent", arguments.file,
                    arguments.json)


def _send_batch(arguments: Namespace) -> int:
    files, left_out = list_files([arguments.file, *arguments.more])
    for path, why in left_out.items():
        print(printable(f"{path} is left out: {why}."), file=sys.stderr)
    line = ProgressLine("Calling a receiver.")
    log = TransferLog("send", line, arguments.json)

    def open_member(path: Path, stack: ExitStack) -> Content:
        return open_content(path, stack, arguments.model, arguments.sample_type, arguments.shape,
                            max_error=arguments.max_error)

    def tell(progress: dict[str, Any], member: Member) -> None:
        has_samples = member.content and member.content.samples and not progress["fell_back"]
        log.add(Report(progress, member.offer, are_bytes_exact=not has_samples), member.name)

    with closing(Batch(files, open_member, partial(options.offer_from, arguments), tell)) as batch:
        return log.conclude(_run(batch, None, arguments, line))


def run(arguments: Namespace) -> int:
    if options.is_batch(arguments):
        return _send_batch(arguments)
    if arguments.video:
        return _send_video(arguments)
    with ExitStack() as stack:
        content = options.content_from(arguments, stack, arguments.file)
        file = stack.enter_context(open_input(arguments.file))
        offer = options.offer_from(arguments, content)
        if content.lost:
            print(f"The samples leave behind {', '.join(content.lost)}. So the receiver refuses "
                  "them, unless its --out asks for another format.", file=sys.stderr)
        progress = _run(content, offer, arguments, ProgressLine("Calling a receiver."))
        report = Report(progress, offer,
                        are_bytes_exact=not content.samples or progress["fell_back"])
        if progress["succeeded"]:
            report.ordinary = estimate_symbols(ordinary_forms(file, content.samples), progress)
    return conclude("send", report, "Sent", arguments.file, arguments.json)
