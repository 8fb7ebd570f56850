# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file or Y4M video over a radio to `gr_dsc receive`, which asks only for what it lacks."""

import signal
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from .._formats.files import open_input
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import estimate_symbols, ordinary_forms
from .._link.store import MOST_SENDERS
from .._video.cameras import Camera
from . import options, radio_options, video_options
from .link_report import ProgressLine, Report, conclude
from .on_air import run_station


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="to send, or - for stdin")
    radio_options.add_two_way(parser)
    parser.add_argument("--address", type=options.integer(1, MOST_SENDERS), default=1, metavar="K",
                        help="among the senders of `receive --senders` (default: 1)")
    parser.add_argument("--scheme", choices=list(LINK_SCHEMES),
                        help="the code (default: incremental)")
    options.add_model(parser, "whichever of those, or xz, should cost least")
    video_options.add_arguments(parser, "if it comes through a pipe at its own pace")
    options.add_generators(parser)
    parser.add_argument("--frame-bits", type=options.integer(64, 100_000), metavar="N",
                        help="source bits in a frame (default: chosen for the file)")
    options.add_json(parser)


def _end_at_interrupt(camera: Camera) -> None:
    """Then the receiver learns of the end. A second Ctrl-C stops at once."""
    def stop(number: int, frame: object) -> None:
        camera.is_stopped = True
        signal.signal(number, signal.default_int_handler)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)


def _send_video(arguments: Namespace) -> int:
    camera = video_options.camera_from(arguments)
    offer = options.offer_from(arguments, camera)
    line = ProgressLine("Calling a receiver.")
    if camera.is_live:
        line.on_connection = lambda: _end_at_interrupt(camera)
    progress, _ = run_station(camera, offer, arguments, line, address=arguments.address)
    return conclude("send", Report(progress, offer, are_bytes_exact=False), "Sent", arguments.file,
                    arguments.json)


def run(arguments: Namespace) -> int:
    if arguments.video:
        return _send_video(arguments)
    with ExitStack() as stack:
        content = options.content_from(arguments, stack, arguments.file)
        file = stack.enter_context(open_input(arguments.file))
        offer = options.offer_from(arguments, content)
        progress, _ = run_station(content, offer, arguments, ProgressLine("Calling a receiver."),
                                  address=arguments.address)
        report = Report(progress, offer, notes=content.fallback.notes if content.fallback else None,
                        are_bytes_exact=not content.samples or progress["fell_back"])
        if progress["succeeded"]:
            report.ordinary = estimate_symbols(ordinary_forms(file, content.samples), progress)
    return conclude("send", report, "Sent", arguments.file, arguments.json)
