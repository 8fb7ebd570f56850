"""Send a file as bursts, to a radio or into a SigMF recording."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from gnuradio import gr

from .. import _native as dsc
from .._formats.files import atomic_output, open_input, short_digest, size_of
from .._formats.recording import (OTHER_NAMES, PARTS, datatype_named, pair_of, raw_bytes,
                                  recording_output)
from .._formats.streams import is_stream, name_of
from .._link.flowgraph import SampleSink, bits_of, run_to_end
from .._link.link_schemes import LINK_SCHEMES, check_frame_symbols
from . import SUCCESS, options, output, radio_options
from .progress import watching


class _RawSink(SampleSink):
    datatype = "cf32_le"

    def write(self, items: Any) -> None:
        self.file.write(raw_bytes(items, self.datatype))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="to send, or - for stdin")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--out", type=Path, metavar="X.sigmf-meta",
                       help="a recording to write, or with --format a raw file; - is standard "
                            "output")
    radio_options.add_one_way(parser, where)
    parser.add_argument("--format", choices=[*PARTS, *OTHER_NAMES], metavar="TYPE",
                        help="write raw samples: cf32, ci16, ci8 or cu8")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1, in a form that "
                             "decodes with any side information or none)")
    options.add_hint(parser)
    options.add_sps(parser, 2)
    radio_options.add_amplitude(parser)
    options.add_json(parser)


def _file_sink(arguments: Namespace, stack: ExitStack) -> tuple[SampleSink, Path]:
    if arguments.format or is_stream(arguments.out):
        sink = _RawSink(stack.enter_context(atomic_output(arguments.out, [arguments.file])))
        sink.datatype = datatype_named(arguments.format) or sink.datatype
        return sink, arguments.out
    return SampleSink(stack.enter_context(recording_output(
        arguments.out, [arguments.file], arguments.sps, arguments.frame_bits, arguments.rate,
        arguments.freq))), pair_of(arguments.out)[0]


def run(arguments: Namespace) -> int:
    if arguments.generators:
        raise ValueError("a burst's header cannot name --generators, so rx could not decode it")
    if not options.first_given(arguments, ("mode", "frame_symbols", "hint")):
        vars(arguments).update(LINK_SCHEMES[options.check_scheme(arguments)].for_any_side)
    code = options.code_from(arguments)
    check_frame_symbols(code)
    graph, bursts = gr.top_block(), dsc.burst_transmitter(arguments.sps, arguments.amplitude)
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        source_bits = 8 * size_of(source)
        bursts.set_digest(short_digest(source))
        graph.connect(bits_of(graph, source), dsc.transmitter(code), bursts)
        if arguments.out:
            sink, written = _file_sink(arguments, stack)
            rate = arguments.rate
        else:
            radio = radio_options.open_one_way(arguments, stack, sends=True)
            sink, rate = radio.sink, radio.rate
            bursts.set_sample_rate(rate)
        graph.connect(bursts, sink)
        frames = -(-source_bits // arguments.frame_bits)
        with watching(lambda: min(int(bursts.counters()["bursts"]), int(frames)), desc="Sending",
                      total=frames, unit=" frames"):
            run_to_end(graph, sink)
        if bursts.counters()["bursts"] != frames + 1:
            raise ValueError(f"{arguments.file} changed, or could not be read to its end")

    samples = bursts.nitems_written(0)
    if arguments.json:
        output.print_json("tx", {"link": code.name(), "source_bits": source_bits, "frames": frames,
                                 "samples": samples, "sps": arguments.sps, "sample_rate": rate})
    else:
        done = f"Wrote {name_of(written)}:" if arguments.out else "Sent"
        print(f"{done} {frames} frames of {code.name()}, in {samples} samples "
              f"({samples / rate:.3g} s)")
    return SUCCESS
