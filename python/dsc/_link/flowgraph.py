# SPDX-License-Identifier: GPL-3.0-or-later
"""Files and sockets as the ends of a flowgraph, and running one safely."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np
import pmt
from gnuradio import blocks, gr

WORK_DONE = -1
NO_SAMPLES: Any = np.empty(0, np.complex64)


def bits_of(graph: Any, file: BinaryIO | None) -> Any:
    """A block that gives the file's bits, the highest of each byte first."""
    if file is None:
        return blocks.vector_source_b([])
    os.lseek(file.fileno(), 0, os.SEEK_SET)
    unpack = blocks.unpack_k_bits_bb(8)
    graph.connect(blocks.file_descriptor_source(1, os.dup(file.fileno())), unpack)
    return unpack


class GuardedBlock(gr.sync_block):  # type: ignore[misc]
    """An exception in work() would hang the flowgraph, so the block ends in its place.

    The exception is kept for run_to_end().
    """

    error: Exception | None = None

    def work(self, input_items: list[Any], output_items: list[Any]) -> int:
        try:
            return self.move((input_items or output_items)[0])
        except Exception as error:
            self.error = error
            return WORK_DONE

    def move(self, items: Any) -> int:
        raise NotImplementedError


class SampleSink(GuardedBlock):
    """Writes items, and passes on each frame's tag. Messages could be lost at the end."""

    def __init__(self, file: BinaryIO, dtype: Any = np.complex64,
                 on_frame: Callable[[dict[str, Any]], object] = len) -> None:
        super().__init__("dsc_sample_sink", in_sig=[dtype], out_sig=None)
        self.file = file
        self.on_frame = on_frame
        self.on_end: Callable[[], object] = lambda: None

    def stop(self) -> bool:
        self.on_end()
        return True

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


class BurstSink(GuardedBlock):
    """Passes on each burst whole, at its tx_eob tag. One of silence is left out."""

    def __init__(self, send: Callable[[Any], object]) -> None:
        super().__init__("dsc_burst_sink", in_sig=[np.complex64], out_sig=None)
        self.send = send
        self.parts: list[Any] = []

    def move(self, items: Any) -> int:
        ends = self.get_tags_in_window(0, 0, len(items), pmt.intern("tx_eob"))
        count: int = ends[0].offset + 1 - self.nitems_read(0) if ends else len(items)
        self.parts.append(items[:count].copy())
        if ends:
            burst, self.parts = np.concatenate(self.parts), []
            if burst.any():
                self.send(burst)
        return count


class SampleSource(GuardedBlock):
    """An empty chunk is no samples yet."""

    def __init__(self, chunks: Iterator[Any], dtype: Any = np.complex64) -> None:
        super().__init__("dsc_sample_source", in_sig=None, out_sig=[dtype])
        self.set_log_level("warn")
        self.set_min_output_buffer(1 << 17)
        self.set_blkd_input_timer_value(0)  # or a source that gave nothing rests for 250 ms
        self.chunks = chunks
        self.unsent: Any = ()

    def hang_up(self) -> None:
        self.chunks = iter(())

    def move(self, items: Any) -> int:
        if len(self.unsent) == 0:
            if (chunk := next(self.chunks, None)) is None:
                return WORK_DONE
            self.unsent = chunk
        count = min(len(items), len(self.unsent))
        items[:count] = self.unsent[:count]
        self.unsent = self.unsent[count:]
        return count


def whole_samples(pieces: Iterator[bytes]) -> Iterator[Any]:
    """A stream of cf32 that may be cut anywhere, even within a sample."""
    rest = b""
    for piece in pieces:
        data = rest + piece
        count = len(data) // NO_SAMPLES.itemsize
        rest = data[count * NO_SAMPLES.itemsize:]
        yield np.frombuffer(data, np.complex64, count)


def first_error(watched: Iterable[Any]) -> Exception | None:
    return next((block.error for block in watched
                 if isinstance(block, GuardedBlock) and block.error), None)


def run_to_end(graph: Any, *watched: Any, goes_on: Callable[[], bool] | None = None) -> None:
    """Unlike graph.run(), lets Ctrl-C through, so that half a result is not taken for a whole.

    Raises the error of any watched block. `goes_on` should wait a little, and is for a graph whose
    source has no end.
    """
    graph.handle_sigint = False
    graph.start()
    try:
        if not goes_on:
            graph.wait()
        while goes_on and goes_on() and not first_error(watched):
            pass
    finally:
        graph.stop()
        graph.wait()
    if error := first_error(watched):
        raise error
