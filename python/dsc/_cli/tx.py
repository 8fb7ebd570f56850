"""Send a file as bursts, to a radio or into a SigMF recording."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from gnuradio import gr

from .. import _native as dsc
from .._formats.files import open_input, short_digest, size_of
from .._formats.recording import pair_of, recording_output
from .._link.flowgraph import SampleSink, bits_of, run_to_end
from . import SUCCESS, options, output, radio_options

LONGEST_PAYLOAD = 65535 * 16


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--out", type=Path, metavar="X.sigmf-meta")
    radio_options.add_one_way(parser, where)
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1)")
    options.add_hint(parser)
    options.add_sps(parser, 2)
    radio_options.add_amplitude(parser)
    options.add_json(parser)


def run(arguments: Namespace) -> int:
    if arguments.generators:
        raise ValueError("a burst's header cannot name --generators, so rx could not decode it")
    code = options.code_from(arguments)
    if code.frame_symbols() > min(8 * code.frame_bits(), LONGEST_PAYLOAD):
        raise ValueError(f"a burst holds at most 8 symbols a bit, and {LONGEST_PAYLOAD} in all")
    graph, bursts = gr.top_block(), dsc.burst_transmitter(arguments.sps, arguments.amplitude)
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        source_bits = 8 * size_of(source)
        bursts.set_digest(short_digest(source))
        graph.connect(bits_of(graph, source), dsc.transmitter(code), bursts)
        if arguments.out:
            sink = SampleSink(stack.enter_context(recording_output(
                arguments.out, [arguments.file], arguments.sps, arguments.frame_bits,
                arguments.rate, arguments.freq)))
            rate = arguments.rate
        else:
            radio = radio_options.open_one_way(arguments, stack, sends=True)
            sink, rate = radio.sink, radio.rate
            bursts.set_sample_rate(rate)
        graph.connect(bursts, sink)
        run_to_end(graph, sink)
        frames = -(-source_bits // arguments.frame_bits)
        if bursts.counters()["bursts"] != frames + 1:
            raise ValueError(f"{arguments.file} changed, or could not be read to its end")

    samples = bursts.nitems_written(0)
    if arguments.json:
        output.print_json("tx", {"link": code.name(), "source_bits": source_bits, "frames": frames,
                                 "samples": samples, "sps": arguments.sps, "sample_rate": rate})
    else:
        done = f"Wrote {pair_of(arguments.out)[0]}:" if arguments.out else "Sent"
        print(f"{done} {frames} frames of {code.name()}, in {samples} samples "
              f"({samples / rate:.3g} s)")
    return SUCCESS
