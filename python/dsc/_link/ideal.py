# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs that carry a file, as bits or as samples, over an ideal channel."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, BinaryIO

import numpy as np
from gnuradio import gr

from .. import _native as dsc
from .._formats.files import size_of
from .._formats.samples import Samples
from .._formats.thresholds import MODES, mode_name
from .._formats.words import WordFormat
from .flowgraph import BitSink, SampleSink, SampleSource, bits_of, run_to_end
from .link_schemes import LINK_SCHEMES, MODULATIONS, check_frame_symbols

Progress = Callable[[dict[str, Any]], object]


@dataclass
class Delivery:
    source_bits: int = 0
    channel_symbols: int = 0
    frames: int = 0
    lost_frames: list[int] = field(default_factory=list)
    retransmissions: int = 0
    modes: dict[str, int] = field(default_factory=dict)  # transmissions in each
    gave_up: bool = False

    def airtime(self) -> str:
        if self.lost_frames or not self.frames:
            return f"{self.channel_symbols} symbols"
        rate = self.source_bits / self.channel_symbols
        return f"{self.channel_symbols} symbols, {rate:.2f} source bits each"

    def transmissions(self) -> str:
        total = sum(self.modes.values())
        lines = [f"{total} transmissions, of which {self.retransmissions} followed a failure"]
        for name, count in self.modes.items():
            where = "" if name == "probes" else "on " if name in MODULATIONS else "in mode "
            lines.append(f"{count:8d} {where}{name}")
        return "\n        ".join(lines)


class FixedLink:
    """Sends each frame once."""

    def __init__(self, code: dsc.code, layout: Mapping[str, Any] | None = None,
                 fixed_point: bool = True, threads: int = 0) -> None:
        if layout:
            check_frame_symbols(code)
        self.name: str = code.name()
        self.frame_bits: int = code.frame_bits()
        self.transmitter = dsc.transmitter(code)
        self.receiver = (dsc.sample_receiver(**layout, frame_bits=self.frame_bits,
                                             scheme=code.scheme(), fixed_point=fixed_point)
                         if layout else
                         dsc.joint_decoder(code, fixed_point=fixed_point, threads=threads))

    def connect_feedback(self, graph: Any) -> None:
        """There is none."""

    def account(self, delivery: Delivery) -> None:
        """There is nothing to add."""


class AdaptiveLink:
    """Waits for each answer, so that on a perfect return path a seed decides the whole run."""

    def __init__(self, frame_bits: int = 12000, patience: int = 1000, feedback_loss: float = 0,
                 feedback_delay: int = 0, seed: int = 0, scheme: str = "dsttcm",
                 modulation: str | None = None, layout: Mapping[str, Any] | None = None,
                 fixed_point: bool = True, **selection: Any) -> None:
        self.name = LINK_SCHEMES[scheme].label
        self.frame_bits = frame_bits
        slowness = LINK_SCHEMES[scheme].slowness
        timeout = slowness * (0.02 + 1e-6 * frame_bits) if feedback_loss or feedback_delay else 3600
        in_flight = feedback_delay + 1
        self.transmitter = dsc.adaptive_transmitter(frame_bits, in_flight, timeout, 0, patience,
                                                    scheme)
        self.transmitter.set_log_level("critical")
        link = {"frame_bits": frame_bits, "scheme": scheme, "modulation": modulation,
                "fixed_point": fixed_point}
        self.receiver = (dsc.sample_receiver(**layout, **link) if layout else
                         dsc.adaptive_receiver(**link, **selection))
        self.return_path = dsc.feedback_channel(feedback_loss, feedback_delay, seed)

    def connect_feedback(self, graph: Any) -> None:
        graph.msg_connect(self.receiver, "feedback", self.return_path, "in")
        graph.msg_connect(self.return_path, "out", self.transmitter, "feedback")

    def account(self, delivery: Delivery) -> None:
        counters = self.transmitter.counters()
        delivery.retransmissions = counters["retransmissions"]
        delivery.gave_up = bool(counters["gave_up"])
        names = {name: name for name in ("probes", *MODULATIONS)}
        for mode, punctured in MODES:
            names[f"{'' if punctured else 'un'}punctured_{mode}"] = mode_name(mode, punctured)
        delivery.modes = {name: counters[key] for key, name in names.items() if counters.get(key)}


Link = FixedLink | AdaptiveLink


def _carry(graph: Any, bits: Any, side: Any, sink: Any, link: Link, channel: Mapping[str, object],
           delivery: Delivery) -> None:
    """The receiver is given the channel's true gains, and estimates crossover and noise."""
    fading = dsc.fading_channel(**channel)
    link.receiver.set_log_level("error")  # the caller knows both lengths, and reports them better
    graph.connect(bits, link.transmitter, fading, link.receiver, sink)
    graph.connect(side, (link.receiver, 1))
    graph.connect((fading, 1), (link.receiver, 2))
    link.connect_feedback(graph)
    run_to_end(graph, sink)
    link.account(delivery)
    delivery.channel_symbols = fading.nitems_written(0)


def send_file(source: BinaryIO, side: BinaryIO | None, output: BinaryIO, link: Link,
              channel: Mapping[str, object], on_frame: Progress = len) -> Delivery:
    source_bits = 8 * size_of(source)
    delivery = Delivery(source_bits, frames=-(-source_bits // link.frame_bits))
    written = {"frames": 0, "bits": 0}

    def note(frame: dict[str, Any]) -> None:
        written["frames"] += 1
        written["bits"] += frame["bits"]
        if not frame["crc_ok"]:
            delivery.lost_frames.append(frame["frame"])
        on_frame(frame)

    graph = gr.top_block()
    _carry(graph, bits_of(graph, source), bits_of(graph, side), BitSink(output, note), link,
           channel, delivery)
    delivery.lost_frames += range(written["frames"], delivery.frames)
    if not delivery.gave_up and written["bits"] != source_bits:
        raise ValueError(f"{source.name} changed, or could not be read to its end")
    return delivery


def send_samples(source: Samples, words: WordFormat, side: Any, link: Link,
                 channel: Mapping[str, object]) -> tuple[Delivery, Samples]:
    """`side` is an array like the source's, or None. Both ends know all but the samples."""
    layout = words.layout()
    dtype = np.dtype(layout["sample_type"])
    splitter = dsc.plane_splitter(**layout, frame_bits=link.frame_bits)
    delivery = Delivery(8 * source.array.nbytes, frames=splitter.frames())
    lost = np.ones(delivery.frames)
    received, data = io.BytesIO(), words.encode(source.array)
    graph = gr.top_block()
    sent = SampleSource(iter([np.frombuffer(data, dtype)]), dtype)
    held = SampleSource(iter([] if side is None else [np.frombuffer(words.encode(side), dtype)]),
                        dtype)
    graph.connect(sent, splitter)
    sink = SampleSink(received, dtype, lambda picture: np.copyto(lost, picture["lost"]))
    _carry(graph, splitter, held, sink, link, channel, delivery)
    delivery.lost_frames = np.flatnonzero(lost).tolist()
    array = words.decode(received.getvalue().ljust(len(data), b"\0"))[0]
    return delivery, replace(source, array=array.reshape(source.array.shape))
