# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a file as bursts, to a radio or into a SigMF recording."""

from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

from gnuradio import gr

from .. import _native as dsc
from .._formats.files import Version, open_input, short_digest
from .._formats.iq_types import OTHER_NAMES, PARTS, to_bytes
from .._formats.outputs import atomic_output
from .._formats.recording import datatype_of_stream, pair_of
from .._formats.recording_output import RecordingNotes, recording_output
from .._formats.streams import is_stream, name_of
from .._link.flowgraph import SampleSink, bits_of, run_to_end
from .._link.link_schemes import BURST_SCHEMES, LINK_SCHEMES, check_frame_symbols
from .._link.radios.radio import USUAL_SPS, Port
from . import SUCCESS, options, output, radio_options
from .progress import watching


class _RawSink(SampleSink):
    datatype = "cf32_le"

    def write(self, items: Any) -> None:
        self.file.write(to_bytes(items, self.datatype))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="to send, or - for stdin")
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--out", type=Path, metavar="X.sigmf-meta",
                       help="a recording to write, or with --format a raw file; - is standard "
                            "output")
    radio_options.add_one_way(parser, where)
    parser.add_argument("--format", choices=[*PARTS, *OTHER_NAMES], metavar="TYPE",
                        help="write raw samples of a SigMF type, such as cf32, ci16 or cu8")
    options.add_code(parser, "source bits per symbol, 1 to 4 (default: 1, in a form that "
                             "decodes with any side information or none)", BURST_SCHEMES)
    options.add_hint(parser)
    parser.add_argument("--repeat", type=options.integer(1, 1_000_000), default=1, metavar="N",
                        help="send it so many times; rx takes each frame from any (default: 1)")
    radio_options.add_amplitude(parser)
    options.add_json(parser)


def _file_port(arguments: Namespace, stack: ExitStack) -> tuple[Port, Path]:
    tuning = radio_options.tuning_from(arguments, sends=True)
    port = Port(None, tuning.rate, tuning.sps_at(tuning.rate) or USUAL_SPS)
    if arguments.format or is_stream(arguments.out):
        port.block = _RawSink(stack.enter_context(atomic_output(arguments.out)))
        port.block.datatype = datatype_of_stream(arguments.out, arguments.format)
        return port, arguments.out
    notes = RecordingNotes(port.rate, port.sps, arguments.frame_bits, arguments.freq)
    port.block = SampleSink(stack.enter_context(recording_output(arguments.out, notes)))
    return port, pair_of(arguments.out)[0]


def _send_pass(arguments: Namespace, code: Any, source: BinaryIO, port: Port, frames: int) -> int:
    """Gives its number of samples."""
    bursts = dsc.burst_transmitter(port.sps or USUAL_SPS, arguments.amplitude,
                                   length_tag=port.length_tag,
                                   sample_rate=0 if arguments.out else port.rate)
    bursts.set_digest(short_digest(source))
    graph = gr.top_block()
    graph.connect(bits_of(graph, source), dsc.transmitter(code), bursts, port.block)
    with watching(lambda: min(int(bursts.counters()["bursts"]), frames), desc="Sending",
                  total=frames, unit=" frames"):
        run_to_end(graph, port.block)
    if bursts.counters()["bursts"] != frames + 1:
        raise ValueError(f"{arguments.file} could not be read to its end")
    samples: int = bursts.nitems_written(0)
    graph.disconnect_all()
    return samples


def run(arguments: Namespace) -> int:
    if arguments.generators:
        raise ValueError("a burst's header cannot name --generators, so rx could not decode it")
    if not options.first_given(arguments, ("mode", "frame_symbols", "hint")):
        scheme = options.check_scheme(arguments)
        vars(arguments).update(
            LINK_SCHEMES["incremental" if arguments.modulation else scheme].for_any_side)
    code = options.code_from(arguments)
    check_frame_symbols(code)
    with ExitStack() as stack:
        source = stack.enter_context(open_input(arguments.file))
        version = Version(arguments.file, source.fileno())
        source_bits = 8 * version.size
        port, written = (_file_port(arguments, stack) if arguments.out else
                         (radio_options.open_one_way(arguments, stack, sends=True), Path()))
        rate, sps = port.rate, port.sps or USUAL_SPS
        frames = -(-source_bits // arguments.frame_bits)
        samples = 0
        for _ in range(arguments.repeat):
            samples += _send_pass(arguments, code, source, port, frames)
            version.check()

    if arguments.json:
        output.print_json("tx", {"link": code.name(), "source_bits": source_bits, "frames": frames,
                                 "samples": samples, "sps": sps, "sample_rate": rate,
                                 "passes": arguments.repeat})
    else:
        done = f"Wrote {name_of(written)}:" if arguments.out else "Sent"
        times = f", {arguments.repeat} times" * (arguments.repeat > 1)
        print(f"{done} {frames} frames of {code.name()}{times}, in {samples} samples "
              f"({samples / rate:.3g} s)")
    return SUCCESS
