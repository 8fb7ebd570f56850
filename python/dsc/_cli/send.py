"""Send a file over a radio to `gr_dsc receive`, which asks only for what it lacks."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from .._formats.files import open_input
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import estimate_symbols, ordinary_forms
from . import options, radio_options
from .link_report import ProgressLine, Report, conclude
from .on_air import run_station


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="to send, or - for stdin")
    radio_options.add_two_way(parser)
    parser.add_argument("--scheme", choices=list(LINK_SCHEMES),
                        help="the code (default: incremental)")
    options.add_model(parser, "whichever of those, or xz, should cost least")
    options.add_generators(parser)
    parser.add_argument("--frame-bits", type=options.integer(64, 100_000), metavar="N",
                        help="source bits in a frame (default: chosen for the file)")
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        content = options.content_from(arguments, stack)
        file = stack.enter_context(open_input(arguments.file))
        offer = options.offer_from(arguments, content)
        progress, _ = run_station(content, offer, arguments, ProgressLine("Calling a receiver."))
        report = Report(progress, offer, notes=content.fallback.notes if content.fallback else None,
                        are_bytes_exact=not content.samples or progress["fell_back"])
        if progress["succeeded"]:
            report.ordinary = estimate_symbols(ordinary_forms(file, content.samples), progress)
    return conclude("send", report, "Sent", arguments.file, arguments.json)
