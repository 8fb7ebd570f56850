"""The flowgraph that carries a file over a simulated channel."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from gnuradio import gr

from .. import _native as dsc
from .._files import size_of
from .._thresholds import MODES, mode_name
from .flowgraph import BitSink, bits_of, run_to_end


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
        lines = [f"{total} transmissions, of which {self.retransmissions} were repeats"]
        for name, count in self.modes.items():
            lines.append(f"{count:8d} {name if name == 'probes' else f'in mode {name}'}")
        return "\n        ".join(lines)


class FixedLink:
    """Sends each frame once."""

    def __init__(self, code: dsc.code) -> None:
        self.name: str = code.name()
        self.frame_bits: int = code.frame_bits()
        self.transmitter = dsc.transmitter(code)
        self.receiver = dsc.joint_decoder(code)

    def connect_feedback(self, graph: Any) -> None:
        """There is none."""

    def account(self, delivery: Delivery) -> None:
        """There is nothing to add."""


class AdaptiveLink:
    """Waits for each answer, so that on a perfect return path a seed decides the whole run."""

    def __init__(self, frame_bits: int = 12000, patience: int = 1000, feedback_loss: float = 0,
                 feedback_delay: int = 0, seed: int = 0, **selection: Any) -> None:
        self.name = "adaptive DSTTCM"
        self.frame_bits = frame_bits
        timeout = 0.02 + 1e-6 * frame_bits if feedback_loss or feedback_delay else 3600
        in_flight = feedback_delay + 1
        self.transmitter = dsc.adaptive_transmitter(frame_bits, in_flight, timeout, 0, patience)
        self.transmitter.set_log_level("critical")
        self.receiver = dsc.adaptive_receiver(frame_bits, **selection)
        self.return_path = dsc.feedback_channel(feedback_loss, feedback_delay, seed)

    def connect_feedback(self, graph: Any) -> None:
        graph.msg_connect(self.receiver, "feedback", self.return_path, "in")
        graph.msg_connect(self.return_path, "out", self.transmitter, "feedback")

    def account(self, delivery: Delivery) -> None:
        counters = self.transmitter.counters()
        delivery.retransmissions = counters["retransmissions"]
        delivery.gave_up = bool(counters["gave_up"])
        names = {"probes": "probes"}
        for mode, punctured in MODES:
            names[f"{'' if punctured else 'un'}punctured_{mode}"] = mode_name(mode, punctured)
        delivery.modes = {name: counters[key] for key, name in names.items() if counters[key]}


def send_file(
    source: BinaryIO,
    side: BinaryIO | None,
    output: BinaryIO,
    link: FixedLink | AdaptiveLink,
    channel: Mapping[str, object],
    on_frame: Callable[[dict[str, Any]], object] = len,
) -> Delivery:
    """The receiver is given the channel's true gains, and estimates crossover and noise."""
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
    fading = dsc.fading_channel(**channel)
    sink = BitSink(output, note)
    link.receiver.set_log_level("error")  # the caller knows both lengths, and reports them better
    graph.connect(bits_of(graph, source), link.transmitter, fading, link.receiver, sink)
    graph.connect(bits_of(graph, side), (link.receiver, 1))
    graph.connect((fading, 1), (link.receiver, 2))
    link.connect_feedback(graph)
    run_to_end(graph, sink)

    link.account(delivery)
    delivery.channel_symbols = fading.nitems_written(0)
    delivery.lost_frames += range(written["frames"], delivery.frames)
    if not delivery.gave_up and written["bits"] != source_bits:
        raise ValueError(f"{source.name} changed, or could not be read to its end")
    return delivery
