# SPDX-License-Identifier: GPL-3.0-or-later
"""`transfer --modem`: send, receive and the emulator in one process."""

import time
from argparse import Namespace
from contextlib import ExitStack, closing
from pathlib import Path

from .._formats.files import open_input
from .._link.content import Content
from .._link.ordinary import estimate_symbols, ordinary_forms
from .._link.simulated import Air, simulate
from .._link.store import FileStore, MemoryStore
from .._video.store import Inbox
from . import air_options, options, video_options
from .link_report import ProgressLine, Report, conclude, report_of_inbox

IDEAL_OPTIONS = ("mode", "unpunctured", "modulation", "frame_symbols", "hint", "save_thresholds")


def check_options(arguments: Namespace) -> None:
    if name := options.first_given(arguments, IDEAL_OPTIONS):
        raise ValueError(f"{name} does not go with --modem, whose receiver makes such choices")
    if options.asks_to_adapt(arguments):
        raise ValueError("the options for adaptation do not go with --modem; --loss and --latency "
                         "spoil its return path")


def compare(report: Report, path: Path, content: Content, air: Air, arguments: Namespace,
            line: ProgressLine) -> None:
    """Sends the smallest ordinary form, unless the file is long, and scales the others to it."""
    with open_input(path) as file:
        forms = ordinary_forms(file, content.samples)
    report.ordinary = estimate_symbols(forms, report.progress)
    key = min(forms, key=lambda key: forms[key].size)
    if arguments.no_compare or (data := forms[key].data) is None:
        return
    plain = Content.of_bytes(content.name, data)
    line.label = "For comparison, the ordinary way: "
    sent = simulate(plain, plain.offer(), MemoryStore(), air, arguments.timeout, line.show,
                    **options.decoder_from(arguments))
    if sent["succeeded"]:
        carrying = sent["air_symbols"] - sent["connecting_symbols"]
        rate = sent["source_bits"] / max(carrying, 1)
        report.ordinary = {**estimate_symbols(forms, {**sent, "plain_rate": rate}),
                           key: sent["air_symbols"]}
        report.measured = key


def run(arguments: Namespace) -> int:
    check_options(arguments)
    air = air_options.air_from(arguments, arguments.snr)
    line = ProgressLine(None)
    with ExitStack() as stack:
        stack.callback(line.clear)
        content = (video_options.camera_from(arguments) if arguments.video else
                   options.content_from(arguments, stack, arguments.file))
        offer = options.offer_from(arguments, content)
        files = FileStore(arguments.out, arguments.side, line.say, (arguments.file,))
        store = stack.enter_context(closing(Inbox(files)))
        (files.path_for if offer.is_stream else files.check)(offer)
        start = time.monotonic()
        progress = simulate(content, offer, store, air, arguments.timeout, line.show,
                            **options.decoder_from(arguments))
        wall_seconds = time.monotonic() - start
        report = report_of_inbox(progress, store)
        if report.progress["succeeded"] and isinstance(content, Content):
            compare(report, arguments.file, content, air, arguments, line)
    return conclude("transfer", report, "Received", store.path, arguments.json,
                    (f"Channel:   {air_options.describe(air, arguments)}",),
                    channel=arguments.channel, wall_seconds=wall_seconds, receiver_is_given=[],
                    fixed_point=arguments.fixed_point)
