# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file over a simulated channel to a receiver that holds a similar one."""

import os
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from .. import _native
from .._formats.files import atomic_output, open_input, size_of
from .._formats.sample_files import (asked_suffix, encode_samples, note_on_what_is_left,
                                     read_samples)
from .._formats.samples import Samples
from .._formats.thresholds import table_output, write_table
from .._formats.words import WordFormat
from .._link.arrivals import read_side
from .._link.ideal import AdaptiveLink, Delivery, FixedLink, Link, send_file, send_samples
from . import (NOT_RECOVERED, SUCCESS, air_options, options, output, transfer_advice,
               transfer_gathering, transfer_modem, video_options)
from .link_report import describe_ordinary, describe_saving
from .progress import progress_bar, watching

# With side information and without, the link's name, the bits of side information, and any samples.
Outcome = tuple[Delivery, Delivery | None, str, int, Samples | None]
AGAIN = "Again without side information (--no-compare skips this)"

IDEAL_DEFAULTS = {"model": "bits", "channel": "rayleigh", "doppler": options.USUAL_DOPPLER}
MODEM_DEFAULTS = {"channel": "awgn", "doppler": air_options.USUAL_DOPPLER}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="what the sender has")
    parser.add_argument("more", type=Path, nargs="*", metavar="FILE",
                        help="what other senders have; this implies --modem")
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--out", metavar="FILE", required=True,
                        help="what it recovers, or a folder for several")
    parser.add_argument("--snr", type=options.snr_list, dest="snrs", metavar="DB", required=True,
                        help="Es/N0, or one for each sender, such as 0,5,10")
    options.add_even_airtime(parser)
    parser.add_argument("--plot", type=Path, metavar="FILE",
                        help="of several senders: the Slepian-Wolf region, and their airtimes")
    parser.add_argument("--modem", action="store_true",
                        help="run send, receive and the emulator, and count all of the airtime; "
                             "the defaults are then theirs")
    options.add_model(parser, "bits; for samples the default scheme is incremental")
    video_options.add_arguments(parser, "no; this and --max-error imply --modem")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: adapt)",
                     usual_frame="12000, or chosen for the file where the incremental link adapts")
    options.add_hint(parser)
    options.add_adaptation(parser)
    parser.add_argument("--save-thresholds", type=Path, metavar="FILE",
                        help="write the threshold table with what was learned")
    parser.add_argument("--no-compare", action="store_true",
                        help="do not send the file again without side information")
    options.add_decoder(parser, "decoding, with --modem or --mode")
    options.add_channel(parser)
    air_options.add_arguments(parser, "with --modem")
    parser.add_argument("--timeout", type=options.number(1e-3, 1e7), metavar="S",
                        help="with --modem: simulated time that an end waits (default: 10)")
    options.add_json(parser)
    parser.set_defaults(frame_bits=None, **dict.fromkeys(IDEAL_DEFAULTS))


def _warn(text: str) -> None:
    print(text, file=sys.stderr)


def _link_from(arguments: Namespace, layout: dict[str, Any] | None = None) -> Link:
    options.check_scheme(arguments)
    if options.is_fixed(arguments):
        if options.asks_to_adapt(arguments) or arguments.save_thresholds:
            raise ValueError("the options for adaptation do not go with --mode")
        return FixedLink(options.code_from(arguments), layout, **options.decoder_from(arguments))
    if arguments.unpunctured or arguments.generators or arguments.hint is not None:
        raise ValueError("--unpunctured, --generators and --hint need --mode")
    return AdaptiveLink(**options.adaptation_from(arguments), seed=arguments.seed, layout=layout,
                        scheme=arguments.scheme or "dsttcm", modulation=arguments.modulation,
                        fixed_point=arguments.fixed_point)


def _wants_baseline(delivery: Delivery, arguments: Namespace) -> bool:
    return bool(arguments.side) and not (options.is_fixed(arguments) or arguments.no_compare or
                                         delivery.lost_frames)


def _send(source: BinaryIO, side: BinaryIO | None, out: BinaryIO, link: Link, arguments: Namespace
          ) -> Delivery:
    with progress_bar(desc=AGAIN if arguments.side and not side else "Sending",
                      total=size_of(source), unit="B", unit_scale=True) as bar:
        channel = options.channel_from(arguments, arguments.snr)
        return send_file(source, side, out, link, channel,
                         lambda frame: bar.update(frame["bits"] // 8))


def _frame_bits_for(arguments: Namespace) -> int:
    """A link that adapts gets long frames for a long file, if its code gains by them."""
    if arguments.model == "samples" or options.is_fixed(arguments):
        return options.USUAL_FRAME_BITS
    with open_input(arguments.file) as file:
        chosen = _native.choose_frame_bits(arguments.scheme or "dsttcm", size_of(file))
    return int(max(chosen, options.USUAL_FRAME_BITS))


def _as_bits(arguments: Namespace, data: list[Path]) -> Outcome:
    if arguments.sample_type or arguments.shape:
        raise ValueError("--sample-type and --shape go with --model samples")
    link = _link_from(arguments)
    inputs = [*data, arguments.thresholds] if arguments.thresholds else data
    learned = arguments.save_thresholds
    if learned and os.path.realpath(learned) in map(os.path.realpath, (arguments.out, *data)):
        raise ValueError(f"--save-thresholds would overwrite {learned}")
    baseline = None
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        side = stack.enter_context(open_input(arguments.side)) if arguments.side else None
        table = learned and stack.enter_context(table_output(learned))
        with atomic_output(arguments.out, inputs) as out:
            if side:
                output.warn_of_lengths(size_of(source), size_of(side))
            delivery = _send(source, side, out, link, arguments)
        if table:
            write_table(link.receiver.thresholds(), table)
        if _wants_baseline(delivery, arguments):
            nowhere = stack.enter_context(open(os.devnull, "wb"))
            baseline = _send(source, None, nowhere, _link_from(arguments), arguments)
        side_bits = 8 * size_of(side) if side else 0
    return delivery, baseline, link.name, side_bits, None


def _send_samples(source: Samples, side: Any, link: Link, words: WordFormat, arguments: Namespace
                  ) -> tuple[Delivery, Samples]:
    frames = _native.plane_splitter(**words.layout(), frame_bits=link.frame_bits).frames()
    with watching(lambda: int(link.receiver.counters()["frames_delivered"]), total=frames,
                  desc=AGAIN if arguments.side and side is None else "Sending", unit=" frames"):
        return send_samples(source, words, side, link,
                            options.channel_from(arguments, arguments.snr))


def _as_samples(arguments: Namespace, data: list[Path]) -> Outcome:
    arguments.scheme = arguments.scheme or "incremental"
    if (arguments.policy != "airtime" or arguments.margin is not None or arguments.paper_modes or
            arguments.thresholds or arguments.save_thresholds or arguments.generators):
        raise ValueError("--model samples takes no policy, margin, thresholds or generators")
    source = read_samples(arguments.file, arguments.sample_type, arguments.shape)
    side = read_side(arguments.side, source, _warn) if arguments.side else None
    raw_suffix = arguments.file.suffix.lower() if source.is_raw else None
    encode_samples(source, arguments.out, raw_suffix)  # to refuse a lossy format at once
    if note := note_on_what_is_left(source, asked_suffix(arguments.out, source, raw_suffix)):
        _warn(note)
    words = WordFormat.of(source)
    link = _link_from(arguments, words.layout())
    with atomic_output(arguments.out, data) as out:
        delivery, received = _send_samples(source, side, link, words, arguments)
        out.write(encode_samples(received, arguments.out, raw_suffix,
                                 exact=not delivery.lost_frames))
    baseline = None
    if _wants_baseline(delivery, arguments):
        baseline, _ = _send_samples(source, None, _link_from(arguments, words.layout()), words,
                                    arguments)
    return delivery, baseline, link.name, 0 if side is None else 8 * side.nbytes, source


def _saving(delivery: Delivery, baseline: Delivery | None) -> float | None:
    if not baseline or baseline.lost_frames or delivery.lost_frames or not delivery.frames:
        return None
    return 1 - delivery.channel_symbols / baseline.channel_symbols


def _print_summary(delivery: Delivery, baseline: Delivery | None, link: str,
                   ordinary: dict[str, int], arguments: Namespace) -> None:
    exact = "sample" if arguments.model == "samples" else "byte"
    print(f"Link:      {link}")
    print(f"Channel:   {options.describe_channel(arguments)} at {arguments.snr:g} dB; "
          "the receiver is given the true gains")
    print(f"Recovered: {delivery.frames - len(delivery.lost_frames)} of {delivery.frames} frames" +
          ("" if delivery.lost_frames else f"; every {exact} is exact"))
    print(f"Airtime:   {delivery.airtime()}")
    if delivery.modes:
        print(f"Sent:      {delivery.transmissions()}")
    against_ordinary = ""
    if ordinary:
        best = min(ordinary, key=ordinary.__getitem__)
        against_ordinary = describe_saving(1 - delivery.channel_symbols / ordinary[best], best)
        print(f"Ordinary:  {describe_ordinary(ordinary)}")
    if any(symbols < delivery.channel_symbols for symbols in ordinary.values()):
        print(f"Saving:    {against_ordinary}")
    elif baseline and baseline.lost_frames:
        print("Saving:    without side information the file does not get through")
    elif baseline and (saving := _saving(delivery, baseline)) is not None:
        print(f"Saving:    {saving:.0%} of the {baseline.channel_symbols} symbols that it takes "
              "without side information" + (f", and {against_ordinary}" if ordinary else ""))


def _name_losses(delivery: Delivery, arguments: Namespace) -> None:
    if delivery.gave_up:
        print(f"The sender gave up after {arguments.patience} transmissions in a row got no frame "
              "acknowledged.", file=sys.stderr)
    if delivery.lost_frames:
        rest = "holds a guess at them"
        if not delivery.gave_up:
            rest += ". Without --mode the link adapts, and repeats such frames"
        elif arguments.model == "bits":
            rest = "holds a guess at those that were begun, and ends there"
        print(f"Frames not recovered, of {arguments.frame_bits} bits each and counted from 0: "
              f"{output.runs(delivery.lost_frames)}. {arguments.out} {rest}.", file=sys.stderr)


def run(arguments: Namespace) -> int:
    if len(arguments.snrs) not in (1, 1 + len(arguments.more)):
        raise ValueError(f"give --snr one value, or one for each file, not {len(arguments.snrs)}")
    if not arguments.more and (flag := options.first_given(arguments, ["plot", "even_airtime"])):
        raise ValueError(f"{flag} is for several files")
    arguments.snr = arguments.snrs[0]
    for name, value in (MODEM_DEFAULTS if arguments.modem else IDEAL_DEFAULTS).items():
        if getattr(arguments, name) is None:
            setattr(arguments, name, value)
    if arguments.modem:
        return (transfer_gathering.run if arguments.more else transfer_modem.run)(arguments)
    flag = next(iter(air_options.flags_given(arguments)), None)
    if flag := flag or options.first_given(arguments, ["timeout"]):
        raise ValueError(f"{flag} goes with --modem")
    arguments.out = Path(arguments.out)
    arguments.frame_bits = arguments.frame_bits or _frame_bits_for(arguments)
    send = _as_samples if arguments.model == "samples" else _as_bits
    delivery, baseline, link, side_bits, samples = send(
        arguments, [path for path in (arguments.file, arguments.side) if path])
    is_typical = delivery.frames and not delivery.lost_frames and not options.is_fixed(arguments)
    ordinary = transfer_advice.ordinary_symbols(arguments, samples) if is_typical else {}
    if arguments.json:
        output.print_json("transfer", {
            **vars(delivery),
            "frames_lost": len(delivery.lost_frames),
            "feedback_rounds": sum(delivery.modes.values()) / max(delivery.frames, 1),
            "saving": _saving(delivery, baseline),
            "ordinary_symbols": ordinary,
            "exact": None if delivery.lost_frames else "samples" if samples else "bytes",
            "frame_bits": arguments.frame_bits,
            "side_bits": side_bits,
            "link": link,
            "model": arguments.model,
            **options.channel_from(arguments, arguments.snr),
            "receiver_is_given": ["gains"],
            "fixed_point": arguments.fixed_point,
            "kernel": _native.kernel_name(),
        })
    else:
        _print_summary(delivery, baseline, link, ordinary, arguments)
    for note in transfer_advice.advice(arguments, delivery, ordinary) if is_typical else ():
        _warn(note)
    _name_losses(delivery, arguments)
    return NOT_RECOVERED if delivery.lost_frames else SUCCESS
