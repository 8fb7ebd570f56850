"""Send a file over a simulated channel to a receiver that holds a similar one."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from tqdm import tqdm

from .. import _native
from .._files import atomic_output, open_input, size_of
from . import NOT_RECOVERED, SUCCESS, options, output
from .file_link import Delivery, send_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="what the sender has")
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="what it recovers")
    parser.add_argument("--snr", type=options.decibels, metavar="DB", required=True, help="Es/N0")
    parser.add_argument("--model", choices=["bits"], default="bits",
                        help="how the two files are compared")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1)")
    options.add_channel(parser)
    options.add_json(parser)


def _warn_of_lengths(source_bytes: int, side_bytes: int) -> None:
    if side_bytes != source_bytes:
        rest = "is not used" if side_bytes > source_bytes else "of the source is decoded without it"
        print(f"The side information has {side_bytes} bytes and the source {source_bytes}: "
              f"the rest {rest}.", file=sys.stderr)


def _print_summary(delivery: Delivery, link: str, arguments: Namespace) -> None:
    print(f"Link:      {link}")
    print(f"Channel:   {arguments.channel} at {arguments.snr:g} dB; "
          "the receiver is given the true gains")
    if delivery.channel_symbols:
        print(f"Airtime:   {delivery.channel_symbols} symbols for {delivery.source_bits} bits, "
              f"{delivery.source_bits / delivery.channel_symbols:.3f} bits per symbol")
    print(f"Recovered: {delivery.frames - len(delivery.lost_frames)} of {delivery.frames} frames")


def run(arguments: Namespace) -> int:
    code = options.code_from(arguments)
    inputs = [path for path in (arguments.file, arguments.side) if path]
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        side = stack.enter_context(open_input(arguments.side)) if arguments.side else None
        out = stack.enter_context(atomic_output(arguments.out, inputs))
        side_bytes = size_of(side) if side else 0
        if side:
            _warn_of_lengths(size_of(source), side_bytes)
        bar = stack.enter_context(
            tqdm(total=size_of(source), unit="B", unit_scale=True, leave=False, disable=None)
        )
        channel = options.channel_from(arguments, arguments.snr)
        delivery = send_file(source, side, out, code, channel, bar.update)

    if arguments.json:
        output.print_json("transfer", {
            **vars(delivery),
            "frames_lost": len(delivery.lost_frames),
            "frame_bits": arguments.frame_bits,
            "side_bits": 8 * side_bytes,
            "link": code.name(),
            **channel,
            "receiver_is_given": ["gains"],
            "kernel": _native.kernel_name(),
        })
    else:
        _print_summary(delivery, code.name(), arguments)
    if delivery.lost_frames:
        print(f"Frames not recovered, of {arguments.frame_bits} bits each and counted from 0: "
              f"{output.runs(delivery.lost_frames)}. {arguments.out} holds a guess at them.",
              file=sys.stderr)
    return NOT_RECOVERED if delivery.lost_frames else SUCCESS
