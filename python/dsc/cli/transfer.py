"""Send a file over a simulated channel to a receiver that holds a similar one."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from tqdm import tqdm

from .. import _native
from .._files import atomic_output, open_input, size_of
from .._thresholds import table_output, write_table
from . import NOT_RECOVERED, SUCCESS, options, output
from .file_link import AdaptiveLink, Delivery, FixedLink, send_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="what the sender has")
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="what it recovers")
    parser.add_argument("--snr", type=options.decibels, metavar="DB", required=True, help="Es/N0")
    parser.add_argument("--model", choices=["bits"], default="bits",
                        help="how the two files are compared")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: adapt)")
    options.add_adaptation(parser)
    parser.add_argument("--save-thresholds", type=Path, metavar="FILE",
                        help="write the threshold table with what was learned")
    parser.add_argument("--no-compare", action="store_true",
                        help="do not send the file again without side information")
    options.add_channel(parser)
    options.add_json(parser)


def _link_from(arguments: Namespace) -> FixedLink | AdaptiveLink:
    if arguments.mode:
        if options.asks_to_adapt(arguments) or arguments.save_thresholds:
            raise ValueError("the options for adaptation do not go with --mode")
        return FixedLink(options.code_from(arguments))
    if arguments.unpunctured or arguments.generators:
        raise ValueError("--unpunctured and --generators need --mode")
    return AdaptiveLink(**options.adaptation_from(arguments), seed=arguments.seed)


def _send(source: BinaryIO, side: BinaryIO | None, out: BinaryIO, link: FixedLink | AdaptiveLink,
          arguments: Namespace) -> Delivery:
    label = f"{'With' if side else 'Without'} side information"
    with tqdm(desc=label, total=size_of(source), unit="B", unit_scale=True, leave=False,
              disable=None) as bar:

        def show(frame: dict[str, Any]) -> None:
            bar.set_postfix_str(f"mode {frame['mode']}", refresh=False)
            bar.update(frame["bits"] // 8)

        channel = options.channel_from(arguments, arguments.snr)
        return send_file(source, side, out, link, channel, show)


def _saving(delivery: Delivery, baseline: Delivery | None) -> float | None:
    if not baseline or baseline.lost_frames or delivery.lost_frames or not delivery.frames:
        return None
    return 1 - delivery.channel_symbols / baseline.channel_symbols


def _print_summary(delivery: Delivery, baseline: Delivery | None, link: str,
                   arguments: Namespace) -> None:
    print(f"Link:      {link}")
    print(f"Channel:   {options.describe_channel(arguments)} at {arguments.snr:g} dB; "
          "the receiver is given the true gains")
    print(f"Recovered: {delivery.frames - len(delivery.lost_frames)} of {delivery.frames} frames")
    print(f"Airtime:   {delivery.airtime()}")
    if delivery.modes:
        print(f"Sent:      {delivery.transmissions()}")
    if baseline and baseline.lost_frames:
        print("Saving:    without side information the file does not get through")
    elif baseline and (saving := _saving(delivery, baseline)) is not None:
        print(f"Saving:    {saving:.0%} of the {baseline.channel_symbols} symbols that it takes "
              "without side information")


def _name_losses(delivery: Delivery, arguments: Namespace) -> None:
    if delivery.gave_up:
        print(f"The sender gave up after {arguments.patience} transmissions in a row got no frame "
              "acknowledged.", file=sys.stderr)
    if delivery.lost_frames:
        rest = ("holds a guess at those that were begun, and ends there" if delivery.gave_up else
                "holds a guess at them. Without --mode the link adapts, and repeats such frames")
        print(f"Frames not recovered, of {arguments.frame_bits} bits each and counted from 0: "
              f"{output.runs(delivery.lost_frames)}. {arguments.out} {rest}.", file=sys.stderr)


def run(arguments: Namespace) -> int:
    link = _link_from(arguments)
    data = [path for path in (arguments.file, arguments.side) if path]
    inputs = [*data, arguments.thresholds] if arguments.thresholds else data
    learned = arguments.save_thresholds
    if learned and os.path.realpath(learned) in map(os.path.realpath, (arguments.out, *data)):
        raise ValueError(f"--save-thresholds would overwrite {learned}")
    baseline = None
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        side = stack.enter_context(open_input(arguments.side)) if arguments.side else None
        table = learned and stack.enter_context(table_output(learned))
        side_bytes = size_of(side) if side else 0
        with atomic_output(arguments.out, inputs) as out:
            if side:
                output.warn_of_lengths(size_of(source), side_bytes)
            delivery = _send(source, side, out, link, arguments)
        if table:
            write_table(link.receiver.thresholds(), table)
        if side and not (arguments.mode or arguments.no_compare or delivery.lost_frames):
            nowhere = stack.enter_context(open(os.devnull, "wb"))
            baseline = _send(source, None, nowhere, _link_from(arguments), arguments)

    if arguments.json:
        output.print_json("transfer", {
            **vars(delivery),
            "frames_lost": len(delivery.lost_frames),
            "saving": _saving(delivery, baseline),
            "frame_bits": arguments.frame_bits,
            "side_bits": 8 * side_bytes,
            "link": link.name,
            **options.channel_from(arguments, arguments.snr),
            "receiver_is_given": ["gains"],
            "kernel": _native.kernel_name(),
        })
    else:
        _print_summary(delivery, baseline, link.name, arguments)
    _name_losses(delivery, arguments)
    return NOT_RECOVERED if delivery.lost_frames else SUCCESS
