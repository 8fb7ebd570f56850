"""Send a file over a radio to `gr_dsc receive`, which asks only for what it lacks."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from .._link.content import open_content
from .._link.link_schemes import LINK_SCHEMES
from .._link.ordinary import estimate_symbols, ordinary_forms
from . import options, radio_options
from .link_report import ProgressLine, Report, conclude
from .on_air import run_station


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    radio_options.add_two_way(parser)
    parser.add_argument("--scheme", choices=list(LINK_SCHEMES), help="(default: incremental)")
    options.add_model(parser, "as samples if they are the whole of it")
    options.add_generators(parser)
    parser.add_argument("--frame-bits", type=options.integer(64, 100_000), metavar="N",
                        help="source bits in a frame (default: chosen for the file)")
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    with ExitStack() as stack:
        content = open_content(arguments.file, stack, arguments.model, arguments.sample_type,
                               arguments.shape)
        offer = options.offer_from(arguments, content)
        progress = run_station(content, offer, arguments, ProgressLine("Calling a receiver."))
    report = Report(progress, offer)
    if progress["succeeded"]:
        forms = ordinary_forms(arguments.file, content.samples)
        report.ordinary = estimate_symbols(forms, progress)
    return conclude("send", report, "Sent", arguments.file, arguments.json)
