"""Recover a file from bursts, heard by a radio or kept in a recording."""

import signal
import sys
import threading
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from gnuradio import blocks, gr

from .. import _native as dsc
from .._formats.files import atomic_output, open_input, short_digest, size_of
from .._formats.recording import (OTHER_NAMES, PARTS, Recording, open_recording, pair_of,
                                  recording_output)
from .._formats.streams import is_stream
from .._link.flowgraph import BitSink, SampleSink, SampleSource, bits_of, run_to_end
from .._link.link_schemes import LINK_SCHEMES
from . import NOT_RECOVERED, SUCCESS, options, output, radio_options, rx_causes
from .options import USUAL_FRAME_BITS
from .progress import progress_bar

DROPS = {
    "cut_short": "bursts were cut short",
    "unreadable_headers": "bursts had an unreadable header",
    "impossible_headers": "headers held impossible values",
    "other_versions": "bursts were in an air format that this release does not know",
    "bad_samples": "samples were not finite",
    "malformed": "bursts did not fit the decoder; are --frame-bits and --scheme right?",
    "duplicates": "bursts repeated a frame",
    "restarts": "times the frame numbers went back",
    "new_senders": "times another sender began",
}
SIGNS_OF_ANOTHER_SENDER = {"malformed", "restarts", "new_senders"}
READ_AHEAD_SAMPLES = 100_000
# Of a pipe, while its first burst is looked for: more than the longest burst.
KEPT_CHUNKS = 160
EXPLAINED_FRAMES = 1000


class NothingHeard(Exception):
    """Leaves the output as it was."""


@dataclass
class Heard:
    frames: int = 0
    source_bits: int = 0
    lost_frames: list[int] = field(default_factory=list)
    complete: bool = False
    mixed: bool = False
    gave_up: bool = False
    verified: bool = False  # by the sender's digest of the whole
    snr_db: float | None = None  # the mean over the frames that were recovered
    drops: dict[str, int] = field(default_factory=dict)
    cause: str | None = None  # of the frames that were lost

    def note(self, frame: dict[str, Any], frame_bits: int) -> None:
        self.frames += 1
        self.source_bits += frame["bits"]
        self.complete = frame["bits"] < frame_bits
        if not frame["crc_ok"]:
            self.lost_frames.append(frame["frame"])
            return
        mean = self.snr_db or 0
        self.snr_db = mean + (frame["snr_db"] - mean) / (self.frames - len(self.lost_frames))


def add_arguments(parser: ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("recording", type=Path, nargs="?", metavar="X.sigmf-meta",
                       help="a SigMF recording by any of its names, a raw file, or - for raw "
                            "samples on standard input")
    radio_options.add_one_way(parser, where)
    parser.add_argument("--side", type=Path, metavar="FILE", help="what the receiver has")
    parser.add_argument("--out", type=Path, metavar="FILE", required=True, help="what it recovers")
    parser.add_argument("--format", choices=[*PARTS, *OTHER_NAMES], metavar="TYPE",
                        help="read raw samples: cf32, ci16, ci8 or cu8")
    options.add_sps(parser, None)
    parser.add_argument("--frame-bits", type=options.integer(64, 1_000_000), metavar="N",
                        help="source bits in a frame (default: as in the recording, or 12000)")
    parser.add_argument("--scheme", choices=list(LINK_SCHEMES),
                        help="the code (default: as in the recording, or dsttcm)")
    parser.add_argument("--record", type=Path, metavar="X.sigmf-meta",
                        help="with a radio: keep what it hears")
    parser.add_argument("--seconds", type=options.number(1e-6, 1e7), metavar="S",
                        help="with a radio: listen no longer (default: until the sender ends)")
    options.add_json(parser)


def _survey(recording: Recording, arguments: Namespace) -> tuple[int, int, str, Iterator[Any]]:
    """Samples per symbol, frame bits, scheme and the samples to decode.

    The metadata may date from before resampling. A pipe can be read only once.
    """
    hinted = [arguments.sps or recording.sps or 2]
    others = [] if arguments.sps else [sps for sps in range(2, 9) if sps not in hinted]
    is_pipe = is_stream(recording.path)
    kept: deque[Any] = deque(maxlen=KEPT_CHUNKS if is_pipe else 0)
    for candidates in filter(None, [hinted + others] if is_pipe else [hinted, others]):
        scouts = {sps: dsc.burst_scout(sps) for sps in candidates}
        chunks = recording.chunks()
        for chunk in chain(chunks, [np.empty(0, np.complex64)]):
            kept.append(chunk)
            for sps, scout in scouts.items():
                if (header := scout.feed(chunk)) is not None:
                    bits, scheme = header
                    told = bits if bits >= 64 else recording.frame_bits
                    if not (arguments.frame_bits or told):
                        print(f"The recording does not say how long a frame is: taking "
                              f"--frame-bits {USUAL_FRAME_BITS}.", file=sys.stderr)
                    return (sps, arguments.frame_bits or told or USUAL_FRAME_BITS,
                            arguments.scheme or scheme,
                            chain(kept, chunks) if is_pipe else recording.chunks())
    raise NothingHeard


def _listen(graph: Any, arguments: Namespace, stack: ExitStack, inputs: list[Path]
            ) -> tuple[Any, list[Any]]:
    """Ctrl-C ends the stream and not the program, so that what was heard is kept."""
    radio = radio_options.open_one_way(arguments, stack, sends=False)
    rate = radio.rate
    limit = blocks.head(8, round(arguments.seconds * rate) if arguments.seconds else 1 << 62)
    graph.connect(radio.source, limit)
    watched = [radio.source]
    if arguments.record:
        watched.append(SampleSink(stack.enter_context(recording_output(
            arguments.record, inputs, arguments.sps or 2, arguments.frame_bits or USUAL_FRAME_BITS,
            rate, arguments.freq))))
        graph.connect(limit, watched[-1])

    def end_stream() -> None:
        limit.set_length(0)
        if isinstance(radio.source, SampleSource):  # whose samples may have stopped coming
            radio.source.hang_up()

    def on_signal(number: int, _frame: object) -> None:
        end_stream()
        signal.signal(number, signal.default_int_handler)

    if arguments.seconds and isinstance(radio.source, SampleSource):
        timer = threading.Timer(arguments.seconds, end_stream)
        timer.start()
        stack.callback(timer.cancel)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, on_signal)
    where = f"at {arguments.freq / 1e6:g} MHz" if arguments.freq else f"on {arguments.radio}"
    print(f"Listening {where}. Ctrl-C ends.", file=sys.stderr, flush=True)
    return limit, watched


def _judge(heard: Heard, counters: dict[str, int], out: BinaryIO) -> None:
    heard.drops = {name: counters[name] for name in DROPS if counters[name]}
    heard.gave_up = counters["gave_up"] > 0
    if "digest" in counters and not heard.lost_frames:
        heard.verified = short_digest(out) == counters["digest"]
        heard.mixed = not heard.verified
    else:
        heard.mixed = not SIGNS_OF_ANOTHER_SENDER.isdisjoint(heard.drops)
    heard.complete = ((heard.complete or heard.verified or counters["ended"] > 0) and
                      not heard.mixed and not heard.gave_up)


def _receive(arguments: Namespace, heard: Heard) -> None:
    graph = gr.top_block()
    inputs = [arguments.side] if arguments.side else []
    recording = arguments.recording and open_recording(arguments.recording, arguments.format)
    if recording and recording.size % recording.sample_size:
        print(f"{recording.path} ends in the middle of a sample.", file=sys.stderr)
    with ExitStack() as outer, ExitStack() as stack:
        side = outer.enter_context(open_input(arguments.side)) if arguments.side else None
        out = outer.enter_context(
            atomic_output(arguments.out, [*inputs, *(recording.files if recording else ())]))
        if recording:
            sps, frame_bits, scheme, chunks = _survey(recording, arguments)
            source = SampleSource(chunks)
            file_blocks = [source]
        else:
            sps, frame_bits = arguments.sps or 2, arguments.frame_bits or USUAL_FRAME_BITS
            scheme = arguments.scheme or "dsttcm"
            source, file_blocks = _listen(graph, arguments, stack, inputs)

        bursts, decoder = dsc.burst_receiver(sps), dsc.adaptive_receiver(frame_bits, scheme=scheme)
        decoder.set_log_level("error")
        bar = stack.enter_context(progress_bar(desc="Receiving", unit=" frames"))
        lost: list[dict[str, Any]] = []

        def on_frame(frame: dict[str, Any]) -> None:
            heard.note(frame, frame_bits)
            bar.update()
            if not frame["crc_ok"] and len(lost) < EXPLAINED_FRAMES:
                lost.append(frame)

        sink = BitSink(out, on_frame)
        if isinstance(file_blocks[0], SampleSource):
            # A source learns that nothing reads it only when its buffer is full.
            sink.on_end = file_blocks[0].hang_up
        graph.connect(source, bursts, decoder, sink)
        graph.connect(bits_of(graph, side), (decoder, 1))
        graph.connect((bursts, 1), (decoder, 2))
        run_to_end(graph, sink, *file_blocks)
        stack.close()  # the recording is kept even if nothing was heard in it

        _judge(heard, {**decoder.counters(), **bursts.counters()}, out)
        heard.cause = rx_causes.explain(lost, frame_bits, bool(side)) if lost else None
        if recording and recording.size / recording.sample_size > (
                bursts.nitems_read(0) + READ_AHEAD_SAMPLES):
            print(f"The sender ended near sample {bursts.nitems_read(0)}, and the rest of the "
                  "recording was not read.", file=sys.stderr)
        if not heard.frames and not heard.complete:
            raise NothingHeard
        if side and heard.complete:
            output.warn_of_lengths(heard.source_bits // 8, size_of(side))


def _check_options(arguments: Namespace) -> None:
    if arguments.recording and (arguments.record or arguments.seconds):
        raise ValueError("--record and --seconds go with --radio or --usrp")
    recorded = [path.resolve() for path in pair_of(arguments.record)] if arguments.record else []
    if arguments.out.resolve() in recorded:
        raise ValueError("--record and --out name the same file")


def run(arguments: Namespace) -> int:
    _check_options(arguments)
    heard = Heard()
    try:
        _receive(arguments, heard)
        if heard.mixed:
            print(f"More than one transmission was heard, and {arguments.out} may mix them.",
                  file=sys.stderr)
        elif heard.gave_up:
            print(f"The sender gave up, so frames from number {heard.frames} on are missing.",
                  file=sys.stderr)
        elif not heard.complete:
            print("The signal ends before the sender's last burst, so frames from number "
                  f"{heard.frames} on may be missing.", file=sys.stderr)
    except NothingHeard:
        print(f"No frame was heard, so {arguments.out} was not written.", file=sys.stderr)
    for name, count in heard.drops.items():
        print(f"{count} {DROPS[name]}", file=sys.stderr)
    if heard.lost_frames:
        print(f"Frames not recovered, counted from 0: {output.runs(heard.lost_frames)}. "
              f"{arguments.out} holds a guess at them.\n{heard.cause}", file=sys.stderr)

    if arguments.json:
        output.print_json("rx", {**vars(heard), "frames_lost": len(heard.lost_frames)})
    else:
        level = "" if heard.snr_db is None else f", at a mean Es/N0 of {heard.snr_db:.1f} dB"
        print(f"Recovered {heard.frames - len(heard.lost_frames)} of {heard.frames} frames{level}")
    return SUCCESS if heard.complete and not heard.lost_frames else NOT_RECOVERED
