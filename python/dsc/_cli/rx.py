# SPDX-License-Identifier: GPL-3.0-or-later
"""Recover a file from the bursts of tx, on a radio or recorded, or replay the two-way link."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from .._formats.conversion import convert_in_place
from .._formats.files import open_input, size_of
from .._formats.iq_types import OTHER_NAMES, PARTS
from .._formats.names import asks_for_another_format, suffix_by_content
from .._formats.outputs import Draft
from .._formats.recording import Recording, open_recording
from .._formats.streams import is_stream, name_of
from .._link.link_schemes import BURST_SCHEMES
from . import NOT_RECOVERED, SUCCESS, options, output, radio_options, rx_input, rx_replay
from .reception import Reception
from .rx_passes import DROPS, Decoder, Heard

READ_AHEAD_SAMPLES = 100_000

Found = tuple[rx_input.Input, rx_input.Sender | None]


def add_arguments(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("recording", type=Path, nargs="?", metavar="X.sigmf-meta",
                       help="a SigMF recording by any of its names, a stereo WAV, a raw file, or "
                            "- for raw samples on standard input")
    radio_options.add_one_way(parser, where)
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="what it recovers")
    parser.add_argument("--format", choices=[*PARTS, *OTHER_NAMES], metavar="TYPE",
                        help="read raw samples of a SigMF type, such as cf32, ci16 or cu8")
    parser.add_argument("--frame-bits", type=options.integer(64, 1_000_000), metavar="N",
                        help="source bits in a frame (default: as the first burst says, or 12000)")
    parser.add_argument("--scheme", choices=list(BURST_SCHEMES),
                        help="the code (default: as the first burst says)")
    parser.add_argument("--record", type=Path, metavar="X.sigmf-meta",
                        help="with a radio: keep what it hears")
    parser.add_argument("--seconds", type=options.number(1e-6, 1e7), metavar="S",
                        help="with a radio: listen no longer (default: until the sender ends)")
    options.add_decoder(parser, "a replay")
    replay = parser.add_argument_group("a recording of the two-way link")
    options.add_key(replay)
    options.add_log(replay)
    replay.add_argument("--keep-listening", action="store_true",
                        help="replay every transfer into the folder --out, and not only the first")
    options.add_json(parser)


def _warn(text: str) -> None:
    print(text, file=sys.stderr)


def _find_on_radio(arguments: Namespace, stack: ExitStack) -> Found:
    air = rx_input.from_radio(arguments, stack)
    sender = air.find_sender(arguments)
    assert not isinstance(sender, rx_input.TwoWaySender)
    return air, sender


def _receive(arguments: Namespace, recording: Recording | None, found: Found | None,
             out: BinaryIO) -> tuple[Heard, Reception]:
    with ExitStack() as stack:
        side = stack.enter_context(open_input(arguments.side)) if arguments.side else None
        air, sender = found or _find_on_radio(arguments, stack)
        decoder = sender and Decoder(sender, side, arguments.fixed_point, not air.is_repeatable)
        heard = decoder.decode(out) if decoder else Heard()
        if side and heard.complete:
            output.warn_of_lengths(heard.source_bits // 8, size_of(side))
    if not decoder:
        return heard, Reception(air.watch, air.rounds[0][0])
    if recording and recording.samples > decoder.samples + READ_AHEAD_SAMPLES:
        _warn(f"The sender ended near sample {decoder.samples}, and the rest of the recording was "
              "not read.")
    return heard, Reception(air.watch, decoder.sender.sps, decoder.figures)


def _keep(draft: Draft, path: Path, heard: Heard) -> Path:
    """Gives the name that it took. A broadcast does not say what format it has until it is here."""
    if not heard.is_whole and not is_stream(path):
        return draft.add_as_or_beside(path)
    own = suffix_by_content(draft.file) if heard.is_whole else None
    if own and asks_for_another_format(path, "", own):
        try:
            convert_in_place(draft.file, path, _warn)
        except ValueError as error:
            raise ValueError(f"cannot write {path}: {error}. What came is in "
                             f"{draft.add_beside(path, own)}") from error
    draft.replace(path)
    return path


def _conclude(arguments: Namespace, heard: Heard, kept: Path | None, reception: Reception) -> int:
    if not kept:
        _warn(f"No frame was heard, so {name_of(arguments.out)} was not written.")
    elif heard.mixed and not heard.other_transmissions:
        _warn(f"More than one transmission was heard, and {name_of(kept)} may mix them.")
    elif heard.gave_up:
        _warn(f"The sender gave up, so frames from number {heard.frames} on are missing.")
    elif not heard.complete:
        _warn("The signal ends before the sender's last burst, so frames from number "
              f"{heard.frames} on may be missing.")
    if heard.other_transmissions:
        _warn("More than one transmission was heard. Those of other files were not used.")
    if kept and kept != arguments.out:
        _warn(f"{arguments.out} is as it was. What came is in {kept}.")
    for name, count in heard.drops.items():
        print(f"{count} {DROPS[name]}", file=sys.stderr)
    if kept and heard.lost_frames:
        print(f"Frames not recovered, counted from 0: {output.runs(heard.lost_frames)}. "
              f"{name_of(kept)} holds a guess at them.\n{heard.cause}", file=sys.stderr)

    if arguments.radio or not heard.is_whole:
        print(*reception.lines(), sep="\n", file=sys.stderr)
    if arguments.json:
        output.print_json("rx", {**vars(heard), "frames_lost": len(heard.lost_frames),
                                 "fixed_point": arguments.fixed_point, "out": kept and str(kept),
                                 "radio": reception.as_json()})
    else:
        level = "" if heard.snr_db is None else f", at a mean Es/N0 of {heard.snr_db:.1f} dB"
        print(f"Recovered {heard.frames - len(heard.lost_frames)} of {heard.frames} frames{level}" +
              f", from {heard.passes} passes" * (heard.passes > 1))
    return SUCCESS if heard.is_whole else NOT_RECOVERED


def _find_in(recording: Recording, arguments: Namespace) -> Found | int:
    """A recording of the two-way link is replayed at once, which gives the exit status."""
    if recording.samples % 1:
        _warn(f"{recording.path} ends in the middle of a sample.")
    air = rx_input.from_recording(recording, arguments)
    likely_sps = air.rounds[0][0]
    if recording.receiver:
        return rx_replay.run(arguments, recording, likely_sps, recording.chunks())
    sender = air.find_sender(arguments)
    if isinstance(sender, rx_input.TwoWaySender):
        return rx_replay.run(arguments, recording, sender.sps, sender.chunks)
    if not sender:  # it may still be of the two-way link, from after the hello
        chunks = recording.chunks() if air.is_repeatable else iter(air.watch.latest())
        try:
            return rx_replay.run(arguments, recording, likely_sps, chunks)
        except rx_replay.NoLink:
            if options.first_given(arguments, rx_replay.OWN_OPTIONS) or arguments.out.is_dir():
                raise
    return air, sender


def run(arguments: Namespace) -> int:
    if arguments.recording and (arguments.record or arguments.seconds):
        raise ValueError("--record and --seconds go with --radio")
    recording = arguments.recording and open_recording(arguments.recording, arguments.format)
    found = _find_in(recording, arguments) if recording else None
    if isinstance(found, int):
        return found
    if flag := options.first_given(arguments, rx_replay.OWN_OPTIONS):
        raise ValueError(f"{flag} is for a recording of the two-way link, and not for the bursts "
                         "of gr_dsc tx")
    with Draft.of(arguments.out) as draft:
        heard, reception = _receive(arguments, recording, found, draft.file)
        kept = _keep(draft, arguments.out, heard) if heard.frames or heard.complete else None
    return _conclude(arguments, heard, kept, reception)
