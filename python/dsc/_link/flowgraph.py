"""Files as the ends of a flowgraph, and running one safely."""

import os
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pmt
from gnuradio import blocks, gr

WORK_DONE = -1


def bits_of(graph: Any, file: BinaryIO | None) -> Any:
    """A block that gives the file's bits, the highest of each byte first."""
    if file is None:
        return blocks.vector_source_b([])
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    unpack = blocks.unpack_k_bits_bb(8)
    graph.connect(blocks.file_descriptor_source(1, os.dup(file.fileno())), unpack)
    return unpack


class _FileBlock(gr.sync_block):  # type: ignore[misc]
    """An exception in work() would hang the flowgraph, so it is kept for run_to_end()."""

    error: Exception | None = None

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        try:
            return self.move((input_items or output_items)[0])
        except (OSError, ValueError) as error:
            self.error = error
            return WORK_DONE

    def move(self, items: Any) -> int:
        raise NotImplementedError


class SampleSink(_FileBlock):
    """Writes items, and passes on each frame's tag. Messages could be lost at the end."""

    def __init__(self, file: BinaryIO, dtype: Any = np.complex64,
                 on_frame: Callable[[dict[str, Any]], object] = len) -> None:
        super().__init__("dsc_sample_sink", in_sig=[dtype], out_sig=None)
        self.file = file
        self.on_frame = on_frame

    def move(self, items: Any) -> int:
        for tag in self.get_tags_in_window(0, 0, len(items), pmt.intern("dsc_frame")):
            self.on_frame(pmt.to_python(tag.value))
        self.write(items)
        return len(items)

    def write(self, items: Any) -> None:
        self.file.write(items.data)


class BitSink(SampleSink):
    """Writes bits as bytes."""

    def __init__(self, file: BinaryIO, on_frame: Callable[[dict[str, Any]], object]) -> None:
        super().__init__(file, np.uint8, on_frame)
        self.spare = np.empty(0, np.uint8)

    def write(self, items: Any) -> None:
        bits = np.concatenate([self.spare, items])
        whole = len(bits) - len(bits) % 8
        self.file.write(np.packbits(bits[:whole]).tobytes())
        self.spare = bits[whole:]


class SampleSource(_FileBlock):
    def __init__(self, chunks: Iterator[Any], dtype: Any = np.complex64) -> None:
        super().__init__("dsc_sample_source", in_sig=None, out_sig=[dtype])
        self.set_log_level("warn")
        self.set_min_output_buffer(1 << 17)
        self.chunks = chunks
        self.unsent: Any = ()

    def move(self, items: Any) -> int:
        if len(self.unsent) == 0:
            self.unsent = next(self.chunks, ())
        count = min(len(items), len(self.unsent))
        items[:count] = self.unsent[:count]
        self.unsent = self.unsent[count:]
        return count or WORK_DONE


def run_to_end(graph: Any, *file_blocks: _FileBlock) -> None:
    """Unlike graph.run(), lets Ctrl-C through, so that half a result is not taken for a whole."""
    graph.handle_sigint = False
    graph.start()
    try:
        graph.wait()
    finally:
        graph.stop()
        graph.wait()
    for block in file_blocks:
        if block.error:
            raise block.error
