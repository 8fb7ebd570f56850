"""The flowgraph that carries a file over a simulated channel."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, BinaryIO

import numpy as np
import pmt
from gnuradio import blocks, gr

from .. import _native as dsc
from .._files import size_of


@dataclass
class Delivery:
    source_bits: int = 0
    channel_symbols: int = 0
    frames: int = 0
    lost_frames: list[int] = field(default_factory=list)
    retransmissions: int = 0


class _FileSink(gr.sync_block):  # type: ignore[misc]
    """Writes bytes, and notes what each frame's tag says. Messages could be lost at the end."""

    def __init__(self, file: BinaryIO, progress: Callable[[int], object]) -> None:
        super().__init__("dsc_file_sink", in_sig=[np.uint8], out_sig=None)
        self.file = file
        self.progress = progress
        self.delivery = Delivery()
        self.error: OSError | None = None

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        bits = input_items[0]
        for tag in self.get_tags_in_window(0, 0, len(bits), pmt.intern("dsc_frame")):
            self.delivery.frames += 1
            if not pmt.to_bool(pmt.dict_ref(tag.value, pmt.intern("crc_ok"), pmt.PMT_F)):
                self.delivery.lost_frames.append(self.delivery.frames - 1)
        try:
            self.file.write(np.packbits(bits).tobytes())
        except OSError as error:  # raised here, it would hang the flowgraph
            self.error = error
            return -1
        self.delivery.source_bits += len(bits)
        self.progress(len(bits) // 8)
        return len(bits)


def _bits_of(graph: Any, file: BinaryIO | None) -> Any:
    if file is None:
        return blocks.vector_source_b([])
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    unpack = blocks.unpack_k_bits_bb(8)
    graph.connect(blocks.file_descriptor_source(1, os.dup(file.fileno())), unpack)
    return unpack


def run_to_end(graph: Any) -> None:
    """Unlike graph.run(), lets Ctrl-C through, so that half a result is not taken for a whole."""
    graph.handle_sigint = False
    graph.start()
    try:
        graph.wait()
    finally:
        graph.stop()
        graph.wait()


def send_file(
    source: BinaryIO,
    side: BinaryIO | None,
    output: BinaryIO,
    code: dsc.code,
    channel: Mapping[str, object],
    progress: Callable[[int], object] = int,
) -> Delivery:
    """The decoder is given the channel's true gains, and estimates crossover and noise."""
    graph = gr.top_block()
    fading = dsc.fading_channel(**channel)
    decoder = dsc.joint_decoder(code)
    decoder.set_log_level("error")  # the caller knows both lengths, and reports them better
    sink = _FileSink(output, progress)
    sink.set_output_multiple(8)
    graph.connect(_bits_of(graph, source), dsc.transmitter(code), fading, decoder, sink)
    graph.connect(_bits_of(graph, side), (decoder, 1))
    graph.connect((fading, 1), (decoder, 2))
    run_to_end(graph)

    if sink.error:
        raise sink.error
    if sink.delivery.source_bits != 8 * size_of(source):
        raise ValueError(f"{source.name} changed, or could not be read to its end")
    sink.delivery.channel_symbols = fading.nitems_written(0)
    return sink.delivery
